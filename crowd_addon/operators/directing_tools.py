"""Picking a person, and placing them, with clicks in the view."""

import math
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import bpy
import numpy as np

from ...vendor_core.errors import PasserbyError
from ..drawing import CHOSEN, OFFERED, Colour, Overlay, draw_line, draw_rings
from ..scene.crowds import active_crowd
from ..scene.people import chosen_person, is_directable, path_of, person_at
from ..scene.units import SceneUnits
from ..steps import Steps
from ..views import pointer_in_view
from . import needs
from .directing import PersonOperator, person_property
from .view_tool import ViewTool, is_click

if TYPE_CHECKING:
    from ..scene.directing import Change

STROKE = 0.25  # m between the points of a dragged line


class PASSERBY_OT_pick_person(ViewTool):
    """Click someone in the view, to direct them"""

    bl_idname = "passerby.pick_person"
    bl_label = "Pick Person"
    requires = (
        needs.Need(lambda context: any(map(is_directable, context.scene.passerby.crowds)), "Simulate a crowd first"),
    )

    person: bpy.props.StringProperty(
        name="Person", description="Their id. If empty, nobody is picked", options={"SKIP_SAVE", "HIDDEN"}
    )

    @classmethod
    def description(cls, context: bpy.types.Context, properties: Any) -> str:
        return "Pick nobody" if properties.is_property_set("person") and not properties.person else ""

    def prompt(self) -> str:
        return "Click a person"

    def prepare(self, context: bpy.types.Context) -> None:
        self._under: tuple[int, str] | None = None

    def take(self, context: bpy.types.Context, event: bpy.types.Event) -> bool:
        if event.type in {"MOUSEMOVE", "LEFTMOUSE"}:
            pointer = pointer_in_view(self._area, event)
            self._under = person_at(context.scene, *pointer) if pointer else None
        if not is_click(event) or self._under is None:
            return False
        context.scene.passerby.crowd_index, self.person = self._under
        return True

    def show(self) -> None:
        if self._under:
            _draw_person(bpy.context.scene.passerby.crowds[self._under[0]], self._under[1], OFFERED)

    def steps(self, context: bpy.types.Context) -> Steps[None]:
        yield from ()
        crowd = active_crowd(context.scene)
        if self.person and not (is_directable(crowd) and len(path_of(context.scene, crowd, self.person)[0])):
            raise PasserbyError(f"The active crowd has no person {self.person}")
        for obj in context.selected_objects:
            obj.select_set(False)
        crowd.person = self.person


class GroundTool(ViewTool, PersonOperator):
    """Shows a line from the person, by the points so far, to the pointer."""

    def prepare(self, context: bpy.types.Context) -> None:
        from ..scene.pointing import GroundPointer

        self.person: str = self._person(context)
        self._ground, self._points = GroundPointer(context.scene), list[tuple[float, float]]()
        self._spot: tuple[float, float] | None = None

    def show(self) -> None:
        scene, spots = bpy.context.scene, [*self._points, *filter(None, [self._spot])]
        line, place = (
            self._ground.draped(np.reshape(spots, (-1, 2))),
            path_of(scene, active_crowd(scene), self.person)[1],
        )
        draw_line(line if place is None else [place.tolist(), *line], OFFERED)
        if self._spot:
            draw_rings(np.array(line[-1]), OFFERED)


class PASSERBY_OT_move_person(GroundTool):
    """Click where this person should be on the current frame. Their path bends to go there"""

    bl_idname = "passerby.move_person"
    bl_label = "Move"
    done = "moved"

    person: person_property()
    location: bpy.props.FloatVectorProperty(
        name="Location", description="Where they should be", size=2, subtype="XYZ_LENGTH", options={"SKIP_SAVE"}
    )

    def prompt(self) -> str:
        return "Click where they should be on this frame"

    def take(self, context: bpy.types.Context, event: bpy.types.Event) -> bool:
        self._spot = self._ground.spot(self._area, event)
        if not is_click(event) or self._spot is None:
            return False
        self.location = np.divide(self._spot, SceneUnits.of(context.scene).metres)
        return True

    def change(self, scene: bpy.types.Scene, now: float) -> "Change":
        point = np.array(self.location) * SceneUnits.of(scene).metres
        return lambda edit, track, reshaper: edit.locked_to(reshaper.moved(track, now, point))


class PASSERBY_OT_draw_path(GroundTool):
    """Draw on the ground where this person walks from the current frame on"""

    bl_idname = "passerby.draw_path"
    bl_label = "Draw Path"
    done = "on the path"

    person: person_property()
    curve: bpy.props.StringProperty(
        name="Curve", description="The name of a curve object that is the path", options={"SKIP_SAVE"}
    )
    stand: bpy.props.BoolProperty(
        name="Stand at the End", description="They stay where the path ends, and do not walk on", options={"SKIP_SAVE"}
    )

    def prompt(self) -> str:
        return "Click or drag: draw    Enter: then walk on    Shift+Enter: then stand    Backspace: take back"

    def prepare(self, context: bpy.types.Context) -> None:
        super().prepare(context)
        self._dragging, self._strokes = False, list[int]()

    def take(self, context: bpy.types.Context, event: bpy.types.Event) -> bool:
        self._spot, pressed = self._ground.spot(self._area, event), event.value == "PRESS"
        if event.type == "LEFTMOUSE":
            self._dragging = pressed and self._spot is not None
            self._strokes += [len(self._points)] * self._dragging
        if self._dragging and self._spot and not (self._points and math.dist(self._spot, self._points[-1]) < STROKE):
            self._points.append(self._spot)
        if pressed and event.type == "BACK_SPACE" and self._strokes:
            del self._points[self._strokes.pop() :]
        self.stand = event.shift
        return pressed and event.type in {"RET", "NUMPAD_ENTER"} and bool(self._points)

    def change(self, scene: bpy.types.Scene, now: float) -> "Change":
        from ..scene.geometry import world_points

        points, stand = np.array(getattr(self, "_points", ())), self.stand
        if not len(points):
            curve = scene.objects.get(self.curve)
            if curve is None or curve.type != "CURVE" or not len(points := world_points(scene, curve)[:, :2]):
                raise PasserbyError(f'The scene has no curve with points that is called "{self.curve}"')
        return lambda edit, track, reshaper: edit.locked_to(reshaper.along(track, now, points, stand))


def _draw_person(crowd: Any, person: str, colour: Colour) -> None:
    points, place = path_of(bpy.context.scene, crowd, person)
    draw_line(points.tolist(), colour, 2.0)
    if place is not None:
        draw_rings(place, colour)


def _draw_chosen() -> None:
    context = bpy.context
    crowd = active_crowd(context.scene)
    if context.space_data.overlay.show_overlays and is_directable(crowd) and (person := chosen_person(context)):
        with suppress(PasserbyError):  # the preview is in Edit Mode
            _draw_person(crowd, person, CHOSEN)


_overlay = Overlay(_draw_chosen)
register, unregister = _overlay.show, _overlay.hide

CLASSES = (PASSERBY_OT_pick_person, PASSERBY_OT_move_person, PASSERBY_OT_draw_path)
