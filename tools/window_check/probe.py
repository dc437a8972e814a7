"""Runs inside the windowed Blender. It answers the check's questions, and times the main loop. It clicks nothing.

A question is a Python expression in the file `question`, in the folder that follows `--` on the command line.
"""

import hashlib
import json
import sys
import time
import traceback
from pathlib import Path
from typing import Any

import blf
import bpy
import gpu
import numpy as np
from bpy_extras.view3d_utils import location_3d_to_region_2d
from mathutils import Matrix, Vector

BEAT = 0.02  # s
PACKAGE = "bl_ext.user_default.passerby"


class Pulse:
    """The longest time for which the main loop did not come round."""

    def __init__(self) -> None:
        self.last, self.longest = time.monotonic(), 0.0

    def beat(self) -> None:
        now = time.monotonic()
        self.last, self.longest = now, max(self.longest, now - self.last)

    def take(self) -> float:
        longest, self.longest = self.longest, 0.0
        return longest


def window() -> Any:
    return bpy.context.window_manager.windows[0]


def view() -> Any:
    return next(area for area in window().screen.areas if area.type == "VIEW_3D")


def region(kind: str) -> Any:
    return next(each for each in view().regions if each.type == kind)


def box(part: Any) -> tuple[int, int, int, int]:
    """The left, top, right and bottom of an area or a region, on the screen."""
    return part.x, window().height - part.y - part.height, part.x + part.width, window().height - part.y


def on_screen(point: tuple[float, float, float]) -> tuple[int, int]:
    within = region("WINDOW")
    x, y = location_3d_to_region_2d(within, within.data, Vector(point))
    return round(within.x + x), round(window().height - within.y - y)


def picture_box() -> tuple[int, int, int, int]:
    """Where the image editor shows its picture, on the screen."""
    within = next(each for each in window().screen.areas[0].regions if each.type == "WINDOW")
    (left, top), (right, bottom) = (within.view2d.view_to_region(*corner, clip=False) for corner in ((0, 1), (1, 0)))
    x, y = within.x, window().height - within.y
    return x + left, y - top, x + right, y - bottom


def draw_finely(wanted: bool) -> None:
    """Without a GPU, smooth edges take over half of the time of a redraw."""
    system = bpy.context.preferences.system
    system.viewport_aa, system.use_overlay_smooth_wire = "8" if wanted else "OFF", wanted


def look_down(target: tuple[float, float, float], distance: float, degrees: float) -> None:
    """Turn the view to look north at a point, tilted from straight down."""
    orbit = region("WINDOW").data
    orbit.view_perspective, orbit.view_location, orbit.view_distance = "PERSP", target, distance
    orbit.view_rotation = Matrix.Rotation(np.radians(degrees), 3, "X").to_quaternion()


def running() -> list[str]:
    return [each.bl_idname for each in window().modal_operators if each.bl_idname.startswith("PASSERBY")]


def path_of(person: str) -> tuple[list[list[float]], list[float] | None]:
    """Someone's path in the active crowd, and their place on this frame if they are there."""
    scene, people = window().scene, sys.modules[f"{PACKAGE}.crowd_addon.scene.people"]
    points, place = people.path_of(scene, scene.passerby.crowds[scene.passerby.crowd_index], person)
    return points.tolist(), None if place is None else place.tolist()


def figures(crowd: Any) -> list[list[float]]:
    """Where the view shows a crowd's people: its characters if it is baked, and else its pawns."""
    if crowd.preview.hide_viewport:
        bodies = [obj for obj in crowd.bake.collection.objects if obj.parent and obj.visible_get()]
        return [list(obj.parent.matrix_world.translation) for obj in bodies]
    shown = bpy.context.evaluated_depsgraph_get().object_instances
    return [
        list(each.matrix_world.translation) for each in shown if each.parent and each.parent.original == crowd.preview
    ]


def has_denoiser() -> bool:
    return sys.modules["_cycles"].with_openimagedenoise


def lettering(text: str) -> list[list[int]]:
    """`text` as Blender draws it on a button, in white on black."""
    preferences = bpy.context.preferences
    size = preferences.ui_styles[0].widget.points * preferences.system.ui_scale
    blf.size(0, size)
    width, height = int(blf.dimensions(0, text)[0]) + 2, int(size * 1.3)
    canvas = gpu.types.GPUOffScreen(width, height)
    with canvas.bind(), gpu.matrix.push_pop(), gpu.matrix.push_pop_projection():
        frame = gpu.state.active_framebuffer_get()
        frame.clear(color=(0, 0, 0, 1))
        gpu.matrix.load_identity()
        gpu.matrix.load_projection_matrix(
            Matrix.Translation((-1, -1, 0)) @ Matrix.Diagonal((2 / width, 2 / height, 1, 1))
        )
        blf.color(0, 1, 1, 1, 1)
        blf.position(0, 1, int(size * 0.3), 0)
        blf.draw(0, text)
        pixels = frame.read_color(0, 0, width, height, 4, 0, "UBYTE").to_list()
    canvas.free()
    return np.array(pixels)[::-1, :, 0].tolist()


def _stored(group: Any) -> Any:
    """The values of a group of the add-on's properties, and of the groups in it."""
    if isinstance(group, bpy.types.ID):
        return group.name
    if isinstance(group, bpy.types.PropertyGroup):
        return {each.identifier: _stored(getattr(group, each.identifier)) for each in group.bl_rna.properties[1:]}
    if isinstance(group, str):
        return group if len(group) < 200 else hashlib.sha256(group.encode()).hexdigest()
    return [_stored(item) for item in group] if hasattr(group, "__len__") else group


def contents() -> dict[str, Any]:
    """What the open file holds, to tell whether a step left it as it was."""
    kinds = ("scenes", "collections", "objects", "meshes", "curves", "armatures", "actions", "materials", "movieclips")
    scene = window().scene
    found: dict[str, Any] = {kind: sorted(getattr(bpy.data, kind).keys()) for kind in kinds}
    found["roles"] = {obj.name: obj.passerby.role for obj in scene.objects}
    found["vertices"] = {mesh.name: len(mesh.vertices) for mesh in bpy.data.meshes}
    return found | {"scene": scene.name} | _stored(scene.passerby)


def _answer() -> float:
    pulse.beat()
    question = folder / "question"
    if question.exists():
        text, scene = question.read_text(encoding="utf-8"), window().scene
        question.unlink()
        settings = scene.passerby
        crowd = settings.crowds[settings.crowd_index] if settings.crowds else None
        try:
            answer = json.dumps(
                {"value": eval(text, globals() | {"scene": scene, "settings": settings, "crowd": crowd})}
            )
        except Exception:
            answer = json.dumps({"error": traceback.format_exc()})
        (folder / "draft").write_text(answer, encoding="utf-8")
        (folder / "draft").replace(folder / "answer")
    return BEAT


if __name__ == "__main__":
    folder, pulse = Path(sys.argv[-1]), Pulse()
    looks = bpy.context.preferences.view
    # A bare X server has no window manager to place a second window, and a tooltip would cover the next button.
    looks.render_display_type = looks.filebrowser_display_type = "SCREEN"
    looks.show_splash = looks.show_tooltips = False
    looks.smooth_view = 0
    draw_finely(False)
    bpy.app.timers.register(_answer, persistent=True)
