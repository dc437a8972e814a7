"""The video that is tracked, and its calibration."""

import bpy

from .kinds import RELATIVE, in_scene_units

# A .blend stores the numbers: never change or reuse one.
METHODS = (
    ("AUTOMATIC", "Walking People", "From the heights and the pace of the people in the footage, with no clicks", 0),
    ("POINTS", "Ground Points", "From four or more points on the ground whose positions you know", 1),
    ("PEOPLE", "Feet and Heads", "From the feet and heads of four or more standing people", 2),
    ("HOMOGRAPHY", "Homography File", "From a 3 × 3 matrix that maps pixels to metres on the ground", 3),
    ("CAMERA", "Scene Camera", "From a camera that already matches the footage, above a ground at Z = 0", 4),
)


def _pixel(name: str, description: str) -> object:
    return bpy.props.FloatVectorProperty(
        name=name, description=f"{description}, from the top left", size=2, subtype="XYZ", precision=1, options=set()
    )


def _match_scene(self: "VideoSettings", context: bpy.types.Context) -> None:
    from ..scene.video import match_scene

    match_scene(self.id_data)


def _show_background(self: "VideoSettings", context: bpy.types.Context) -> None:
    from ..scene.matched_camera import show_background

    show_background(self.id_data)


def _change_clip(self: "VideoSettings", context: bpy.types.Context) -> None:
    _match_scene(self, context)
    _show_background(self, context)


def _visit_doubt(self: "VideoSettings", context: bpy.types.Context) -> None:
    from ..scene.doubts import visit_doubt

    visit_doubt(self.id_data, context.view_layer)


class GroundPoint(bpy.types.PropertyGroup):
    pixel: _pixel("Pixel", "Where the point is in the footage, in pixels")
    position: bpy.props.FloatVectorProperty(
        name="Position", description="Its X and Y on the ground", size=2, subtype="XYZ_LENGTH", options=set()
    )


class StandingPerson(bpy.types.PropertyGroup):
    pixel: _pixel("Feet", "The pixel between the person's feet")
    head: _pixel("Head", "The pixel at the top of their head")


class DoubtfulStretch(bpy.types.PropertyGroup):
    person: bpy.props.StringProperty(name="Person", description="The id of the person")
    start: bpy.props.FloatProperty(name="Start", description="When the doubt begins", unit="TIME_ABSOLUTE")
    end: bpy.props.FloatProperty(name="End", description="When it ends", unit="TIME_ABSOLUTE")
    reason: bpy.props.StringProperty(name="Reason", description="Why the track may be wrong")


class VideoSettings(bpy.types.PropertyGroup):
    """`scene.passerby.video`"""

    clip: bpy.props.PointerProperty(
        name="Clip", description="The footage, from a fixed camera", type=bpy.types.MovieClip, update=_change_clip
    )
    fps: bpy.props.FloatProperty(
        name="Frame Rate",
        description="Frames a second at which the footage was shot. At 0 it is the movie's own, "
        "or the scene's for an image sequence",
        min=0,
        max=1000,
        options=set(),
        update=_match_scene,
    )
    first_frame: bpy.props.IntProperty(
        name="First Frame", description="The first frame of the footage to use", default=1, min=1, options=set()
    )
    last_frame: bpy.props.IntProperty(
        name="Last Frame", description="The last frame of the footage to use, or 0 for its end", min=0, options=set()
    )
    match_scene: bpy.props.BoolProperty(
        name="Match Scene",
        description="Give the scene the footage's size, rate and length, so that it plays in step with the tracks",
        default=True,
        options=set(),
        update=_match_scene,
    )

    method: bpy.props.EnumProperty(name="From", description="How the camera is found", items=METHODS, options=set())
    points: bpy.props.CollectionProperty(description="The ground points", type=GroundPoint)
    people: bpy.props.CollectionProperty(description="The people marked for calibration", type=StandingPerson)
    homography: bpy.props.StringProperty(
        name="File", description="Nine numbers that map a pixel to the ground", subtype="FILE_PATH", options=RELATIVE
    )
    swap_axes: bpy.props.BoolProperty(
        name="Swap Axes", description="The homography expects (row, column), not (x, y)", options=set()
    )
    source_camera: bpy.props.PointerProperty(
        name="Camera",
        description="The camera whose frame the footage fills",
        type=bpy.types.Object,
        poll=lambda self, obj: obj.type == "CAMERA",
    )
    person_height: bpy.props.FloatProperty(
        name="Height",
        description="The average height of the people, in metres, which sets the scale",
        default=1.72,
        min=0.5,
        max=20,
        options=set(),
    )
    person_height_field: in_scene_units(
        "person_height", "Height", "The average height of the people, which sets the scale"
    )
    focal_length: bpy.props.FloatProperty(
        name="Focal Length",
        description="Of the lens, for a sensor 36 mm wide. At 0 it is found from the footage",
        min=0,
        unit="CAMERA",
        options=set(),
    )

    camera: bpy.props.PointerProperty(description="The camera that shows the footage", type=bpy.types.Object)
    ground: bpy.props.PointerProperty(description="The ground that the calibration made", type=bpy.types.Object)
    grid: bpy.props.PointerProperty(description="The grid that the calibration made", type=bpy.types.Object)
    plate: bpy.props.PointerProperty(name="Plate", description="The set with nobody in it", type=bpy.types.Image)
    calibration: bpy.props.StringProperty(description="What the calibration found; empty before there is one")
    warning: bpy.props.StringProperty(description="Why the calibration may be wrong")
    background: bpy.props.EnumProperty(
        name="Show",
        description="What is behind the scene in the camera's view",
        items=(("FOOTAGE", "Footage", "The moving footage"), ("PLATE", "Plate", "The set with nobody in it")),
        options=set(),
        update=_show_background,
    )

    doubted: bpy.props.PointerProperty(description="The tracks that the doubts are about", type=bpy.types.Collection)
    doubts: bpy.props.CollectionProperty(description="The stretches that are worth a look", type=DoubtfulStretch)
    doubt_index: bpy.props.IntProperty(
        name="Doubt", description="Go to this person and frame", default=-1, options=set(), update=_visit_doubt
    )

    @property
    def marks(self) -> bpy.types.bpy_prop_collection:
        """Those that the chosen method takes."""
        return {"POINTS": self.points, "PEOPLE": self.people}.get(self.method, ())


CLASSES = (GroundPoint, StandingPerson, DoubtfulStretch, VideoSettings)
