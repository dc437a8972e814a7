import numpy as np
import pytest
from damage import damaged_bytes
from hypothesis import given
from hypothesis import strategies as st

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.tracks.homography import read_homography

MATRIX = np.array([[0.028, 0.002, -4.669], [0.0008, 0.025, -1205.5], [3.4e-05, 0, 1]])
PLAIN = "\n".join(" ".join(map(str, row)) for row in MATRIX.tolist())


@pytest.mark.parametrize(
    "text",
    [
        PLAIN.replace(" ", ","),
        PLAIN.replace(" ", ";").replace(".", ","),
        PLAIN.replace(".", ",").replace("-4", "−4").replace("1205", "1.205"),
        "Camera 2, 31 May\nx,y,w\n" + PLAIN.replace("\n", "  a remark\n\n") + " # the last row\nTotal 1 2 3",
        '"' + PLAIN.replace(".", ",").replace(" ", '","').replace("\n", '"\n"') + '"',
        str(MATRIX.tolist()),
        f'{{"homography": {MATRIX.tolist()}}}',
        f"H1 = np.{MATRIX!r}",
        f"H = [{PLAIN.replace(chr(10), '; ')}];",
        f"%YAML:1.0\nH: !!opencv-matrix\n  rows: 3\n  cols: 3\n  dt: d\n  data: {MATRIX.ravel().tolist()}",
        f"<H><rows>3</rows><cols>3</cols><data>\n{PLAIN}</data></H>",
    ],
    ids=lambda text: "",
)
def test_a_matrix_as_people_and_programs_write_it(tmp_path, text):
    (tmp_path / "H.txt").write_text(text, encoding="utf-16")
    np.testing.assert_allclose(read_homography(tmp_path / "H.txt"), MATRIX)


@given(
    st.lists(st.floats(-0.3, 0.3), min_size=9, max_size=9),
    st.sampled_from([(" ", "."), (",", "."), (", ", "."), (";", ","), ("\t", ",")]),
    st.sampled_from(["r", ".17e"]),
)
def test_any_matrix_comes_back_exactly(tmp_path_factory, values, marks, form):
    path, matrix = tmp_path_factory.getbasetemp() / "any.txt", np.eye(3) + np.reshape(values, (3, 3))
    cells = [[repr(value) if form == "r" else format(value, form) for value in row] for row in matrix.tolist()]
    path.write_text("\n".join(marks[0].join(cell.replace(".", marks[1]) for cell in row) for row in cells))
    assert read_homography(path).tolist() == matrix.tolist()


@pytest.mark.filterwarnings("error")
@given(damaged_bytes(PLAIN.encode()))
def test_a_damaged_matrix_is_usable_or_refused(tmp_path_factory, data):
    (path := tmp_path_factory.getbasetemp() / "damaged.txt").write_bytes(data)
    try:
        assert np.isfinite(np.linalg.inv(read_homography(path))).all()
    except PasserbyError as error:
        assert path.name in str(error)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN.replace("0.025", "NaN"), "line 2, 'NaN' is not a number"),
        (PLAIN + "\n0 0 1", "three rows of three"),
        ("1 2 3\n2 4 6\n0 0 1", "cannot be inverted"),
        ("1e999 0 0\n0 1 0\n0 0 1", "cannot be inverted"),
    ],
)
def test_a_bad_matrix_is_named(tmp_path, text, message):
    (tmp_path / "H.txt").write_text(text)
    with pytest.raises(PasserbyError, match=f"H.txt.*{message}"):
        read_homography(tmp_path / "H.txt")
