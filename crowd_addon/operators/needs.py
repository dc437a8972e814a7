"""What operators commonly need before they can run, each with what a disabled button then says."""

from collections.abc import Callable
from typing import Any, NamedTuple

import bpy

from ..scene.crowds import active_crowd, has_tracks
from ..scene.matched_camera import is_calibrated


class Need(NamedTuple):
    met: Callable[[bpy.types.Context], Any]
    otherwise: str


def of_crowd(met: Callable[[Any], Any], otherwise: str) -> Need:
    """A need that the active crowd must meet."""
    return Need(lambda context: (crowd := active_crowd(context.scene)) is not None and met(crowd), otherwise)


OBJECT_MODE = Need(lambda context: context.mode == "OBJECT", "Go to Object Mode first")
VIDEO = Need(lambda context: context.scene.passerby.video.clip, "Open a video first")
CALIBRATION = Need(lambda context: is_calibrated(context.scene), "Calibrate the footage first")
FOOTAGE = Need(lambda context: context.scene.passerby.footage, "Import tracks or track a video first")
LIBRARY = Need(lambda context: context.scene.passerby.billboards.folder, "Cut some clips first, or choose a library")
SIMULATION = of_crowd(has_tracks, "Simulate a crowd first")
