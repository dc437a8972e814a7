"""Under step 4: which model steers the crowd, and how well it matches the footage."""

import bpy

from ..scene.crowds import active_crowd
from .base import Panel, fields, hint, picture


class PASSERBY_PT_models(Panel):
    bl_label = "Choose a Model"
    bl_parent_id = "PASSERBY_PT_simulate"
    bl_options = {"DEFAULT_CLOSED"}
    bl_order = 4

    def draw(self, context: bpy.types.Context) -> None:
        layout, crowd, plot = self.layout, active_crowd(context.scene), context.scene.passerby.models.plot
        if crowd is not None:
            fields(layout).prop(crowd, "model")
        layout.operator("passerby.suggest_model", icon="LIGHT")
        if crowd is not None and crowd.advice:
            hint(layout, context, f"{crowd.advice}.")
            if plot is not None:
                picture(layout, context, plot)


class PASSERBY_PT_models_footage(Panel):
    bl_label = "Judge on Footage"
    bl_parent_id = "PASSERBY_PT_models"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        layout, models = self.layout, context.scene.passerby.models
        fields(layout).prop(models, "judged")
        row = layout.row(align=True)
        row.operator("passerby.fit_model", icon="MODIFIER")
        row.operator("passerby.reset_parameters", text="", icon="LOOP_BACK")
        row = layout.row(align=True)
        row.operator("passerby.measure_entropy", icon="COLOR")
        row.operator("passerby.clear_entropy", text="", icon="X")
        row = layout.row(align=True)
        for obj, text in ((models.ground_map, "Ground"), (models.path_map, "Paths")):
            if obj is not None:
                row.prop(obj, "hide_viewport", text=text, toggle=True, invert_checkbox=True)
        if models.report:
            hint(layout, context, f"{models.report}.")
        if models.outliers:
            column = layout.column(align=True)
            column.label(text="Outliers")
            for index, outlier in enumerate(models.outliers):
                text = f"{outlier.name}, frame {outlier.frame}: {outlier.entropy:.1f}"
                column.operator("passerby.show_outlier", text=text).index = index


class PASSERBY_PT_models_advisor(Panel):
    bl_label = "Advisor"
    bl_parent_id = "PASSERBY_PT_models"
    bl_options = {"DEFAULT_CLOSED"}

    def draw(self, context: bpy.types.Context) -> None:
        column = fields(self.layout)
        column.prop(context.scene.passerby.models, "voter")
        column.prop(context.scene.passerby.models, "advisor")


CLASSES = (PASSERBY_PT_models, PASSERBY_PT_models_footage, PASSERBY_PT_models_advisor)
