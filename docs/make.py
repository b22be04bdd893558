"""Write the parts of the docs that come from the code: python docs/make.py [--pictures]

The pictures need LibreOffice, pdftoppm and Pillow.
"""

import re
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import openpyxl

import xlportfolio
from xlportfolio.excel.actions import ACTIONS
from xlportfolio.excel.functions import FUNCTIONS
from xlportfolio.models.portfolio.rules import RULES
from xlportfolio.workbook import shared
from xlportfolio.workbook.layouts import LAYOUTS
from xlportfolio.workbook.portfolio import sheets

FOLDER = Path(__file__).parent
PICTURE_FOLDER = FOLDER / "pictures"


def table(header, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))


def fields(title, declared, dispensable=()):
    rows = (
        (
            f"**{f.name}**" if f.required and f not in dispensable else f.name,
            f.kind.wanted,
            "" if f.default is None else f.kind.show(f.default),
            f.help,
        )
        for f in declared
    )
    return table((title, "Holds", "Default", "Meaning"), rows)


def sheet_reference(layout):
    parts = []
    for schema in (*layout.sheets, *layout.on_request):
        parts += [f"## {schema.name}", schema.help]
        if schema is shared.SETTINGS:
            parts += [
                "Its columns are **Setting** and **Value**.",
                fields("Setting", layout.settings),
            ]
            continue
        parts += [fields("Column", schema.columns, schema.dispensable)]
        parts += filter(None, [schema.other_columns])
        if schema.recognised:
            parts += ["[A list may hold](own-sheet.md) these too:"]
            parts += [fields("Column", schema.recognised)]
        if schema is sheets.RULES:
            parts.append(
                table(("Rule", "Meaning"), ((word, r.meaning) for word, r in RULES.items()))
            )
    return "\n\n".join(parts)


def excel_reference():
    functions = (
        (
            f"`{f.signature}`",
            f.help,
            " ".join(f"`{name}`: {text}" for name, text in f.arguments.items()),
        )
        for f in FUNCTIONS.values()
    )
    buttons = table(("Button", "What it does"), ((action.label, action.tip) for action in ACTIONS))
    functions = table(("Function", "Gives", "Arguments"), functions)
    return f"## Buttons\n\n{buttons}\n\n## Worksheet functions\n\n{functions}"


GENERATED = {
    "reference/excel.md": excel_reference,
    **{
        f"reference/sheets-{name}.md": partial(sheet_reference, each)
        for name, each in LAYOUTS.items()
    },
}


def page(name):
    """The page, with the part between its two markers brought up to date."""
    text = (FOLDER / name).read_text(encoding="utf-8")
    between = r"(<!-- made by docs/make.py -->\n).*?(<!-- end -->)"
    return re.sub(between, lambda m: f"{m[1]}\n{GENERATED[name]()}\n\n{m[2]}", text, flags=re.S)


def picture(book, title, name):
    """The last printed page that starts with this title, without its margins and footer."""
    from PIL import Image, ImageOps

    # With a profile of its own, it works beside a LibreOffice that is open.
    profile = f"-env:UserInstallation={(book.parent / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "pdf", book.name]
    subprocess.run(convert, cwd=book.parent, check=True)
    pdf = book.with_suffix(".pdf")
    pages = subprocess.check_output(["pdftotext", pdf, "-"], text=True).split("\f")
    # A Start sheet, which comes first, may have the same title as a result.
    number = [str(n) for n, text in enumerate(pages, 1) if text.startswith(title)][-1]
    one_page = ["-singlefile", "-f", number, "-l", number]
    subprocess.run(["pdftoppm", "-png", "-r", "120", *one_page, pdf, pdf.parent / name], check=True)
    whole = Image.open(pdf.parent / f"{name}.png").convert("RGB")
    body = whole.crop((0, 0, whole.width, whole.height - 66))
    body = ImageOps.expand(body.crop(ImageOps.invert(body).getbbox()), 12, "white")
    body.quantize(128).save(PICTURE_FOLDER / f"{name}.png", optimize=True)


def guide_table(name, first_header):
    """The rows of a table in the guide, as Excel would take them if they were pasted in."""

    def cell(text):
        if re.fullmatch(r"-?[0-9.]+%?", text):
            return float(text[:-1]) / 100 if text.endswith("%") else float(text)
        return text or None

    text = (FOLDER / "guide" / name).read_text(encoding="utf-8")
    header, _, *rows = re.search(rf"^\| {first_header} \|.*(\n\|.*)+", text, re.M)[0].split("\n")
    return [[cell(part.strip()) for part in line.split("|")[1:-1]] for line in (header, *rows)]


def tutorial(folder):
    """Follow its steps, and yield for each its name, the workbook, a title, and the result."""
    book, own = folder / "list.xlsx", openpyxl.Workbook()
    own.active.title = "Measures"
    for row in guide_table("tutorial.md", "Ref"):
        own.active.append(row)
    own.save(book)
    xlportfolio.setup(book)

    def type_in(sheet, **cells):
        workbook = openpyxl.load_workbook(book)
        for address, value in cells.items():
            workbook[sheet][address] = value
        workbook.save(book)

    yield "columns", book, "Columns", xlportfolio.check(book)
    type_in("Criteria", C5=2)
    type_in("Budget", B5=250_000)
    yield "plan", book, "Portfolio plan", xlportfolio.select(book, out=book)
    type_in("Criteria", D5=900)
    yield "conflict", book, "No plan", xlportfolio.select(book, out=book)
    type_in("Criteria", D5=None)
    yield "front", book, "Trade-offs", xlportfolio.pareto(book, out=book)
    yield "why-not", book, "Why is a project", xlportfolio.sensitivity(book, out=book)


PICTURES = {
    "dashboard": ("portfolio", "select", "Portfolio plan"),
    "adjust": ("portfolio", "select", "Adjust the plan"),
    "pathway": ("net-zero", "select", "Pathway\n"),
    "cost-curve": ("net-zero", "select", "Cost per tonne ("),
    "pareto": ("green-loans", "pareto", "Trade-offs"),
    "robustness": ("green-loans", "robust", "How firm"),
    "awards": ("tender", "suppliers", "Supplier awards"),
    "suppliers": ("suppliers", "suppliers", "Supplier mix"),
    "network": ("food-retail", "network", "Network design"),
}

if __name__ == "__main__":
    for page_name in GENERATED:
        (FOLDER / page_name).write_text(page(page_name), encoding="utf-8")
    if "--pictures" in sys.argv:
        with tempfile.TemporaryDirectory() as scratch:
            for step, workbook, heading, _ in tutorial(Path(scratch)):
                picture(workbook, heading, f"tutorial-{step}")
            for name, (example, analysis, heading) in PICTURES.items():
                workbook = xlportfolio.new(Path(scratch, f"{name}.xlsx"), example=example)
                getattr(xlportfolio, analysis)(workbook, out=workbook)
                picture(workbook, heading, name)
