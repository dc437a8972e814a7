import pytest
from track_files import WALK, assert_holds

from passerby.vendor_core.errors import PasserbyError

ROWS = "".join(f"{100 * y},{40 * f},{f},{p},{100 * x},{'bike' if p == 2 else 'foot'}\n" for p, f, x, y in WALK)
TABLE = "North (cm),Uhr (ms),Bild,Walker,East (cm),Mode\n" + ROWS


@pytest.mark.parametrize(
    ("content", "columns", "options"),
    [
        (TABLE, {"id": "walker", "time": "UHR", "x": "East (cm)", "y": "north"}, {}),
        (TABLE, {"id": 4, "frame": "3", "x": 5, "y": 1}, {"fps": 25}),
        (TABLE.replace("East", "x").replace("North", "y").replace("Uhr", "t"), {"id": "Walker", "frame": 3}, {}),
        (ROWS, {"id": 4, "frame": 3, "x": 5, "y": 1}, {"scale": 0.01}),
    ],
    ids=["titles", "numbers", "partly", "no header"],
)
def test_any_table_can_be_mapped(read, content, columns, options):
    assert_holds(read(content, columns=columns, **options).tracks)


def test_a_mapped_class_filters(read):
    columns = {"id": 4, "time": 2, "x": 5, "y": 1, "class": "mode"}
    tracks = read(TABLE, columns=columns, classes=("foot",)).tracks
    assert (tracks.ids, list(tracks.extra)) == (("1", "3"), ["class", "Bild"])


@pytest.mark.parametrize(
    ("content", "columns"),
    [
        (TABLE, r"are 1 'North \(cm\)', 2 'Uhr \(ms\)', 3 'Bild', 4 'Walker'"),
        ("when,who,east,north\n0,1,0,0\n10,1,1,0\n", "are 1 'when', 2 'who'"),  # shaped like a known format
        ("1.5 2.5 0 1\n2.1 2.6 10 1\n", r"start with 1 '1\.5', 2 '2\.5'"),
        ("0 1 0 0.5 0 1 0 0\n10 1 1 0.6 0 1 0 0\n", "start with 1 '0'"),  # x, y, z where obsmat has x, z, y
    ],
    ids=range(4),
)
def test_an_unknown_table_lists_its_columns_and_says_how_to_map_them(read, content, columns):
    with pytest.raises(PasserbyError, match=f"{columns}.*--columns id="):
        read(content)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"id": "Name"}}, "no column 'Name' to take as id. Its columns are 1 'North"),
        ({"columns": {"id": 0}}, "no column 0"),
        ({"columns": {"id": 4}}, "no column called time or frame, x, y"),
        ({"columns": {"x": 1, "y": "North"}}, "both x and y"),
        ({"columns": {"z": 1}}, "choose from id, time"),
        ({"columns": {"time": 2, "frame": 3}}, "either time or frame"),
        ({"columns": {"id": 4}, "format": "mot"}, "has its own columns"),
        ({"columns": {"id": 4, "time": 2, "x": 5, "y": 1}, "scale": 2}, "already in cm"),
        ({"scale": 2, "unit": "m"}, "either a scale or a unit"),
    ],
)
def test_a_wrong_mapping_is_named(read, options, message):
    with pytest.raises(PasserbyError, match=message):
        read(TABLE, **options)
