"""A damaged style, advisor or file of parameters is read or refused by name, without a crash or a warning."""

import io
from pathlib import Path

import numpy as np
import pytest
from damage import damaged_arrays, damaged_bytes, damaged_json
from hypothesis import example, given

from passerby.vendor_core.crowd_space.advisor_file import read_advisor
from passerby.vendor_core.crowd_space.parameters import read_parameters
from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.learn.style_file import read_style

pytestmark = pytest.mark.filterwarnings("error")
STORED = Path(__file__).parents[1] / "stored"
STYLE, ADVISOR = (
    dict(np.load(io.BytesIO((STORED / name).read_bytes()))) for name in ("format-2.style", "format-1.advisor")
)
FIGURES, PARAMETERS = STYLE["figures"].tobytes(), (STORED / "format-1.parameters.json").read_bytes()


def with_figures(figures):
    return STYLE | {"figures": np.frombuffer(figures, np.uint8)}


def read_or_refused(read, path, content):
    with path.open("wb") as file:
        np.savez(file, **content) if isinstance(content, dict) else file.write(content)
    try:
        return read(path)
    except PasserbyError as error:
        assert path.name in str(error)


@given(damaged_arrays(STYLE) | damaged_json(FIGURES).map(with_figures))
@example(STYLE | {"offsets": np.array([0, 10**12])})
@example(with_figures(b"[" * 100_000))
@example(with_figures(FIGURES.replace(b'"density": ', b'"density": 1' + b"0" * 400 + b', "was": ')))
@example(with_figures(FIGURES.replace(b'"density": ', b'"density": [1], "was": ')))
@example(with_figures(FIGURES.replace(b'"shape": ', b'"shape": [], "was": ')))
def test_a_style(tmp_path_factory, arrays):
    if style := read_or_refused(read_style, tmp_path_factory.getbasetemp() / "damaged.style", arrays):
        assert style.place.ground.shape.area > 0 and np.isfinite(style.examples.xy).all()


@given(damaged_arrays(ADVISOR) | damaged_bytes((STORED / "format-1.advisor").read_bytes()))
@example(ADVISOR | {"layer0": np.full(ADVISOR["layer0"].shape, 1e300)})
@example(ADVISOR | {"depth": np.atleast_3d(ADVISOR["depth"])})
def test_an_advisor(tmp_path_factory, content):
    if advisor := read_or_refused(read_advisor, tmp_path_factory.getbasetemp() / "damaged.advisor", content):
        assert np.isfinite(advisor.centres).all()


@given(damaged_json(PARAMETERS) | damaged_bytes(PARAMETERS))
def test_parameters(tmp_path_factory, content):
    if fitted := read_or_refused(read_parameters, tmp_path_factory.getbasetemp() / "damaged.json", content):
        assert all(isinstance(values, dict) for values in fitted.values())


@pytest.mark.parametrize(("read", "size"), [(read_style, 2**30), (read_advisor, 2**30), (read_parameters, 2**20)])
def test_too_large_a_file_is_refused_unread(tmp_path, read, size):
    with (tmp_path / "large").open("wb") as file:
        file.truncate(size + 1)
    with pytest.raises(PasserbyError, match="large is larger than"):
        read(tmp_path / "large")
