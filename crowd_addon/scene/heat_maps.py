"""Entropy as two meshes, on the ground and on the paths. Shades are materials, which Solid view shows as it is."""

import bpy
import numpy as np

from ...vendor_core.arrays import Floats
from ...vendor_core.tracks import Tracks
from ..bake.materials import plain_material
from .datablocks import remove_with_orphans
from .units import SceneUnits

SHADES = 12
GROUND_LIFT, PATH_LIFT, PATH_WIDTH = 0.02, 0.05, 0.05  # m


def show_heat_maps(scene: bpy.types.Scene, tracks: Tracks, entropy: Floats) -> None:
    """In place of any earlier ones. The paths start hidden, as they would cover the ground."""
    from ...vendor_core.crowd_space.heat import colour_range, colours, ground_map
    from .meshes import loose_faces
    from .stage import ground_surface

    ground, limits = ground_map(tracks, entropy), colour_range(entropy)
    cells = np.argwhere(np.isfinite(ground.values))
    squares = ground.corner + ground.cell * (cells[:, None] + [(-0.5, -0.5), (0.5, -0.5), (0.5, 0.5), (-0.5, 0.5)])
    steps = np.flatnonzero(np.diff(tracks.person) == 0)
    start, end = tracks.xy[steps], tracks.xy[steps + 1]
    left = (end - start)[:, ::-1] * (-1, 1)
    left *= PATH_WIDTH / 2 / np.maximum(np.linalg.norm(left, axis=1, keepdims=True), 1e-9)
    ribbons = np.stack([start - left, end - left, end + left, start + left], axis=1)

    materials = [plain_material("Entropy", srgb**2.2, 1.0) for srgb in colours(np.linspace(*limits, SHADES), *limits)]
    surface, metres, made = ground_surface(scene), SceneUnits.of(scene).metres, []
    for quads, values, lift in (
        (squares, ground.values[tuple(cells.T)], GROUND_LIFT),
        (ribbons, entropy[steps], PATH_LIFT),
    ):
        shade = np.interp(values, limits, (0, SHADES - 1))
        corners = quads.reshape(-1, 2)
        # Where paths cross, the worse lies on top.
        raised = np.repeat(lift + 0.002 * shade * (quads is ribbons), 4)
        points = np.column_stack([corners, surface.height(corners) + raised]) / metres
        mesh = loose_faces("Entropy", points.reshape(-1, 4, 3))
        mesh.attributes.new("entropy", "FLOAT", "FACE").data.foreach_set("value", values.astype(np.float32))
        for material in materials:
            mesh.materials.append(material)
        mesh.polygons.foreach_set("material_index", shade.round().astype(np.int32))
        made.append(bpy.data.objects.new(mesh.name, mesh))

    clear_heat_maps(scene)
    models = scene.passerby.models
    models.ground_map, models.path_map = made
    for obj, name in zip(made, ("Entropy on the Ground", "Entropy on the Paths"), strict=True):
        obj.name = obj.data.name = name
        obj.hide_render = obj.hide_select = True
        scene.collection.objects.link(obj)
    for number, material in enumerate(materials):
        material.name = f"Entropy {number + 1:02}"
    models.path_map.hide_viewport = True


def clear_heat_maps(scene: bpy.types.Scene) -> None:
    models = scene.passerby.models
    remove_with_orphans(obj for obj in (models.ground_map, models.path_map) if obj is not None)
    models.outliers.clear()
    models.report = ""
