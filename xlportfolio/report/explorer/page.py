"""The page as one file: its data, its scripts and Plotly, with nothing left to fetch."""

import base64
import hashlib
import html
import json
from importlib.resources import files
from importlib.util import find_spec
from pathlib import Path
from string import Template
from typing import Any

from xlportfolio.report.explorer.data import GENERATOR, DetailTable, Explorer

_SCRIPTS = (
    *("choices.js", "filters.js", "labels.js", "views.js"),
    *("tables.js", "list.js", "chosen.js", "start.js"),
)


def html_page(explorer: Explorer) -> str:
    """The whole page, whose content security policy allows no request and no other script."""
    plotly, script = _plotly(), "\n".join(map(_text, _SCRIPTS))
    policy = (
        f"default-src 'none'; script-src {_digest(plotly)} {_digest(script)}; "
        "style-src 'unsafe-inline'; img-src data: blob:; base-uri 'none'; form-action 'none'"
    )
    # With no < in it, nothing in the data can end its element.
    data = json.dumps(_data(explorer), allow_nan=False, separators=(",", ":"))
    return Template(_text("page.html")).substitute(
        generator=GENERATOR,
        policy=policy,
        title=html.escape(explorer.title),
        subtitle=html.escape(explorer.subtitle),
        style=_text("page.css"),
        data=data.replace("<", "\\u003c"),
        plotly=plotly,
        script=script,
    )


def _data(explorer: Explorer) -> dict[str, Any]:
    marks = [(name, int(position)) for name, position in explorer.marked]
    return {
        "noun": explorer.noun,
        "partNoun": explorer.part_noun,
        "parts": list(explorer.parts),
        "measures": [
            {
                "name": measure.name,
                "goal": measure.goal,
                "percent": measure.percent,
                "filtered": bool(measure.goal or measure.filtered),
                "values": [_short(value, 14) for value in measure.values],
            }
            for measure in explorer.measures
        ],
        "contents": [
            [[int(part), _short(amount, 10)] for part, amount in content.items() if amount]
            for content in explorer.contents
        ],
        "numbers": [int(n) for n in explorer.numbers or range(1, len(explorer.contents) + 1)],
        "shares": explorer.shares,
        "whole": explorer.whole,
        "marks": marks,
        "opensOn": dict(marks)[explorer.opens_on] if explorer.opens_on else None,
        "details": {int(i): _table(table) for i, table in explorer.details.items()},
        "notes": list(explorer.notes),
    }


def _table(table: DetailTable) -> dict[str, Any]:
    rows = [
        [cell if cell is None or isinstance(cell, str) else _short(cell, 14) for cell in row]
        for row in table.rows
    ]
    return {"title": table.title, "header": list(table.header), "rows": rows}


def _short(value: float, digits: int) -> float:
    rounded = float(f"{value:.{digits}g}")
    return int(rounded) if rounded.is_integer() else rounded


def _text(name: str) -> str:
    return files("xlportfolio.report.explorer").joinpath(name).read_text(encoding="utf-8")


def _plotly() -> str:
    """plotly.js, from the package that ships it. That is slow to import, so it is only found."""
    package = find_spec("plotly")
    if not (package and package.origin):
        raise ModuleNotFoundError("The page needs Plotly. Run: pip install plotly", name="plotly")
    source = Path(package.origin).with_name("package_data") / "plotly.min.js"
    return source.read_text(encoding="utf-8").replace("</script", "<\\/script")


def _digest(script: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
