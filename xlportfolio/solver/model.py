"""Writing a mixed-integer model down, in PuLP's algebra, one labelled family of rows at a time."""

from collections.abc import Hashable, Iterable
from typing import TypeAlias

import numpy as np
import pulp

from xlportfolio.solver.program import Floats, Program

Variable: TypeAlias = pulp.LpVariable
Expression: TypeAlias = pulp.LpAffineExpression
Constraint: TypeAlias = pulp.LpConstraint
Terms: TypeAlias = list[tuple[float, Variable]]


def total(items: Iterable[Variable | Expression]) -> Expression:
    """The sum as one expression, in linear time, which the built-in `sum` does not achieve."""
    return pulp.lpSum(items)


def weighted(terms: Iterable[tuple[float, Variable]]) -> Expression:
    """The sum of coefficient × variable."""
    coefficients: dict[Variable, float] = {}
    for coefficient, variable in terms:
        if coefficient:
            coefficients[variable] = coefficients.get(variable, 0.0) + coefficient
    return pulp.LpAffineExpression(coefficients)


class Model:
    """A MILP's variables and constraints, without an objective.

    Variables are numbered, never named after the user's data, so names cannot sway a result.
    """

    def __init__(self) -> None:
        self._problem = pulp.LpProblem("model")
        self._columns: dict[Variable, int] = {}
        self._stages: list[int] = []
        self._families: dict[Hashable, list[int]] = {}
        self._rows: list[Constraint] = []
        self._compiled: Program | None = None

    def integer(self, most: int = 1, stage: int = -1) -> Variable:
        """An integer variable from 0, binary by default. Relax-and-fix goes in order of `stage`."""
        return self._variable(most, pulp.LpInteger, stage)

    def continuous(self, most: float | None = None) -> Variable:
        """A variable from 0 to `most`, where None means no upper bound."""
        return self._variable(most, pulp.LpContinuous, -1)

    def _variable(self, most: float | None, category: str, stage: int) -> Variable:
        self._stages.append(stage)
        variable = self._problem.add_variable(f"x{len(self._columns)}", 0, most, category)
        self._columns[variable] = len(self._columns)
        return variable

    def require(self, family: Hashable, constraints: Iterable[Constraint]) -> None:
        """Add rows under a label, by which they can be dropped or named in an IIS."""
        rows = self._families.setdefault(family, [])
        for constraint in constraints:
            rows.append(len(self._rows))
            self._rows.append(constraint)

    def rows(self, families: Iterable[Hashable]) -> list[int]:
        """The row numbers of these families in the compiled program."""
        return [row for family in families for row in self._families[family]]

    def column(self, variable: Variable) -> int:
        """The variable's position in a solution vector."""
        return self._columns[variable]

    def vector(self, expression: Expression) -> Floats:
        """An expression's coefficients by column, without its constant."""
        coefficients = np.zeros(len(self._columns))
        coefficients[[self._columns[v] for v in expression]] = list(expression.values())
        return coefficients

    def compile(self) -> Program:
        """The model in matrix form, which is cached until a row or a variable is added."""
        size = (len(self._rows), len(self._columns))
        if self._compiled is None or (self._compiled.n_rows, self._compiled.n_columns) != size:
            self._compiled = self._compile()
        return self._compiled

    def _compile(self) -> Program:
        terms = [[(self._columns[v], a) for v, a in row.items() if a] for row in self._rows]
        rhs = np.array([-row.constant for row in self._rows], dtype=float)
        sense = np.array([row.sense for row in self._rows])
        return Program(
            lower=np.zeros(len(self._columns)),
            upper=np.array(
                [np.inf if v.upBound is None else v.upBound for v in self._columns], float
            ),
            integer=np.array([v.cat == pulp.LpInteger for v in self._columns], dtype=bool),
            stage=np.array(self._stages, dtype=np.int32),
            row=np.repeat(np.arange(len(terms), dtype=np.int32), [len(row) for row in terms]),
            column=np.array([column for row in terms for column, _ in row], dtype=np.int32),
            value=np.array([a for row in terms for _, a in row], dtype=float),
            row_lower=np.where(sense == pulp.LpConstraintLE, -np.inf, rhs),
            row_upper=np.where(sense == pulp.LpConstraintGE, np.inf, rhs),
            row_size=np.abs(rhs),
        )
