import bpy
import numpy as np

from passerby.crowd_addon.bake import billboards
from passerby.crowd_addon.scene.crowds import add_crowd, store_tracks
from passerby.tools.benchmark_billboards import rendered
from passerby.vendor_core.tracks import Track, Tracks


def test_instanced_cards_render_as_objects_do(shot, tmp_path, monkeypatch, inventory):
    ways = [(-2, -1), (2, 1.5), (-1, 0.5), (1, -0.5), (0, 0)]
    people = [
        Track(str(k), np.array([k / 4, 4]), np.array([[a, k], [b * 3, k]], float)) for k, (a, b) in enumerate(ways)
    ]
    crowd = add_crowd(shot)
    store_tracks(shot, crowd, Tracks.from_people(people))
    crowd.bake.form, pictures, before = "BILLBOARDS", [], inventory()
    for most, objects in ((5, 5), (4, 1)):
        monkeypatch.setattr(billboards, "MOST_OBJECTS", most)
        bpy.ops.passerby.bake()
        assert len({obj.name.split(".")[0] for obj in crowd.bake.collection.objects}) == objects
        shot.frame_set(20)
        picture = rendered(shot, tmp_path / "frame.png") / 255
        pictures.append(picture * picture[..., 3:])
    assert (pictures[0][..., 3] > 0.9).sum() > 100
    assert np.abs(pictures[0] - pictures[1]).mean() < 0.001
    bpy.ops.passerby.clear_bake()
    assert inventory() == before | {"images": ["Render Result"]}
