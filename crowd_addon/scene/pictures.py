"""Pictures that are packed in the file, so that the shot can be moved."""

import hashlib
from typing import Any

import bpy
import cv2
import numpy as np

from ...vendor_core.video.pictures import Picture, png_of

PREVIEW = 280  # px
DIGEST = "passerby_sheet"


def packed_png(name: str, data: bytes) -> bpy.types.Image:
    image = bpy.data.images.new(name, 1, 1, alpha=True)
    image.pack(data=data, data_len=len(data))
    image.source = "FILE"
    return image


def shared_png(name: str, data: bytes) -> bpy.types.Image:
    """Crowds that show the same picture share its image."""
    digest = hashlib.sha256(data).hexdigest()
    image = next((image for image in bpy.data.images if image.get(DIGEST) == digest and not image.library), None)
    if image is None:
        image = packed_png(name, data)
        image[DIGEST] = digest
    return image


def store_picture(owner: Any, pointer: str, name: str, picture: Picture) -> bpy.types.Image:
    """Make a square RGB picture for a panel the image of a pointer property, in place of the one before."""
    image = packed_png(name, png_of(picture[..., ::-1]))
    # The panel shows the preview, and the one that Blender would make is too coarse to read.
    small = cv2.resize(picture[::-1], (PREVIEW, PREVIEW), interpolation=cv2.INTER_AREA)
    preview = image.preview_ensure()
    preview.image_size = (PREVIEW, PREVIEW)
    preview.image_pixels.foreach_set(cv2.cvtColor(small, cv2.COLOR_RGB2RGBA).view(np.int32).ravel())
    old = getattr(owner, pointer)
    setattr(owner, pointer, image)
    if old is not None:
        bpy.data.images.remove(old)
    image.name = name
    return image
