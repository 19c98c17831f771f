"""Stereo, displays and Equalizer's files."""

import gc
from pathlib import Path
from typing import Any

import numpy as np
import pytest

import tessera
from shapes import COVERED, HALVES, SQUARE, UNLIT, expect_square

POSE: dict[str, Any] = {"eye": (0, 0, 4), "target": (0, 0, 0), "up": (0, 1, 0), "light": "none"}
SCREEN = tessera.Wall((-1.5, -1, -1), (1.5, -1, -1), (-1.5, 1, -1))  # shows what UNLIT does

# Halfway to the target it looks as SQUARE does. An eye that is 1 to the left sees it 1 pixel further right.
NEAR = SQUARE / 2 + (0, 0, 2)

CONFIG = """server { config {
    appNode { pipe { window { viewport [ 0 0 12 8 ] channel { name "a" } } } }
    observer {}
    layout { name "all" view { observer 0 } }
    layout { name "half" view { observer 0 viewport [ 0 0 .5 1 ] } }
    canvas {
        layout 0 layout 1
        wall { bottom_left [ -1.5 -1 -1 ] bottom_right [ 1.5 -1 -1 ] top_left [ -1.5 1 -1 ] }
        segment { name "only" channel "a" }
    }
} }"""


def expect_shifted(picture: tessera.Picture, columns: int) -> None:
    assert np.array_equal(picture.ids != tessera.NO_ID, np.roll(COVERED, columns, axis=1))


def test_the_eyes_agree_at_the_target_and_differ_before_it() -> None:
    stereo: dict[str, Any] = {**UNLIT, "eye_separation": 2, "color": "black", "samples": 1}
    pair = tessera.render(SQUARE, HALVES, stereo="separate", **stereo)
    expect_square(pair.left)
    expect_square(pair.right)
    pair = tessera.render(NEAR, HALVES, stereo="separate", stereo_mode="eye", **stereo)
    expect_shifted(pair.left, 1)
    expect_shifted(pair.right, -1)
    both = tessera.render(NEAR, HALVES, stereo="anaglyph", **stereo).color
    assert np.array_equal(both, np.dstack([pair.left.color[..., :1], pair.right.color[..., 1:]]))
    both = tessera.render(NEAR, HALVES, stereo="side-by-side", **{**stereo, "size": (24, 8)}).color
    assert np.array_equal(both, np.hstack([pair.left.color, pair.right.color]))


def test_both_eyes_get_the_same_colour_bar() -> None:
    look: dict[str, Any] = {"field": SQUARE[:, 0], "light": "none", "samples": 1}
    bar = tessera.render(SQUARE, HALVES, size=(200, 200), **look).color[:, 150:]
    halves = tessera.render(SQUARE, HALVES, size=(400, 200), stereo="side-by-side", **look).color
    right = tessera.render(SQUARE, HALVES, size=(200, 200), stereo="separate", **look).right.color
    for part in halves[:, 150:200], halves[:, 350:], right[:, 150:]:
        assert np.array_equal(part, bar)


def test_a_walls_segments_join_and_outlast_their_frame() -> None:
    whole = tessera.render("demo:iso:1k", size=(60, 40), fov=40).ids
    segments = tessera.render("demo:iso:1k", wall=(3, 2), size=(20, 20), fov=40).segments
    gc.collect()
    joined = np.block([[segments[f"r{row}c{column}"].ids for column in range(3)] for row in range(2)])
    assert (joined != whole).mean() < 0.005 < (whole != tessera.NO_ID).mean()


def test_a_display_gives_back_what_it_was_made_of() -> None:
    view = tessera.View(name="v", observer=1, model_unit=4, splits=(tessera.Split(0, mode="sort-last:2"),))
    observers = [tessera.Observer(), tessera.Observer(head=(0.25, 0, 0))]
    display = tessera.Display([tessera.Segment((12, 8), SCREEN)], [tessera.Layout("one", [view])], observers)
    assert (display.segments[0].name, display.segments[0].wall) == ("0", SCREEN)
    assert display.layouts[0].views[0].splits == view.splits
    assert SCREEN.part((0.5, 0, 0.5, 0.5)) == ((0, 0, -1), (1.5, 0, -1), (0, 1, -1))
    assert np.allclose(np.array(tessera.Wall.of_projector((90, 90), 2)), [(-2, -2, -2), (2, -2, -2), (-2, 2, -2)])

    expect_shifted(picture := tessera.render(NEAR, HALVES, display=display, **POSE), -1)
    assert picture.stats["layers"] > 0
    assert tessera.render(NEAR, HALVES, display=display, mode="tiles", **POSE).stats["layers"] == 0
    expect_shifted(tessera.render(NEAR, HALVES, display=display, head=(-0.25, 0, 0), **POSE), 1)
    expect_shifted(tessera.render(NEAR, HALVES, display=display, observers=observers[::-1], **POSE), 0)
    # Twice the unit puts the wall twice as far, and the head too.
    expect_shifted(tessera.render(NEAR, HALVES, display=display, model_unit=8, **POSE), -3)


def test_a_config_has_layouts_a_size_and_a_monitor(tmp_path: Path) -> None:
    (path := tmp_path / "one.eqc").write_text(CONFIG)
    assert [layout.name for layout in tessera.Display.load(path).layouts] == ["all", "half"]
    expect_square(tessera.render(SQUARE, HALVES, config=path, **POSE).segments["only"])
    assert (tessera.render(SQUARE, HALVES, config=path, layout="half", **POSE).ids[:, 6:] == tessera.NO_ID).all()
    picture = tessera.render(SQUARE, HALVES, config=path, size=(24, 16), monitor=(6, 4), **POSE)
    assert (picture.size, picture.segments["only"].size) == ((6, 4), (24, 16))
    with pytest.raises(tessera.ArgumentError, match="one of all, half"):
        tessera.render(SQUARE, HALVES, config=path, layout="none")
    with pytest.raises(tessera.ArgumentError, match="fov does not go"):
        tessera.render(SQUARE, HALVES, config=path, fov=40)
    with pytest.raises(FileNotFoundError):
        tessera.Display.load(tmp_path / "absent.eqc")


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ({"stereo": "both"}, "stereo must be one of"),
        ({"eye_separation": 1}, "goes only with stereo"),
        ({"mode": "eye"}, "stereo"),
        ({"head": (0, 0, 1)}, "goes only with display"),
        ({"wall": (2, 1), "config": "a.eqc"}, "does not go with wall"),
        ({"wall": (0, 1)}, "from 1 to"),
        ({"wall": (2, 1), "title": "T"}, "no colour bar"),
    ],
)
def test_what_would_not_work_is_refused(options: dict[str, Any], reason: str) -> None:
    with pytest.raises(tessera.ArgumentError, match=reason):
        tessera.render(SQUARE, HALVES, **options)
