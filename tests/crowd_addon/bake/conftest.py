import bpy
import numpy as np
import pytest

from passerby.crowd_addon.scene.crowds import ensure_crowd, store_tracks
from passerby.vendor_core.tracks import Track, Tracks


@pytest.fixture
def crowd(scene):
    """Two seconds of two people. One walks east throughout; one walks west from frame 13 to frame 37."""
    scene.frame_end = 49
    east = Track("east", np.array([0.0, 2]), np.array([[0, 0], [2.6, 0]]))
    west = Track("west", np.array([0.5, 1.5]), np.array([[2, 1.5], [0.8, 1.5]]))
    crowd = ensure_crowd(scene)
    store_tracks(scene, crowd, Tracks.from_people([east, west]))
    return crowd


@pytest.fixture
def person(scene):
    """A function that gives the baked armature of a track."""
    return lambda name: next(
        obj for obj in scene.objects if obj.type == "ARMATURE" and obj.name.endswith(f"Person {name}")
    )


@pytest.fixture
def skin_points():
    """A function that gives the deformed vertices of the meshes of an armature, in world space."""

    def skin_points(rig):
        found = []
        for child in rig.children:
            obj = child.evaluated_get(bpy.context.evaluated_depsgraph_get())
            points = np.empty((len(obj.data.vertices), 3), np.float32)
            obj.data.vertices.foreach_get("co", points.ravel())
            found.append(points @ np.array(obj.matrix_world)[:3, :3].T + obj.matrix_world.translation)
        return np.concatenate(found)

    return skin_points


@pytest.fixture
def assert_walks(scene, person, skin_points):
    """A function that checks the person who goes east, from Blender's own evaluation, in metres."""

    def assert_walks(height=(1.4, 2.1), slide=0.03):
        rig, metres = person("east"), scene.unit_settings.scale_length
        joints, lowest = [], []
        for frame in range(1, 37):
            scene.frame_set(frame)
            joints.append([rig.matrix_world @ bone.head for bone in rig.pose.bones])
            if frame % 3 == 0:
                points = skin_points(rig) * metres
                lowest.append(points[:, 2].min())
        assert height[0] < np.ptp(points[:, 2]) < height[1]
        assert np.abs(lowest).max() < 0.02
        assert abs(np.median(points[:, 0]) - 1.3 * 35 / 24) < 0.35
        speeds = np.linalg.norm(np.diff(joints, axis=0)[..., :2], axis=2) * 24 * metres
        assert speeds.min(axis=1).mean() < slide

    return assert_walks
