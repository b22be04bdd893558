"""The docs' examples run, and their generated parts are current."""

import re
import shlex
import shutil

import openpyxl
import pytest

import xlportfolio
from docs import make

ROOT = make.FOLDER.parent
PAGES = [ROOT / "README.md", *sorted(make.FOLDER.rglob("*.md"))]
GUIDE = [make.FOLDER / "index.md", *sorted((make.FOLDER / "guide").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.S)


def pages_with(language):
    """All but the README, whose two commands .ci/run runs."""
    return [
        pytest.param(page, id=page.relative_to(make.FOLDER).as_posix())
        for page in PAGES[1:]
        if blocks(page, language)
    ]


@pytest.mark.parametrize("name", make.GENERATED)
def test_the_generated_parts_are_not_stale(name):
    assert (make.FOLDER / name).read_text(encoding="utf-8") == make.page(name), (
        "run: python docs/make.py"
    )


@pytest.mark.parametrize("page", pages_with("python"))
def test_the_python_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec("".join(blocks(page, "python")), names)
    assert "optimal" in [getattr(value, "status", None) for value in names.values()]


@pytest.mark.parametrize("page", pages_with("sh"))
def test_the_commands_run_and_need_no_shell(page, run, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for listed in blocks(page, "csv"):
        (tmp_path / "projects.csv").write_text(listed, encoding="utf-8")
    for line in "".join(blocks(page, "sh")).splitlines():
        program, *arguments = shlex.split(line, comments=True)
        assert program == "xlportfolio"
        outcome = run(*arguments)
        assert outcome.status == 0, f"{line}\n{outcome.err}"
    assert list(tmp_path.glob("*.xlsx"))


def test_every_option_is_documented(run, capsys):
    text = (make.FOLDER / "reference" / "commands.md").read_text(encoding="utf-8")
    for command in re.findall(r"^\| `xlportfolio (\w+)", text, re.M):
        with pytest.raises(SystemExit):
            run(command, "--help")
        options = set(re.findall(r"--[a-z]+", capsys.readouterr().out))
        assert options - set(re.findall(r"--[a-z]+", text)) == {"--help"}, command


@pytest.fixture(scope="module")
def tutorial(tmp_path_factory):
    """The workbook as the tutorial leaves it, and the result of each step."""
    steps = list(make.tutorial(tmp_path_factory.mktemp("tutorial")))
    return steps[-1][1], {name: result for name, _, _, result in steps}


def test_the_tutorial_goes_as_it_says(tutorial):
    _, steps = tutorial
    plan, conflict, front = steps["plan"], steps["conflict"], steps["front"].front
    assert [warning.split(":")[0] for warning in steps["columns"].warnings] == ["Budget!B5"]
    assert (plan.status, plan.weights["CO2 saved"]) == ("optimal", pytest.approx(2 / 3))
    assert (conflict.status, "900" in " ".join(conflict.reasons)) == ("infeasible", True)
    assert len(front) == 6
    assert [plan.totals["CO2 saved"], plan.totals["NPV"]] == max(point.values for point in front)


@pytest.fixture
def pasted(tutorial, tmp_path):
    """The tutorial's workbook, with a table of the guide as one more sheet."""

    def pasted(title, page, first_header):
        book = shutil.copy(tutorial[0], tmp_path / "pasted.xlsx")
        workbook = openpyxl.load_workbook(book)
        sheet = workbook.create_sheet(title)
        for row in make.guide_table(page, first_header):
            sheet.append(row)
        workbook.save(book)
        return book

    return pasted


def test_the_guides_rules_hold(pasted):
    plan = xlportfolio.select(pasted("Rules", "your-list.md", "Rule"))
    chosen = {start.project for start in plan.selected}
    assert (plan.status, plan.warnings) == ("optimal", [])
    assert ("Rail freight" in chosen) == ("Electric vans" in chosen)
    assert not {"Heat pump", "Heat recovery"} <= chosen


def test_the_guides_limit_holds(pasted):
    plan = xlportfolio.select(pasted("Limits", "your-list.md", "Category"))
    ids = {start.id for start in plan.selected}
    chosen = [row for row in make.guide_table("tutorial.md", "Ref") if row[0] in ids]
    assert (plan.status, plan.warnings) == ("optimal", [])
    for _, _, site, *_ in chosen:
        assert sum(row[3] for row in chosen if row[2] == site) <= plan.cost / 2


def test_the_guides_scenarios_each_have_a_plan(pasted):
    found = xlportfolio.sensitivity(pasted("Scenarios", "what-if.md", "Scenario"))
    assert [each.status for each in found.scenarios.values()] == ["optimal"] * 4
    assert "Solar roof" not in found.scenarios["No solar"].projects


def test_the_guides_uncertainty_gives_a_policy(pasted):
    policy = xlportfolio.sdp(pasted("Uncertainty", "later.md", "Criterion"))
    assert (policy.status, policy.warnings) == ("optimal", [])


def test_the_guides_risks_are_met_by_a_confidence(pasted):
    book = pasted("Uncertainty", "approve.md", "Criterion")
    xlportfolio.select(book, out=book)
    [bold] = xlportfolio.evaluate(book).budget_probability.values()
    [safe] = xlportfolio.select(book, settings={"Confidence": 0.8}).budget_probability.values()
    assert safe >= 0.8 > bold


def test_the_guide_can_be_read_in_half_an_hour():
    text = " ".join(page.read_text(encoding="utf-8") for page in GUIDE)
    assert 0 < len(re.findall(r"\S*\w\S*", text)) <= 6000


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def test_every_link_leads_somewhere():
    links = [
        (page.parent / (name or page.name), anchor)
        for page in PAGES
        for name, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)", page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [(to, a) for to, a in links if not to.exists() or (a and a not in anchors(to))] == []


def test_every_picture_is_shown():
    text = " ".join(page.read_text(encoding="utf-8") for page in PAGES)
    shown = set(re.findall(r"pictures/([\w-]+\.png)", text))
    assert shown == {picture.name for picture in make.PICTURE_FOLDER.iterdir()}


@pytest.mark.slow
def test_the_guides_tighter_cap_has_no_plan(tmp_path):
    path = xlportfolio.new(tmp_path / "net-zero.xlsx", example="net-zero")
    workbook = openpyxl.load_workbook(path)
    assert workbook["Pathway"]["A6"].value in (2028, "2028")
    workbook["Pathway"]["C6"] = 24000
    workbook.save(path)
    result = xlportfolio.select(path, settings={"Time limit": 3600})
    assert result.status == "infeasible" and "2028" in result.reasons[0]
