"""The looks that a crowd's settings ask for."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any

import bpy

from ...vendor_core.errors import PasserbyError
from ...vendor_core.motion.casting import characters_asked
from ...vendor_core.motion.clips import Clip, Role
from ...vendor_core.motion.figure.rig import built_in_body
from ...vendor_core.motion.repertoire import Repertoire, build_repertoire
from ...vendor_core.motion.retarget import retarget
from ...vendor_core.motion.skeleton import Body
from ...vendor_core.progress import Progress, silent
from ...vendor_core.tracks import Tracks
from ..scene.rigs import read_character, read_performer
from ..steps import Steps, background
from .figures import built_in_looks
from .looks import Look
from .own_looks import own_look

Library = Sequence[tuple[Body, Clip]]


def gather_looks(scene: bpy.types.Scene, settings: Any, tracks: Tracks) -> Steps[list[Look]]:
    """A character of weight 0 is left out, unless someone asks for it by name."""
    metres, asked = scene.unit_settings.scale_length, set(characters_asked(tracks))
    library = yield from _library(scene, settings.clips)
    looks = []
    for character in (each for each in settings.characters if each.weight > 0 or _names(each) & asked):
        if character.rig is None:
            raise PasserbyError(
                f'The armature of the character "{character.name}" was deleted: remove it from the list'
            )
        uses = _in_use(character.actions)
        fit = yield from read_character(scene, character.rig, [(use.action, use.fps) for use in uses], character.height)
        work = partial(_repertoire, character.rig.name, fit.body, _with_roles(fit.clips, uses), library)
        repertoire = yield from background(work)
        look = own_look(character.rig, character.weight, fit.matrix, repertoire, metres, settings.vary_colours)
        looks.append(replace(look, names=_names(character)))
    if settings.built_in_weight > 0 or not any(look.weight for look in looks):
        repertoires = yield from background(lambda _: _built_in(tuple(library)))
        looks += built_in_looks(repertoires, settings.built_in_weight or 1.0, metres, settings.vary_colours)
    return looks


def uncast(settings: Any, tracks: Tracks) -> str:
    """A remark on the characters that people ask for and the crowd lacks. Those people are cast as usual."""
    unknown = sorted(set(characters_asked(tracks)) - {""}.union(*map(_names, settings.characters)))
    others = f", nor {len(unknown) - 1} other names" * (len(unknown) > 1)
    return f'No character is called "{unknown[0]}"{others}' if unknown else ""


def _names(character: Any) -> frozenset[str]:
    """The one that it was listed under, and its armature's, which the panel shows. They differ after a rename."""
    return frozenset([character.name, character.rig.name if character.rig else ""]) - {""}


def _in_use(uses: Iterable[Any]) -> list[Any]:
    return [use for use in uses if use.action is not None and use.role != Role.NONE]


def _with_roles(clips: list[Clip], uses: list[Any]) -> list[Clip]:
    return [replace(clip, role=Role(use.role)) for clip, use in zip(clips, uses, strict=True)]


def _library(scene: bpy.types.Scene, clips: Iterable[Any]) -> Steps[Library]:
    by_rig: dict[bpy.types.Object, list[Any]] = {}
    for use in _in_use(clips):
        if use.rig is None:
            raise PasserbyError(f'The armature of the clip "{use.name}" was deleted: remove it from the list')
        by_rig.setdefault(use.rig, []).append(use)
    library = []
    for rig, uses in by_rig.items():
        fit = yield from read_performer(scene, rig, [(use.action, use.fps) for use in uses])
        library += [(fit.body, clip) for clip in _with_roles(fit.clips, uses)]
    return library


@lru_cache(maxsize=1)
def _built_in(library: Library) -> dict[bool, Repertoire]:
    return {
        female: _repertoire("Built-in", built_in_body(female), [], library, silent, 1.0 if female else -1.0)
        for female in (False, True)
    }


def _repertoire(
    name: str, body: Body, own: list[Clip], library: Library, _: Progress, manner: float = 0.0
) -> Repertoire:
    """For each role a humanoid takes the shared clips if there are any, and else its own."""
    shared = [retarget(clip, source, body) for source, clip in library] if body.humanoid else []
    roles = {clip.role for clip in shared}
    return build_repertoire(name, body, shared + [clip for clip in own if clip.role not in roles], manner)
