"""The comparison of footage and crowd, as an image in the file."""

import bpy

from ...vendor_core.evaluation import compare
from ...vendor_core.evaluation.pictures import as_png, draw
from ..steps import Steps, background
from .crowds import active_crowd, load_tracks
from .empties import read_empties

NAME = "Passerby Comparison"


def compare_with_footage(scene: bpy.types.Scene) -> Steps[bpy.types.Image]:
    settings = scene.passerby
    real, (simulated, _) = read_empties(scene, settings.footage), load_tracks(scene, active_crowd(scene))
    png = yield from background(lambda progress: as_png(draw(compare(real, simulated))))
    image = bpy.data.images.new(NAME, 1, 1)
    image.pack(data=png, data_len=len(png))
    image.source = "FILE"
    old, settings.comparison = settings.comparison, image
    if old is not None:
        bpy.data.images.remove(old)
    image.name = NAME
    return image
