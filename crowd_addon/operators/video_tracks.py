"""Tracking a video, and correcting its tracks."""

import bpy
import numpy as np

from ...vendor_core.errors import PasserbyError
from ..properties.kinds import in_scene_units
from ..scene import video_tracks
from ..scene.clip_tracks import read_clip_tracks
from ..scene.empties import write_empties
from ..scene.tracked_people import activate, active_person
from ..steps import Steps
from . import needs
from .base import AskingOperator, LongOperator, Operator
from .picking import PickingOperator, pixel_property


class PASSERBY_OT_track_video(LongOperator):
    """Find everyone in the footage, and make an animated empty for each"""

    bl_idname = "passerby.track_video"
    bl_label = "Track Everyone"
    requires = (needs.CALIBRATION,)

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        return video_tracks.track_video(context.scene)


class PASSERBY_OT_set_track_key(PickingOperator):
    """Click between a person's feet on this frame. They are tracked from there to their keys before and after"""

    bl_idname = "passerby.set_track_key"
    bl_label = "Set Key"
    requires = (needs.CALIBRATION,)

    pixel: pixel_property("The spot between the person's feet")
    new_person: bpy.props.BoolProperty(
        name="New Person", description="Start a track, rather than key the selected one", options={"SKIP_SAVE"}
    )

    def picks(self, context: bpy.types.Context) -> dict[str, str]:
        person = None if self.new_person else active_person(context)
        return {"pixel": f"between the feet of {person.name if person else 'a new person'}"}

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        layer, known = context.view_layer, None if self.new_person else active_person(context)
        person = yield from video_tracks.set_key(context.scene, known, np.array(self.pixel))
        layer.update()
        activate(layer, person)
        return f"Keyed {person.name}" if known else f"Started {person.name}: go to a later frame and set another key"


class PersonOperator(Operator):
    requires = (needs.Need(active_person, "Select the empty of a tracked person first"),)


class PASSERBY_OT_join_tracks(PersonOperator):
    """Make one track of the selected person and another"""

    bl_idname = "passerby.join_tracks"
    bl_label = "Join"
    bl_options = {"UNDO"}

    other: bpy.props.StringProperty(
        name="With", description="The other empty: at first, the one that fits best", options={"SKIP_SAVE"}
    )

    def invoke(self, context: bpy.types.Context, event: bpy.types.Event) -> set[str]:
        try:
            found = video_tracks.likeliest_join(context.scene, active_person(context))
        except PasserbyError as error:
            return self._fail(error)
        self.other: str = found.name if found else ""
        return context.window_manager.invoke_props_dialog(self)

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.prop_search(self, "other", context.scene.passerby.footage, "all_objects")

    def act(self, context: bpy.types.Context) -> str:
        person = context.view_layer.objects.active
        other = context.scene.passerby.footage.all_objects.get(self.other)
        if other is None or other == person:
            raise PasserbyError(f"Choose another tracked person to join {person.name} with")
        video_tracks.join_people(context.scene, person, other)
        return f"{self.other} is now part of {person.name}"


class PASSERBY_OT_split_track(PersonOperator):
    """Hand the selected person's track, from this frame on, to a new empty"""

    bl_idname = "passerby.split_track"
    bl_label = "Split"

    def act(self, context: bpy.types.Context) -> str:
        new = video_tracks.split_person(context.scene, active_person(context))
        context.view_layer.update()
        activate(context.view_layer, new)
        return f"The track goes on as {new.name}"


class PASSERBY_OT_delete_track(PersonOperator):
    """Delete the selected person, with their animation and their doubtful stretches"""

    bl_idname = "passerby.delete_track"
    bl_label = "Delete"

    def act(self, context: bpy.types.Context) -> None:
        video_tracks.delete_person(context.scene, active_person(context))


class PASSERBY_OT_import_clip_tracks(AskingOperator):
    """Make an empty for each of the clip's 2D tracks, through its camera solve or else the calibration"""

    bl_idname = "passerby.import_clip_tracks"
    bl_label = "Use Clip's Tracks"
    requires, plain = (needs.VIDEO,), ("height_field",)

    height: bpy.props.FloatProperty(
        name="Marker Height", description="How far above the ground the markers are, in metres", min=0, max=3
    )
    height_field: in_scene_units(
        "height", "Marker Height", "How far above the ground the markers are: 0 on feet, about 1.6 m on heads"
    )

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        clip = context.scene.passerby.video.clip
        tracked = clip and any(each.is_camera and each.tracks for each in clip.tracking.objects)
        return super().poll(context) and cls.needs(tracked, "Track people in the Movie Clip editor first")

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        scene = context.scene
        tracks = read_clip_tracks(scene, self.height)
        yield from write_empties(scene, tracks, scene.passerby.video.clip.name)
        return f"{len(tracks)} people from the clip's tracks"


CLASSES = (
    PASSERBY_OT_track_video,
    PASSERBY_OT_set_track_key,
    PASSERBY_OT_join_tracks,
    PASSERBY_OT_split_track,
    PASSERBY_OT_delete_track,
    PASSERBY_OT_import_clip_tracks,
)
