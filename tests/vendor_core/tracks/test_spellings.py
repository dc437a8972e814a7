"""However a file was saved, it gives the clean file's result, or says why not."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from track_files import IN_PIXELS, TABLES, TEXT_FORMATS, TO_GROUND, WALK, assert_holds, text_of

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.tracks import ReadOptions, read_tracks

CLEAN = text_of("csv")
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")
SEPARATORS = [(",", "."), (", ", "."), (";", ","), (";", "."), ("\t", "."), ("\t", ","), ("  ", "."), (" ", ",")]


@st.composite
def walks(draw):
    """People on lanes 5 m apart, who take steps of any length up to 0.75 m."""
    steps = draw(st.lists(st.lists(st.integers(1, 3), min_size=3, max_size=6), min_size=1, max_size=3))
    first = draw(st.integers(0, 200))
    rows = [
        (p, 10 * (first + k), sum(own[:k]) / 4 - 1, 5.0 * p + k / 4)
        for p, own in enumerate(steps, 1)
        for k in range(len(own))
    ]
    return draw(st.permutations(rows))


@pytest.mark.parametrize("form", TEXT_FORMATS)
@settings(max_examples=25)
@given(
    walk=walks(),
    separators=st.sampled_from(SEPARATORS),
    quote=st.sampled_from(["", '"']),
    title=st.sampled_from(["", "Café Müller, run 3 of 12 May 2024\n\n", "# by the north gate\n", "sep=;\n"]),
    end=st.sampled_from(["\n", "\r\n", "\r", "\n\n", " \n"]),
    encoding=st.sampled_from(ENCODINGS),
    case=st.sampled_from([str, str.upper]),
)
def test_every_text_format_however_saved(tmp_path_factory, form, walk, separators, quote, title, end, encoding, case):
    folder = tmp_path_factory.getbasetemp()
    title = "" if form == "trajnet" and title[:1] != "#" else title
    text = case(title + text_of(form, walk, *separators, quote)).replace("\n", end)
    (folder / "saved.txt").write_bytes(text.encode(encoding))
    (folder / "H.txt").write_text(TO_GROUND)
    options = ReadOptions(fps=25, homography=folder / "H.txt" if form in IN_PIXELS else None)
    reading = read_tracks(folder / "saved.txt", options)
    assert reading.format == form
    assert_holds(reading.tracks, walk)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("id,", "Person ID,").replace("x,", '"X (m)",').replace("y\n", "Y [m]\n"),
        CLEAN.replace("x,y\n", "x（m）,y（m）\n,s,[m],[m]\n"),
        CLEAN.replace(",", " ").replace("x y", "x (m) y (m)"),
        "# " + CLEAN,
        "# " + CLEAN.replace("x,y\n", "x,y\n,s,m,m\n"),
        '"# ID"' + CLEAN[2:],
        "id,time (days),x,y\n" + "".join(f"{p},{f / 25 / 86_400},{x},{y}\n" for p, f, x, y in WALK),
        "day\t" + CLEAN.replace(",", "\t").rstrip().replace("\n", "\n31 5 2024\t"),
        "Who,When,Position,\n" + CLEAN,
        "Exported:,2024-05-31\nRows:,15\n" + CLEAN + ",,,\nEnd of the export\n",
        "```csv\n" + CLEAN + "```\n",
        CLEAN.replace("\n", ",\n").replace("-", "−"),
        CLEAN.replace("\n1,", "\n1.0,").replace("\n2,", "\n2E+00,").replace("\n3,0.0", "\n３,0.0"),
        CLEAN.replace("\n3,0.0", "\n\ufeffid,time,x,y\n3,0.0"),  # two files, joined
        "".join(f'"{line}"\n' for line in CLEAN.splitlines()),  # opened as one column, and saved again
        '"id","time","x","y"\n' + "".join(f'"{k}",{line}\n' for k, line in enumerate(CLEAN.splitlines()[1:], 1)),
        "y,x,t (ms),track\n" + "".join(f"{y},{x},{40 * f},{p}\n" for p, f, x, y in WALK),
        "id,time,x,y\n" + "".join(f"{p},00:00:{f / 25:06.3f},{x},{y}\n" for p, f, x, y in WALK),
        "id,time,x,y\n" + "".join(f"{p},1970-01-01 01:00:{f / 25:06.3f}+01:00,{x},{y}\n" for p, f, x, y in WALK),
        "id,time,x,y,note\n" + "".join(f'{p},{f / 25},{x},{y},"one,\ntwo"\n' for p, f, x, y in WALK),
        "Frame rate;25\nid;frame;x_mm;y_mm\n"
        + "".join(f"{p};{f};{1000 * x:,.0f};{1000 * y:,.0f}\n".replace(",", ".") for p, f, x, y in WALK),
        "id,time,x_mm,y_mm\n" + "".join(f'{p},{f / 25},"{1000 * x:,.0f}","{1000 * y:,.1f}"\n' for p, f, x, y in WALK),
    ],
    ids=lambda content: "",
)
def test_as_spreadsheets_and_other_programs_write_it(read, content):
    assert_holds(read(content).tracks)


@pytest.mark.parametrize("date", ["2024-05-03T0", "2024/5/3 ", "03.05.2024 0", "3 May 2024 ", "03-MAY-2024 0"])
def test_a_date_that_can_be_only_one_day_is_read(read, date):
    tracks = read(f"id,time,x,y\nAnn,{date}9:00:00,NaN,0\nAnn,{date}9:00:01.5,1,0\nAnn,{date}9:00:02,2,0").tracks
    assert tracks.time.tolist() == [1714726801.5, 1714726802]


@pytest.mark.parametrize("total", ["Total,12,30.5,11", "GRAND TOTAL,12,30.5,11", "2 Total,4,9,1", "Summe,,3,"])
def test_a_total_is_no_person(read, total):
    reading = read(CLEAN + total)
    assert_holds(reading.tracks)
    assert reading.notes == ("Left out the total or remark on line 17",)


def test_but_a_person_may_be_called_so(read):
    assert read(CLEAN.replace("\n3,", "\nSum,").replace("\n2,", "\nNan,")).tracks.ids == ("1", "Nan", "Sum")


@pytest.mark.parametrize("form", TABLES)
def test_ids_may_be_text(read, tmp_path, form):
    (tmp_path / "H.txt").write_text(TO_GROUND)
    walk = [(("Ann", "Bo", "#7")[p - 1], *rest) for p, *rest in WALK]
    reading = read(text_of(form, walk), fps=25, homography=tmp_path / "H.txt" if form in IN_PIXELS else None)
    assert (reading.format, reading.tracks.ids, len(reading.tracks.time)) == (form, ("#7", "Ann", "Bo"), 15)


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Zoë Núñez", "cp1252"), ("Пётр", "cp1251"), ("王小明", "gbk"), ("表さん", "cp932"), ("김민준", "cp949")],
)
def test_a_code_page_is_guessed_and_said(read, name, encoding):
    reading = read(CLEAN.replace("\n3,", f"\n{name},").encode(encoding))
    assert reading.tracks.ids == ("1", "2", name)
    assert f"read as {encoding}" in reading.summary


def test_a_code_page_can_be_named(read):
    content = CLEAN.replace("\n3,", "\nŁukasz,").encode("cp1250")
    reading = read(content, encoding="cp1250")
    assert (reading.tracks.ids[2], reading.notes) == ("Łukasz", ())
    for encoding, message in (("utf-8", "not text in utf-8"), ("runes", "no encoding called")):
        with pytest.raises(PasserbyError, match=message):
            read(content, encoding=encoding)


def test_one_name_stays_one_however_its_accent_is_stored(read):
    content = CLEAN.replace("\n3,", "\nZoë,").replace("Zoë,0.4", "Zoe\u0308,0.4").encode()
    assert read(content.replace("Zoë,0.8".encode(), b"Zo\xeb,0.8")).tracks.ids == ("1", "2", "Zoë")


def test_a_no_break_space_makes_no_second_person(read):
    content = CLEAN.replace("\n3,", "\nAnn Lee,").replace("Ann Lee,0.4", "Ann\xa0Lee,0.4")
    assert read(content).tracks.ids == ("1", "2", "Ann Lee")


def test_words_with_a_meaning_take_any_case(read):
    rows = ["1,0,0,0,Biker,Walk", "1,1,1,0,BIKER.,CHAT", "1,2,2,0,Biker,chat"]
    extra = read("\n".join(["id,time,x,y,Class,Behavior", *rows])).tracks.extra
    assert (extra["class"].tolist(), extra["behaviour"].tolist()) == (["Biker"] * 3, ["walk", "chat", "chat"])


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("id;time;x;y\n1;0;1,250;2,000\n1;1;2,250;2,000\n", "Read 1,250 as 1.25"),
        ("id,track id,time,x,y\n0,7,0,0,0\n1,7,1,1,0\n", "Took column 1 (id) as id, not column 2 (track id)"),
        ("id,time,x,y\nann,0,0,0\nAnn,1,1,0\n", "only their letter case differs: Ann, ann"),
        ("0 0 0 0\n0 1 0 1\n1 0 1 0\n1 1 1 1\n", "either order is likely"),
        ("id,time,x,y\n1,0,0.5,0,7\n1,1,1,0,7\n", "only the first 4 of 5 columns"),
    ],
)
def test_a_guess_is_never_silent(read, content, note):
    assert note in read(content, fps=1).summary


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("id,time,x,y\n1,0,5,1,2,3,4\n1,1,5,2,2,3,4\n", "line 2: 7 columns under a header of 4.*decimal commas"),
        (CLEAN + "3,2,4 cm,5", "line 17, column 3.*unit in the column's title"),
        (CLEAN + "3,01/02/2024 10:00,4,5", "line 17, column 2.*write times as"),
        (CLEAN + '3,2,4,"5\n3,3,4,5', "line 17: a quotation mark is not closed"),
        (CLEAN + "3,31.02.2024 10:00,4,5", "line 17, column 2.*write times as"),
        ("id,time,x,y\n1,45415.4166666667,0,0\n1,45415.4166782407,1,0\n", "spreadsheet's dates"),
        ("id,time,x,y\nAnn,10:00:00,2.25,1.75-\nAnn,10:00:01,2,1\n", "line 2, column 4"),
        (CLEAN + "3,2", "line 17: 2 columns"),
        ("id time x y z\n1 0 0 0 1\n1 1 1 0 1\n1 2 0 1\n", "line 4: 4 columns"),
        (CLEAN.replace("x,y", "x (ft),y (ft)"), "in ft: give the scale"),
        (CLEAN.replace("x,y", "x (m),y (cm)"), "share one of the units"),
        (b"PK\3\4\0\0", "spreadsheet, save it as CSV"),
    ],
    ids=lambda value: "",
)
def test_what_is_ambiguous_is_refused_with_its_cause(read, content, message):
    with pytest.raises(PasserbyError, match=message):
        read(content)
