"""Reads the Covariance sheet into a matrix that is a possible one."""

import numpy as np

from xlportfolio.models.suppliers.risk import Flaw, Floats, vetted
from xlportfolio.tables.cells import Ref
from xlportfolio.tables.kinds import Number
from xlportfolio.tables.names import Names, nearest
from xlportfolio.tables.table import Row, Table
from xlportfolio.wording import listing, number
from xlportfolio.workbook.suppliers import sheets
from xlportfolio.workbook.suppliers.read.by_supplier import figure_at, supplier_columns

_COVARIANCE = Number(-1, 1, advice="Service runs from 0 to 1 here, so divide %² by 10,000.")


def read_covariance(table: Table, names: Names, needed: list[int]) -> Floats | None:
    """The matrix over all suppliers, 0 for those not `needed`. None if it is incomplete."""
    columns, rows = supplier_columns(table, names, needed), _rows(table, names, needed)
    if not (needed and columns.keys() & rows.keys() >= set(needed)):
        return None if needed else np.zeros((len(names.names),) * 2)

    def at(a: int, b: int) -> Ref:
        return Ref(table.grid.name, rows[needed[a]].number, columns[needed[b]])

    typed = np.array(
        [
            [figure_at(rows[i], columns[j], _COVARIANCE, "Covariance") for j in needed]
            for i in needed
        ]
    )
    typed = np.where(np.isnan(typed), typed.T, typed)
    for a, b in np.argwhere(np.tril(np.isnan(typed))):
        hint = "the variance" if a == b else "the covariance, or 0 if the two are unrelated"
        table.findings.error(at(a, b), f"This is blank. Type {hint}.")
    if not np.isfinite(typed).all():
        return None
    if len(typed) > 1 and (np.diag(typed) == 1).all():
        message = "These are correlations. Multiply each by both suppliers' standard deviations."
        table.findings.error(at(0, 0), message)
    found = vetted(typed)
    for flaw in found.flaws:
        a, b = flaw.among[:2]
        place = at(a, b) if rows[needed[a]].cells.get(columns[needed[b]]) is not None else at(b, a)
        among = [names.names[needed[k]] for k in flaw.among]
        table.findings.error(place, _complaint(flaw, typed, among, at(b, a)))
    if found.change:
        table.findings.note(
            table.ref,
            "Rounding had left the matrix not quite symmetric or positive semidefinite, so it was "
            f"repaired. No entry moved by more than {number(found.change, 2)}.",
        )
    matrix = np.zeros((len(names.names),) * 2)
    matrix[np.ix_(needed, needed)] = found.covariance
    return matrix


def _rows(table: Table, names: Names, needed: list[int]) -> dict[int, Row]:
    rows: dict[int, Row] = {}
    unknown = {}
    for row in table.rows:
        name = row.need(sheets.ROW_SUPPLIER)
        if name is not None and (i := names.find(name)) is None:
            unknown[name] = row
        elif name is not None and i is not None and rows.setdefault(i, row) is not row:
            first = rows[i].ref(sheets.ROW_SUPPLIER).cell
            row.error(sheets.ROW_SUPPLIER, f'"{name}" is listed already, at {first}.')
    for name in (names.names[i] for i in needed if i not in rows):
        if typo := nearest(name, unknown):
            message = f'"{typo}" is not a supplier. Did you mean {name}?'
            unknown.pop(typo).error(sheets.ROW_SUPPLIER, message)
        else:
            at = Ref(table.grid.name, table.rows[-1].number + 1, min(table.headers))
            table.findings.error(at, f"There is no row for {name}. Add one.")
    for name, row in unknown.items():
        row.warn(sheets.ROW_SUPPLIER, f'"{name}" is not a supplier, so this row is not used.')
    return rows


def _complaint(flaw: Flaw, typed: Floats, names: list[str], mirror: Ref) -> str:
    a, b = flaw.among[:2]
    if flaw.kind == "asymmetric":
        return (
            f"The matrix is not symmetric: {listing(names)} have {number(typed[a, b])} here, but "
            f"{number(typed[b, a])} in {mirror.cell}. Correct one, or leave it blank."
        )
    if flaw.kind == "negative":
        why = f"the variance of {names[0]} is below 0"
    elif flaw.kind == "correlation":
        most = number(float(np.sqrt(typed[a, a] * typed[b, b])), 3)
        why = f"with their variances, the covariance of {listing(names)} must be within ±{most}"
    else:
        why = f"some mix of {listing(names)} would have a variance below 0"
    return f"The matrix is not positive semidefinite: {why}. Check the figures, or give a History."
