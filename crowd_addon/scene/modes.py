"""The mode that work on a scene needs."""

import bpy

from ...vendor_core.errors import PasserbyError


def need_object_mode(work: str) -> None:
    if bpy.context.mode != "OBJECT":
        raise PasserbyError(f"{work} needs Object Mode: leave Edit or Pose Mode")
