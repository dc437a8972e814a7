"""Judging a steering model on the scene's footage, and fitting it."""

import json
from typing import Any

import bpy

from ...vendor_core.crowd_space import fit_model, infer_scenario, measure_entropy, rank_models
from ...vendor_core.crowd_space.heat import colour_range, outliers
from ...vendor_core.crowd_space.scenario import Scenario
from ...vendor_core.steering.names import TITLES
from ..enums import item_of, name_of
from ..steps import Steps, background
from .crowds import active_crowd, ensure_crowd
from .empties import read_empties, tracks_by_object
from .heat_maps import show_heat_maps
from .modes import need_object_mode
from .stage import read_set
from .units import SceneUnits


def measure_footage(scene: bpy.types.Scene) -> Steps[str]:
    """Show where the chosen model fails, with the active crowd's parameters for it, and list the outliers."""
    scenario, model, ranking = yield from _judged(scene)
    parameters = _stored(active_crowd(scene)).get(model)
    entropy = yield from background(lambda progress: measure_entropy(scenario, model, parameters, progress=progress))
    models, units = scene.passerby.models, SceneUnits.of(scene)
    empties = {track.id: obj for obj, track in tracks_by_object(scene, scene.passerby.footage.all_objects).items()}
    show_heat_maps(scene, scenario.tracks, entropy)
    for outlier in outliers(scenario.tracks, entropy):
        item = models.outliers.add()
        item.person, item.frame, item.entropy = empties[outlier.id], round(units.frame(outlier.time)), outlier.entropy
        item.name = item.person.name
    low, high = colour_range(entropy)
    models.report = (
        f"{TITLES[model]}{', as fitted,' * bool(parameters)} has a mean entropy of {entropy.mean():.2f}. "
        f"Blue is {low:.1f}, where it moves most as people did, and red is {high:.1f}{ranking}"
    )
    return str(models.report)


def fit_to_footage(scene: bpy.types.Scene) -> Steps[str]:
    """Fit the chosen model, and give it to the active crowd."""
    scenario, model, ranking = yield from _judged(scene)
    fit = yield from background(lambda progress: fit_model(scenario, model, progress))
    crowd = ensure_crowd(scene)
    crowd.parameters, crowd.model = json.dumps(_stored(crowd) | {model: fit.parameters}), item_of(model)
    scene.passerby.models.report = fit.summary + ranking
    return fit.summary


def _judged(scene: bpy.types.Scene) -> Steps[tuple[Scenario, str, str]]:
    """The footage's scenario, the model to judge, and a sentence on how it was found."""
    need_object_mode("Judging a model")
    settings = scene.passerby
    tracks, chosen = read_empties(scene, settings.footage), settings.models.judged
    stage = (yield from read_set(scene)) if settings.filmed_in_set else None
    scenario = yield from background(lambda progress: infer_scenario(tracks, stage, progress))
    if chosen != "BEST":
        return scenario, name_of(chosen), ""
    ranking = yield from background(lambda progress: rank_models(scenario, progress))
    listed = ", ".join(f"{TITLES[name]} {mean:.2f}" for name, mean in ranking.items())
    return scenario, next(iter(ranking)), f". With their usual parameters: {listed}"


def _stored(crowd: Any) -> dict[str, dict[str, float]]:
    """Damaged parameters count as none, so that fitting again mends them."""
    try:
        return {model: dict(values) for model, values in json.loads(crowd.parameters if crowd else "").items()}
    except (ValueError, TypeError, AttributeError):
        return {}
