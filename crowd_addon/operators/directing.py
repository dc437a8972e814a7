"""Edits to one person that need no click in the view."""

from dataclasses import replace
from typing import TYPE_CHECKING

import bpy

from ...vendor_core.errors import PasserbyError
from ..scene.crowds import active_crowd
from ..scene.people import chosen_person, is_directable
from ..scene.units import SceneUnits
from ..steps import Steps
from . import needs
from .base import AskingOperator, LongOperator

if TYPE_CHECKING:
    from ..scene.directing import Change

DIRECTABLE = (needs.SIMULATION, needs.of_crowd(is_directable, "Crowd tubes are directed with pins"), needs.OBJECT_MODE)


def person_property() -> object:
    return bpy.props.StringProperty(
        name="Person", description="Their id. If empty, whoever is picked", options={"SKIP_SAVE", "HIDDEN"}
    )


class PersonOperator(LongOperator):
    """Changes one person of the active crowd. Subclasses write `change`, and say what is `done`."""

    requires = DIRECTABLE
    done = ""

    def change(self, scene: bpy.types.Scene, now: float) -> "Change":
        """What it gives runs off the main thread, so it must not read the operator or the scene."""
        raise NotImplementedError

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.directing import edit_person

        scene, person = context.scene, self._person(context)
        change = self.change(scene, SceneUnits.of(scene).seconds(float(scene.frame_current)))
        return self._told(scene, person, (yield from edit_person(scene, active_crowd(scene), person, change)))

    def _person(self, context: bpy.types.Context) -> str:
        if person := self.person or chosen_person(context):
            return person
        raise PasserbyError("Pick a person first")

    def _told(self, scene: bpy.types.Scene, person: str, remark: str) -> str:
        active_crowd(scene).remark = remark
        return f"Person {person} is {self.done}. {remark}".rstrip(". ")


class PASSERBY_OT_remove_person(PersonOperator):
    """Take this person out of the shot. Everyone else stays as they are"""

    bl_idname = "passerby.remove_person"
    bl_label = "Remove"
    done = "removed"

    person: person_property()

    def change(self, scene: bpy.types.Scene, now: float) -> "Change":
        return lambda edit, track, reshaper: replace(edit, removed=True)


class PASSERBY_OT_lock_person(PersonOperator):
    """Keep this person's path and look, whatever you simulate later. The others make room"""

    bl_idname = "passerby.lock_person"
    bl_label = "Lock"
    done = "locked"

    person: person_property()

    def change(self, scene: bpy.types.Scene, now: float) -> "Change":
        return lambda edit, track, reshaper: edit.locked_to(track)


class PASSERBY_OT_retime_person(PersonOperator, AskingOperator):
    """Have this person walk the same path earlier or later, faster or more slowly"""

    bl_idname = "passerby.retime_person"
    bl_label = "Retime"
    plain = ("delay", "speed")
    done = "retimed"

    person: person_property()
    delay: bpy.props.FloatProperty(
        name="Delay",
        description="How much later they come. Below 0 they come earlier",
        min=-3600,
        max=3600,
        soft_min=-10,
        soft_max=10,
        subtype="TIME_ABSOLUTE",
        options={"SKIP_SAVE"},
    )
    speed: bpy.props.FloatProperty(
        name="Speed",
        description="A factor on their speed. With no delay, their place on the current frame stays",
        default=1,
        min=0.2,
        max=4,
        subtype="FACTOR",
        options={"SKIP_SAVE"},
    )

    def change(self, scene: bpy.types.Scene, now: float) -> "Change":
        delay, speed = self.delay, self.speed
        return lambda edit, track, reshaper: edit.locked_to(reshaper.retimed(track, now, delay, speed))


class PASSERBY_OT_recast_person(PersonOperator):
    """Give this person another figure and other clothes. Click again for the next"""

    bl_idname = "passerby.recast_person"
    bl_label = "Recast"
    done = "recast"

    person: person_property()
    character: bpy.props.StringProperty(
        name="Character", description="One of the crowd's own characters. If empty, any", options={"SKIP_SAVE"}
    )

    def change(self, scene: bpy.types.Scene, now: float) -> "Change":
        character, known = self.character, active_crowd(scene).bake.characters.keys()
        if character and character not in known:
            raise PasserbyError(f'The crowd has no character "{character}". It has: {", ".join(known) or "none"}')
        return lambda edit, track, reshaper: replace(edit, look=edit.look + 1, character=character)


class PASSERBY_OT_reset_person(PersonOperator):
    """Take back all edits to this person, who is then as simulated"""

    bl_idname = "passerby.reset_person"
    bl_label = "Reset"
    done = "as simulated"

    person: person_property()

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ..scene.directing import reset_people

        scene, person = context.scene, self._person(context)
        return self._told(scene, person, (yield from reset_people(scene, active_crowd(scene), person)))


class PASSERBY_OT_clear_edits(LongOperator):
    """Take back the edits to everybody in this crowd"""

    bl_idname = "passerby.clear_edits"
    bl_label = "Clear Edits"
    requires = (needs.of_crowd(lambda crowd: crowd.edits, "The crowd has no edits"), needs.OBJECT_MODE)

    def steps(self, context: bpy.types.Context) -> Steps[None]:
        from ..scene.directing import reset_people

        crowd = active_crowd(context.scene)
        crowd.remark = yield from reset_people(context.scene, crowd, None)


CLASSES = (
    PASSERBY_OT_remove_person,
    PASSERBY_OT_lock_person,
    PASSERBY_OT_retime_person,
    PASSERBY_OT_recast_person,
    PASSERBY_OT_reset_person,
    PASSERBY_OT_clear_edits,
)
