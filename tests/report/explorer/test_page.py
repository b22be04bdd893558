"""The interactive page, in headless Chromium."""

import os
import random
import re
import shutil
import statistics
from dataclasses import replace

import pytest

import xlportfolio
from tests.support.suppliers.books import paper_book
from xlportfolio.report.explorer.data import GENERATOR, DetailTable, Explorer, Measure
from xlportfolio.report.explorer.page import html_page

QUIET = [
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
]
NO_WEBGL = """const real = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
  return kind.includes("webgl") ? null : real.call(this, kind, ...rest);
};"""


@pytest.fixture(scope="module")
def chromium():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    if not program:
        assert not os.environ.get("XLPORTFOLIO_NEEDS_CHROMIUM"), "Chromium is not installed"
        pytest.skip("the page's tests need Chromium: apt-get install chromium")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = [*QUIET, "--disable-gpu", "--enable-unsafe-swiftshader"]
        browser = playwright.chromium.launch(executable_path=program, args=flags)
        yield browser
        browser.close()


class Page:
    def __init__(self, tab):
        self.tab = tab

    def settled(self):
        self.tab.wait_for_selector("body[aria-busy=false]")
        return self.tab

    def type(self, label, value):
        self.tab.get_by_label(label, exact=True).fill(str(value))

    def slider(self, label):
        return self.tab.get_by_label(f"{label}, slider", exact=True)

    def drag(self, label, start, end):
        """Move a handle with the mouse, between two shares of its track."""
        box, mouse = self.slider(label).bounding_box(), self.tab.mouse
        for share, press in ((start, mouse.down), (end, mouse.up)):
            mouse.move(box["x"] + 8 + share * (box["width"] - 16), box["y"] + box["height"] / 2)
            press()

    def bound(self, label):
        return float(self.tab.get_by_label(label, exact=True).input_value().replace(",", ""))

    @property
    def left(self):
        return int(self.settled().text_content("#count").split()[0].replace(",", ""))

    def rows(self, table):
        script = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
        return self.settled().locator(f"{table} tbody tr").evaluate_all(script)

    def traces(self, chart, key):
        script = "(chart, key) => chart.data.map(trace => trace[key])"
        return self.settled().locator(f"#{chart}").evaluate(script, key)


@pytest.fixture
def browse(chromium, tmp_path):
    """Open a page offline. Afterwards, it must have asked for nothing and raised no error."""
    context = chromium.new_context(offline=True, viewport={"width": 1280, "height": 620})
    context.set_default_timeout(120_000)
    path, trouble = tmp_path / "page.html", []

    def browse(explorer=None, webgl=False):
        if explorer:
            path.write_text(html_page(explorer), encoding="utf-8")
        tab = context.new_page()
        if not webgl:
            tab.add_init_script(NO_WEBGL)
        tab.on("request", lambda r: r.url == path.as_uri() or trouble.append(r.url))
        tab.on("console", lambda line: line.type == "error" and trouble.append(line.text))
        tab.on("pageerror", lambda error: trouble.append(error))
        tab.goto(path.as_uri())
        return Page(tab)

    yield browse
    context.close()
    assert trouble == []


def test_the_managers_steps_lead_to_s5_and_s7(browse, tmp_path):
    """Section 4.4 of Kellner and Utz."""
    everything = xlportfolio.suppliers(paper_book(), html=tmp_path / "page.html").portfolios
    page = browse()
    assert page.left == len(everything)

    def left():
        low, cost, risk = map(page.bound, ("Sustainability from", "Cost to", "Risk to"))
        kept = [
            p for p in everything if p.sustainability >= low and p.cost <= cost and p.risk <= risk
        ]
        assert page.left == len(kept)
        return kept

    page.drag("Sustainability from", 0, 0.523)
    assert page.bound("Sustainability from") == pytest.approx(0.6, abs=0.002)
    assert {name for p in left() for name in p.shares} == {"S5", "S6", "S7"}
    page.drag("Risk to", 1, 0.5)
    page.drag("Cost to", 1, 0.8)
    kept = left()
    scores = sorted(p.sustainability for p in kept)
    assert not [s for s in scores if 0.62 < s < 0.64] and scores[0] < 0.62, "the new gap"
    grey, blue = page.traces("histogram-1", "y")
    assert (sum(grey), sum(blue)) == (len(everything), len(kept))
    assert page.rows("#statistics")[1][2] == f"{statistics.mean(scores):.4f}"
    for chart in ("space", "plane", "ternary"):
        assert [everything[i] for i in page.traces(chart, "customdata")[1]] == kept

    page.drag("Sustainability from", 0.523, 0.7)
    assert {name for p in left() for name in p.shares} == {"S5", "S7"}
    page.type("Risk to", 0.04723)
    page.type("Cost to", 13_746_900)
    [last] = left()
    assert last.cost == pytest.approx(13_746_800, abs=300)
    order = {name: float(quantity.replace(",", "")) for name, _, quantity in page.rows("#contents")}
    assert order == pytest.approx({"S5": 49_200, "S7": 50_800}, abs=50)
    assert page.rows("#list")[0][0] == f"{everything.index(last) + 1:,}"


def test_a_tenders_page_opens_on_the_balanced_order(browse, tmp_path):
    book = xlportfolio.new(tmp_path / "tender.xlsx", example="tender")
    result = xlportfolio.suppliers(book, settings={"Grid": 2}, html=tmp_path / "page.html")
    page, balanced = browse(), result.awards[1]
    assert page.settled().text_content("#chosen h2") == f"Portfolio {balanced.portfolio}: Balanced"
    assert [row[:3] for row in page.rows("#detail")] == [
        [line.supplier, line.item, f"{line.quantity:,}"] for line in balanced.orders
    ]
    assert page.tab.evaluate(CUT) == []
    page.type("Service from", 95)
    assert 0 < page.left == sum(p.service >= 0.95 for p in result.portfolios)


MARKUP = "b:text-is('bold'), body img"
ODD = ["<b>bold</b>", "</script><script>window.ran=1</script>", "=1+1", "<img src=x> &amp; $x %{y}"]


def odd_names():
    measures = [Measure(n, [1, 2, 3][k:] + [1, 2, 3][:k], "min") for k, n in enumerate(ODD[:3])]
    contents = [{0: 1, 1: 1}, {2: 2}, {3: 1}]
    plain = Explorer(ODD[1], ODD[3], "plan", measures, "site", ODD, contents, notes=ODD)
    return replace(plain, marked=[(ODD[0], 1)], details={0: DetailTable(ODD[3], ODD, [ODD])})


def test_the_page_is_known_as_ours_however_long_its_title():
    explorer = Explorer(
        "x" * 2000, "", "plan", [Measure(n, [1], "min") for n in "ab"], "site", [], [{}]
    )
    assert GENERATOR.encode() in html_page(explorer).encode()[:1000]


def test_names_stay_text_and_the_3d_view_is_drawn(browse):
    page = browse(odd_names(), webgl=True)
    tab = page.settled()
    assert tab.title() == tab.text_content("h1") == ODD[1]
    assert [row[-2] for row in page.rows("#list")] == ["=1+1 × 2", "; ".join(ODD[:2]), ODD[3]]
    assert tab.locator("#notes p").all_text_contents() == ODD
    assert (
        tab.text_content("#plane .xtitle") == tab.text_content("#plane .annotation-text") == ODD[0]
    )
    assert tab.text_content("#ternary .annotation-text") == f"Low {ODD[0]}"
    assert tab.evaluate("window.ran") is None and tab.locator(MARKUP).count() == 0
    assert set(page.traces("space", "type")) == {"scatter3d"}
    assert tab.locator("#space canvas").count() and not tab.locator(".no-webgl").count()

    dot = tab.locator("#plane .point").first.bounding_box()
    tab.mouse.move(dot["x"] + dot["width"] / 2, dot["y"] + dot["height"] / 2)
    assert ODD[0] + ": 1" in tab.text_content("#tooltip:not([hidden])")
    tab.mouse.down()
    tab.mouse.up()
    tab.wait_for_selector("#chosen:not([hidden])")
    assert page.rows("#contents") == [[ODD[0], "1"], [ODD[1], "1"]]
    assert page.rows("#detail") == [ODD] and tab.locator(MARKUP).count() == 0
    policy = tab.get_attribute("meta[http-equiv=Content-Security-Policy]", "content")
    assert policy.startswith("default-src 'none';") and "connect-src" not in policy


def test_two_objectives_and_a_constant_one(browse):
    measures = [
        Measure("NPV", [5, 9, 7], "max"),
        Measure("Cost", [4, 4, 4], "min"),
        Measure("Loss", [0.1, 0.3, 0.2], "min", percent=True),
    ]
    page = browse(Explorer("", "", "policy", measures, "project", "AB", [{0: 1}, {0: 1, 1: 1}, {}]))
    tab = page.settled()
    assert tab.is_hidden("#space") and tab.is_hidden("#ternary")
    assert page.traces("plane", "y")[1] == [0.1, 0.3, 0.2]
    assert page.rows("#parts") == [["A", "66.7%"], ["B", "33.3%"]]
    tab.get_by_role("button", name="NPV").click()
    assert [row[0] for row in page.rows("#list")] == ["1", "3", "2"]
    page.slider("Loss to").press("ArrowLeft")
    assert page.bound("Loss to") == 29.98
    page.type("Loss to", 20)
    assert page.settled().text_content("#count") == "2 of 3 policies left"
    page.type("Cost to", 1)
    assert (page.left, page.rows("#list")) == (0, [])
    page.tab.click("#reset")
    assert page.left == 3


def test_many_choices_of_four_objectives(browse):
    rng, count = random.Random(0), 6_000
    values = [[rng.random() for _ in range(count)] for _ in range(4)]
    measures = [Measure(name, each, "max") for name, each in zip("ABCD", values, strict=True)]
    page = browse(Explorer("", "", "plan", measures, "site", ["x"], [{0: 1}] * count))
    assert 300 < len(page.traces("plane", "x")[1]) <= 1500, "only the drawing is thinned"
    page.type("D from", 0.99)
    kept = [i for i in range(count) if values[3][i] >= 0.99]
    page.tab.get_by_label("Across").select_option("D")
    assert page.traces("plane", "x")[1] == pytest.approx([values[3][i] for i in kept])
    page.tab.uncheck("#fold")
    page.tab.click("#next")
    assert [row[0] for row in page.rows("#list")] == [f"{i + 1:,}" for i in kept[25:50]]


SUPPLIERS = [
    "Nordwestdeutsche Verpackungs- und Wellpappenwerke GmbH & Co. KG, Werk Osnabrück",
    "Kunststoffverarbeitungsgesellschaftsaktiengesellschaftsniederlassung",
    *(f"Supplier {letter}" for letter in "CDEFGHIJKLMN"),
]
AWARDS = [("Cheapest", 2), ("Balanced", 4), ("Best on sustainability and risk", 5)]
ORDER = ("Supplier", "Item", "Quantity", "Unit cost (€)")


def tender():
    """0, 1 and 2 are nearly alike. 3 has the figures of 0, but other shares."""
    cost = [1_250_100, 1_250_900, 1_250_000, 1_250_200, 1_400_000, 1_900_000]
    measures = [
        Measure("Total cost of ownership over the contract (€)", cost, "min"),
        Measure("Sustainability, weighted by units", [0.41, 0.41, 0.4, 0.41, 0.7, 0.9], "max"),
        Measure("Units expected to be late", [9000, 9010, 9020, 9000, 4000, 1500], "min"),
        Measure("Service", [0.91, 0.91, 0.91, 0.91, 0.96, 0.985], percent=True, filtered=True),
    ]
    contents = [{0: x, 1: 1 - x} for x in (0.6, 0.62, 0.61, 0.9)]
    contents += [dict.fromkeys(range(14), 1 / 14), {1: 1.0}]
    rows = [[SUPPLIERS[0], "Boxes", 120_000, 2.5], [SUPPLIERS[1], "Tape", 800, 1234.0]]
    return Explorer(
        *("Supplier mix", "", "portfolio", measures, "supplier", SUPPLIERS, contents),
        shares=True,
        marked=AWARDS,
        numbers=[1, 2, 3, 4, 1200, 1201],
        whole=140_000,
        opens_on="Balanced",
        details={4: DetailTable("The order to place", ORDER, rows)},
    )


def test_a_buyer_starts_from_the_awards_and_narrows_them_by_service(browse):
    page = browse(tender())
    tab = page.settled()
    assert tab.text_content("#chosen h2") == "Portfolio 1,200: Balanced"
    assert page.rows("#detail") == [
        [SUPPLIERS[0], "Boxes", "120,000", "2.50"],
        [SUPPLIERS[1], "Tape", "800", "1,234.00"],
    ]
    assert tab.locator("#marks strong").all_text_contents() == [f"◆ {name}" for name, _ in AWARDS]
    for chart in ("space", "plane", "ternary"):
        assert page.traces(chart, "customdata")[2:4] == [[2, 4, 5], [4]]
    named = tab.locator("#plane").evaluate("chart => chart.layout.annotations.map(a => a.text)")
    assert [text.replace("<br>", " ") for text in named] == [name for name, _ in AWARDS]
    assert not re.findall(r"(?<![\d.])\d{4,}|\d[kM]\b|…|\d more", tab.inner_text("body"))

    assert [row[0] for row in page.rows("#list")] == ["3+2 similar", "1,200", "1,201", "4"]
    assert all(name in page.rows("#list")[1][-2] for name in SUPPLIERS)
    tab.get_by_role("button", name="+2 similar").click()
    assert [row[0] for row in page.rows("#list")][:4] == ["3−2 similar", "1", "2", "1,200"]
    assert tab.text_content("#chosen h2") == "Portfolio 1,200: Balanced"
    tab.uncheck("#fold")
    assert [row[0] for row in page.rows("#list")] == ["3", "1,200", "1,201", "1", "2", "4"]

    tab.click("#marks button:first-child")
    assert page.settled().text_content("#chosen h2").startswith("Portfolio 3: Cheapest")
    assert tab.is_hidden("#detail")
    page.type("Service from", "95,5")
    assert page.left == 2 and tab.is_disabled("#marks button:first-child")
    cost = tab.get_by_label(f"{tender().measures[0].name} to", exact=True)
    assert cost.input_value() == "1,900,000"
    cost.fill("1.5 million")
    assert page.left == 2 and cost.get_attribute("aria-invalid") == "true"
    cost.fill("1,500,000")
    assert page.left == 1 and len(page.rows("#detail")) == 2


CUT = """() => {
  const beyond = (inner, outer) => inner.left < outer.left - 1 || inner.right > outer.right + 1
    || inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1;
  const all = (what) => [...document.querySelectorAll(what)].filter((e) => e.checkVisibility());
  const screen = new DOMRect(0, 0, innerWidth, innerHeight);
  return [
    ...all(".js-plotly-plot text").filter((e) => e.textContent
      && beyond(e.getBoundingClientRect(), e.closest("svg").getBoundingClientRect())),
    ...all("html, .card, .scroll, td, th, .menu, input[type=text]")
      .filter((e) => e.scrollWidth > e.clientWidth + 1),
    ...all("#tooltip").filter((e) => beyond(e.getBoundingClientRect(), screen)),
  ].map((e) => `${e.tagName} ${e.value ?? e.textContent}`.slice(0, 80));
}"""


def test_no_label_is_cut_on_a_laptop_or_a_phone(browse):
    page = browse(tender())
    for width in (1280, 360):
        page.settled().set_viewport_size({"width": width, "height": 700})
        page.tab.wait_for_function("() => plane.layout.width === plane.clientWidth")
        page.settled().locator("#plane").scroll_into_view_if_needed()
        dot = page.tab.locator("#plane .trace:nth-last-child(2) .point").nth(1).bounding_box()
        page.tab.mouse.move(dot["x"] + dot["width"] / 2, dot["y"] + dot["height"] / 2)
        assert all(name in page.tab.text_content("#tooltip:not([hidden])") for name in SUPPLIERS)
        assert page.tab.evaluate(CUT) == []


@pytest.mark.parametrize("objectives", [1, 2])
def test_a_single_choice_is_shown_in_full_under_all_its_names(browse, objectives):
    measures = [Measure("Cost", [1500], "min"), Measure("Score", [0.5], "max")][:objectives]
    alone = replace(
        tender(),
        **{"measures": measures, "contents": [{2: 1.0}], "numbers": None},
        marked=[(name, 0) for name, _ in AWARDS],
        details={0: tender().details[4]},
    )
    page = browse(alone)
    assert page.rows("#contents") == [["Supplier C", "100.00%", "140,000"]]
    assert page.tab.inner_text("#chosen h2") == f"Portfolio 1: {'; '.join(dict(AWARDS))}"
    assert len(page.rows("#detail")) == 2 and page.tab.is_hidden("#controls")


@pytest.mark.parametrize(
    "wrong", [{"marked": [("Balanced", 6)]}, {"opens_on": "Dearest"}, {"details": {-1: None}}]
)
def test_a_mark_or_table_must_belong_to_a_choice(wrong):
    with pytest.raises(ValueError, match="choice"):
        replace(tender(), **wrong)
