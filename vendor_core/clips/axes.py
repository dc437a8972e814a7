"""How a user's stages and tracks lie to a library's camera. A homography may have made their axes left-handed."""

from dataclasses import replace

import shapely

from ..stage import Region, Stage
from ..tracks import Tracks
from .model import Library


def flipped_tracks(tracks: Tracks, library: Library) -> Tracks:
    if not library.flipped:
        return tracks
    extra = {k: -values if k == "facing" and values.dtype.kind == "f" else values for k, values in tracks.extra.items()}
    return replace(tracks, xy=tracks.xy * [1, -1], extra=extra)


def flipped_stage(stage: Stage, library: Library) -> Stage:
    def flipped(region: Region) -> Region:
        return replace(region, shape=shapely.transform(region.shape, lambda xy: xy * [1, -1]))

    if not library.flipped:
        return stage
    obstacles, entries, exits, pivots = (
        tuple(map(flipped, each)) for each in (stage.obstacles, stage.entries, stage.exits, stage.pivots)
    )
    return Stage(flipped(stage.ground), obstacles, entries, exits, pivots)
