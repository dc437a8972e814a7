"""The one place where seconds and metres meet frames and Blender units."""

from dataclasses import dataclass
from typing import TypeVar

import bpy

from ...vendor_core.arrays import Floats

Value = TypeVar("Value", float, Floats)


@dataclass(frozen=True)
class SceneUnits:
    fps: float
    first_frame: float  # the frame of time 0
    metres: float  # in one Blender unit

    @classmethod
    def of(cls, scene: bpy.types.Scene, first_frame: float | None = None) -> "SceneUnits":
        return cls(
            scene.render.fps / scene.render.fps_base,
            scene.frame_start if first_frame is None else first_frame,
            scene.unit_settings.scale_length,
        )

    def frame(self, seconds: Value) -> Value:
        return self.first_frame + seconds * self.fps

    def seconds(self, frame: Value) -> Value:
        return (frame - self.first_frame) / self.fps


def shot_seconds(scene: bpy.types.Scene) -> float:
    """With one frame more, for the motion blur of the last."""
    return SceneUnits.of(scene).seconds(scene.frame_end + 1.0)
