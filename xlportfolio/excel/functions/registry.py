"""Declaring a worksheet function, and calling one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from xlportfolio.excel.arguments import Argument, ArgumentError, Cells, Spill
from xlportfolio.solver.highs import SolverError
from xlportfolio.tables.kinds import Number

NOT_NEGATIVE = Number(least=0)


@dataclass(frozen=True)
class Function:
    name: str
    help: str
    arguments: dict[str, str]
    compute: Callable[..., Spill]
    repeats: bool = False
    """Its one argument may be given any number of times."""

    @property
    def signature(self) -> str:
        return f"{self.name}({', '.join(self.arguments)}{', …' * self.repeats})"


FUNCTIONS: dict[str, Function] = {}


def call(name: str, given: Sequence[object]) -> Spill:
    """Bad input gives one cell of text that starts with #, and never a number."""
    if name not in FUNCTIONS:
        return [[f"#{name} is not in this version. Run: xlportfolio install"]]
    called = FUNCTIONS[name]
    names = list(called.arguments)
    if called.repeats:
        names = [f"{names[0]} {n}" for n in range(1, max(len(given), 1) + 1)]
    try:
        if len(given) != len(names):
            raise ArgumentError(f"Use it as {called.signature}.")
        return called.compute(*map(Argument.of, names, given))
    except (ArgumentError, SolverError) as error:
        return [[f"#{name}: {error}"[:255]]]


def function(
    name: str, repeats: bool = False, **arguments: str
) -> Callable[[Callable[..., Spill]], None]:
    def register(compute: Callable[..., Spill]) -> None:
        FUNCTIONS[name] = Function(
            name, " ".join((compute.__doc__ or "").split()), arguments, compute, repeats
        )

    return register


def zeros(cells: Cells) -> list[float]:
    return [cell or 0.0 for cell in cells]


def filled(cells: Sequence[float | None]) -> bool:
    return any(cell is not None for cell in cells)
