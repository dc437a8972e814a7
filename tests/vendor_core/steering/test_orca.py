import numpy as np
import pyrvo
import pytest
from scipy.spatial import cKDTree

from passerby.vendor_core.stage.walls import index_walls
from passerby.vendor_core.steering.neighbours import close_pairs, nearest_neighbours
from passerby.vendor_core.steering.orca import Orca
from passerby.vendor_core.steering.protocol import Crowd

NO_WALLS = index_walls(np.zeros((0, 4)), np.zeros(0))


def peer_step(crowd, step):
    peer = pyrvo.RVOSimulator(step, 5.0, 10, 2.0, 2.0, 0.2, 2.0)
    for k, position in enumerate(crowd.position):
        peer.add_agent(tuple(position))
        peer.set_agent_velocity(k, tuple(crowd.velocity[k]))
        peer.set_agent_pref_velocity(k, tuple(crowd.preferred[k]))
    peer.do_step()
    return np.array([peer.get_agent_velocity(k).to_tuple() for k in range(len(crowd.position))])


@pytest.mark.parametrize("side", [3, 6, 15], ids=["overlapping", "dense", "sparse"])
def test_a_step_in_free_space_gives_pyrvos_velocities(side):
    rng, errors = np.random.default_rng(side), []
    for _ in range(100):
        position, (velocity, preferred) = rng.uniform(0, side, (30, 2)), rng.uniform(-1.5, 1.5, (2, 30, 2))
        crowd = Crowd.of(position, velocity, preferred, radius=0.2, max_speed=2.0)
        errors.extend(np.linalg.norm(Orca().steer(crowd, NO_WALLS, 0.1) - peer_step(crowd, 0.1), axis=1))
    print("share within 1e-3 m/s:", np.mean(np.array(errors) < 1e-3))
    assert np.mean(np.array(errors) < 1e-3) >= 0.99


def test_someone_who_heads_into_a_wall_slides_along_it():
    walls = index_walls(np.array([[-50, 1, 50, 1]]), np.zeros(1))
    position, velocity, wish = np.zeros((1, 2)), np.zeros((1, 2)), np.ones((1, 2))
    for _ in range(50):
        velocity = Orca().steer(Crowd.of(position, velocity, wish, 0.2, 2.0), walls, 0.1)
        position = position + 0.1 * velocity
    assert position[0] == pytest.approx([5, 0.8], abs=0.01)


@pytest.mark.parametrize("spread", [(2, 2), (40, 40), (300, 0)])
def test_neighbours_are_those_of_a_kd_tree(spread):
    points = np.random.default_rng(0).uniform(0, 1, (700, 2)) * spread
    tree = cKDTree(points)
    expected = tree.query(points, k=11, distance_upper_bound=5)[1][:, 1:]
    assert (nearest_neighbours(points, 10, 5.0) == np.where(expected == 700, -1, expected)).all()
    assert set(map(tuple, close_pairs(points, 0.7).tolist())) == tree.query_pairs(0.7)
