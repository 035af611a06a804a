import io
import warnings

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.figure import Figure
from rich.console import Console

from sensordeploy import InputWarning
from sensordeploy.schema.status import Status
from sensordeploy.views.answers import answer, asks_more_than_area, assurance, verdict
from sensordeploy.views.deployment_report import show_deployment
from sensordeploy.views.fonts import supply_fonts
from tests.drawn_plans import plan, planned, sensor
from tests.scenarios import box

FIELD = [planned(box("V", width=100), 0.6)]
OLD, NEW, SPARE = sensor("old", 1, 1, standing=True), sensor("new", 2, 2), sensor("spare")


@pytest.mark.parametrize(
    ("zones", "sensors", "options", "expected"),
    [
        (FIELD, [OLD], {}, "what the standing sensors cover"),
        (FIELD, [OLD, SPARE], {}, "no new sensor is placed"),
        (FIELD, [OLD, SPARE], {"goal": "cheapest", "target_met": True}, "no new sensor is needed"),
        ([planned(box("V"), 0)], [SPARE], {}, "nothing is covered"),
        (FIELD, [NEW], {"target_met": True}, "the best plan that meets its target"),
        (FIELD, [OLD, NEW], {}, "the best plan possible"),
    ],
)
def test_the_verdict_claims_only_what_was_chosen(zones, sensors, options, expected):
    assert verdict(plan(zones, sensors, status=Status.OPTIMAL, **options)) == expected


@pytest.mark.parametrize("status", [Status.OPTIMAL, Status.FEASIBLE])
def test_a_proof_or_a_bound_of_the_grid_names_the_grid(status):
    on_grid = plan(FIELD, [NEW], status=status, layout="grid", objective=20, bound=25)
    assert "on the grid" in next(assurance(on_grid))


@pytest.mark.parametrize("goal", [None, "fairest"])
def test_a_target_shows_under_every_goal(goal):
    met = plan(FIELD, [NEW], goal=goal, target=0.5, target_met=True)
    assert asks_more_than_area(met)
    assert "which reaches 50%" in answer(met)
    assert "short of 70%" in answer(plan(FIELD, [NEW], goal=goal, target=0.7, target_met=False))


@pytest.mark.parametrize("name", ["microphone-by-the-old-north-gate", "北門の古いマイクロフォン一号"])
def test_no_coordinate_is_broken_at_80_columns(name):
    sensors = [sensor(name, -123456.75, -654321.25, has="AUDIO/INFRARED/VIDEO")]
    note = "Move " + "it " * 24 + "to -123456.75 now."
    screen = Console(file=io.StringIO(), width=80, force_terminal=True, color_system=None)
    show_deployment(screen, plan(FIELD, sensors, notes=(note,)))
    shown = screen.file.getvalue()
    assert (shown.count("-123456.75"), shown.count("-654321.25")) == (2, 1)
    assert max(map(len, shown.splitlines())) <= 80


@pytest.fixture
def installed_fonts(monkeypatch):
    """The files of the system's fonts. There are none at first, whatever this machine has."""
    files = []
    own = [font for font in font_manager.fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: files)
    return files


def titled(text):
    figure = Figure(figsize=(1, 1))
    figure.suptitle(text)
    return figure


def test_a_missing_font_is_named(installed_fonts):
    with pytest.warns(InputWarning, match='plan.png: .*"北".*Noto Sans CJK'):
        supply_fonts([titled("gate 北")], "plan.png")


def test_an_installed_font_supplies_the_letters(installed_fonts, tmp_path):
    builder = FontBuilder(1000, isTTF=True)
    builder.setupGlyphOrder([".notdef", "north"])
    builder.setupCharacterMap({ord("北"): "north"})
    builder.setupGlyf({name: TTGlyphPen(None).glyph() for name in (".notdef", "north")})
    builder.setupHorizontalMetrics(dict.fromkeys((".notdef", "north"), (1000, 0)))
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": "One Letter", "styleName": "Regular"})
    builder.setupOS2()
    builder.setupPost()
    builder.save(tmp_path / "one.ttf")
    installed_fonts.append(str(tmp_path / "one.ttf"))
    figure = titled("gate 北")
    with warnings.catch_warnings():
        warnings.simplefilter("error")  # Matplotlib warns of each letter that it lacks
        supply_fonts([figure], "plan.png")
        figure.savefig(io.BytesIO(), format="png")
    assert "One Letter" in figure.texts[0].get_fontfamily()
