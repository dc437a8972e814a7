"""Spraying, pinning and solving the scene's crowd tubes. The kept ones are a crowd like any other."""

from collections.abc import Callable
from dataclasses import asdict, dataclass, fields, replace
from typing import Any

import bpy
import numpy as np

from ...vendor_core import tubes
from ...vendor_core.clips import Library
from ...vendor_core.errors import PasserbyError
from ...vendor_core.progress import Progress
from ...vendor_core.stage import Stage
from ...vendor_core.tracks import Tracks
from ...vendor_core.tubes import Anchor, Layout, Rules, Variety
from ..steps import Steps, background, run
from .actors import with_actors
from .clips import chosen_clip, in_use, library_of
from .crowds import add_crowd, has_tracks, remove_crowd, shot_tracks, store_tracks
from .datablocks import remove_with_orphans
from .modes import need_object_mode
from .stage import read_set
from .tube_paths import show_paths
from .units import SceneUnits, shot_seconds
from .viewpoint import eye_of

PICK = 1.0  # m within which a click finds a path


@dataclass(frozen=True, eq=False)
class Job:
    """All that the core needs of a scene."""

    stage: Stage
    library: Library
    offered: Library  # the clips that new tubes may play
    seconds: float
    variety: Variety
    rules: Rules
    avoid: list[Tracks]


def read_job(scene: bpy.types.Scene) -> Steps[Job]:
    need_object_mode("Placing tubes")
    settings, library = scene.passerby.billboards, library_of(scene)
    eye = tuple(eye_of(scene)[:2].tolist()) if scene.camera else None
    variety = Variety(settings.retiming / 100, settings.turn, settings.mirror, eye)
    limits = settings.gap * settings.collisions, settings.clone_distance * settings.clones
    crowds = scene.passerby.crowds if settings.avoid_crowds else ()
    avoid = [shot_tracks(scene, crowd) for crowd in crowds if has_tracks(crowd) and crowd.preview != settings.preview]
    rules, offered = Rules(*limits, settings.search.lower(), settings.seed), in_use(scene, library)
    stage = yield from with_actors(scene, (yield from read_set(scene)), None, obstacles=True)
    return Job(stage, library, offered, shot_seconds(scene), variety, rules, avoid)


def anchors_of(scene: bpy.types.Scene) -> list[Anchor]:
    names = [field.name for field in fields(Anchor)]
    return [Anchor(*(getattr(item, name) for name in names)) for item in scene.passerby.billboards.tubes]


def sprayed(scene: bpy.types.Scene, job: Job, spot: tuple[float, float], count: int) -> list[Anchor]:
    """The anchors that a click on a spot, in metres, would add on the current frame."""
    settings, item = scene.passerby.billboards, chosen_clip(scene)
    clip = None if settings.any_clip or item is None else item.name
    return tubes.spray(
        job.stage,
        job.library if clip else job.offered,
        job.seconds,
        spot,
        SceneUnits.of(scene).seconds(float(scene.frame_current)),
        count,
        clip=clip,
        frame=settings.clip_frame if clip and settings.clip_frame >= 0 else None,
        time_spread=settings.time_spread * (count > 1),
        variety=job.variety,
        seed=_seed(settings),
    )


def spray_tubes(scene: bpy.types.Scene, spot: tuple[float, float], count: int) -> Steps[Layout]:
    job = yield from read_job(scene)
    return (yield from solved(scene, job, anchors_of(scene) + sprayed(scene, job, spot, count)))


def fill_tubes(scene: bpy.types.Scene) -> Steps[Layout]:
    """Fill the set, in place of all tubes that are not pinned."""
    job, settings = (yield from read_job(scene)), scene.passerby.billboards
    pinned, count, seed = [anchor for anchor in anchors_of(scene) if anchor.pinned], settings.candidates, settings.seed

    def work(progress: Progress) -> list[Anchor]:
        options: dict[str, Any] = {"variety": job.variety, "seed": seed, "progress": progress}
        return tubes.fill(job.stage, job.offered, job.seconds, count, **options)

    return (yield from solved(scene, job, pinned + (yield from background(work))))


def edit_tubes(scene: bpy.types.Scene, change: Callable[[list[Anchor]], list[Anchor]] = list) -> Steps[Layout]:
    """Solve again, after a change to the anchors."""
    return (yield from solved(scene, (yield from read_job(scene)), change(anchors_of(scene))))


def rule_changed(scene: bpy.types.Scene) -> None:
    """For a property's update, which cannot report an error: the panel shows it."""
    try:
        if scene.passerby.billboards.tubes:
            run(edit_tubes(scene))
    except PasserbyError as error:
        scene.passerby.billboards.report = str(error)


def solved(scene: bpy.types.Scene, job: Job, anchors: list[Anchor]) -> Steps[Layout]:
    """Solve these anchors, and make them and their solution the scene's."""
    names = {clip.name for clip in job.library.clips}
    if lost := next((anchor for anchor in anchors if anchor.clip not in names), None):
        raise PasserbyError(f'A tube plays "{lost.clip}", which is not in the library: restore it, or clear the tubes')
    anchors = [_as_stored(anchor) for anchor in anchors]
    layout = yield from background(
        lambda progress: tubes.solve(job.stage, job.library, job.seconds, anchors, job.rules, job.avoid, progress)
    )
    settings = scene.passerby.billboards
    settings.tubes.clear()
    for anchor, kept, reason in zip(anchors, layout.kept.tolist(), layout.reasons, strict=True):
        item = settings.tubes.add()
        for name, value in (asdict(anchor) | {"kept": kept, "reason": reason}).items():
            setattr(item, name, value)
    settings.tube_index = max(min(settings.tube_index, len(anchors) - 1), 0)
    crowd = _tubes_crowd(scene) or _new_crowd(scene)
    store_tracks(scene, crowd, layout.tracks)
    settings.preview, settings.report, crowd.report = crowd.preview, layout.summary, layout.summary
    show_paths(scene, layout)
    return layout


def clear_tubes(scene: bpy.types.Scene) -> None:
    """Remove all tubes, with their paths, their crowd and its bake."""
    settings = scene.passerby.billboards
    if _tubes_crowd(scene):
        remove_crowd(scene)
    remove_with_orphans([settings.paths] if settings.paths else [])
    settings.tubes.clear()
    settings.report = ""


def nearest_tube(layout: Layout, spot: tuple[float, float], time: float) -> int | None:
    """The tube whose path passes a spot. Kept ones come first, and of those, whoever is there at about this time."""
    best, least = None, np.inf
    for number, tube in enumerate(layout.tubes):
        distances = np.linalg.norm(tube.xy - spot, axis=1)
        if len(distances) and distances.min() < PICK:
            later = np.abs(layout.time[tube.first : tube.first + len(distances)] - time)
            cost = (distances + 0.1 * np.minimum(later, 2)).min() + 0.2 * (not layout.kept[number])
            best, least = (number, cost) if cost < least else (best, least)
    return best


def toggled(anchors: list[Anchor], number: int) -> list[Anchor]:
    if not 0 <= number < len(anchors):
        raise PasserbyError(f"There is no tube {number + 1}")
    return [replace(anchor, pinned=not anchor.pinned) if k == number else anchor for k, anchor in enumerate(anchors)]


def _as_stored(anchor: Anchor) -> Anchor:
    """With Blender's single precision, so that solving again gives the same."""
    rounded: dict[str, Any] = {k: float(np.float32(v)) for k, v in vars(anchor).items() if isinstance(v, float)}
    return replace(anchor, **rounded)


def _seed(settings: Any) -> int:
    """Another for each click."""
    return settings.seed * 100_003 + len(settings.tubes)


def _tubes_crowd(scene: bpy.types.Scene) -> Any:
    """The crowd that shows the tubes, which is made the active one. If it was simulated since, it is theirs no more."""
    preview = scene.passerby.billboards.preview
    for index, crowd in enumerate(scene.passerby.crowds):
        if preview is not None and crowd.preview == preview:
            scene.passerby.crowd_index = index
            return crowd
    return None


def _new_crowd(scene: bpy.types.Scene) -> Any:
    name = "Tubes" if "Tubes" not in scene.passerby.crowds else None
    crowd = add_crowd(scene)
    crowd.name, crowd.bake.form = name or crowd.name, "BILLBOARDS"
    return crowd
