"""Footage of another scale."""

import bpy

from ..steps import Steps, background
from . import needs
from .base import AskingOperator


class PASSERBY_OT_rescale_footage(AskingOperator):
    """Make a copy of the footage at the size and pace of people, to learn from ants, sheep or a miniature"""

    bl_idname = "passerby.rescale_footage"
    bl_label = "Rescale to People"
    requires = (needs.FOOTAGE,)
    plain = ("size", "time")

    size: bpy.props.FloatProperty(
        name="Size Factor", description="A factor on distances. 0 gives the spacing of people", min=0
    )
    time: bpy.props.FloatProperty(
        name="Time Factor", description="A factor on durations. 0 gives the pace of people", min=0
    )

    def steps(self, context: bpy.types.Context) -> Steps[str]:
        from ...vendor_core.learn import rescale_tracks
        from ..scene.empties import read_empties, write_empties

        scene, footage = context.scene, context.scene.passerby.footage
        filmed, size, time = read_empties(scene, footage), self.size or None, self.time or None
        tracks = yield from background(lambda progress: rescale_tracks(filmed, size, time))
        made = yield from write_empties(scene, tracks, f"{footage.name} Rescaled")
        return f'"{made.name}" is now the footage. It lasts {tracks.end - tracks.start:.0f} s'


CLASSES = (PASSERBY_OT_rescale_footage,)
