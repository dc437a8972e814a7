"""Suggesting a model for a crowd of a scene."""

import bpy

from ...vendor_core.crowd_space import Advice, advise, read_advisor
from ...vendor_core.crowd_space.pictures import draw_space
from ..enums import item_of
from ..steps import Steps, background
from .crowds import ensure_crowd
from .datablocks import absolute
from .pictures import store_picture
from .shot import read_shot


def suggest_model(scene: bpy.types.Scene) -> Steps[Advice]:
    """Choose the active crowd's model, and keep the reason and the plot."""
    models = scene.passerby.models
    advisor, voter = read_advisor(absolute(models.advisor) if models.advisor else None), models.voter.lower()
    stage, mix, settings = yield from read_shot(scene)
    advice = yield from background(lambda progress: advise(stage, mix, settings, advisor, voter, progress))
    store_picture(models, "plot", "Passerby Crowd Space", draw_space(advisor, advice.places))
    crowd = ensure_crowd(scene)
    crowd.advice, crowd.model = advice.reason, item_of(advice.ranking[0])
    return advice
