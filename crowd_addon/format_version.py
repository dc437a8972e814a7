"""Keeping operators off a scene that a newer Passerby saved, whose settings they would misread."""

from pathlib import Path
from typing import Any

import bpy

FORMAT_VERSION = 1  # the newest `scene.passerby.format_version` that this release understands


def refusal(scene: bpy.types.Scene) -> str | None:
    """Why this scene must be left alone, if it must."""
    if scene.passerby.format_version <= FORMAT_VERSION:
        return None
    file = Path((scene.library or bpy.data).filepath).name or "this file"
    return f'The scene "{scene.name}" in {file} was saved by a newer Passerby: update to work on it'


def guard(operator: type[bpy.types.Operator]) -> None:
    """Disable an operator in such a scene, whatever its own `poll` says. Call it once, before registering."""
    own = getattr(operator, "poll", None)

    def poll(cls: Any, context: bpy.types.Context) -> bool:
        if reason := refusal(context.scene):
            cls.poll_message_set(reason)
            return False
        return own is None or own.__func__(cls, context)

    operator.poll = classmethod(poll)
