"""From the sample plaza to a render of characters, with every way to direct them."""

import numpy as np

from ...vendor_core.arrays import Floats
from . import screen
from .animator import Animator
from .blender import expect
from .directing import direct, most_alone, pick, pick_nobody
from .long_steps import LongSteps, check_undo
from .rendering import render

FRAMES, PEOPLE = 120, 40
CLEAR = 7, 4, 1.5  # the middle of a square, and half its side, in metres
CURVE_Y = -5  # m
OVERVIEW = "look_down((2, -1, 0), 30, 55)"
REACH = 7  # m before the camera


def open_plaza(you: Animator, long: LongSteps) -> None:
    before = you.ask("contents()")
    you.click("Open Sample Plaza")
    check_undo(you, "Open Sample Plaza", before)
    you.ask(f"setattr(scene, 'frame_end', {FRAMES}), {OVERVIEW}")
    you.work_in("4. Simulate")
    you.enter("Count", PEOPLE)


def mark(you: Animator, long: LongSteps) -> None:
    you.work_in("3. Set")
    before = you.ask("contents()")
    you.click("Clear Before Camera")
    if not you.sees("Distance"):
        you.confirm("Clear Before Camera")  # the redo panel's title
    you.enter_in_dialog("Distance", REACH)
    you.until(f"[round(-min(v.co.z for v in obj.data.vertices)) for obj in scene.camera.children] == [{REACH}]", 10)
    check_undo(you, "Clear Before Camera", before)

    x, y, half = CLEAR
    you.add("Mesh", "Plane", s=half, g_x=x, g_y=y, g_z=0.05)
    _give_role(you, "Keep Clear (1)", "KEEP_CLEAR")
    you.add("Curve", "Path", s=5, g_y=CURVE_Y, g_z=0.05)
    _give_role(you, "Guide Curve", "CURVE")
    you.enter("Width", 1)
    you.expect("bpy.context.view_layer.objects.active.passerby.width == 1")
    you.rest()
    you.photograph("step-set")


def simulate(you: Animator, long: LongSteps) -> None:
    you.work_in("4. Simulate")
    long.check("Simulate")
    x, y = _samples(you).T
    expect(np.maximum(abs(x - CLEAR[0]), abs(y - CLEAR[1])).min() > CLEAR[2], "Someone enters the Keep Clear area")
    on, beside = (np.sum((abs(x) < 8) & (abs(y - line) < 0.75)) for line in (CURVE_Y, CURVE_Y - 1.5))
    expect(on > 2 * beside, f"The guide curve has {on} samples, and the strip beside it {beside}")
    you.rest()
    you.press("alt+a")
    you.photograph("step-simulate")


def key_rate_and_pace(you: Animator, long: LongSteps) -> None:
    """The crowd slows to a third, and nobody more comes in."""
    you.work_in("4. Simulate", "Rate and Pace")
    for frame, rate, pace in ((20, 1, 1), (30, 0, 0.3)):
        you.go_to_frame(frame)
        for label, value in (("Arrival Rate", rate), ("Pace", pace)):
            you.enter(label, value)
            you.press("i")
    you.go_to_frame(25)
    you.expect("0 < crowd.arrivals < 1 and 0.3 < crowd.pace < 1")
    speed = _speed(you)
    long.check("Simulate", name="Simulate, with keys")
    expect(_speed(you) < 0.5 * speed, "The keyed pace did not slow the crowd")
    for label in ("Arrival Rate", "Pace"):
        you.point_at(you.field(label))
        you.press("shift+alt+i")
        you.enter(label, 1)
    you.click("Simulate")
    you.until("not running()", 600)
    expect(abs(_speed(you) - speed) < 1e-3, "Clearing the keys did not bring the first crowd back")
    you.unfold("Rate and Pace", wanted=False)


def add_a_crowd(you: Animator, long: LongSteps) -> None:
    """A second crowd keeps clear of the first, and a click on anyone makes their crowd the active one."""
    you.work_in("4. Simulate", "Advanced")
    alone = you.ask("contents()")
    you.click("Add Crowd")
    check_undo(you, "Add Crowd", alone)
    you.unfold("Advanced", wanted=False)
    long.check("Simulate", name="Simulate a second crowd")
    first, second = (np.array(you.ask(f"figures(settings.crowds[{index}])")) for index in (0, 1))
    expect(np.linalg.norm(first[:, None] - second, axis=2).min() > 0.3, "People of two crowds overlap")
    you.unfold("Direct")
    pick(you, most_alone(you, first, second)[0])
    you.expect("settings.crowd_index == 0")
    x, y = screen.middle(you.find("4. Simulate", title=True))
    you.click_at((x, y + 57))  # the list's second row
    you.expect("settings.crowd_index == 1")
    you.click_at((you.sidebar[2] - 46, y + 50))  # the minus
    you.expect("settings.crowds.keys() == ['Crowd 1'] and 'Crowd 2 Preview' not in bpy.data.objects")
    pick_nobody(you)


def bake(you: Animator, long: LongSteps) -> None:
    you.work_in("5. Bake")
    pawns = np.array(you.ask("figures(crowd)"))
    long.check("Bake", stop_after=2)
    characters = np.array(you.ask("figures(crowd)"))
    expect(np.linalg.norm(pawns[:, None] - characters, axis=2).min(axis=1).max() < 0.3, "A pawn has no character")
    you.ask("look_down((-3, -1, 0), 15, 68)")
    you.rest()
    you.photograph("step-bake")
    you.ask(OVERVIEW)


def render_characters(you: Animator, long: LongSteps) -> None:
    you.work_in("6. Render")
    render(you, "step-render", percentage=75)


def _give_role(you: Animator, button: str, role: str) -> None:
    before = you.ask("contents()")
    you.click(button)
    you.expect(f"bpy.context.view_layer.objects.active.passerby.role == {role!r}")
    check_undo(you, button, before)


def _samples(you: Animator) -> Floats:
    return np.array(you.ask("[vertex.co[:2] for vertex in crowd.preview.data.vertices]"))


def _speed(you: Animator) -> float:
    """The median way from one sample to the next, in the second half of the shot."""
    late = np.array(you.ask("[each.value for each in crowd.preview.data.attributes['time'].data]"))[1:] > 2.5
    return float(np.median(np.linalg.norm(np.diff(_samples(you), axis=0), axis=1)[late]))


STEPS = (open_plaza, mark, simulate, key_rate_and_pace, direct, add_a_crowd, bake, direct, render_characters)
