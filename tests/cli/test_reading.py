import io
import sys

import pytest
from track_files import WALK, assert_holds, text_of

from passerby.cli import command, main
from passerby.vendor_core.tracks import read_tracks


def test_a_folder_of_odd_tables_is_converted(tmp_path, capsys):
    (folder := tmp_path / "people").mkdir()
    for person in (1, 2, 3):
        rows = [f"{100 * y};{100 * x};{f}" for p, f, x, y in WALK if p == person]
        (folder / f"{person}.csv").write_text("\n".join(["Północ, góra;Wschód;Klatka", *rows]), encoding="cp1250")
    start = ["tracks", str(folder), "-o", str(tmp_path / "out.csv"), "--encoding", "cp1250", "--scale", "0.01"]
    assert main(start) == 2
    assert "1 'Północ, góra', 2 'Wschód', 3 'Klatka'" in capsys.readouterr().err
    assert main([*start, "--columns", "2,1,3"]) == 2
    assert "give each role once" in capsys.readouterr().err
    assert main([*start, "--columns", "y=Północ, góra, X=wschód,frame=3"]) == 0
    assert_holds(read_tracks(tmp_path / "out.csv").tracks)


def test_a_name_that_the_terminal_cannot_show_is_no_crash(tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_text(text_of("csv") + "Zoë,0,0,0", encoding="utf-8")
    monkeypatch.setattr(sys, "argv", ["passerby", "tracks", str(tmp_path / "a.csv"), "-o", str(tmp_path / "b.csv")])
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="ascii", write_through=True))
    monkeypatch.setattr("passerby.cli.leave", sys.exit)
    with pytest.raises(SystemExit, match="0"):
        command()
    assert b"Seen only once: Zo\\xeb" in sys.stdout.buffer.getvalue()
