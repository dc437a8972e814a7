"""What a crowd's settings and the scene ask of a simulation."""

import json
from dataclasses import replace
from typing import Any

import bpy

from ...vendor_core.errors import PasserbyError
from ...vendor_core.learn.place import filmed_place
from ...vendor_core.learn.smoothing import smoothed
from ...vendor_core.simulation import Settings
from ...vendor_core.simulation.shot import Mix
from ...vendor_core.stage import Stage
from ..enums import name_of
from ..steps import Steps, background
from .actors import with_actors
from .crowds import active_crowd
from .datablocks import absolute
from .empties import read_empties
from .keyed import keys_of
from .marks import marked
from .modes import need_object_mode
from .neighbours import with_other_crowds
from .stage import read_curves, read_set
from .styles import load_style
from .units import shot_seconds


def read_shot(scene: bpy.types.Scene) -> Steps[tuple[Stage, Mix, Settings]]:
    """What `simulate` needs for the active crowd."""
    need_object_mode("Simulating")
    crowd = active_crowd(scene)
    settings = Settings(shot_seconds(scene)) if crowd is None else (yield from _settings(scene, crowd))
    mix = _mix(scene, crowd)
    stage = with_other_crowds(scene, crowd, (yield from read_stage(scene, crowd, mix)), later=False)
    mix = [*mix, *((load_style(scene, zone.style), 0.0) for zone in stage.zones if zone.style)]
    return replace(stage, curves=read_curves(scene, crowd)), mix, settings


def read_stage(scene: bpy.types.Scene, crowd: Any, mix: Mix = ()) -> Steps[Stage]:
    """The place where a crowd walks, with all that is keyed in it."""
    place, among_filmed = (crowd.place, crowd.among_filmed) if crowd else ("SET", False)
    footage = read_empties(scene, scene.passerby.footage) if among_filmed or place == "FLOWS" else None
    if place == "SET" or (place == "FLOWS" and marked(scene, "GROUND")):
        stage = yield from read_set(scene)
    elif footage and place == "FLOWS":
        stage = yield from background(lambda progress: filmed_place(smoothed(footage), None))
    else:
        mix = mix or _mix(scene, crowd)
        stage = next((style for style, share in mix if share), mix[0][0]).place
    stage = yield from with_actors(scene, stage, footage if among_filmed else None, obstacles=place != "FILMED")
    return replace(stage, flows=footage if place == "FLOWS" else None)


def _mix(scene: bpy.types.Scene, crowd: Any) -> Mix:
    shares = [(share.style, share.share) for share in crowd.mix] if crowd else []
    return [(load_style(scene, name), share) for name, share in shares or [(scene.passerby.style, 1.0)]]


def _settings(scene: bpy.types.Scene, crowd: Any) -> Steps[Settings]:
    model = {"AUTO": None, "ADVISED": "auto"}.get(crowd.model, name_of(crowd.model))
    try:
        parameters = dict(json.loads(crowd.parameters or "{}").get(model, {}))
    except (ValueError, TypeError, AttributeError):
        raise PasserbyError(f'The fitted parameters of "{crowd.name}" are damaged: fit them again') from None
    return Settings(
        shot_seconds(scene),
        model=model,
        density=crowd.density,
        count=None if crowd.population == "DENSITY" else crowd.count,
        once=crowd.population == "ONCE",
        pre_roll=crowd.pre_roll,
        seed=crowd.seed,
        parameters=parameters,
        advisor=absolute(advisor) if (advisor := scene.passerby.models.advisor) else None,
        entries=crowd.entries.lower(),
        arrivals=(yield from keys_of(scene, crowd, "arrivals")),
        pace=(yield from keys_of(scene, crowd, "pace")),
    )
