"""Making the clip library."""

import math

import bpy

from ..panels.base import fields, hint
from ..properties.kinds import RELATIVE, in_scene_units
from ..scene.clips import add_clips, cut_clips, folder_of
from ..scene.datablocks import absolute
from ..scene.thumbnails import forget_thumbnails
from ..scene.units import SceneUnits
from ..steps import Steps
from ..views import show_looks, show_scene
from . import needs
from .base import FileOperator, LongOperator


class PASSERBY_OT_cut_clips(FileOperator):
    """Cut the tracked people out of the footage, wherever they are whole and clear of others"""

    bl_idname = "passerby.cut_clips"
    bl_label = "Cut Clips"
    requires = (needs.CALIBRATION, needs.FOOTAGE)

    directory: bpy.props.StringProperty(
        name="Folder",
        description="Where to keep the clips; by default the scene's library",
        subtype="DIR_PATH",
        options={"SKIP_SAVE"} | RELATIVE,
    )

    def draw(self, context: bpy.types.Context) -> None:
        hint(self.layout, context, "Choose a folder to keep the clips in. A baked shot does not need it.")

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        return self.start(context) if context.scene.passerby.billboards.folder else super().invoke(context, event)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        return (yield from cut_clips(context.scene, folder_of(context.scene, self.directory)))


class PASSERBY_OT_add_clips(FileOperator):
    """Add an image sequence with alpha, green-screen footage, or a zoomed-in view of the same set, to the library"""

    bl_idname = "passerby.add_clips"
    bl_label = "Add Clips"

    filepath: bpy.props.StringProperty(
        name="File", description="A movie, or an image of a sequence", subtype="FILE_PATH"
    )
    filter_movie: bpy.props.BoolProperty(description="Show movies", default=True, options={"HIDDEN"})
    filter_image: bpy.props.BoolProperty(description="Show images", default=True, options={"HIDDEN"})
    filter_folder: bpy.props.BoolProperty(description="Show folders", default=True, options={"HIDDEN"})
    fps: bpy.props.FloatProperty(
        name="Frame Rate",
        description="Frames a second at which it was shot. At 0 it is the movie's own, or the scene's",
        min=0,
    )
    zoomed: bpy.props.BoolProperty(
        name="Zoomed-in View", description="It was shot from the footage's tripod, and is registered to the plate"
    )
    homography: bpy.props.StringProperty(
        name="Homography",
        description="A file with the matrix from this view's pixels to the plate's, or with four or more rows of "
        "x, y, plate x, plate y. Without it, the two pictures are matched",
        options=RELATIVE,
    )
    height: bpy.props.FloatProperty(
        name="Height", description="Of the person, in metres, which sets the scale", default=1.72, min=0.2, max=20
    )
    height_field: in_scene_units("height", "Height", "Of the person, which sets the scale")
    speed: bpy.props.FloatProperty(
        name="Speed", description="Of someone who walks on the spot, in metres a second", min=0
    )
    speed_field: in_scene_units(
        "speed", "Speed", "Of someone who walks on the spot. At 0 it is found from the picture", "VELOCITY"
    )
    heading: bpy.props.FloatProperty(
        name="Heading",
        description="Of someone who walks on the spot: 0° is away from the camera, 90° left, -90° right",
        default=-math.pi / 2,
        subtype="ANGLE",
    )
    person: bpy.props.StringProperty(
        name="Person", description="One name for all clips of one person, between which a path may switch"
    )

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return cls.needs(context.scene.passerby.billboards.folder, "Choose a folder for the library first")

    def draw(self, context: bpy.types.Context) -> None:
        column, more = (
            fields(self.layout),
            ("homography",) if self.zoomed else ("height_field", "speed_field", "heading"),
        )
        for name in ("fps", "person", "zoomed", *more):
            column.prop(self, name)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ...vendor_core.clips.importing import Source
        from ...vendor_core.video.pictures import IMAGE_SUFFIXES

        scene, path = context.scene, absolute(self.filepath)
        images = path.is_dir() or path.suffix.lower() in IMAGE_SUFFIXES
        fps, homography = self.fps or (SceneUnits.of(scene).fps if images else None), self.homography
        source = Source(
            path, fps, self.height, self.speed, self.heading, self.person, self.zoomed or bool(homography),
            absolute(homography) if homography else None,
        )  # fmt: skip
        return (yield from add_clips(scene, folder_of(scene), source))


class PASSERBY_OT_open_sample_billboards(LongOperator):
    """Add a scene in which the sample video is tracked, cut into clips and filled with tubes. It takes a minute"""

    bl_idname = "passerby.open_sample_billboards"
    bl_label = "Open Billboard Sample"

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ...sample_scenes.billboards import build_billboard_shot
        from ...vendor_core.cache import cache_folder

        window, area, scene = context.window, context.area, bpy.data.scenes.new("Sample Billboards")
        yield from build_billboard_shot(scene, cache_folder() / "sample clips")
        show_scene(scene, window, area)
        show_looks(area, textures=True)
        return "The sample is baked: render it, or spray more tubes"


def unregister() -> None:
    forget_thumbnails()


CLASSES = (
    PASSERBY_OT_cut_clips,
    PASSERBY_OT_add_clips,
    PASSERBY_OT_open_sample_billboards,
)
