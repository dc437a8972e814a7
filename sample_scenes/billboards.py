"""The sample video, filled with its own people as crowd tubes.

`python -m passerby.sample_scenes.billboards DIR` writes the shot, its clips and a picture there.
"""

import sys
from pathlib import Path

import bpy

from ..crowd_addon.bake.crowd import bake_crowd
from ..crowd_addon.scene.clips import cut_clips
from ..crowd_addon.scene.composite import composite
from ..crowd_addon.scene.crowds import active_crowd
from ..crowd_addon.scene.datablocks import remove_with_orphans
from ..crowd_addon.scene.matched_camera import calibration_of
from ..crowd_addon.scene.tubes import fill_tubes
from ..crowd_addon.scene.video_tracks import track_video
from ..crowd_addon.scene.wings import add_wings
from ..crowd_addon.steps import Steps, run
from ..vendor_core.files import atomic_path
from .plaza import build_plaza
from .sample_video import open_sample_video


def build_billboard_shot(scene: bpy.types.Scene, clips: Path) -> Steps[None]:
    _model_obstacles(scene)
    yield from open_sample_video(scene)
    yield from track_video(scene)
    yield from cut_clips(scene, clips)
    scene.passerby.footage.hide_viewport = True
    add_wings(scene, calibration_of(scene))
    scene.passerby.billboards.candidates = 150
    yield from fill_tubes(scene)
    composite(scene)
    yield from bake_crowd(scene, active_crowd(scene))


def _model_obstacles(scene: bpy.types.Scene) -> None:
    """For real footage, rough shapes would be modelled over the plate. This set was a model to begin with."""
    build_plaza(scene)
    scene.passerby.crowds.clear()
    world, scene.world = scene.world, None
    things = [obj for obj in scene.objects if obj.passerby.role in {"OBSTACLE", "PIVOT"}]
    remove_with_orphans([world, *(obj for obj in scene.objects if obj not in things)])
    for obj in things:
        obj.display_type = "WIRE"


if __name__ == "__main__":
    from ..cli.console import leave, save_blend, start_blender

    folder, shot = Path(sys.argv[1]).absolute(), start_blender()
    run(build_billboard_shot(shot, folder / "clips"))
    shot.frame_set(shot.frame_end // 2)
    save_blend(folder / "billboards.blend")
    bpy.ops.render.render()
    with atomic_path(folder / "billboards.png") as temporary:
        bpy.data.images["Render Result"].save_render(str(temporary))
    leave(0)
