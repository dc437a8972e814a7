"""From the sample video to a render of billboards over its plate."""

from pathlib import Path

import numpy as np

from . import screen
from .animator import Animator
from .blender import expect
from .long_steps import LongSteps, check_undo
from .rendering import render

GROUND_POINTS = ((-5, 0), (5, 2), (6, -6), (-1, -7))  # m, all in the sample's picture
FOUNTAIN = 0, 2, 2.7  # its middle and radius, in metres


def open_footage(you: Animator, long: LongSteps) -> None:
    you.work_in("1. Footage")
    long.check("Open Sample Video")
    you.expect("settings.video.calibration and scene.camera == settings.video.camera")


def calibrate(you: Animator, long: LongSteps) -> None:
    """Open the same movie as anyone's own, and find the sample's camera again from four clicks."""
    eye = you.ask("list(scene.camera.location)")
    clicks = [you.on_screen((x, y, 0)) for x, y in GROUND_POINTS]
    movie = Path(you.ask("settings.video.clip.filepath"))
    you.rest()
    you.press("ctrl+z", "a", "Delete")
    you.expect("not scene.objects")
    you.click("Open Video")
    you.browse_to(movie)
    you.confirm("Open Video")
    you.until("not running() and settings.video.clip is not None")
    you.choose("Walking People", "Ground Points")
    for number, (click, position) in enumerate(zip(clicks, GROUND_POINTS, strict=True), 1):
        you.click("Add Mark")
        you.click_at(click)
        you.until(f"len(settings.video.points) == {number} and not running()")
        # The new row stands just above the button.
        you.click_at((you.sidebar[0] + 80, screen.middle(you.find("Add Mark"))[1] - 23))
        you.write(str(position[0]), then="Tab")
        you.write(str(position[1]))
    long.check("Calibrate")
    error = np.linalg.norm(np.subtract(you.ask("list(scene.camera.location)"), eye))
    expect(error < 0.5, f"Four clicks put the camera {error:.2f} m from the true one")
    you.rest()
    you.photograph("step-calibrate")


def track(you: Animator, long: LongSteps) -> None:
    you.unfold("Calibration", wanted=False)
    long.check("Track Everyone", stop_after=3)
    you.expect("15 <= len(settings.footage.objects) <= 30")
    you.unfold("Key and Correct")
    you.rest()
    you.photograph("step-footage")
    people, before = you.ask("len(settings.footage.objects)"), you.ask("contents()")
    you.click("New Person")
    you.click_at(you.on_screen((3, -4, 0)))
    you.until(f"not running() and len(settings.footage.objects) == {people + 1}")
    you.expect("(bpy.context.view_layer.objects.active.location - Vector((3, -4, 0))).length < 0.2")
    check_undo(you, "New Person", before)
    you.click("Delete")
    you.expect(f"len(settings.footage.objects) == {people}")
    you.unfold("Key and Correct", wanted=False)


def learn(you: Animator, long: LongSteps) -> None:
    you.work_in("2. Style")
    long.check("Learn from Footage")
    you.expect("settings.style in settings.styles")


def mark(you: Animator, long: LongSteps) -> None:
    """A rough shape over the fountain, and ways in and out beyond the picture."""
    x, y, radius = FOUNTAIN
    you.add("Mesh", "Cylinder", s=radius, s_z=0.56 / radius, g_x=x, g_y=y)
    you.work_in("3. Set")
    before = you.ask("contents()")
    you.click("Obstacle")
    you.expect("scene.objects['Cylinder'].passerby.role == 'OBSTACLE'")
    check_undo(you, "Obstacle", before)
    you.ask("setattr(scene.objects['Cylinder'], 'display_type', 'WIRE')")
    you.click("Mark Frame Edges")
    you.find("Ready to simulate.")


def simulate(you: Animator, long: LongSteps) -> None:
    you.work_in("4. Simulate")
    long.check("Simulate", name="Simulate by examples")
    you.expect("len(crowd.preview.data.vertices) > 1000")
    you.work_in("2. Style", "Compare")
    long.check("Compare with Footage")
    you.expect("settings.comparison.size[0] > 0")
    you.rest()
    you.photograph("step-style")
    you.rest()
    you.press("ctrl+z", "ctrl+z")
    you.expect("not settings.comparison and not (crowd and crowd.preview)")


def spray(you: Animator, long: LongSteps) -> None:
    (clips := you.folder / "clips").mkdir(exist_ok=True)

    def cut() -> None:
        you.click("Cut Clips")
        you.browse_to(clips)
        you.confirm("Cut Clips")

    you.work_in("1. Footage", "Billboard Clips")
    long.check("Cut Clips", cut, stop_after=3)
    you.expect("len(settings.billboards.clips) >= 3")
    you.work_in("4. Simulate", "Crowd Tubes")
    before, spots = you.ask("contents()"), [you.on_screen((x, y, 0)) for x, y in ((-3, -3), (3, -4), (5, 0), (0, -7))]
    with long.timed("Spray, with six clicks"):
        you.click("Spray")
        you.wait_to_see("Click: spray")
        for number, spot in enumerate(spots, 1):
            you.click_at(spot)
            you.until(f"len(settings.billboards.tubes) == {5 * number}", 120)
        you.press("BackSpace")
        you.until("len(settings.billboards.tubes) == 15")
        x, y = you.ask("[(tube.x, tube.y) for tube in settings.billboards.tubes if tube.kept][0]")
        you.click_at(you.on_screen((x, y, 0)), held="ctrl")
        you.until("sum(tube.pinned for tube in settings.billboards.tubes) == 1")
        you.click_at(spots[-1])
        you.until("len(settings.billboards.tubes) == 20")
    you.point_at(you.on_screen((1, -5, 0)))
    you.photograph("step-spray")
    you.press("Escape")
    you.expect("not running() and any(tube.kept for tube in settings.billboards.tubes)")
    check_undo(you, "Spray", before)
    long.check("Fill")
    you.click("Paths")


def bake_billboards(you: Animator, long: LongSteps) -> None:
    you.work_in("5. Bake")
    long.check("Bake", name="Bake billboards")
    you.expect("crowd.bake.form == 'BILLBOARDS' and len(crowd.bake.collection.all_objects) > 10")
    you.work_in("6. Render")
    you.click("Composite over Plate")
    you.expect("scene.objects['Cylinder'].is_shadow_catcher")
    render(you)


STEPS = (open_footage, calibrate, track, learn, mark, simulate, spray, bake_billboards)
