"""One sitting of spraying tubes (section 5.4): the set is read once, and each click is solved and can be taken back."""

import bpy
import numpy as np

from ...vendor_core.arrays import Floats
from ...vendor_core.tubes import Anchor, Layout, solve
from ...vendor_core.tubes.course import Course
from ..steps import Steps, background
from . import tubes
from .pointing import GroundPointer, Spot
from .tube_paths import outline
from .units import SceneUnits


class Spraying:
    def __init__(self, scene: bpy.types.Scene, job: tubes.Job, course: Course) -> None:
        self.ground, self.history = GroundPointer(scene), list[list[Anchor]]()
        self._scene, self._job, self._course = scene, job, course
        self._layout: Layout | None = None

    def footprint(self, spot: Spot) -> tuple[Floats, bool]:
        """The path of one tube sprayed there, and whether the set allows it."""
        library, anchor = self._job.library, tubes.sprayed(self._scene, self._job, spot, 1)[0]
        tube = self._course.tube(anchor, library.clips[library.index(anchor.clip)])
        return outline(tube.xy if len(tube.xy) else np.array([spot])), not tube.fault

    def add(self, spot: Spot) -> Steps[None]:
        more = tubes.sprayed(self._scene, self._job, spot, int(self._scene.passerby.billboards.spray))
        yield from self._change(tubes.anchors_of(self._scene) + more)

    def pin(self, spot: Spot) -> Steps[None]:
        if (number := (yield from self._choose(spot))) is not None:
            yield from self._change(tubes.toggled(tubes.anchors_of(self._scene), number))

    def remove(self, spot: Spot) -> Steps[None]:
        if (number := (yield from self._choose(spot))) is not None:
            yield from self._change([each for k, each in enumerate(tubes.anchors_of(self._scene)) if k != number])

    def take_back(self) -> Steps[None]:
        if self.history:
            self._layout = yield from tubes.solved(self._scene, self._job, self.history[-1])
            self.history.pop()

    def _choose(self, spot: Spot) -> Steps[int | None]:
        scene, job, anchors = self._scene, self._job, tubes.anchors_of(self._scene)
        # Not stored: Esc must still find the scene as it was.
        layout = self._layout or (
            yield from background(lambda _: solve(job.stage, job.library, job.seconds, anchors, job.rules, job.avoid))
        )
        number = tubes.nearest_tube(layout, spot, SceneUnits.of(scene).seconds(float(scene.frame_current)))
        if number is not None:
            scene.passerby.billboards.tube_index = number
        return number

    def _change(self, anchors: list[Anchor]) -> Steps[None]:
        before = tubes.anchors_of(self._scene)
        self._layout = yield from tubes.solved(self._scene, self._job, anchors)
        self.history.append(before)


def begin_spraying(scene: bpy.types.Scene) -> Steps[Spraying]:
    job = yield from tubes.read_job(scene)
    return Spraying(scene, job, (yield from background(lambda _: Course(job.stage, job.seconds))))
