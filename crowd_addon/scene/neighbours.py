"""The scene's other crowds, as people whom a crowd must keep clear of."""

from dataclasses import replace
from typing import Any

import bpy
import numpy as np
import shapely

from ...vendor_core.stage import Stage
from ...vendor_core.stage.footprints import HEAD
from ...vendor_core.tracks import Track, Tracks
from .crowds import has_tracks, is_seated, shot_tracks
from .stage import ground_surface


def with_other_crowds(scene: bpy.types.Scene, crowd: Any, stage: Stage, later: bool) -> Stage:
    """The stage with more `real` people: the crowds that come `later` in the list, or else those that come first.

    A simulation sees only the first, so that simulating the later ones does not change what it gives. People who keep
    their places always come first.
    """
    if crowd is None or not crowd.avoid_others:
        return stage
    crowds, people = list(scene.passerby.crowds), list[Track]()
    for number, other in enumerate(crowds):
        if other == crowd or not has_tracks(other):
            continue
        tracks = shot_tracks(scene, other)
        if (number > crowds.index(crowd) and not is_seated(tracks)) != later:
            continue
        near = shapely.contains_xy(stage.ground.shape.envelope.buffer(1), *tracks.xy.T)
        if is_seated(tracks):  # not on a balcony
            near &= np.abs(tracks.extra["floor"] - ground_surface(scene).height(tracks.xy)) < HEAD
        near_tracks = (tracks[person] for person in np.unique(tracks.person[near]).tolist())
        people += [Track(f'person {one.id} of "{other.name}"', one.time, one.xy) for one in near_tracks]
    return replace(stage, real=Tracks.from_people([*(stage.real or ()), *people])) if people else stage
