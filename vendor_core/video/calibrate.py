"""Finding the camera from ground points, from a homography, or from people who stand in the picture."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2
import numpy as np
from scipy.optimize import least_squares
from scipy.spatial.transform import Rotation

from ..arrays import Floats
from ..errors import PasserbyError
from ..tracks.homography import project
from .camera import PERSON_HEIGHT, Calibration, Camera
from .pictures import Size

USUAL_FOCAL = 1.0  # picture diagonals: a 43 mm lens, which is assumed as far as the picture leaves the lens open
FOCAL_SPREAD = 0.6  # of its logarithm
CENTRE_SPREAD = 0.02  # diagonals by which the lens's axis may miss the middle of the picture
CLICK = 0.001  # diagonals by which a placed point may be off
HEIGHT_SPREAD = 0.04  # of adults' heights
THINNEST = 0.02  # breadth over length, of a set of points that still spans a plane


@dataclass(frozen=True, eq=False)
class Fit:
    camera: Camera
    error: float  # px, root mean square, between what was given and what the camera shows
    mirrored: bool = False  # the given ground axes were left-handed, so the camera's y is their -y

    @property
    def warning(self) -> str:
        right, down, ahead = self.camera.rotation[:, 2]
        if abs(ahead) < 0.9 and -down < abs(right):
            return "This puts the camera on its side. If the homography expects (row, column), swap its axes"
        if self.error > 10 * CLICK * np.hypot(*self.camera.size):
            return "No real camera fits this well: check the grid against the footage"
        return ""


def from_points(pixels: Floats, ground: Floats, size: Size, focal: float | None = None) -> Fit:
    """From four or more pixels whose places on the ground are known. `focal`, in pixels, fixes the lens."""
    if len(pixels) < 4:
        raise PasserbyError(f"Calibration takes at least 4 ground points, and there are {len(pixels)}")
    for points, where in ((ground, "on the ground"), (pixels, "in the picture")):
        if min(_breadth(np.delete(points, left_out, axis=0)) for left_out in range(len(points))) < THINNEST:
            raise PasserbyError(
                f"The ground points are collinear {where}: it takes four of which no three lie on one line"
            )
    to_image = cv2.findHomography(ground - ground.mean(axis=0), pixels)[0]
    if to_image is None or ((ground - ground.mean(axis=0)) @ to_image[2, :2] + to_image[2, 2] <= 0).any():
        raise PasserbyError("No camera sees the ground points like this: two of their positions may be exchanged")
    return _fit_plane(pixels, ground, to_image, size, focal)


def from_homography(homography: Floats, size: Size, focal: float | None = None) -> Fit:
    """The camera that comes nearest to a matrix from pixels to the ground."""
    flat = _flat(homography, size)
    pixels = flat.visible_ground()
    if not len(pixels):
        raise _no_ground()
    ground = flat.to_ground(pixels)
    to_image = flat.matrix[:, [0, 1, 3]] @ np.vstack([np.column_stack([np.eye(2), ground.mean(axis=0)]), [0, 0, 1]])
    return _fit_plane(pixels, ground, to_image, size, focal)


def exact_calibration(homography: Floats, size: Size) -> Calibration:
    """Keeps the homography and its axes just as they are, and takes only the vertical from the nearest camera."""
    flat, fit = _flat(homography, size), from_homography(homography, size)
    middle = flat.to_ground(flat.visible_ground().mean(axis=0))
    fitted = fit.camera.calibration
    depth = fitted.depth(middle * [1, -1 if fit.mirrored else 1])
    if not depth > 0:
        raise _no_ground()
    matrix = flat.matrix * depth / flat.depth(middle)
    matrix[:, 2] = fitted.matrix[:, 2]
    return Calibration(matrix, size)


def _no_ground() -> PasserbyError:
    return PasserbyError(
        "No camera sees the ground as the homography says: check that it is for this footage, and maps pixels to metres"
    )


def _flat(homography: Floats, size: Size) -> Calibration:
    """A calibration with no vertical. The ground is on that side of the horizon where the picture's bottom is."""
    sign = np.copysign(1, homography[2] @ [size[0] / 2, size[1], 1])
    return Calibration(np.insert(np.linalg.inv(homography * sign), 2, 0, axis=1), size)


def _fit_plane(pixels: Floats, ground: Floats, to_image: Floats, size: Size, focal: float | None) -> Fit:
    """`to_image` takes the ground, measured from the middle of the points, to pixels."""
    diagonal, middle = float(np.hypot(*size)), (np.array(size) - 1) / 2
    mirrored = bool(np.linalg.det(to_image) > 0)  # the picture's y runs down, so a view from above reverses turning
    flip = np.array([1, -1 if mirrored else 1, 1])
    ground, to_image = ground * flip[:2], to_image * flip
    origin = np.append(ground.mean(axis=0), 0)

    def start(lens: float) -> Floats:
        rays = np.linalg.solve(np.array([[lens, 0, middle[0]], [0, lens, middle[1]], [0, 0, 1]]), to_image)
        left, lengths, right = np.linalg.svd(rays[:, :2], full_matrices=False)
        x, y = (left @ right).T
        turn = Rotation.from_matrix(np.column_stack([x, y, np.cross(x, y)]))
        # From straight above, a tilt makes no difference at first, and the search would never try one.
        nudged = (Rotation.from_rotvec([-0.02, 0, 0]) * turn).as_rotvec()
        aim = rays[:, 2] / lengths.mean()
        return np.array([*nudged, *aim[:2] / aim[2], np.log(aim[2]), np.log(lens / diagonal), 0, 0])

    def camera(values: Floats) -> Camera:
        rotation = Rotation.from_rotvec(values[:3]).as_matrix()
        position = origin - rotation.T @ np.append(values[3:5], 1) * np.exp(values[5])
        return Camera(size, focal or diagonal * np.exp(values[6]), middle + diagonal * values[7:], rotation, position)

    def misses(values: Floats) -> Floats:
        return (camera(values).calibration.to_image(ground) - pixels).ravel()

    def residuals(values: Floats) -> Floats:
        return np.concatenate([misses(values) / (CLICK * diagonal), [_odd_lens(values[6])], values[7:] / CENTRE_SPREAD])

    starts = [start(lens) for lens in ([focal] if focal else diagonal * np.geomspace(0.3, 8, 15))]
    best = least_squares(residuals, min(starts, key=lambda values: np.square(residuals(values)).sum()), max_nfev=200).x
    return Fit(camera(best), float(np.sqrt(2 * np.mean(misses(best) ** 2))), mirrored)


def from_people(
    feet: Floats,
    heads: Floats,
    size: Size,
    height: float = PERSON_HEIGHT,
    focal: float | None = None,
    further: Callable[[Calibration], Floats] | None = None,
    lean: float = 0.02,
) -> Fit:
    """From the feet and heads of four or more upright people of about one height (Flagg and Rehg, section 5.3).

    The origin is on the ground amid the people, and y points away from the camera. `further` gives any other
    residuals that a good calibration keeps small, each in units of its own spread. `lean` is the angle by which
    a person may seem to stand askew.
    """
    if len(feet) < 4:
        raise PasserbyError(f"Calibration takes the feet and heads of at least 4 people, and there are {len(feet)}")
    if _breadth(feet) < THINNEST:
        raise PasserbyError("The people's feet are collinear: choose people near and far, left and right")
    diagonal, middle = float(np.hypot(*size)), (np.array(size) - 1) / 2
    tall = np.linalg.norm(heads - feet, axis=1)
    if tall.min() < 2 or np.median(feet[:, 1] - heads[:, 1]) <= 0:
        raise PasserbyError("Each person's head must be above their feet in the picture: mark the feet first")
    spread = np.hypot(CLICK * diagonal, np.outer(tall, [lean, HEIGHT_SPREAD]))

    def camera(values: Floats, origin: Floats | None = None) -> Camera:
        tilt, roll, altitude, lens = values
        rotation = Rotation.from_euler("xz", [np.pi / 2 + tilt, roll]).as_matrix()
        position = np.array([*(np.zeros(2) if origin is None else -origin), np.exp(altitude)])
        return Camera(size, focal or diagonal * np.exp(lens), middle, rotation, position)

    def misses(calibration: Calibration) -> Floats:
        # The head is the foot moved towards the vertical vanishing point. So written, it is smooth across the horizon.
        rays = np.column_stack([feet, np.ones(len(feet))])
        top = rays + height * np.outer(rays @ calibration.homography[2], calibration.matrix[:, 2])
        return top[:, :2] / top[:, 2:] - heads

    def residuals(values: Floats) -> Floats:
        calibration = camera(values).calibration
        priors = [_odd_lens(values[3]), values[1] / 0.1]
        return np.concatenate([(misses(calibration) / spread).ravel(), priors, further(calibration) if further else []])

    starts = ([tilt, 0, np.log(altitude), 0] for tilt, altitude in ((0.05, 2), (0.3, 7), (0.9, 12)))
    best = min((least_squares(residuals, values, loss="soft_l1") for values in starts), key=lambda fit: fit.cost).x
    found = camera(best).calibration
    grounded = found.sees_ground(feet)
    if grounded.mean() < 0.9:
        raise PasserbyError("These people do not stand on one level ground: check their feet and heads")
    origin = np.median(project(found.homography, feet[grounded]), axis=0)
    return Fit(camera(best, origin), float(np.sqrt(2 * np.mean(misses(found) ** 2))))


def _odd_lens(log_diagonals: float) -> float:
    return (log_diagonals - np.log(USUAL_FOCAL)) / FOCAL_SPREAD


def _breadth(points: Floats) -> float:
    long, short = np.linalg.svd(points - points.mean(axis=0), compute_uv=False)
    return float(short / long) if long else 0.0
