"""The looks that a crowd's settings ask for."""

from typing import Any

import bpy

from ...vendor_core.motion.figure.rig import built_in_body
from ...vendor_core.motion.repertoire import build_repertoire
from ..steps import Steps, background
from .figures import built_in_looks
from .looks import Look


def gather_looks(scene: bpy.types.Scene, settings: Any) -> Steps[list[Look]]:
    repertoires = yield from background(
        lambda _: {
            female: build_repertoire("The built-in character", built_in_body(female), [], 1 if female else -1)
            for female in (False, True)
        }
    )
    return built_in_looks(repertoires, 1.0, scene.unit_settings.scale_length, settings.vary_colours)
