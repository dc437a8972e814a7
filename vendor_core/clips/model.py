"""Clips, and the library that holds them."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np

from ..arrays import Floats
from ..errors import PasserbyError
from ..video.camera import Camera

MOVING = 0.3  # m/s; a slower clip stands
THUMBNAIL_NAME = "thumbnail.png"
IN_VIEW = 0.4  # share of a crowd's positions that the filmed camera must see to be that crowd's camera


@dataclass(frozen=True)
class Cell:
    """How a picture lies on a card. Its middle column is u = 0."""

    width: int
    height: int
    scale: float  # px/m
    ground: float  # px from the top edge down to v = 0

    @classmethod
    def around(cls, reach: float, low: float, high: float, scale: float) -> "Cell":
        """The cell from -reach to reach in u, and from low to high in v."""
        above = int(np.ceil(high * scale))
        return cls(2 * int(np.ceil(reach * scale)), above + int(np.ceil(-low * scale)), scale, above)

    @property
    def size(self) -> tuple[int, int]:
        return self.width, self.height

    @property
    def to_card(self) -> Floats:
        """The 3 × 3 matrix from a pixel's (column, row) to (u, v)."""
        return np.array([[1, 0, (1 - self.width) / 2], [0, -1, self.ground - 0.5], [0, 0, self.scale]]) / self.scale

    @property
    def u(self) -> Floats:
        return (np.arange(self.width) + (1 - self.width) / 2) / self.scale

    @property
    def v(self) -> Floats:
        return (self.ground - 0.5 - np.arange(self.height)) / self.scale


@dataclass(frozen=True, eq=False)
class Clip:
    """One person, seen from one side, who walks straight on or stands. Frames count from 0."""

    name: str
    person: str  # clips of one person are clones of each other, and a path may switch between them
    fps: float
    cell: Cell
    height: float  # m, of the person
    track: Floats  # (frames, 2) m on the ground
    stance: Floats  # (frames,) m from the leftmost foot to the rightmost, as the picture shows them
    loop: tuple[int, int]  # the second frame looks like the first, and is replaced by it
    view: float  # rad anticlockwise from +x, in which the camera looked at them
    elevation: float  # rad by which it looked down
    jump: float  # between the loop's ends, as a share of the difference between two unrelated frames
    detail: float  # filmed pixels for a metre
    source: str = ""  # the name of the file that it came from
    first_frame: int = 0  # of that file
    cut: bool = False  # made by cutting, so cutting that file again replaces it

    @property
    def period(self) -> int:
        return self.loop[1] - self.loop[0]

    @property
    def stride(self) -> Floats:
        """Metres in x and y that one turn of the loop covers."""
        return self.track[self.loop[1]] - self.track[self.loop[0]]

    @cached_property
    def speed(self) -> float:
        return float(np.linalg.norm(self.stride)) * self.fps / self.period

    @property
    def moving(self) -> bool:
        return self.speed >= MOVING

    @cached_property
    def direction(self) -> float:
        """The way that they walk, in radians anticlockwise from +x."""
        return float(np.arctan2(self.stride[1], self.stride[0]))

    @property
    def heading(self) -> float:
        """The same as the camera sees it: 0 is away, a quarter turn is to the left."""
        return (self.direction - self.view + np.pi) % (2 * np.pi) - np.pi

    def looped(self, frames: Floats) -> Floats:
        """Frames of endless play, as frames of the loop."""
        return self.loop[0] + (frames - self.loop[0]) % self.period

    def walked(self, frames: Floats) -> Floats:
        """The ground track of endless play, concatenated both ways (section 4.1). Someone standing does not drift."""
        inside, known = self.looped(frames), np.arange(len(self.track))
        xy = np.stack([np.interp(inside, known, self.track[:, axis]) for axis in (0, 1)], axis=-1)
        passed = frames - inside if self.moving else self.loop[0] - inside
        return xy + np.multiply.outer(passed / self.period, self.stride)


@dataclass(frozen=True)
class Light:
    """The footage's shadows."""

    shade: tuple[float, float, float] = (0.6, 0.6, 0.6)  # a shadow's red, green and blue over the lit ground's
    fall: tuple[float, float] | None = None  # m of shadow in x and y for a metre of height; None under cloud


@dataclass(frozen=True, eq=False)
class Library:
    folder: Path
    clips: tuple[Clip, ...] = ()
    camera: Camera | None = None  # of the footage that was cut last
    plate: str = ""  # the name of that footage's plate in the folder
    light: Light = field(default_factory=Light)
    flipped: bool = False  # the y of that footage's tracks and stages is the camera's -y
    screens: tuple[Floats, ...] = ()  # outlines (corners, 3) in metres, of things in the plate that hide people

    def usable(self) -> tuple[Clip, ...]:
        if not self.clips:
            raise PasserbyError(f"There is no usable clip in {self.folder}: cut some from footage, or add your own")
        return self.clips

    @property
    def summary(self) -> str:
        moving, people = sum(clip.moving for clip in self.clips), len({clip.person for clip in self.clips})
        whose = "1 person" if people == 1 else f"{people} people"
        return f"{moving} moving and {len(self.clips) - moving} standing clips of {whose}"

    def index(self, name: str) -> int:
        for number, clip in enumerate(self.clips):
            if clip.name == name:
                return number
        raise PasserbyError(
            f'There is no clip "{name}" in {self.folder}: use the library that the tubes were made from'
        )

    def frame_path(self, clip: Clip, frame: int) -> Path:
        return self.folder / clip.name / frame_name(frame)

    def filmed(self, xy: Floats) -> bool:
        """Whether these spots, in the camera's axes, lie in the place that was filmed."""
        return (
            self.camera is not None and len(xy) > 0 and bool(self.camera.calibration.shows(xy, 0.9).mean() >= IN_VIEW)
        )

    @cached_property
    def flaws(self) -> Floats:
        """For each clip, 0 or more: how much coarser than most it is, and how roughly it loops."""
        detail, jump = np.array([(clip.detail, clip.jump * clip.moving) for clip in self.usable()]).T
        return 8 * np.maximum(np.log(np.median(detail) / detail), 0) ** 2 + 4 * np.maximum(jump - 0.4, 0)

    @property
    def outlook(self) -> tuple[float, float]:
        """The view and the elevation that suit most clips."""
        views = np.exp(1j * np.array([clip.view for clip in self.usable()]))
        return float(np.angle(views.sum())), float(np.median([clip.elevation for clip in self.clips]))


def frame_name(frame: int) -> str:
    return f"{frame + 1:04d}.png"
