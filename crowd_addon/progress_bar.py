"""The progress of long work, in the status bar and in place of the button that began it."""

import time
from typing import ClassVar

import bpy

TICK = 0.02  # s between slices of work
REFRESH = 0.5  # s between redraws, which take time from the work


class ProgressBar:
    """Shown from its making until `close`, while a timer sends the window's modal operator its events.

    It has a clock, since the share done stands still in a stretch that cannot report, as while numba compiles.
    """

    shown: ClassVar["ProgressBar | None"] = None

    def __init__(self, context: bpy.types.Context, operator: str) -> None:
        self.operator, self._began = operator, time.monotonic()
        self._share, self.what, self._seconds, self._refreshes = 0.0, "", 0, 0
        self._timer = context.window_manager.event_timer_add(TICK, window=context.window)
        ProgressBar.shown = self

    def update(self, context: bpy.types.Context, share: float, what: str) -> None:
        spent = time.monotonic() - self._began
        if spent >= self._refreshes * REFRESH:
            self._share, self.what, self._seconds = share, what, int(spent)
            self._refreshes = int(spent / REFRESH) + 1
            context.workspace.status_text_set(lambda header, _: self._draw_status(header.layout))
            for area in context.screen.areas:
                for region in area.regions if area.type == "VIEW_3D" else ():
                    if region.type == "UI":
                        region.tag_redraw()

    def close(self, context: bpy.types.Context) -> None:
        ProgressBar.shown = None
        context.window_manager.event_timer_remove(self._timer)
        if context.workspace:
            context.workspace.status_text_set(None)
        for area in context.screen.areas if context.screen else ():
            area.tag_redraw()

    def draw(self, layout: bpy.types.UILayout) -> None:
        minutes, seconds = divmod(self._seconds, 60)
        layout.progress(factor=self._share, text=f"{self._share:.0%}    {minutes}:{seconds:02}    Esc to stop")

    def _draw_status(self, layout: bpy.types.UILayout) -> None:
        bar = layout.row()
        bar.ui_units_x = 12
        self.draw(bar)
        layout.label(text=self.what)
