"""Long work stops at any moment, and undoes, leaving the scene as it was."""

import itertools
import threading
import time

import bpy
import pytest

from passerby.crowd_addon import live, steps
from passerby.crowd_addon.bake.crowd import bake_crowd
from passerby.crowd_addon.operators import base
from passerby.crowd_addon.scene.crowds import active_crowd, ensure_crowd
from passerby.crowd_addon.scene.datablocks import KINDS
from passerby.crowd_addon.scene.rekeying import clean_objects
from passerby.crowd_addon.scene.simulating import simulate_crowd
from passerby.crowd_addon.scene.styles import learn_from_footage
from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.tracks import write_tracks
from scenarios import synthetic_street


def contents():
    """Which data there is, and the add-on's settings down to the last value."""

    def values(held):
        if isinstance(held, bpy.types.PropertyGroup):
            return {prop.identifier: values(getattr(held, prop.identifier)) for prop in held.bl_rna.properties[1:]}
        if isinstance(held, bpy.types.ID):
            return held.name
        return [values(item) for item in held] if hasattr(held, "__len__") and not isinstance(held, str) else held

    data = {kind: sorted(getattr(bpy.data, kind).keys()) for kind in KINDS}
    marks = {obj.name: (obj.passerby.role, obj.hide_viewport) for obj in bpy.context.scene.objects}
    return data, marks, values(bpy.context.scene.passerby)


def complete(task):
    while not task.advance():
        time.sleep(0.001)
    return task.result


@pytest.fixture
def street(scene, tmp_path):
    """A file of tracks, for a short shot of a few people where they were filmed."""
    write_tracks(synthetic_street(6), tmp_path / "Street.csv")
    scene.frame_end, crowd = 6, ensure_crowd(scene)
    crowd.place, crowd.population, crowd.count, crowd.model = "FILMED", "COUNT", 2, "ORCA"
    return str(tmp_path / "Street.csv")


def test_stopping_does_not_wait_for_a_thread_and_the_next_task_does(scene, inventory):
    inside, compiled, order = threading.Event(), threading.Event(), []

    def compiling(progress):
        inside.set()
        compiled.wait(30)
        order.append("compiled")
        progress(0.5, "Stepping")
        order.append("went on")

    def work(function):
        bpy.data.meshes.new("Half Made")
        return (yield from steps.background(function))

    before, task = inventory(), live.Task(lambda: work(compiling), "Simulate")
    while not inside.wait(0.001):
        task.advance()
    task.stop()
    assert not order and inventory() == before

    following = live.Task(lambda: work(lambda _: order.append("next") or 7), "Bake")
    assert not following.advance() and "stopped" in following.status[1]
    compiled.set()
    assert complete(following) == 7 and order == ["compiled", "next"]


def test_a_task_says_so_while_it_compiles(scene):
    numba, said = pytest.importorskip("numba"), []

    def probe():
        pass

    @numba.extending.overload(probe)
    def while_compiling():
        said.append(task.status)
        return lambda: None

    def work(progress):
        progress(0.25, "Stepping")
        numba.njit(lambda: probe())()
        said.append(task.status)

    task = live.Task(lambda: steps.background(work), "Simulate")
    complete(task)
    assert said[0] == (0.25, live.COMPILING) and said[-1] == (0.25, "Stepping")


def test_a_failed_task_leaves_nothing(scene, inventory):
    def refuse(progress):
        raise PasserbyError("No way out")

    def work():
        bpy.data.meshes.new("Half Made")
        yield from steps.background(refuse)

    before = inventory()
    with pytest.raises(PasserbyError, match="No way out"):
        complete(live.Task(work, "Simulate"))
    assert inventory() == before


def test_a_script_s_long_operator_takes_one_snapshot(scene, street, monkeypatch):
    taken = []
    for module in (base, steps):
        monkeypatch.setattr(module, "Snapshot", lambda real=module.Snapshot: taken.append(1) or real())
    bpy.ops.passerby.import_tracks(filepath=street)
    assert len(taken) == 1


def test_the_main_steps_can_be_stopped_wherever_they_pause(scene, street):
    bpy.ops.passerby.import_tracks(filepath=street)
    works = (
        lambda: clean_objects(scene, None, "orca"),
        lambda: learn_from_footage(scene),
        lambda: simulate_crowd(scene),
        lambda: bake_crowd(scene, active_crowd(scene)),
    )

    def until(work, pauses):
        answer = None
        for _ in range(pauses):
            try:
                request = work.send(answer)
            except StopIteration:
                return
            answer = yield request
        work.close()
        raise PasserbyError("Stopped")

    for work in works:
        steps.run(work())  # so that there is an earlier result to lose
        before = contents()
        for pauses in itertools.count(1):
            try:
                steps.run(until(work(), pauses))
                break
            except PasserbyError:
                assert contents() == before, pauses
        assert pauses > 1


def test_the_main_operators_undo_and_redo(scene, street):
    bpy.ops.mesh.primitive_cube_add(location=(50, 50, 0))
    bpy.ops.ed.undo_push(message="Start")  # without a window, this is what switches undo on
    calls = {
        "mark": {"role": "OBSTACLE"},
        "import_tracks": {"filepath": street},
        "learn_style": {},
        "simulate": {},
        "bake": {},
        "clear_bake": {},
        "remove_style": {},
        "remove_crowd": {},
        "open_plaza": {},
    }
    for name, arguments in calls.items():
        before = contents()
        assert getattr(bpy.ops.passerby, name)("EXEC_DEFAULT", True, **arguments) == {"FINISHED"}
        after = contents()
        assert after != before, name
        bpy.ops.ed.undo()
        assert contents() == before, name
        bpy.ops.ed.redo()
        assert contents() == after, name
