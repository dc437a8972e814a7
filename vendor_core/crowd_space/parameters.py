"""Fitted parameters in files: JSON, with the values of each model under its name."""

import json
from collections.abc import Mapping
from pathlib import Path

from ..errors import PasserbyError
from ..files import PathLike, atomic_path, read_text
from ..json_text import parse_json

FORMAT_VERSION = 1
MAX_BYTES = 2**20


def read_parameters(path: PathLike) -> dict[str, dict[str, float]]:
    try:
        stored = parse_json(read_text(path, MAX_BYTES), Path(path).name)
        if stored["version"] > FORMAT_VERSION:
            raise PasserbyError(f"{Path(path).name} was made by a newer Passerby: update, or fit again")
        return {model: dict(values) for model, values in stored["parameters"].items()}
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        raise PasserbyError(f"{Path(path).name} holds no fitted parameters: make it with passerby entropy") from error


def write_parameters(parameters: Mapping[str, Mapping[str, float]], path: PathLike) -> None:
    with atomic_path(path) as temporary:
        temporary.write_text(json.dumps({"version": FORMAT_VERSION, "parameters": parameters}, indent=2) + "\n")
