"""The ground as the calibration has it, to be laid over the footage: a mismatch shows at a glance."""

import cv2
import numpy as np
import shapely

from ..arrays import Floats
from ..errors import PasserbyError
from ..tracks import Tracks
from .camera import PERSON_HEIGHT, Calibration
from .pictures import Picture

MOST_LINES = 60
FURTHEST = 4.0  # times the distance of the nearest ground in view
GRID_COLOUR, POST_COLOUR, TRACK_COLOUR = (255, 255, 0), (0, 220, 255), (255, 0, 255)


def ground_outline(calibration: Calibration) -> Floats:
    """The corners, anticlockwise, of the ground in view."""
    pixels = calibration.visible_ground(200, FURTHEST)
    hull = shapely.MultiPoint(calibration.to_ground(pixels)).convex_hull
    if not hull.area > 0:
        raise PasserbyError("The calibration shows no ground in the picture: check that it is for this footage")
    return np.array(shapely.orient_polygons(hull.simplify(hull.length / 400)).exterior.coords[:-1])


def grid_lines(calibration: Calibration) -> tuple[Floats, float]:
    """The two ends of each line of a square grid on the ground in view, and the metres between lines."""
    ground = shapely.Polygon(ground_outline(calibration))
    low, high = np.reshape(ground.bounds, (2, 2))
    least = max((high - low).max() / MOST_LINES, 1)
    step = min(size for size in 10 ** np.floor(np.log10(least)) * np.array([1, 2, 5, 10]) if size >= least)
    xs, ys = (step * np.arange(np.ceil(low[axis] / step), high[axis] / step) for axis in (0, 1))
    lines = [[(x, low[1]), (x, high[1])] for x in xs] + [[(low[0], y), (high[0], y)] for y in ys]
    inside = (shapely.LineString(line).intersection(ground) for line in lines)
    return np.array([line.coords for line in inside if line.length]).reshape(-1, 2, 2), float(step)


def overlay(picture: Picture, calibration: Calibration, tracks: Tracks | None = None) -> Picture:
    """The picture with the grid, posts as tall as a person, and any tracks."""
    drawn, width = picture.copy(), max(1, round(picture.shape[1] / 900))

    def draw(lines: list[Floats], colour: tuple[int, int, int], thickness: int) -> None:
        points = [np.clip(16 * line, -1e6, 1e6).round().astype(np.int32) for line in lines]
        cv2.polylines(drawn, points, False, colour, thickness, cv2.LINE_AA, 4)

    draw(list(calibration.to_image(grid_lines(calibration)[0])), GRID_COLOUR, width)
    drawn = cv2.addWeighted(drawn, 0.45, picture, 0.55, 0)
    spots = calibration.to_ground(calibration.visible_ground(9, FURTHEST)[::4])
    posts = np.stack([calibration.to_image(spots, z) for z in (0, PERSON_HEIGHT)], axis=1)
    draw(list(posts), POST_COLOUR, 2 * width)
    draw([calibration.to_image(track.xy) for track in tracks or ()], TRACK_COLOUR, width)
    return drawn
