"""What every registered operator, property and panel must have, whenever it was added."""

import re
from functools import partial
from types import SimpleNamespace

import bpy
import pytest

from passerby import crowd_addon
from passerby.crowd_addon.operators.marking import PASSERBY_OT_mark
from passerby.crowd_addon.panels.base import is_stale
from passerby.crowd_addon.properties.marks import ROLES
from passerby.crowd_addon.scene.crowds import ensure_crowd, load_tracks

# They write a file or open a window.
LEAVE_THE_SCENE = {"export_tracks", "save_style", "show_comparison"}
MEASURES = {
    "LENGTH": r"height|distance|gap|radius|width|within|margin|^[xyz]$|position|location",
    "TIME_ABSOLUTE": r"seconds|time|interval|duration|delay|stay|window|^start$|^end$",
    "ROTATION": r"angle|turn|heading",
    "VELOCITY": r"speed",
}
# A number that Blender has no unit for says in words what it counts.
IN_WORDS = r"a second|a minute|square metre|multiple|factor|times|relative|weight|pixel|nats|frame"


def registered(kind):
    found = [
        cls for module in crowd_addon._modules() for cls in getattr(module, "CLASSES", ()) if issubclass(cls, kind)
    ]
    assert found
    return found


def operator_of(cls):
    return getattr(bpy.ops.passerby, cls.bl_idname.removeprefix("passerby."))


def properties():
    """Each property with its owner's RNA, and a name for messages."""
    groups = [cls.bl_rna for cls in registered(bpy.types.PropertyGroup)]
    for rna in groups + [operator_of(cls).get_rna_type() for cls in registered(bpy.types.Operator)]:
        for prop in rna.properties:
            if prop.identifier != "rna_type" and (prop.identifier != "name" or rna not in groups):
                yield rna, prop, f"{rna.identifier}.{prop.identifier}"


def test_every_operator_has_a_description_and_undoes(scene):
    operators = registered(bpy.types.Operator)
    assert {cls.bl_idname for cls in operators} == {f"passerby.{name}" for name in dir(bpy.ops.passerby)}
    for cls in operators:
        description = operator_of(cls).get_rna_type().description
        assert len(description.split()) >= 3 and "\n" not in description and not description.endswith("."), cls
        assert ("UNDO" in cls.bl_options) != (cls.bl_idname.removeprefix("passerby.") in LEAVE_THE_SCENE), cls


@pytest.mark.parametrize("state", ["empty", "crowd", "editing"])
def test_a_disabled_button_says_why(scene, state):
    if state != "empty":
        ensure_crowd(scene)
        bpy.ops.mesh.primitive_plane_add(enter_editmode=state == "editing")
    disabled = [cls for cls in registered(bpy.types.Operator) if not operator_of(cls).poll()]
    assert len(disabled) > 10
    for cls in disabled:
        with pytest.raises(RuntimeError, match=r"poll\(\) [A-Z]\S* \S+ \S+"):  # Blender's own is "failed, context ..."
            operator_of(cls)()


def test_every_property_and_choice_has_a_tooltip(scene):
    bare = [name for _, prop, name in properties() if not prop.description]
    for _, prop, name in properties():
        bare += [f"{name}.{item.identifier}" for item in getattr(prop, "enum_items", ()) if not item.description]
    assert not bare


def test_a_role_s_button_explains_that_role(scene):
    tips = {role[2]: PASSERBY_OT_mark.description(bpy.context, SimpleNamespace(role=role[0])) for role in ROLES}
    assert all(tip.endswith(meaning) for meaning, tip in tips.items()) and len(set(tips.values())) == len(ROLES)


def test_a_bake_is_out_of_date_after_simulating_again_but_not_after_an_edit(scene):
    scene.frame_end, crowd = 6, ensure_crowd(scene)
    crowd.place, crowd.population, crowd.count = "FILMED", "COUNT", 2
    for step, stale in (("simulate", False), ("bake", False), ("simulate", True), ("bake", False)):
        getattr(bpy.ops.passerby, step)()
        assert is_stale(crowd) == stale, step
    bpy.ops.passerby.recast_person(person=load_tracks(scene, crowd)[0].ids[0])
    assert crowd.person and not is_stale(crowd)
    bpy.ops.passerby.pick_person(person="")
    assert not crowd.person


def test_every_number_has_a_unit(scene):
    wrong = []
    for rna, prop, name in properties():
        if prop.type != "FLOAT" or prop.is_hidden:
            continue
        shown = rna.properties.get(f"{prop.identifier}_field", prop)
        if shown != prop:
            right = "metres" in prop.description and shown.unit in {"LENGTH", "VELOCITY"}
        elif prop.subtype in {"FACTOR", "PERCENTAGE"}:
            right = prop.hard_min >= 0 and prop.hard_max < 1000
        elif prop.unit != "NONE":
            right = "(" not in prop.name and not (prop.unit == "LENGTH" and "in metres" in prop.description)
        else:
            measure = (
                any(re.search(words, prop.identifier) for words in MEASURES.values()) and "Factor" not in prop.name
            )
            right = not measure and re.search(IN_WORDS, prop.description, re.IGNORECASE)
        wrong += [] if right else [name]
    assert not wrong


def test_fields_follow_the_unit_scale_while_metres_are_stored(scene):
    settings = scene.passerby.billboards
    scene.unit_settings.scale_length = 0.01
    assert (settings.gap, settings.gap_field) == pytest.approx((0.6, 60))
    settings.gap_field = 80
    scene.unit_settings.scale_length = 1
    assert (settings.gap, settings.gap_field) == pytest.approx((0.8, 0.8))
    settings.gap_field = -1
    assert settings.gap == pytest.approx(0.05)


class Sheet:
    """Blender lays panels out only in a window. This notes what one asks for, and has Blender vouch for each name."""

    def __init__(self):
        self.fields, self.buttons = [], []

    def prop(self, data, name, **_):
        assert f"{name}_field" not in data.bl_rna.properties, "show the field that has the scene's units"
        self.fields.append(data.bl_rna.properties[name])

    def operator(self, idname, *_, **__):
        group, name = idname.split(".")
        self.buttons.append(getattr(getattr(bpy.ops, group), name).get_rna_type())
        return SimpleNamespace()

    def panel(self, _, default_closed=False):
        return self, None if default_closed else self

    def __getattr__(self, name):
        assert name in bpy.types.UILayout.bl_rna.functions
        return partial(self._call, name)

    def _call(self, name, /, *_, icon="NONE", **__):
        assert icon in bpy.types.UILayout.bl_rna.functions["label"].parameters["icon"].enum_items
        return self


@pytest.mark.parametrize("sample", [False, True])
def test_every_panel_draws_and_keeps_its_advanced_settings_folded(scene, sample):
    if sample:
        bpy.ops.passerby.open_plaza()
    panels = {cls.__name__: cls for cls in registered(bpy.types.Panel)}

    def folded(cls):
        parent = panels.get(getattr(cls, "bl_parent_id", ""))
        return "DEFAULT_CLOSED" in getattr(cls, "bl_options", ()) or (parent is not None and folded(parent))

    area = next(area for area in bpy.context.screen.areas if area.type == "VIEW_3D")
    with bpy.context.temp_override(area=area, region=next(region for region in area.regions if region.type == "UI")):
        for cls in panels.values():
            assert folded(cls) or not re.search("Advanced|Details|Rules|Settings", cls.bl_label), cls
            if not hasattr(cls, "poll") or cls.poll(bpy.context):
                cls.draw(SimpleNamespace(layout=(sheet := Sheet())), bpy.context)
                assert folded(cls) or len(sheet.fields) <= 6, cls
