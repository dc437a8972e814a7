"""Changing one person of a crowd, and laying all such edits over its simulation."""

from collections.abc import Callable
from typing import Any

import bpy
import shapely

from ...vendor_core.directing.edits import Directed, Edit, direct
from ...vendor_core.directing.reshaping import Reshaper
from ...vendor_core.errors import PasserbyError
from ...vendor_core.stage import Region, Stage
from ...vendor_core.tracks import Track, Tracks
from ..bake.refresh import is_refreshable, rebake_changed
from ..steps import Steps, background
from .crowds import as_stored, is_seated, shot_tracks, store_tracks
from .edits import read_edits, write_edits
from .marks import marked
from .modes import need_object_mode
from .neighbours import with_other_crowds
from .shot import read_stage
from .units import SceneUnits, shot_seconds

OPEN_GROUND = 100.0  # m round a crowd that has no set

Change = Callable[[Edit, Track, Reshaper], Edit]


def edit_person(scene: bpy.types.Scene, crowd: Any, person: str, change: Change) -> Steps[str]:
    """Apply `change` to a person's edit and their present path. It must not touch bpy."""
    shown, simulated, reshaper = yield from _read(scene, crowd)
    edits = read_edits(scene, crowd, reshaper)
    edit = edits.get(person, Edit(person, seed=crowd.seed))
    known = next((tracks[tracks.ids.index(person)] for tracks in (shown, simulated) if person in tracks.ids), None)
    if (track := edit.track or known) is None:
        raise PasserbyError(f'"{crowd.name}" has no person {person}: pick someone')
    edits[person] = yield from background(lambda _: change(edit, track, reshaper))
    if edits[person].track and is_seated(simulated):
        raise PasserbyError("Standing and seated people keep their places: they can only be removed or recast")
    remark = yield from _apply(scene, crowd, shown, simulated, edits, reshaper)
    crowd.person = person
    return remark


def reset_people(scene: bpy.types.Scene, crowd: Any, person: str | None) -> Steps[str]:
    """Take back the edits to one person, or with None to all."""
    if person is not None and person not in crowd.edits:
        raise PasserbyError(f"Person {person} has no edits")
    shown, simulated, reshaper = yield from _read(scene, crowd)
    edits = {} if person is None else read_edits(scene, crowd, reshaper)
    edits.pop(person or "", None)
    return (yield from _apply(scene, crowd, shown, simulated, edits, reshaper))


def store_simulation(scene: bpy.types.Scene, crowd: Any, tracks: Tracks, stage: Stage) -> Steps[str]:
    """Make `tracks` the crowd's simulation, with its edits laid over it. Gives what came of them."""
    reshaper = Reshaper(with_other_crowds(scene, crowd, stage, later=True), shot_seconds(scene))
    if not (crowd.edits or reshaper.stage.real is not stage.real):
        store_tracks(scene, crowd, tracks)
        return ""
    edits = read_edits(scene, crowd, reshaper)
    return (yield from _apply(scene, crowd, None, as_stored(scene, tracks), edits, reshaper))


def store_with_edits(scene: bpy.types.Scene, crowd: Any, tracks: Tracks) -> None:
    """For a crowd whose people keep their places."""
    edits = [Edit(item.name, item.removed, None, item.look, item.character, item.seed) for item in crowd.edits]
    store_tracks(scene, crowd, direct(tracks, edits, None, shot_seconds(scene)).tracks, tracks if edits else None)


def _read(scene: bpy.types.Scene, crowd: Any) -> Steps[tuple[Tracks, Tracks, Reshaper]]:
    need_object_mode("Directing")
    yield 0.0, "Reading the crowd"
    shown, simulated = shot_tracks(scene, crowd), shot_tracks(scene, crowd, edited=False)
    if is_seated(simulated) or (crowd.place == "SET" and not marked(scene, "GROUND")):
        around = shapely.box(*simulated.xy.min(axis=0) - OPEN_GROUND, *simulated.xy.max(axis=0) + OPEN_GROUND)
        stage = Stage(Region("the ground", around))
    else:
        stage = with_other_crowds(scene, crowd, (yield from read_stage(scene, crowd)), later=False)
    if not is_seated(simulated):
        stage = with_other_crowds(scene, crowd, stage, later=True)
    return shown, simulated, Reshaper(stage, shot_seconds(scene))


def _apply(
    scene: bpy.types.Scene, crowd: Any, shown: Tracks | None, simulated: Tracks, edits: dict[str, Edit],
    reshaper: Reshaper,
) -> Steps[str]:  # fmt: skip
    """If characters were baked of what is `shown`, those who change are baked again."""
    stage, seconds = reshaper.stage, reshaper.seconds
    result = yield from background(lambda progress: direct(simulated, list(edits.values()), stage, seconds, progress))
    swap_in = None
    if shown is not None and is_refreshable(crowd):
        swap_in = yield from rebake_changed(scene, crowd, shown, result.tracks)
    store_tracks(scene, crowd, result.tracks, simulated if edits or result.yielded or result.left_out else None)
    write_edits(scene, crowd, edits)
    if swap_in:
        swap_in()
    return _remark(result, SceneUnits.of(scene))


def _remark(result: Directed, units: SceneUnits) -> str:
    parts = [f"{result.yielded} made room"] * bool(result.yielded)
    if result.left_out:
        parts.append(f"Left out, for want of room: {len(result.left_out)}")
    for person, what, time in result.clashes[:3]:
        parts.append(f"Person {person} runs into {what} on frame {units.frame(time):.0f}")
    return ". ".join(parts)
