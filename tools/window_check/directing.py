"""Directing single people of the scene's crowd, as pawns or as baked characters."""

from collections.abc import Callable

import numpy as np

from ...vendor_core.arrays import Floats
from . import screen
from .animator import Animator
from .blender import expect
from .long_steps import LongSteps, check_undo

FRAME = 24
NEAR = 0.3  # m within which someone is where they were put
STEPS_DRAWN = 22  # the length of the drawn path, in the person's own tenths of a second
BEHIND = 1.2  # m back along their path, to which someone is moved


def direct(you: Animator, long: LongSteps) -> None:
    baked = you.ask("bool(crowd.bake.collection)")
    you.go_to_frame(FRAME)
    you.work_in("4. Simulate", "Direct")
    simulated, (first, second) = _places(you), most_alone(you, _places(you))[:2]

    def check(label: str, begin: Callable[[], None] | None = None) -> None:
        long.check(label, begin, name=f"{label}, {'baked' if baked else 'as pawns'}")

    person = pick(you, first)
    path = np.array(you.ask(f"path_of({person!r})[0]"))
    spot = path[np.argmin(np.abs(np.linalg.norm(path - first, axis=1) - BEHIND))]
    _give_up(you, "Move")

    def move() -> None:
        you.click("Move")
        you.click_at(you.on_screen(tuple(spot.tolist())))

    check("Move", move)
    expect(_is_taken(you, spot) and not _is_taken(you, first), "Move did not put the person where the click was")

    step = np.median(np.diff(path, axis=0), axis=0)
    goal = spot + STEPS_DRAWN * (step + np.array([-step[1], step[0], 0])) / np.sqrt(2)

    def draw() -> None:
        you.click("Draw Path")
        you.click_at(you.on_screen(tuple(second.tolist())))
        you.press("BackSpace")
        you.drag([you.on_screen(tuple(point)) for point in np.linspace(spot, goal, 4)[1:].tolist()])
        you.press("shift+Return")

    check("Draw Path", draw)
    end = you.ask(f"path_of({person!r})[0][-1]")
    expect(np.linalg.norm(end - goal) < NEAR, "The person does not stand at the end of the drawn path")

    other = pick(you, min(_places(you), key=lambda place: float(np.linalg.norm(place - second))))
    place = np.array(you.ask(f"path_of({other!r})[1]"))
    check("Lock")
    check("Recast")

    def retime() -> None:
        you.click("Retime")
        you.enter_in_dialog("Delay", 1)
        you.press("o")  # for OK

    check("Retime", retime)
    you.go_to_frame(FRAME + round(you.ask("scene.render.fps")))
    expect(_is_taken(you, place), "A second's delay did not bring the person a second later")
    you.go_to_frame(FRAME)
    count = len(_places(you))
    check("Remove")
    expect(len(_places(you)) == count - 1, "Remove did not take one person out of the view")

    you.click(f"{person}: locked")
    you.expect(f"crowd.person == {person!r}")
    if baked:
        you.ask(f"look_down({(spot + np.array([2, 1, 0])).tolist()}, 14, 58)")
        you.rest()
        you.photograph("step-direct")
    else:
        edited = you.ask(f"path_of({person!r})[0]")
        you.enter("Seed", 1)
        long.check("Simulate", name="Simulate, with edits")
        expect(np.allclose(you.ask(f"path_of({person!r})[0]"), edited, atol=1e-3), "Simulating lost a drawn path")
        you.rest()
        you.press("ctrl+z", "ctrl+z")
    check("Reset", lambda: you.click_at((you.sidebar[2] - 58, screen.middle(you.find(f"{other}: removed"))[1])))
    you.expect(f"crowd.edits.keys() == [{person!r}]")
    check("Clear Edits")
    expect(all(_is_taken(you, place) for place in simulated), "Clear Edits did not bring the simulated crowd back")
    pick_nobody(you)


def _places(you: Animator) -> Floats:
    return np.array(you.ask("figures(crowd)"))


def _is_taken(you: Animator, place: Floats) -> bool:
    return bool(np.linalg.norm((_places(you) - place)[:, :2], axis=1).min() < NEAR)


def most_alone(you: Animator, places: Floats, *others: Floats) -> Floats:
    """Those of the places that are well inside the view, by how far from all others they look."""
    everyone = np.array(you.ask(f"[on_screen(place) for place in {np.vstack([places, *others]).tolist()}]"))
    pixels = everyone[: len(places)]
    left, top, _, bottom = you.ask("box(view())")
    inside = ((pixels > [left + 200, top + 300]) & (pixels < [you.sidebar[0] - 120, bottom - 200])).all(axis=1)
    room = np.sort(np.linalg.norm(pixels[:, None] - everyone, axis=2), axis=1)[:, 1]
    return places[inside][np.argsort(-room[inside])]


def pick(you: Animator, place: Floats) -> str:
    before = you.ask("contents()")
    picked = you.ask("crowd.person")
    you.click(f"Person {picked}" if picked else "Pick Person")
    you.click_at(you.on_screen((float(place[0]), float(place[1]), float(place[2]) + 1)))
    you.until("not running()")
    person = you.ask("crowd.person")
    expect(np.linalg.norm(you.ask(f"path_of({person!r})[1]") - place) < NEAR, "A click picked someone else")
    check_undo(you, "Pick Person", before)
    return person


def pick_nobody(you: Animator) -> None:
    you.click_at((you.sidebar[2] - 52, screen.middle(you.find(f"Person {you.ask('crowd.person')}"))[1]))
    you.find("Pick Person")


def _give_up(you: Animator, tool: str) -> None:
    before = you.ask("contents()")
    you.click(tool)
    you.wait_to_see("Esc: cancel")
    you.press("Escape")
    expect(not you.ask("running()") and you.ask("contents()") == before, f"Esc did not cancel {tool}")
