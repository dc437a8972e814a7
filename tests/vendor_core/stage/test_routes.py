import numpy as np
import pytest
import shapely

from passerby.vendor_core.stage import Region, Stage
from passerby.vendor_core.stage.routes import Router
from scenarios import box, street


def test_a_route_out_of_a_bay_is_the_short_one():
    bay = Region("bay", shapely.box(10, 2, 14, 7).difference(shapely.box(9, 3, 13, 6)))
    route = Router(street(bay), 0.2).route(np.array([12.0, 4.0]), np.array([20.0, 4.0]))
    by_the_corners = shapely.LineString([(12, 4), (9.8, 3.2), (9.8, 1.8), (14.2, 1.8), (20, 4)])
    assert shapely.LineString(route).length == pytest.approx(by_the_corners.length, abs=0.3)


def test_a_gap_narrower_than_a_body_is_no_way():
    stage = street(box("wall", 14, 0.3, 15, 10))
    assert Router(stage, 0.2).route(np.array([2.0, 5.0]), np.array([28.0, 5.0])) is None
    assert Router(stage, 0.1).route(np.array([2.0, 5.0]), np.array([28.0, 5.0])) is not None


@pytest.mark.parametrize("seed", range(4))
def test_points_of_one_island_always_have_a_route_that_keeps_off_walls(seed):
    rng = np.random.default_rng(seed)
    shapes = [
        shapely.LineString(start + rng.normal(0, 2, (3, 2))).buffer(0.2, 2) for start in rng.uniform(0, 30, (40, 2))
    ]
    stage = Stage(box("field", 0, 0, 30, 30), tuple(Region("hedge", shape) for shape in shapes))
    router = Router(stage, 0.2)
    island = max(router.islands, key=lambda part: part.area)
    for ends in rng.uniform(0, 30, (40, 2, 2)):
        route = router.route(*(router.nearest_reachable(end, island) for end in ends))
        assert shapely.LineString(route).distance(stage.free.boundary) > 0.15
