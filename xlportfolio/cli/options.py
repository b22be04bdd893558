"""The commands and their options. These names are public: add, never rename."""

import argparse
from functools import partial
from pathlib import Path
from typing import Any

from xlportfolio._version import __version__
from xlportfolio.analyses import AHP, ANALYSES, EVALUATE
from xlportfolio.analyses.analysis import Analysis
from xlportfolio.workbook.layouts import ALL, ALL_EXTRAS, EXAMPLES, LAYOUTS

INSTALLING = {
    "install": "Add the Portfolio tab and the XP_ functions to Excel, and on Windows a right-click "
    "menu, for this user.",
    "uninstall": "Take the add-in out of Excel again.",
    "doctor": "Find out why the add-in does not work, and say the fix.",
}


def command_parser() -> argparse.ArgumentParser:
    """The parser of the whole command line, with a subcommand for each of `ANALYSES`."""
    # Abbreviated options are off, since a later option could change what one means.
    parser = argparse.ArgumentParser(
        prog="xlportfolio",
        description="Find where a limited budget does the most good.",
        epilog="To plan from your own list: xlportfolio setup list.xlsx. To try it out: "
        "xlportfolio new demo.xlsx --example portfolio, then xlportfolio "
        "select demo.xlsx",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"xlportfolio {__version__}")
    parser.set_defaults(verbose=False)
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, purpose: str, book: str) -> argparse.ArgumentParser:
        added = commands.add_parser(name, help=purpose, description=purpose, allow_abbrev=False)
        added.add_argument("book", type=Path, metavar="BOOK", help=book)
        added.add_argument(
            "--verbose", action="store_true", help="log each step of the work on standard error"
        )
        return added

    new = command(
        "new",
        "Make a workbook: blank, an example, or from your own list.",
        "the .xlsx file to make, or .xlsm for one with buttons",
    )
    _new_options(new)

    book = (
        "a workbook (.xlsx, .xlsm, .xls, .xlsb or .ods), a folder of CSV files, or a CSV "
        "list of projects"
    )
    setup = command(
        "setup", "Get your own list ready for a plan, by adding sheets beside it.", book
    )
    _output_options(setup)
    _add_option(setup)
    _input_options(setup, True)
    check = command(
        "check", "List every input problem, and say whether the results are stale.", book
    )
    _input_options(check, True)

    approve = command(
        "approve",
        "Copy the plan to the Approved sheet, which later plans keep close to.",
        "a workbook",
    )
    _output_options(approve)
    _plan_option(approve, "Plan")
    _setting_option(approve)

    for analysis in ANALYSES.values():
        _analysis_options(command(analysis.name, analysis.help, book), analysis)

    for name, purpose in INSTALLING.items():
        installing = commands.add_parser(
            name, help=purpose, description=purpose, allow_abbrev=False
        )
        installing.set_defaults(into=None)
        if name == "install":
            installing.add_argument(
                "--into",
                type=Path,
                metavar="DIR",
                help="only write the .xlam file, into this folder",
            )
    return parser


def _new_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--example", metavar="NAME", help=f"fill it with an example: {', '.join(EXAMPLES)}"
    )
    parser.add_argument(
        "--from",
        dest="list",
        type=Path,
        metavar="LIST",
        help="a CSV file or workbook to copy the projects from",
    )
    parser.add_argument(
        "--template",
        default="portfolio",
        metavar="KIND",
        help=f"the kind of blank workbook: {', '.join(LAYOUTS)}",
    )
    parser.add_argument(
        "--criteria", default="", metavar='"A; B"', help="the criteria to start with"
    )
    _add_option(parser)
    _pair_options(parser)
    _own_sheet_options(parser)


def _add_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--add",
        action="append",
        default=[],
        metavar="TOPIC",
        help=f"further sheets and columns: {', '.join(ALL_EXTRAS)} or {ALL}",
    )


def _analysis_options(parser: argparse.ArgumentParser, analysis: Analysis[Any]) -> None:
    parser.set_defaults(pairs=False, person=[], matrix=False, collect=None)
    parser.set_defaults(html=None, workers=None, scheduler=None, plan=None)
    _output_options(parser)
    parser.add_argument("--slides", type=Path, metavar="FILE", help="also write a .pptx file")
    if analysis is EVALUATE:
        _plan_option(parser, "Approved, or else Plan")
    if analysis.explores:
        parser.add_argument(
            "--html", type=Path, metavar="FILE", help="also write an interactive page"
        )
    if analysis.parallel:
        where = parser.add_mutually_exclusive_group()
        where.add_argument(
            "--workers", type=_count, metavar="N", help="use so many cores, and not all"
        )
        where.add_argument(
            "--scheduler", metavar="ADDRESS", help="share the work on this Dask cluster"
        )
    _input_options(parser, analysis.reads_projects)
    if analysis is AHP:
        _pair_options(parser)
        parser.add_argument(
            "--collect",
            type=Path,
            metavar="FOLDER",
            help="first take in the judgments from the copies of BOOK in this folder",
        )


def _output_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", type=Path, metavar="FILE", help="write to this copy, and leave BOOK as it is"
    )
    parser.add_argument(
        "--json", action="store_true", help="print JSON, and write no file unless --out is given"
    )


def _own_sheet_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("for a sheet of your own")
    group.add_argument(
        "--sheet", action="append", default=[], metavar="NAME", help="the sheet that has the list"
    )
    group.add_argument(
        "--column",
        action="append",
        default=[],
        type=partial(_pair, "Cost=CAPEX"),
        metavar='"Cost=CAPEX"',
        help="which of your columns is which; may be repeated",
    )


def _plan_option(parser: argparse.ArgumentParser, usual: str) -> None:
    parser.add_argument(
        "--plan",
        metavar="SHEET",
        help="the sheet that has the plan; by default Adjust if it has been changed, or "
        f"else {usual}",
    )


def _setting_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        type=partial(_pair, "Objective=min cost"),
        metavar='"Setting=value"',
        help="change a setting for this run",
    )


def _input_options(parser: argparse.ArgumentParser, bare_list: bool) -> None:
    parser.set_defaults(budget=[], maximize=[], minimize=[])
    _own_sheet_options(parser)
    _setting_option(parser)
    if bare_list:
        group = parser.add_argument_group("for a bare list of projects (each may be repeated)")
        group.add_argument(
            "--budget", action="append", metavar="AMOUNT", help="the money for one period"
        )
        group.add_argument(
            "--maximize", action="append", metavar="COLUMN", help="a criterion where more is better"
        )
        group.add_argument(
            "--minimize", action="append", metavar="COLUMN", help="a criterion where less is better"
        )


def _pair_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--pairs",
        action="store_true",
        help="add the pairs still to be judged to the Judgments sheet",
    )
    parser.add_argument(
        "--person",
        action="append",
        default=[],
        metavar="NAME",
        help="add them for this person; may be repeated",
    )
    parser.add_argument(
        "--matrix",
        action="store_true",
        help="lay them out as a square matrix, on a sheet for each person",
    )


def _pair(example: str, text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f'found "{text}", but it needs the form "{example}"')
    return name.strip(), value.strip()


def _count(text: str) -> int:
    if not text.isdecimal() or not int(text):
        raise argparse.ArgumentTypeError(f'found "{text}", but it needs a whole number from 1')
    return int(text)
