from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

from passerby.tools.synthetic_clips import FPS, drawn_library
from passerby.tools.synthetic_footage import Shot
from passerby.vendor_core.clips.axes import flipped_tracks
from passerby.vendor_core.clips.billboards import cast_billboards
from passerby.vendor_core.clips.offstage import in_sight, sudden, walked_off
from passerby.vendor_core.clips.wings import wings
from passerby.vendor_core.tracks import Track, Tracks
from passerby.vendor_core.video.overlay import ground_outline

LIBRARY = drawn_library(Path(), 4, pictures=False)
EYE = np.array([0, -100, 20.0])


def path(*legs, name="1", start=(0, 0)):
    """Each leg is seconds, and metres a second in x and y."""
    seconds, *velocity = np.array(legs, float).T
    xy = start + np.cumsum(np.vstack([[0, 0], np.transpose(velocity) * seconds[:, None]]), axis=0)
    return Track(name, np.append(0, np.cumsum(seconds)), xy)


def cast(*people, library=LIBRARY, eye=EYE, **options):
    tracks = Tracks.from_people(people)
    cards = cast_billboards(tracks, library, np.arange(0, tracks.end, 1 / FPS), eye, **options)
    return cards, [library.clips[k].name.partition("_")[2] for k in cards.clip]


@pytest.mark.parametrize(
    ("velocity", "eye", "view", "mirrored"),
    [((-1, 0), EYE, "left", False), ((1, 0), EYE, "left", True), ((0, 1), EYE, "away", False),
     ((0, 1), EYE * [1, -1, 1], "towards", False), ((0, 1), np.array([100, 0, 20.0]), "left", True)],
)  # fmt: skip
def test_the_clip_suits_the_heading_to_the_camera(velocity, eye, view, mirrored):
    cards, views = cast(path((5, *velocity)), eye=eye)
    assert set(views) == {view} and (view != "left" or (cards.mirrored == mirrored).all())


def test_a_turn_takes_one_switch_within_one_person_and_a_wobble_takes_none():
    cards, views = cast(path((5, -1.3, 0), (5, 0, 1.3)))
    assert cards.switches == 1 and views.index("away") == pytest.approx(5 * FPS, abs=4)
    assert len({LIBRARY.clips[k].person for k in cards.clip}) == 1
    assert cast(path(*[(0.5, -1, 0.9), (0.5, -1, -0.9)] * 8))[0].switches == 0


def test_a_clip_plays_by_distance_and_stops_with_the_feet_together():
    library = replace(LIBRARY, clips=LIBRARY.clips[:1])
    (clip,), (cards, _) = library.clips, cast(path((4, -1.4, 0), (4, -0.35, 0), (3, 0, 0)), library=library)
    steps = np.diff(cards.clip_frame) % clip.period
    for first, speed in ((0.5, 1.4), (4.5, 0.35)):
        assert steps[int(first * FPS) :][: 3 * FPS].mean() * clip.speed == pytest.approx(speed, abs=0.08)
    assert not steps[9 * FPS :].any() and clip.stance[cards.clip_frame[-1]] < 0.2


def test_whoever_stands_for_long_gets_a_standing_clip_and_neighbours_are_not_clones():
    assert cast(path((3, -1.3, 0), (15, 0, 0)))[1][-1] == "stands"
    cards, _ = cast(*(path((5, -1.3, 0), name=str(k), start=(0, k)) for k in range(4)))
    assert len({LIBRARY.clips[k].person for k in cards.clip}) == 4 and not cards.clone.any()


def test_people_walk_out_of_the_picture_before_they_vanish():
    calibration = Shot().camera.calibration
    tracks = Tracks.from_people([path((12, 1.3, 0), start=(-7.8, 0)), path((2, 1, 0), name="2")])
    longer = walked_off(tracks, calibration)
    assert sudden(tracks, calibration, -9, 99) == 2 and sudden(longer, calibration, -9, 99) == 1
    assert longer[0].at(6) == pytest.approx(tracks[0].at(6)) and len(longer[1].time) == 2


def test_whoever_would_appear_in_the_open_comes_the_way_that_others_did():
    calibration = Shot().camera.calibration
    tracks = Tracks.from_people([path((14, 1.3, 0), start=(-9, 0)), path((1, 1.2, 0), name="2", start=(0, 0.8))])
    late = Tracks.from_people([tracks[0], replace(tracks[1], time=tracks[1].time + 20)])
    longer = walked_off(late, calibration, (-9, 99))
    assert sudden(longer, calibration, -9, 99) == 0 and longer[1].at(20.5) == pytest.approx([0.6, 0.8])
    assert Tracks.from_people([longer[1]]).speeds() == pytest.approx(1.2, abs=0.05)
    assert np.abs(longer[1].xy[:, 1] - 0.4).max() <= 0.41


@pytest.mark.parametrize("shot", [Shot(), Shot(altitude=2, distance=12), Shot(altitude=14, distance=12)])
def test_the_entries_at_the_frames_edges_are_out_of_sight_and_on_the_ground(shot):
    calibration = shot.camera.calibration
    ground, doors = wings(calibration, ground_outline(calibration))
    assert {"Left", "Right"} <= set(doors)
    for door in doors.values():
        assert not in_sight(calibration, shapely.get_coordinates(door.segmentize(0.2))).any()
        assert ground.buffer(1e-6).covers(door)


def test_a_facing_in_words_is_left_alone():
    walker = replace(path((2, -1, 0)), extra={"facing": np.array(["west", "west"])})
    (flipped,) = flipped_tracks(Tracks.from_people([walker]), replace(LIBRARY, flipped=True))
    assert set(cast(flipped)[1]) == {"left"}


def looks(people, **options):
    cards, _ = cast(*people, **options)
    return {
        name: (LIBRARY.clips[cards.clip[rows][0]].person, cards.clone[k], cards.clip_frame[rows][0])
        for k, name in enumerate(cards.ids)
        for rows in [cards.rows(k)]
    }


ABREAST = [path((3, -1.3, 0), name=str(k + 1), start=(0, k)) for k in range(8)]


def test_removing_moving_or_adding_someone_changes_no_looks():
    before, edited = looks(ABREAST), [replace(ABREAST[1], xy=ABREAST[1].xy + 9), *ABREAST[2:]]
    assert not looks(edited).items() <= before.items()
    after = looks([path((3, -1.3, 0), name="new"), *edited], unedited=Tracks.from_people(ABREAST))
    assert after.pop("new") and len(after) == 7 and after.items() <= before.items()


def test_recasting_goes_through_the_filmed_people_and_changes_nobody_else():
    before, *recast = (
        looks([replace(each, extra={"look": np.full(2, float(look * (each.id == "3")))}) for each in ABREAST])
        for look in range(4)
    )
    assert len({each["3"][0] for each in [before, *recast]}) == 4
    assert all(each | {"3": before["3"]} == before for each in recast)


def test_nobody_is_recast_to_or_keeps_a_filmed_person_who_cannot_walk_their_way():
    library = replace(LIBRARY, clips=tuple(LIBRARY.clips[LIBRARY.index(name)] for name in ("p0_left", "p1_away")))
    recast = replace(path((3, -1.3, 0)), extra={"look": np.ones(2)})
    cards, views = cast(recast, library=library)
    assert set(views) == {"left"} and cards.clone[0]
    turned = cast(path((3, 0, 1.3)), library=library, unedited=Tracks.from_people([path((3, -1.3, 0))]))
    assert set(turned[1]) == {"away"}
