"""The comparison of footage and crowd, as an image in the file."""

import bpy

from ...vendor_core.evaluation import compare
from ...vendor_core.evaluation.pictures import draw
from ..steps import Steps, background
from .crowds import active_crowd, load_tracks
from .empties import read_empties
from .pictures import store_picture

NAME = "Passerby Comparison"


def compare_with_footage(scene: bpy.types.Scene) -> Steps[bpy.types.Image]:
    settings = scene.passerby
    real, (simulated, _) = read_empties(scene, settings.footage), load_tracks(scene, active_crowd(scene))
    picture = yield from background(lambda progress: draw(compare(real, simulated, progress)))
    return store_picture(settings, "comparison", NAME, picture)
