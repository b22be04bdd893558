"""A clean book of each kind, the ways to hand one in, and what the readers make of it."""

import copy
import csv
import dataclasses
import re
from collections.abc import Mapping

import numpy as np
import pytest

import xlportfolio
from tests.support.books import edit, write_book
from xlportfolio.api.calls import request_for
from xlportfolio.tables.cells import Book
from xlportfolio.tables.reader import Reader
from xlportfolio.workbook.layouts import layout_of
from xlportfolio.workbook.network.read.book import read_network
from xlportfolio.workbook.portfolio.read.book import read_portfolio
from xlportfolio.workbook.suppliers.read.book import read_suppliers

_CLEAN = {
    "portfolio": {
        "Projects": [
            ["Project", "Cost", "NPV", "CO2", "Type", "Earliest", "Status"],
            ["Solar roof", 6000, 1250.5, 30, "Energy", 2028, None],
            ["Heat pump", 4100.5, -300, 45, "Energy", None, "must"],
            [1042, 7000, 1900, 0, "Travel", 2027, None],
        ],
        "Criteria": [["Criterion", "Weight"], ["NPV", 0.625], ["CO2", 0.375]],
        "Budget": [["Period", "Budget"], [2027, 10500.5], [2028, 8000]],
        "Rules": [
            ["Rule", "Projects", "With", "Active"],
            ["requires", "Solar roof", 1042, "yes"],
            ["excludes", "Heat pump", 1042, "no"],
        ],
        "Settings": [["Setting", "Value"], ["Carry over", "yes"], ["Discount rate", 0.05]],
    },
    "suppliers": {
        "Suppliers": [
            ["Supplier", "Unit cost", "Sustainability", "Fixed cost", "Max share", "Regional"],
            ["Arno mill", 10.5, 0.5, 1200.5, 0.8, "yes"],
            ["Brenta", 12, 0.9, 2500, 0.6, "no"],
            [1042, 11, 0.65, 0, 0.7, "yes"],
        ],
        "History": [
            ["Period", "Arno mill", "Brenta", 1042],
            [2023, 0.9, 0.8, 0.95],
            [2024, 0.7, 0.9, 0.9],
            [2025, 0.95, 0.85, 0.8],
            [2026, 0.8, 0.75, 0.99],
        ],
        "Quotas": [["Flag", "Min"], ["Regional", 1]],
        "Settings": [["Setting", "Value"], ["Demand", 900], ["Grid", 3]],
    },
    "network": {
        "Sites": [
            ["Site", "Kind", "Fixed cost", "Capacity"],
            ["Hill farm", "supplier", 1200.5, None],
            [1042, "warehouse", 3000, 900],
            ["Town", "market", 0, None],
        ],
        "Supply": [
            ["Site", "Product", "Unit cost", "Certified"],
            ["Hill farm", "Bread", 1.5, "yes"],
            ["Hill farm", "Milk", 2, "no"],
        ],
        "Demand": [
            ["Site", "Product", "Quantity", "Period", "Price"],
            ["Town", "Bread", 100, 2027, 9],
            ["Town", "Bread", 120, 2028, 9.5],
            ["Town", "Milk", 70, 2027, -1],
        ],
        "Lanes": [["From", "To", "Unit cost"], ["Hill farm", 1042, 0.25], [1042, "Town", 2]],
        "Periods": [["Period", "Allowances"], [2027, 0], [2028, 0]],
        "Products": [["Product", "Weight"], ["Bread", 0.5], ["Milk", 1.25]],
        "Settings": [["Setting", "Value"], ["Tax rate", 0.25], ["Gap", 0.01]],
    },
}
KINDS = list(_CLEAN)
_ADDRESSES = {"unit", "units", "cells", "where", "at", "fleet_budget_at", "currency"}


def clean(kind, **sheets):
    """A sheet that is given as None is left out."""
    book = copy.deepcopy(_CLEAN[kind]) | sheets
    return {name: rows for name, rows in book.items() if rows is not None}


def write_folder(folder, sheets, delimiter=",", encoding="utf-8"):
    folder.mkdir()
    for name, rows in sheets.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding=encoding) as file:
            csv.writer(file, delimiter=delimiter).writerows(rows)
    return folder


def write_merged(path, sheets, **areas):
    def merge(book):
        for name, each in areas.items():
            for area in each.split():
                book[name].merge_cells(area)

    edit(write_book(path, sheets), merge)
    return path


WAYS = {
    "xlsx": lambda folder, sheets: write_book(folder / "book.xlsx", sheets),
    "csv": lambda folder, sheets: write_folder(folder / "book", sheets),
    "python": lambda folder, sheets: sheets,
}


def _bare(value):
    if dataclasses.is_dataclass(value):
        fields = (f.name for f in dataclasses.fields(value) if f.name not in _ADDRESSES)
        return {name: _bare(getattr(value, name)) for name in fields}
    if isinstance(value, Mapping):
        return {key: _bare(each) for key, each in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_bare(each) for each in value]
    if isinstance(value, str):
        return re.sub(r".*![A-Z]+[0-9]+", "a cell", value)
    return float(f"{value:.13g}") if isinstance(value, float) else value


def _read(given):
    book = given if isinstance(given, Book) else request_for(given, {}, None)[0].book
    reader = Reader(book)
    match layout_of(book).name:
        case "portfolio":
            return read_portfolio(reader, {}).problem, reader
        case "suppliers":
            return read_suppliers(reader, {}).purchase, reader
    return read_network(reader, {}).brief.network, reader


def problem(given):
    """All that the solver is given, without the addresses of cells."""
    return _bare(_read(given)[0])


def notes(given):
    findings = _read(given)[1].findings
    return list(dict.fromkeys([*findings.warnings, *findings.notes]))


def faults(given):
    with pytest.raises(xlportfolio.InputError) as error:
        _read(given)
    found = {}
    for fault in error.value.problems:
        found[fault.place] = f"{found.get(fault.place, '')} {fault.message}".strip()
    return found


def assert_only_fault(given, place, words):
    found = faults(given)
    assert list(found) == [place], found
    assert words in found[place]
