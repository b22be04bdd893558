"""The Python functions, and the shape of the package."""

import pickle

import numpy as np
import pandas as pd
import pytest

import xlportfolio
from tests.support.books import chosen, small_book


def test_the_public_names():
    names = [
        "Check",
        "Comparison",
        "Evaluation",
        "Front",
        "InputError",
        "NetworkDesign",
        "Policy",
        "Ranking",
        "RobustFront",
        "Selection",
        "Sensitivity",
        "StagedSelection",
        "SupplierPortfolios",
        "Weights",
        "__version__",
        "ahp",
        "approve",
        "check",
        "compare",
        "dp",
        "evaluate",
        "network",
        "new",
        "pareto",
        "rank",
        "robust",
        "sdp",
        "select",
        "sensitivity",
        "setup",
        "suppliers",
    ]
    assert [name for name in dir(xlportfolio) if getattr(xlportfolio, name)] == names


def test_dataframes_in_and_out():
    projects = pd.DataFrame(
        {
            "Cost": np.array([0.6, 0.4, 0.7], dtype="float32"),
            "NPV": pd.array([10, 9, 12], dtype="Int64"),
            "Repeats": pd.array([1, None, None], dtype="Int64"),
            "Status": [None, np.nan, None],
        },
        index=pd.Index(["Solar roof", "Heat pump", "Rail freight"], name="Project"),
    )
    before = projects.copy()
    result = xlportfolio.select(
        projects=projects, criteria=pd.DataFrame({"Criterion": ["NPV"]}), budget=1
    )
    assert result.to_frame().to_dict("list") == {
        "project": ["Solar roof", "Heat pump"],
        "period": ["Period 1"] * 2,
    }
    assert projects.equals(before)


def test_a_workbook_read_by_pandas_gives_the_same_result(example):
    assert xlportfolio.select(
        pd.read_excel(example, sheet_name=None, engine="openpyxl")
    ) == xlportfolio.select(example)


def test_a_table_replaces_its_sheet_and_the_file_is_not_written(book):
    before = book.read_bytes()
    assert chosen(xlportfolio.select(book, budget=70)) == ["Rail freight"]
    assert book.read_bytes() == before


def test_bad_input_raises_with_every_problem():
    with pytest.raises(xlportfolio.InputError) as raised:
        xlportfolio.select(
            small_book(), projects={"Project": ["A", "B"], "Cost": [None, np.inf], "NPV": [1, 2]}
        )
    problems = pickle.loads(pickle.dumps(raised.value)).problems
    assert [(p.sheet, p.cell) for p in problems] == [("Projects", "B2"), ("Projects", "B3")]


def test_a_table_in_place_of_a_book_is_refused():
    with pytest.raises(TypeError, match="projects="):
        xlportfolio.select(pd.DataFrame({"Project": ["A"]}))


def test_pickles_that_name_a_class_by_its_package_load():
    for home, name in (("api", "Check"), ("results", "Selection")):
        assert pickle.loads(f"cxlportfolio.{home}\n{name}\n.".encode()) is getattr(
            xlportfolio, name
        )
