"""Drawn footage of walking puppets with known tracks and a known camera, for tests and benchmarks."""

from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from scipy.spatial.transform import Rotation

from ..vendor_core.arrays import Floats
from ..vendor_core.tracks import Track, Tracks
from ..vendor_core.video.camera import Camera
from ..vendor_core.video.pictures import Picture

STEP = 0.1  # s, of the walk
# Blue, green, red. Street clothes are mostly dark or grey, which is the hard case.
TOPS = [(28, 26, 25), (45, 32, 26), (40, 42, 48), (70, 70, 72), (40, 45, 150), (140, 95, 55), (205, 205, 210),
        (50, 85, 65), (95, 130, 155), (24, 24, 28)]  # fmt: skip
SHADOW = np.array([0.42, 0.5, 0.55], np.float32)  # the share of the light that is the sun's
LEGS = [(26, 25, 25), (95, 65, 45), (60, 42, 32), (85, 85, 88), (105, 130, 145)]


@dataclass(frozen=True)
class Shot:
    size: tuple[int, int] = (640, 360)
    fps: float = 25
    seconds: float = 30
    altitude: float = 6  # m
    distance: float = 16  # m along the ground to the spot in the middle of the picture
    focal: float = 1.1  # picture widths
    reach: float = 6  # m before and beyond that spot within which people walk
    people: float = 6  # in view, on average
    shadow: tuple[float, float] = (0, 0)  # m of shadow for a metre of height, in x and y
    cloud: float = 0  # share by which the light swells and fades
    shake: float = 0  # px
    pan: float = 0  # px/s
    post: bool = False  # a lamp post with a sign stands in the middle
    seed: int = 0

    @property
    def camera(self) -> Camera:
        tilt = np.arctan2(self.altitude, self.distance)
        rotation = Rotation.from_euler("x", np.pi / 2 + tilt).as_matrix()
        position = np.array([0, -self.distance, self.altitude], float)
        return Camera(self.size, self.focal * self.size[0], (np.array(self.size) - 1) / 2, rotation, position)


def film(shot: Shot, path: Path) -> Tracks:
    """Write the movie, and return where people were while the middle of their body was in the picture."""
    walks = _dressed(shot)[0]
    writer = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*"mp4v"), shot.fps, shot.size)
    for picture in _pictures(shot):
        writer.write(picture)
    writer.release()
    time = np.arange(round(shot.seconds * shot.fps)) / shot.fps
    moments = [time[(time >= walk.time[0]) & (time <= walk.time[-1])] for walk in walks]
    truth = Tracks.from_people(Track(walk.id, when, walk.at(when)) for walk, when in zip(walks, moments, strict=True))
    middle = shot.camera.calibration.to_image(truth.xy, 0.9)
    return truth.where(np.asarray(((middle >= 0) & (middle < shot.size)).all(axis=1)))


def _walks(shot: Shot) -> list[Track]:
    """People cross from side to side by way of some spot, alone or in twos. Some pause there. They give way."""
    random = np.random.default_rng([shot.seed, 0])

    def half_width(y: float) -> float:
        return float(np.hypot(shot.distance + y, shot.altitude) / shot.focal / 2 + 1.2)

    crossing = 2 * half_width(0) / 1.1
    plans = []
    for start in np.arange(-crossing, shot.seconds, 1.25 * crossing / shot.people):
        side, (near, via, far) = random.choice([-1, 1]), random.uniform(-shot.reach, shot.reach, 3)
        route = np.array([[side * half_width(near), near], [random.uniform(-0.4, 0.4) * half_width(via), via],
                          [-side * half_width(far), far]])  # fmt: skip
        start, speed, pause = start + random.uniform(-1, 1), random.normal(1.3, 0.15), random.choice([0, 0, 0, 0, 3])
        for companion in range(random.choice([1, 1, 1, 2])):
            plans.append((start, speed, pause, route + companion * np.array([0.3, 0.65])))
    starts, speeds, pauses, routes = (np.array(column, float) for column in zip(*plans, strict=True))
    xy, velocity, leg = routes[:, 0].copy(), np.zeros((len(plans), 2)), np.ones(len(plans), int)
    rows = []
    for time in np.arange(starts.min(), shot.seconds + STEP, STEP):
        here = np.flatnonzero((starts <= time) & (leg < 3))
        ahead = routes[here, leg[here]] - xy[here]
        left = np.linalg.norm(ahead, axis=1)
        waiting = (left < 0.7) & (leg[here] == 1) & (pauses[here] > 0)
        pauses[here[waiting]] -= STEP
        leg[here[(left < 0.7) & ~waiting]] += 1
        wanted = ahead * (speeds[here] * ~waiting / left)[:, None]
        for soon in (0, 0.6):
            apart = (xy + soon * velocity)[here, None] - (xy + soon * velocity)[here]
            gap = np.linalg.norm(apart, axis=2, keepdims=True) + 1e-9
            wanted += (3 * np.maximum(0.7 - gap, 0) * apart / gap).sum(axis=1)
        velocity[here] += (wanted - velocity[here]) * STEP / 0.5
        xy[here] += velocity[here] * STEP
        rows.append(np.column_stack([here + 1, np.full(len(here), time), xy[here]]))
    table = np.concatenate(rows)
    return list(Tracks.from_rows(table[:, 0].astype(int), table[:, 1], table[:, 2:]))


def _set(shot: Shot, random: np.random.Generator) -> Picture:
    """Mottled paving, and a wall with windows behind it."""
    mottle = sum(cv2.resize(random.normal(0, 5, (n, n)), (1600, 1600)) for n in (12, 90, 500))
    slabs = np.kron(random.normal(0, 7, (50, 50)), np.ones((32, 32)))
    paving = np.clip((mottle + slabs)[..., None] + random.uniform(120, 165) * random.uniform(0.92, 1.08, 3), 0, 255)
    calibration = shot.camera.calibration
    to_image = calibration.matrix[:, [0, 1, 3]] @ [[0.04, 0, -32], [0, 0.04, -shot.distance + 0.1], [0, 0, 1]]
    picture = cv2.warpPerspective(paving.astype(np.uint8), to_image, shot.size, borderMode=cv2.BORDER_WRAP)

    def panel(x: float, width: float, z: float, height: float, colour: Floats) -> None:
        xy = np.array([[x + width * along, shot.reach + 3] for along in (0, 1, 1, 0)])
        corners = calibration.to_image(xy, z + height * np.array([0, 0, 1, 1]))
        cv2.fillConvexPoly(picture, corners.round().astype(np.int32), colour.tolist(), cv2.LINE_AA)

    for x in np.arange(-40.0, 40, 2.5) if shot.distance > shot.altitude / 2 else ():
        panel(x, 2.5, 0, shot.altitude + 6, np.array([110, 135, 165]) * random.uniform(0.75, 1.15))
        for z in (0.9, 3.6):
            panel(x + 0.6, 1.2, z, 1.4, random.uniform(45, 85, 3))
    return picture


def _limbs(walk: Track, time: float, height: float) -> list[tuple[Floats, Floats, float, int]]:
    """Each limb's two ends, its radius, and which of a person's colours it has."""
    steps = np.linalg.norm(np.diff(walk.xy, axis=0), axis=1)
    phase = np.interp(time, walk.time[1:], np.cumsum(steps)) * np.pi / 0.7
    course = walk.at(time + 2) - walk.at(time - 2) + 20 * (walk.at(time + 0.1) - walk.at(time - 0.1)) + 1e-6
    ahead = np.append(course / np.linalg.norm(course), 0)
    axes = np.array([ahead, [-ahead[1], ahead[0], 0], [0, 0, height / 1.72]])
    swing = 0.27 * np.sin(phase) * np.interp(time, walk.time[1:], steps) / STEP
    limbs: list[tuple[Any, Any, float, int]] = []
    for side in (-1, 1):
        limbs += [
            ((0, 0.09 * side, 0.9), (swing * side, 0.09 * side, 0.07), 0.075, 0),
            ((0, 0.08 * side, 0.92), (0, 0.08 * side, 1.34), 0.13, 1),
            ((0, 0.21 * side, 1.38), (-0.6 * swing * side, 0.24 * side, 0.85), 0.05, 2),
        ]
    limbs += [((0.02, 0, 1.54), (0.02, 0, 1.6), 0.085, 3), ((-0.02, 0, 1.63), (-0.02, 0, 1.64), 0.085, 4)]
    foot = np.append(walk.at(time), 0)
    return [(foot + one @ axes, foot + two @ axes, radius, colour) for one, two, radius, colour in limbs]


@cache
def _dressed(shot: Shot) -> tuple[list[Track], Picture, Floats, list[list[Floats]], np.random.Generator]:
    """The walks, the empty set, each person's height and colours, and the generator as they left it."""
    random, walks = np.random.default_rng([shot.seed, 1]), _walks(shot)
    empty = _set(shot, random)
    heights, wardrobes = random.normal(1.72, 0.07, len(walks)), []
    for _ in walks:
        top, legs = (np.array(each[random.integers(len(each))]) * random.uniform(0.85, 1.15) for each in (TOPS, LEGS))
        wardrobes.append(
            [legs, top, 0.85 * top, np.array([115, 140, 190]), np.array([1, 1.3, 1.7]) * random.uniform(15, 60)]
        )
    return walks, empty, heights, wardrobes, random


def _stroke(camera: Camera, picture: Picture, one: Floats, two: Floats, radius: float, colour: list[float]) -> None:
    ends = np.array([one, two])
    width = 2 * radius * camera.focal / ((one - camera.position) @ camera.rotation[2])
    start, end = (16 * camera.calibration.to_image(ends[:, :2], ends[:, 2])).astype(int).tolist()
    cv2.line(picture, start, end, colour, max(1, round(width - 1)), cv2.LINE_AA, 4)


def heights_of(shot: Shot) -> dict[str, float]:
    walks, _, heights, _, _ = _dressed(shot)
    return dict(zip((walk.id for walk in walks), heights.tolist(), strict=True))


def cutout(shot: Shot, time: float, near: Floats) -> tuple[Picture, Floats]:
    """Whoever is nearest to a spot, alone and with a premultiplied alpha, and where they are."""
    walks, _, heights, wardrobes, _ = _dressed(shot)
    k = int(np.argmin([np.linalg.norm(walk.at(time) - near) for walk in walks]))
    picture, camera = np.zeros((*shot.size[::-1], 4), np.uint8), shot.camera
    for one, two, radius, colour in _limbs(walks[k], time, heights[k]):
        _stroke(camera, picture, one, two, radius, [*wardrobes[k][colour].tolist(), 255])
    return cv2.GaussianBlur(picture, (3, 3), 0.6), walks[k].at(time)


def _pictures(shot: Shot) -> Iterator[Picture]:
    walks, empty, heights, wardrobes, random = _dressed(shot)
    random, calibration, stroke = deepcopy(random), shot.camera.calibration, partial(_stroke, shot.camera)
    grain = random.normal(0, 2.5, (shot.size[1] + 64, shot.size[0], 3)).astype(np.float32)

    for frame in range(round(shot.seconds * shot.fps)):
        time = frame / shot.fps
        bodies = [
            (_limbs(walk, time, height), wardrobe)
            for walk, height, wardrobe in zip(walks, heights, wardrobes, strict=True)
            if walk.time[0] <= time <= walk.time[-1]
        ]
        if shot.post:
            pole, sign = np.array([[0.5, -2, 0], [0.5, -2, 4]]), np.array([[0.5, -2, 1.6], [0.5, -2, 1.9]])
            bodies.append(([(pole[0], pole[1], 0.06, 0), (sign[0], sign[1], 0.25, 0)], [np.array([150.0, 140, 60])]))
        shade = np.zeros(shot.size[::-1], np.uint8)
        cast = np.array([[1, 0, 0], [0, 1, 0], [*shot.shadow, 0]])
        for one, two, radius, _ in (limb for limbs, _ in bodies for limb in limbs if any(shot.shadow)):
            stroke(shade, one @ cast, two @ cast, radius * np.sin(np.arctan2(shot.altitude, shot.distance)), [255])
        picture = cv2.multiply(empty, 1 - shade[..., None] * SHADOW / 255, dtype=cv2.CV_8U)
        for limbs, wardrobe in sorted(bodies, key=lambda body: -calibration.depth(body[0][0][0][:2])):
            for one, two, radius, colour in limbs:
                stroke(picture, one, two, radius, wardrobe[colour].tolist())
        light = 1 + shot.cloud * np.sin(time / 4 + np.linspace(0, 1.5, shot.size[0], dtype=np.float32))[:, None]
        lit = cv2.GaussianBlur(picture, (3, 3), 0.6) * light + grain[random.integers(64) :][: shot.size[1]]
        shift = shot.shake * np.sin(time * np.array([5.3, 7.1])) + [shot.pan * time, 0]
        moved = cv2.warpAffine(lit, np.column_stack([np.eye(2), shift]), shot.size, borderMode=cv2.BORDER_REFLECT)
        yield np.clip(moved, 0, 255).astype(np.uint8)
