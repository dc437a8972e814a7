import json
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from track_files import WALK, assert_holds, text_of, write_jupedsim

from passerby.vendor_core.errors import PasserbyError
from passerby.vendor_core.tracks import ReadOptions, read_tracks

DRONE = (
    '0 10 20 30 40 0 0 0 0 "Pedestrian"\n0 11 20 31 40 1 0 1 1 "Pedestrian"\n0 0 0 9 9 2 1 0 1 "Pedestrian"\n'
    '1 50 50 70 70 0 0 0 0 "Golf cart"\n1 52 50 72 70 1 0 0 1 "Golf cart"\n'
)


def test_stanford_drone_drops_the_lost_keeps_the_hidden_and_is_not_mirrored(read):
    with pytest.raises(PasserbyError, match=r"in pixels.*scale"):
        read(DRONE)
    reading = read(DRONE, scale=0.05)
    walker = reading.tracks[0]
    np.testing.assert_allclose(np.column_stack([walker.time, walker.xy]), [[0, 1, -1.5], [1 / 30, 1.05, -1.5]])
    assert walker.extra["occluded"].tolist() == [0, 1]
    assert "1 row marked as lost" in reading.summary and "Pedestrian (1), Golf cart (1)" in reading.summary
    assert read(DRONE, scale=0.05, classes=("golf cart",)).tracks.ids == ("1",)


def test_nine_columns_are_not_always_motchallenge(read):
    reading = read(text_of("obsmat").replace("\n", ",seen\n"))
    assert_holds(reading.tracks)
    assert (reading.format, list(reading.tracks.extra)) == ("obsmat", ["column9"])
    with pytest.raises(PasserbyError, match="a table that Passerby does not know"):
        read("\n".join(line.partition(' "')[0].replace(" ", ",") for line in DRONE.splitlines()), scale=0.05)


def test_a_public_stanford_drone_file(data):
    reading = read_tracks(data / "tracks/other/sdd_quad0.txt", ReadOptions(scale=0.0436, classes=("pedestrian",)))
    assert (reading.format, len(reading.tracks), len(reading.tracks.time)) == ("sdd", 6, 2536)


@pytest.mark.parametrize(("version", "journal"), [(1, "delete"), (2, "delete"), (2, "wal")])
def test_jupedsim_is_read_without_touching_its_folder(tmp_path, version, journal):
    path = write_jupedsim(tmp_path / "100% é #1.db", version=version, journal=journal)
    before = path.read_bytes()
    reading = read_tracks(path)
    assert_holds(reading.tracks)
    assert reading.format == "jupedsim" and "Assumed" not in reading.summary
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


def test_jupedsim_counts_what_is_missing_and_names_what_it_cannot_read(tmp_path):
    summary = read_tracks(write_jupedsim(tmp_path / "a.sqlite", [*WALK, (1, 50, None, 2)], fps=None)).summary
    assert "Assumed 25 fps" in summary and "1 row with a missing value" in summary
    with closing(sqlite3.connect(tmp_path / "other.sqlite")) as database:
        database.executescript("CREATE TABLE metadata (key, value); CREATE VIEW trajectory_data AS SELECT 1")
    for path, message in (
        (write_jupedsim(tmp_path / "new.sqlite", version=3), "version 3"),
        (write_jupedsim(tmp_path / "still.sqlite", fps="-1"), "frame rate of -1"),
        (write_jupedsim(tmp_path / "empty.sqlite", []), "no positions"),
        (tmp_path / "other.sqlite", "needs the tables"),
    ):
        with pytest.raises(PasserbyError, match=f"{path.name}.*{message}"):
            read_tracks(path)


def test_jupedsim_agrees_with_pedpy(data):
    pedpy = pytest.importorskip("pedpy", reason="pedpy needs numpy 2")
    path = data / "tracks/other/jupedsim.sqlite"
    theirs, tracks = pedpy.load_trajectory_from_jupedsim_sqlite(trajectory_file=path), read_tracks(path).tracks
    rows = theirs.data.sort_values(["id", "frame"])
    np.testing.assert_equal(
        (np.array(tracks.ids, int)[tracks.person], tracks.time, tracks.xy),
        (rows.id.to_numpy(), rows.frame.to_numpy() / theirs.frame_rate, rows[["x", "y"]].to_numpy()),
    )


def test_what_jupedsim_itself_writes(tmp_path):
    jps = pytest.importorskip("jupedsim", reason="jupedsim is one of the benchmarks' extras")
    writer = jps.SqliteTrajectoryWriter(output_file=tmp_path / "run.sqlite", every_nth_frame=5)
    ground = [(0, 0), (10, 0), (10, 4), (0, 4)]
    run = jps.Simulation(model=jps.CollisionFreeSpeedModel(), geometry=ground, trajectory_writer=writer)
    goal = run.add_exit_stage([(9, 0), (10, 0), (10, 4), (9, 4)])
    way = {"journey_id": run.add_journey(jps.JourneyDescription([goal])), "stage_id": goal}
    ids = [run.add_agent(jps.CollisionFreeSpeedModelAgentParameters(position=(y, y), **way)) for y in (1, 2, 3)]
    run.iterate(200)
    writer.close()
    tracks = read_tracks(tmp_path / "run.sqlite").tracks
    assert (tracks.ids, tracks.end) == (tuple(map(str, ids)), pytest.approx(run.elapsed_time()))
    np.testing.assert_equal([track.xy[-1] for track in tracks], [run.agent(k).position for k in ids])


def predictions(count):
    rows = (
        {"f": f, "p": p, "x": x + k, "y": y, "prediction_number": k, "scene_id": 0}
        for k in reversed(range(count))
        for p, f, x, y in WALK
    )
    return "".join(json.dumps({"track": row}) + "\n" for row in rows)


def test_trajnet_scenes_give_the_rate_of_samples_not_of_frames(read):
    text = text_of("trajnet")
    reading = read(text)
    assert_holds(reading.tracks)
    assert not reading.notes
    assert read(text.replace('"fps": 2.5', '"fps": 5')).tracks.step == pytest.approx(0.2)
    assert "Assumed 25 fps" in read(text.partition("\n")[2]).summary
    assert_holds(read(json.dumps([json.loads(line) for line in text.splitlines()], indent=1)).tracks)
    with pytest.raises(PasserbyError, match=r"scenes at 2\.5 and 5 fps"):
        read(text + '{"scene": {"fps": 5}}')
    with pytest.raises(PasserbyError, match="line 17: expected a scene"):
        read(text + '{"track": {"f": 1}}')


def test_trajnet_predictions_never_mix_with_what_was_seen(read):
    for content, note in (
        (predictions(2) + text_of("trajnet"), "Left out 30 rows of predictions"),
        (predictions(3), "read number 0 of 3"),
    ):
        reading = read(content)
        assert_holds(reading.tracks)
        assert note in reading.summary
