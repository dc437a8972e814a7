"""The side from which a stage or a crowd that has no camera looks right with a library's clips."""

import numpy as np
import shapely

from ..stage import Stage
from ..tracks import Tracks
from .model import Library

FAR = 1e4  # m


def viewpoints(stage: Stage, library: Library) -> list[tuple[float, float]]:
    """Where a stage may be seen from: the filmed camera if it lies in its view, or else far off, on that side first."""
    left, bottom, right, top = stage.ground.shape.bounds
    grid = np.mgrid[left:right:30j, bottom:top:30j].reshape(2, -1).T
    if library.camera and library.filmed(grid[shapely.contains_xy(stage.ground.shape, *grid.T)]):
        return [tuple(library.camera.position[:2].tolist())]
    angles = library.outlook[0] + np.radians([0, 90, 45, -45, 180])
    return [(x, y) for x, y in grid.mean(axis=0) - FAR * np.column_stack([np.cos(angles), np.sin(angles)])]


def outlook_of(tracks: Tracks, library: Library) -> tuple[float, float]:
    """The view and the elevation for a crowd with no camera. Tubes are seen from the side that they were laid for."""
    view, elevation = library.outlook
    votes = 1e-6 * np.exp(1j * view)
    for track in tracks if "clip" in tracks.extra else ():
        clip, mirrored = library.clips[library.index(str(track.extra["clip"][0]))], track.extra.get("mirrored", [0])[0]
        votes += complex(*track.xy[-1] - track.xy[0]) * np.exp(1j * clip.heading * (1 if mirrored == 1 else -1))
    return float(np.angle(votes)), elevation
