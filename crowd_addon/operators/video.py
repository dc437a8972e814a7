"""Opening a video and calibrating it."""

import bpy

from ...vendor_core.errors import PasserbyError
from ..scene.calibration import calibrate, open_video
from ..scene.datablocks import absolute
from ..steps import Steps
from ..views import look_through_camera, show_scene
from . import needs
from .base import FileOperator, LongOperator, Operator
from .picking import PickingOperator, pixel_property


class PASSERBY_OT_open_video(FileOperator):
    """Open a movie, or an image of a sequence, that was shot from a fixed camera"""

    bl_idname = "passerby.open_video"
    bl_label = "Open Video"

    filepath: bpy.props.StringProperty(name="File", description="The movie or image", subtype="FILE_PATH")
    filter_movie: bpy.props.BoolProperty(description="Show movies", default=True, options={"HIDDEN"})
    filter_image: bpy.props.BoolProperty(description="Show images", default=True, options={"HIDDEN"})
    filter_folder: bpy.props.BoolProperty(description="Show folders", default=True, options={"HIDDEN"})

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.prop(context.scene.passerby.video, "match_scene")

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        scene, area = context.scene, context.area
        yield 0.0, "Opening"
        open_video(scene, absolute(self.filepath))
        look_through_camera(scene, area, refit=True)
        return "The video is open: click Calibrate"


class PASSERBY_OT_open_sample_video(LongOperator):
    """Add a scene with a short video of a plaza and its calibration. Your own scenes stay as they are"""

    bl_idname = "passerby.open_sample_video"
    bl_label = "Open Sample Video"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ...sample_scenes.sample_video import open_sample_video

        window, area, scene = context.window, context.area, bpy.data.scenes.new("Sample Video")
        yield from open_sample_video(scene)
        show_scene(scene, window, area)
        return "The sample is calibrated: click Track Everyone"


class PASSERBY_OT_add_calibration_mark(PickingOperator):
    """Click a ground point in the footage, or a standing person's feet and then their head"""

    bl_idname = "passerby.add_calibration_mark"
    bl_label = "Add Mark"
    requires = (needs.VIDEO,)

    pixel: pixel_property("The ground point, or the spot between the feet")
    head: pixel_property("The top of the head")

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        marked = context.scene.passerby.video.method in {"POINTS", "PEOPLE"}
        return super().poll(context) and cls.needs(marked, "This way to calibrate takes no marks")

    def picks(self, context: bpy.types.Context) -> dict[str, str]:
        if context.scene.passerby.video.method == "POINTS":
            return {"pixel": "a point on the ground"}
        return {"pixel": "between the feet of someone upright", "head": "the top of their head"}

    def steps(self, context: bpy.types.Context) -> Steps[None]:
        video = context.scene.passerby.video
        yield 0.0, "Marking"
        mark = video.marks.add()
        mark.pixel = self.pixel
        if video.method == "PEOPLE":
            mark.head = self.head
        if video.grid:
            video.grid.hide_viewport = False


class PASSERBY_OT_remove_calibration_mark(Operator):
    """Remove this mark"""

    bl_idname = "passerby.remove_calibration_mark"
    bl_label = "Remove Mark"
    bl_options = {"UNDO", "INTERNAL"}

    index: bpy.props.IntProperty(name="Index", description="Which mark, from 0", min=0)

    def act(self, context: bpy.types.Context) -> None:
        marks = context.scene.passerby.video.marks
        if self.index >= len(marks):
            raise PasserbyError(f"There is no mark {self.index + 1}")
        marks.remove(self.index)
        if context.area:
            context.area.tag_redraw()


class PASSERBY_OT_calibrate(LongOperator):
    """Match a camera to the footage, and make the plate, a ground plane and a grid to check it by"""

    bl_idname = "passerby.calibrate"
    bl_label = "Calibrate"
    requires = (needs.VIDEO,)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        scene, area = context.scene, context.area
        found = yield from calibrate(scene)
        look_through_camera(scene, area)
        return found


CLASSES = (
    PASSERBY_OT_open_video,
    PASSERBY_OT_open_sample_video,
    PASSERBY_OT_add_calibration_mark,
    PASSERBY_OT_remove_calibration_mark,
    PASSERBY_OT_calibrate,
)
