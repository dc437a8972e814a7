"""The comparison of footage and crowd, as an image in the file."""

import bpy
import cv2
import numpy as np

from ...vendor_core.evaluation import compare
from ...vendor_core.evaluation.pictures import as_png, draw
from ..steps import Steps, background
from .crowds import active_crowd, load_tracks
from .empties import read_empties

NAME = "Passerby Comparison"
PREVIEW = 280  # px


def compare_with_footage(scene: bpy.types.Scene) -> Steps[bpy.types.Image]:
    settings = scene.passerby
    real, (simulated, _) = read_empties(scene, settings.footage), load_tracks(scene, active_crowd(scene))
    picture = yield from background(lambda progress: draw(compare(real, simulated)))
    png = as_png(picture)
    image = bpy.data.images.new(NAME, 1, 1)
    image.pack(data=png, data_len=len(png))
    image.source = "FILE"
    # The panel shows the preview, and the one that Blender would make is too coarse to read.
    small = cv2.cvtColor(
        cv2.resize(picture[::-1], (PREVIEW, PREVIEW), interpolation=cv2.INTER_AREA), cv2.COLOR_RGB2RGBA
    )
    preview = image.preview_ensure()
    preview.image_size = (PREVIEW, PREVIEW)
    preview.image_pixels.foreach_set(small.view(np.int32).ravel())
    old, settings.comparison = settings.comparison, image
    if old is not None:
        bpy.data.images.remove(old)
    image.name = NAME
    return image
