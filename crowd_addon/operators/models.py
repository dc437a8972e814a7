"""Choosing a steering model, and judging it on the footage."""

import bpy

from ...vendor_core.errors import PasserbyError
from ..scene.crowds import active_crowd
from ..scene.heat_maps import clear_heat_maps
from ..scene.tracked_people import activate
from ..steps import Steps
from . import needs
from .base import LongOperator, Operator


class PASSERBY_OT_suggest_model(LongOperator):
    """Give this crowd the classic model that best matched filmed people in like situations, without simulating"""

    bl_idname = "passerby.suggest_model"
    bl_label = "Suggest Model"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.advice import suggest_model

        return (yield from suggest_model(context.scene)).reason


class PASSERBY_OT_measure_entropy(LongOperator):
    """Colour the ground and the filmed paths by how badly the model predicts them, and list the outliers"""

    bl_idname = "passerby.measure_entropy"
    bl_label = "Show Heat Map"
    requires = (needs.FOOTAGE,)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.judging import measure_footage

        return (yield from measure_footage(context.scene))


class PASSERBY_OT_fit_model(LongOperator):
    """Find the parameters with which the model moves most like the footage, and give both to this crowd"""

    bl_idname = "passerby.fit_model"
    bl_label = "Fit to Footage"
    requires = (needs.FOOTAGE,)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.judging import fit_to_footage

        return (yield from fit_to_footage(context.scene))


class PASSERBY_OT_reset_parameters(Operator):
    """Forget what was fitted, so that this crowd's models have their usual parameters"""

    bl_idname = "passerby.reset_parameters"
    bl_label = "Reset Parameters"
    requires = (needs.of_crowd(lambda crowd: crowd.parameters, "No model has been fitted for this crowd"),)

    def act(self, context: bpy.types.Context) -> None:
        active_crowd(context.scene).parameters = context.scene.passerby.models.report = ""


class PASSERBY_OT_clear_entropy(Operator):
    """Remove the heat maps and the list of outliers"""

    bl_idname = "passerby.clear_entropy"
    bl_label = "Clear Heat Map"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        models = context.scene.passerby.models
        return cls.needs(models.ground_map or models.path_map or models.outliers, "There is no heat map")

    def act(self, context: bpy.types.Context) -> None:
        clear_heat_maps(context.scene)


class PASSERBY_OT_show_outlier(Operator):
    """Select this person, and go to the frame where the model fits them worst"""

    bl_idname = "passerby.show_outlier"
    bl_label = "Show Outlier"
    bl_options = {"UNDO", "INTERNAL"}

    index: bpy.props.IntProperty(name="Index", description="Their place in the list", min=0)

    def act(self, context: bpy.types.Context) -> None:
        found = context.scene.passerby.models.outliers[self.index : self.index + 1]
        if not found or found[0].person is None or found[0].person.name not in context.view_layer.objects:
            raise PasserbyError("That person is no longer in the scene: show the heat map again")
        context.scene.frame_set(found[0].frame)
        activate(context.view_layer, found[0].person)


CLASSES = (
    PASSERBY_OT_suggest_model,
    PASSERBY_OT_measure_entropy,
    PASSERBY_OT_fit_model,
    PASSERBY_OT_reset_parameters,
    PASSERBY_OT_clear_entropy,
    PASSERBY_OT_show_outlier,
)
