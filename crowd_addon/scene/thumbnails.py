"""The icons of the clips in the scene's library."""

from typing import Any

import bpy
import bpy.utils.previews

from ...vendor_core.clips.model import THUMBNAIL_NAME
from .datablocks import absolute

_icons: dict[str, Any] = {}  # "previews", while the add-on is on


def thumbnail(scene: bpy.types.Scene, name: str) -> int:
    if "previews" not in _icons:
        _icons["previews"] = bpy.utils.previews.new()
    path, previews = str(absolute(scene.passerby.billboards.folder) / name / THUMBNAIL_NAME), _icons["previews"]
    return (previews[path] if path in previews else previews.load(path, path, "IMAGE")).icon_id


def reload_thumbnails() -> None:
    if "previews" in _icons:
        _icons["previews"].clear()


def forget_thumbnails() -> None:
    if "previews" in _icons:
        bpy.utils.previews.remove(_icons.pop("previews"))
