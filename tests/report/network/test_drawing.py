"""The drawing of a network, measured in the chart that is saved."""

import io
import math
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from tests.support.network.drawings import ON_THE_SHEET, crowded, drawn_in, plan_of, sheet_with
from tests.support.validity import assert_valid
from xlportfolio.report.network.layout import outlines
from xlportfolio.workbook.render.sheets import render
from xlportfolio.workbook.render.slides import slides

COASTS, BORDERS = "Coasts, from Natural Earth", "Borders, from Natural Earth"
IBERIA = [
    ("Tarifa", "supplier", 36.01, -5.6),
    ("Madrid", "warehouse", 40.42, -3.7),
    ("Bilbao", "market", 43.26, -2.93),
    ("Badajoz", "market", 38.88, -6.97),
    ("Valencia", "market", 39.47, -0.38),
]
PACIFIC = [
    ("Auckland", "supplier", -36.85, 174.76),
    ("Suva", "warehouse", -18.14, 178.44),
    ("Apia", "market", -13.83, -171.76),
    ("Nouméa", "market", -22.27, 166.44),
]
PARIS = [
    ("Rungis", "supplier", 48.75, 2.35),
    ("Bercy", "warehouse", 48.83, 2.38),
    ("Montmartre", "market", 48.89, 2.34),
    ("La Défense", "market", 48.89, 2.24),
]
PLAIN = [
    ("A", "supplier", 0, 0),
    ("B", "warehouse", -30, 0),
    ("C", "market", -30, -30),
    ("D", "market", -60, -15),
]
WORLD = [
    ("Shenzhen", "supplier", 22.5, 114.1),
    ("Rotterdam", "warehouse", 51.9, 4.5),
    ("Chicago", "warehouse", 41.9, -87.6),
    ("São Paulo", "market", -23.5, -46.6),
    ("Sydney", "market", -33.9, 151.2),
    ("Cape Town", "market", -33.9, 18.4),
    ("Seattle", "market", 47.6, -122.3),
]


def draw(places, **options):
    return drawn_in(io.BytesIO(render([sheet_with(plan_of(places, **options))])), ON_THE_SHEET)


def km(drawn, a, b):
    """As a reader would measure it, with the scale bar."""
    (length,) = (word for word in drawn.words if word.endswith(" km"))
    left, *_, right = drawn.series["Scale bar"]
    return math.dist(a, b) / math.dist(left, right) * float(length[:-3].replace(",", ""))


def to_outline(drawn, name, point):
    line = drawn.series[name]
    steps = [np.linspace(a, b, 30) for a, b in pairwise(line) if a and b]
    return km(drawn, point, min(np.concatenate(steps), key=lambda at: math.dist(at, point)))


def test_the_map_lies_under_its_sites_and_its_scale_is_true(tmp_path):
    path = tmp_path / "map.xlsx"
    path.write_bytes(render([sheet_with(plan_of(IBERIA))]))
    assert_valid(path)
    drawn = drawn_in(path, ON_THE_SHEET)
    [tarifa], [madrid] = drawn.series["Supplier"], drawn.series["Warehouse"]
    bilbao, badajoz, valencia = drawn.series["Market"]
    assert drawn.stretch == approx(1, abs=0.005)
    assert [km(drawn, madrid, to) for to in (bilbao, valencia)] == approx([323, 302], rel=0.02)
    assert bilbao[1] > madrid[1] and valencia[0] > madrid[0]
    assert to_outline(drawn, COASTS, tarifa) < 8 and to_outline(drawn, COASTS, madrid) > 280
    assert to_outline(drawn, BORDERS, badajoz) < 12 < to_outline(drawn, BORDERS, valencia)


def test_each_figure_has_its_unit():
    drawn = draw(IBERIA, units=25_000)
    figures = [word for word in drawn.words if any(map(str.isdigit, word))]
    assert figures == ["75k units out", "under 50k units", "from 50k units", "200 km"]


def test_sites_across_the_date_line_are_neighbours():
    drawn = draw(PACIFIC)
    [suva], (apia, _) = drawn.series["Warehouse"], drawn.series["Market"]
    assert apia[0] > suva[0] and km(drawn, suva, apia) == approx(1150, rel=0.06)
    flows = drawn.series["Flow"]
    assert flows.count(suva) == 3
    assert all(a != b for a, b in pairwise(filter(None, flows))), "LibreOffice would drop a line"
    assert to_outline(drawn, COASTS, apia) < 30 and to_outline(drawn, COASTS, suva) < 30


def test_the_whole_world_fits_a_chart_with_no_line_across_it():
    drawn = draw(WORLD)
    coasts = drawn.series[COASTS]
    assert 1000 < len(coasts) + len(drawn.series[BORDERS]) <= 2500
    assert max(math.dist(a, b) for a, b in pairwise(coasts) if a and b) < 60
    assert drawn.title == "The network" and not drawn.collisions()


def test_one_city_has_a_scale_but_no_outlines_that_would_be_too_coarse():
    drawn = draw(PARIS)
    assert km(drawn, *drawn.series["Market"]) == approx(7.3, rel=0.02)
    assert not {COASTS, BORDERS} & set(drawn.series)


def test_positions_at_sea_are_a_plain_x_and_y():
    drawn = draw(PLAIN)
    [a], [b], (c, _) = (drawn.series[kind] for kind in ("Supplier", "Warehouse", "Market"))
    assert math.dist(a, b) == approx(math.dist(b, c), rel=0.005)
    assert "no map" in drawn.title and not {COASTS, "Scale bar"} & set(drawn.series)


def test_far_sites_stand_apart_at_the_rim_with_their_distance():
    more = [("Porto", "market", 41.15, -8.61), ("Zaragoza", "market", 41.65, -0.89)]
    more += [("Seville", "market", 37.39, -5.99)]
    far = [("Salvador", "market", -12.97, -38.5), ("Ilhéus", "market", -14.8, -39.03)]
    drawn = draw(IBERIA + more + far)
    *_, salvador, ilheus = drawn.series["Market"]
    assert salvador[1] < 40 and salvador[0] < drawn.size[0] / 2 and math.dist(salvador, ilheus) > 20
    assert drawn.words.count("6,800 km away") + drawn.words.count("7,000 km away") == 2
    assert km(drawn, (0, 0), (drawn.size[0], 0)) < 2000 and not drawn.collisions()


@pytest.mark.parametrize("position", [(None, None), (48.0, 2.0)])
def test_sites_with_no_position_or_all_with_one_stand_in_tiers(position):
    drawn = draw([(name, kind, *position) for name, kind, *_ in IBERIA])
    tiers = [{x for x, _ in drawn.series[kind]} for kind in ("Supplier", "Warehouse", "Market")]
    assert [len(tier) for tier in tiers] == [1] * 3 and sorted(tiers, key=min) == tiers
    assert {name for name, *_ in IBERIA} <= set(drawn.words) and "Scale bar" not in drawn.series


@pytest.mark.parametrize(
    ("seed", "count", "positions"),
    [(0, 15, True), (1, 30, True), (2, 60, True), (3, 200, True), (4, 30, False), (5, 150, False)],
)
def test_labels_never_collide_and_the_title_counts_those_left_out(seed, count, positions):
    drawn = draw(crowded(seed, count, positions))
    assert drawn.collisions() == []
    named = sum(word[-1].isdigit() for word in drawn.words)
    assert named >= min(count, 20)
    assert drawn.title == "The network" + (f" ({named} of {count} named)" if named < count else "")


def test_on_a_slide_it_keeps_its_shape_and_its_labels_stay_apart():
    sheet = sheet_with(plan_of(crowded(2, 60)))
    drawn = drawn_in(io.BytesIO(slides([sheet], [], "")), (880, 416))
    assert drawn.stretch == approx(1, abs=0.005)
    assert len(drawn.texts) > 30 and drawn.collisions() == []


def test_land_is_told_from_sea():
    land = [
        (-3.7, 40.4),
        (87.6, 43.8),
        (178.4, -18.1),
        (-175.0, 66.5),
        (-104.9, 39.7),
        (28.2, -29.5),
    ]
    sea = [(-30, 30), (180, 30), (80, -20), (-140, 0), (18, 35)]
    assert [outlines.near_land(*place) for place in land + sea] == [True] * 6 + [False] * 5
