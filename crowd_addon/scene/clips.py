"""The scene's clip library."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

import bpy

from ...vendor_core.clips import Library, read_library
from ...vendor_core.errors import PasserbyError
from ..steps import Steps, background
from .datablocks import absolute
from .empties import read_empties
from .matched_camera import calibration_of, is_calibrated, read_camera
from .paths import portable
from .thumbnails import reload_thumbnails
from .video import footage_of

if TYPE_CHECKING:
    from ...vendor_core.clips.importing import Source

NO_LIBRARY = "There are no clips yet: cut some from the footage, or choose a library, under Billboard Clips"


def folder_of(scene: bpy.types.Scene, given: str = "") -> Path:
    folder = given or scene.passerby.billboards.folder
    if not folder:
        raise PasserbyError("Choose a folder for the clips")
    if folder.startswith("//") and not bpy.data.filepath:
        raise PasserbyError(
            f"The folder {folder} is relative to a file that is not saved: save it, or give a full path"
        )
    return absolute(folder)


def library_of(scene: bpy.types.Scene) -> Library:
    if not scene.passerby.billboards.folder:
        raise PasserbyError(NO_LIBRARY)
    return read_library(folder_of(scene))


def in_use(scene: bpy.types.Scene, library: Library) -> Library:
    """Without the clips that the animator has switched off."""
    off = {item.name for item in scene.passerby.billboards.clips if not item.use}
    clips = tuple(clip for clip in library.usable() if clip.name not in off)
    if not clips:
        raise PasserbyError("There is no usable clip: every one is switched off in the list")
    return replace(library, clips=clips)


def chosen_clip(scene: bpy.types.Scene) -> Any:
    settings = scene.passerby.billboards
    return settings.clips[settings.clip_index] if 0 <= settings.clip_index < len(settings.clips) else None


def folder_changed(scene: bpy.types.Scene) -> None:
    """List the library's clips. A property's update cannot report an error, so the panel shows it."""
    settings = scene.passerby.billboards
    off = {item.name for item in settings.clips if not item.use}
    settings.clips.clear()
    settings.problem = ""
    reload_thumbnails()
    try:
        clips = library_of(scene).clips if settings.folder else ()
    except PasserbyError as error:
        clips, settings.problem = (), str(error)
    for clip in clips:
        item = settings.clips.add()
        item.name, item.moving, item.use = clip.name, clip.moving, clip.name not in off
        doing = f"walks at {clip.speed:.1f} m/s" if clip.moving else "stands"
        item.about = f"{clip.height:.2f} m tall, {doing}. Loops over frames {clip.loop[0]} to {clip.loop[1] - 1}"
    settings.clip_index = max(min(settings.clip_index, len(clips) - 1), 0)


def use_library(scene: bpy.types.Scene, folder: Path) -> None:
    """Make a folder the scene's library: by a relative path, if it lies beside the saved file."""
    scene.passerby.billboards.folder = portable(folder)


def cut_clips(scene: bpy.types.Scene, folder: Path) -> Steps[str]:
    """Cut out the people whom the footage's empties follow."""
    from ...vendor_core.clips import cutting

    calibration_of(scene)
    footage, camera = footage_of(scene), read_camera(scene, scene.passerby.video.camera)
    tracks = read_empties(scene, scene.passerby.footage)
    library = yield from background(lambda progress: cutting.cut_clips(footage, camera, tracks, folder, progress))
    use_library(scene, folder)
    return library.summary


def add_clips(scene: bpy.types.Scene, folder: Path, source: "Source") -> Steps[str]:
    from ...vendor_core.clips import importing

    video, plate = scene.passerby.video, None
    if source.zoomed and is_calibrated(scene):
        plate = read_camera(scene, video.camera), footage_of(scene)
    library = yield from background(lambda progress: importing.add_clips(source, folder, progress, plate))
    use_library(scene, folder)
    scene.passerby.billboards.clip_index = len(library.clips) - 1
    return library.summary
