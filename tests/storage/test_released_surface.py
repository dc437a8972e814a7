"""What scripts and saved files rely on: `tests/stored/released.txt` may gain lines, but never lose one."""

import argparse
import importlib
import inspect
import pkgutil

import bpy

from passerby.cli import commands

CALLED = {
    "tracks": "Tracks Track read_tracks ReadOptions write_tracks",
    "stage": "Stage Region Agent Pivot Zone Mover GuideCurve read_stage",
    "learn": "learn_style built_in_style read_style write_style rescale_tracks",
    "simulation": "simulate Settings extend_crowd",
    "evaluation": "compare",
    "clips": "read_library",
    "tubes": "Anchor Rules fill solve",
    "crowd_space": "advise fit_model infer_scenario measure_entropy rank_models read_advisor",
    "estimation": "clean_tracks",
    "prediction": "predict",
}
FOR_THE_WINDOW = ("filter_", "check_existing", "style_menu")
READ = {"tracks": "Tracks Track Reading", "simulation": "Simulation", "errors": "PasserbyError"}
# What the documented functions return.
RETURNED = {
    "learn_style": "name summary",
    "compare": "table",
    "read_library": "clips",
    "solve": "summary kept tracks",
    "advise": "ranking",
    "fit_model": "parameters",
    "infer_scenario": "tracks",
    "clean_tracks": "tracks summary",
    "predict": "at",
}


def properties(owner, struct, stored):
    """Blender saves an enum's number, and does not save a default, so in stored data those are promised too."""
    for each in struct.properties:
        name, vector = f"{owner}.{each.identifier}", getattr(each, "array_length", 0)
        if not each.is_runtime or each.identifier.startswith(FOR_THE_WINDOW) or each.identifier.endswith("_field"):
            continue
        yield f"{name}: {each.type}" + (f"[{vector}]" if vector else "")
        if each.type == "ENUM":
            yield from (f"{name} {item.identifier}" + f" is {item.value}" * stored for item in each.enum_items)
        if each.type in ("POINTER", "COLLECTION"):
            yield from properties(name, each.fixed_type, stored) if stored and each.fixed_type.base.name != "ID" else ()
        elif stored and not vector:
            yield f"{name} = {round(each.default, 5) if each.type == 'FLOAT' else each.default!r}"


def in_blender():
    for kind in (bpy.types.Scene, bpy.types.Object):
        yield from properties(f"{kind.__name__}.passerby", kind.bl_rna.properties["passerby"].fixed_type, True)
    for name in dir(bpy.ops.passerby):
        yield f"ops.{name}"
        yield from properties(f"ops.{name}", getattr(bpy.ops.passerby, name).get_rna_type(), False)


def on_the_command_line():
    for found in pkgutil.iter_modules(commands.__path__):
        parser = argparse.ArgumentParser(add_help=False)
        importlib.import_module(f"{commands.__name__}.{found.name}").add_arguments(parser)
        for place, action in enumerate(parser._get_positional_actions(), 1):
            yield f"passerby {found.name} takes argument {place}"
            yield from [f"passerby {found.name} needs no argument {place}"] if action.nargs in ("?", "*") else ()
        for action in parser._get_optional_actions():
            for flag in (f"passerby {found.name} {flag}" for flag in action.option_strings):
                values = action.choices or ["X"] if action.nargs != 0 else [""]
                yield from (f"{flag} {value}".rstrip() for value in values)
                yield from () if action.required else [f"{flag} is optional"]


def calls(name, function):
    """Each way to call it: with its arguments in their order, as far as any optional one; and by keyword."""
    parameters = inspect.signature(function).parameters.values()
    ordered = [each.name for each in parameters if each.kind != each.KEYWORD_ONLY]
    for count in range(sum(each.default is each.empty for each in parameters), len(ordered) + 1):
        yield f"{name}({', '.join(ordered[:count])})"
    yield from (f"{name}(…, {each.name}=)" for each in parameters if each.kind == each.KEYWORD_ONLY)


def members(kind):
    return {name for name in (*dir(kind), *getattr(kind, "__dataclass_fields__", ())) if name[0] != "_"}


def named(table):
    for package, names in table.items():
        module = importlib.import_module(f"passerby.vendor_core.{package}")
        yield from ((f"{package}.{name}", getattr(module, name)) for name in names.split())


def in_python():
    for name, function in named(CALLED):
        yield from calls(name, function)
        if wanted := RETURNED.get(function.__name__):
            kind = inspect.signature(function, eval_str=True).return_annotation
            yield from (f"{name}(…).{member}" for member in sorted(members(kind) & set(wanted.split())))
    for name, kind in named(READ):
        yield from (name, *(f"{name}.{member}" for member in sorted(members(kind) - members(Exception))))


def surface():
    return [*in_blender(), *on_the_command_line(), *in_python()]


def test_nothing_that_was_released_is_gone_or_changed(scene, root):
    released, now = (root / "tests/stored/released.txt").read_text(encoding="utf-8").splitlines(), set(surface())
    assert len(released) > 900
    assert [line for line in released if line not in now] == []
