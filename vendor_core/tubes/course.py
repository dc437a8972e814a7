"""The unary constraints of section 4.2: a tube must come in, cross the set and leave, and is trimmed to that."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import Bools, Floats
from ..clips import Clip
from ..errors import PasserbyError
from ..stage import Mover, Stage
from .model import Anchor, Tube, clock

BODY_RADIUS = 0.25  # m, of the circle that stands for a person beside an obstacle
FURTHEST = 1e9  # of any number in an anchor
STRIDE = 0.1  # m more beside one that moves, since it is only met on the ticks

NO_WAY_THROUGH = "does not lead from an entry to an exit"
OFF_GROUND = "leaves the ground"
OBSTRUCTED = "meets an obstacle"
OUT_OF_SHOT = "lies outside the shot's time"
IN_DOORWAY = "stands in an entry or exit"


class Course:
    """A set and a shot's clock, ready to test many anchors."""

    def __init__(self, stage: Stage, seconds: float) -> None:
        self.time, self.free = clock(seconds), stage.free
        self.ground = stage.ground.shape
        if not stage.entries:
            raise PasserbyError("The set has no entry, so no tube can come in: mark one where people may appear")
        for region in stage.entries + stage.exits:
            if not region.shape.intersection(self.ground).area:
                raise PasserbyError(f"{region.name} does not lie on {stage.ground.name}: move it onto the ground")
        self.entries = shapely.union_all([region.shape for region in stage.entries])
        # With no exit marked, entries serve both ways, as they do in the paper.
        self.exits = shapely.union_all([region.shape for region in stage.exits or stage.entries])
        self.doors = self.entries.union(self.exits)
        self.thresholds = self.doors.buffer(BODY_RADIUS)
        solid = [self.ground.difference(self.free), *(region.shape for region in stage.obstacles)]
        self.solid = shapely.union_all([shape.buffer(-1e-6) for shape in solid]).buffer(BODY_RADIUS)
        self.movers = [_swept(mover, self.time) for mover in stage.movers]
        shapely.prepare([self.ground, self.free, self.entries, self.exits, self.doors, self.thresholds, self.solid])
        self.bounds = np.reshape(self.ground.union(self.doors).bounds, (2, 2))

    def tube(self, anchor: Anchor, clip: Clip) -> Tube:
        """An anchor's tube, within the shot. One that fails a test is trimmed to the ground round its anchor."""
        numbers = (anchor.x, anchor.y, anchor.time, anchor.frame, anchor.rate, anchor.turn)
        if not all(abs(number) < FURTHEST for number in numbers):
            raise PasserbyError(f'A tube of "{clip.name}" has a place, time or frame that is far out of range: mend it')
        step, last = self.time[1], len(self.time) - 1
        if not clip.moving:  # a thing that stays in place is there all along
            xy = anchor.at(clip, self.time)
            fault = self._blocked(xy) or self._run_over(0, xy)
            return Tube(anchor, clip, 0, xy, fault or IN_DOORWAY * bool(_inside(self.doors, xy).any()))
        # Far enough to be clear of the set both ways.
        reach = np.linalg.norm(np.abs(self.bounds - (anchor.x, anchor.y)).max(axis=0)) + 2
        count = int(min(reach / (0.9 * clip.speed * step), 1e5))
        ticks = round(anchor.time / step) + np.arange(-count, count + 1)
        xy = anchor.at(clip, ticks * step)
        near = np.flatnonzero(((xy > self.bounds[0] - 1) & (xy < self.bounds[1] + 1)).all(axis=1))
        if len(near):
            ticks, xy, count = ticks[near[0] : near[-1] + 1], xy[near[0] : near[-1] + 1], count - near[0]
        kept, fault = self._trimmed(xy, count)
        ticks, xy = ticks[kept], xy[kept]
        shown = (ticks >= 0) & (ticks <= last)
        if shown.sum() < 2:
            return Tube(anchor, clip, 0, xy[:0], fault or OUT_OF_SHOT)
        first, xy = int(ticks[shown][0]), xy[shown]
        return Tube(anchor, clip, first, xy, fault or self._run_over(first, xy))

    def _trimmed(self, xy: Floats, anchor: int) -> tuple[slice, str]:
        door, ground = _inside(self.doors, xy), _inside(self.ground, xy)
        starts = np.flatnonzero(door & ~np.append(False, door[:-1]))
        on_both = np.flatnonzero(door & ground)  # the two trims: to the ground, and then to the entries and exits
        if len(starts) == 2 and len(on_both) and on_both[0] < starts[1] <= on_both[-1]:
            first, last = on_both[0], on_both[-1]
            entering = np.flatnonzero(_inside(self.entries, xy[first : starts[1]]) & ground[first : starts[1]])
            leaving = np.flatnonzero(_inside(self.exits, xy[starts[1] : last + 1]) & ground[starts[1] : last + 1])
            if len(entering) and len(leaving):
                kept = slice(first + entering[0], starts[1] + leaving[-1] + 1)
                # Someone who sways along the edge of one doorway also leaves it and comes back.
                if kept.start <= anchor < kept.stop and not _inside(self.thresholds, xy[kept]).all():
                    return kept, self._blocked(xy[kept])
        if not (0 <= anchor < len(xy) and ground[anchor]):
            return slice(max(anchor - 10, 0), max(anchor + 11, 0)), OFF_GROUND
        off = np.concatenate([[-1], np.flatnonzero(~ground), [len(xy)]])
        return slice(off[off < anchor][-1] + 1, off[off > anchor][0]), NO_WAY_THROUGH

    def _blocked(self, xy: Floats) -> str:
        """The line between the samples is tested too, so that no corner is cut."""
        line = shapely.linestrings(xy) if np.ptp(xy, axis=0).any() else shapely.points(xy[0])
        return OFF_GROUND if not self.ground.covers(line) else OBSTRUCTED * self.solid.intersects(line)

    def _run_over(self, first: int, xy: Floats) -> str:
        reach = BODY_RADIUS + STRIDE
        return OBSTRUCTED * any(
            shapely.dwithin(shapes[first : first + len(xy)], shapely.points(xy), reach).any() for shapes in self.movers
        )

    def promising(self, xy: Floats, directions: Floats) -> Bools:
        """A quick look before the real tests: whether there is an entry behind each spot and an exit ahead."""
        far = directions * np.linalg.norm(np.ptp(self.bounds, axis=0))
        behind, ahead = (shapely.linestrings(np.stack([xy, xy + way * far], axis=1)) for way in (-1, 1))
        return shapely.intersects(self.entries, behind) & shapely.intersects(self.exits, ahead)


def _swept(mover: Mover, time: Floats) -> np.ndarray:
    """What a moving obstacle covers about each tick."""
    shapes, after = np.array(mover.shapes, object), np.searchsorted(mover.time, time).clip(max=len(mover.time) - 1)
    return shapely.union(shapes[after], shapes[np.maximum(after - 1, 0)])


def _inside(shape: BaseGeometry, xy: Floats) -> Bools:
    return shapely.contains_xy(shape, xy[:, 0], xy[:, 1])
