"""Declaring a worksheet function, and calling one."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from xlportfolio.excel.arguments import Argument, ArgumentError, Cells, Spill
from xlportfolio.failure import reported
from xlportfolio.solver.highs import SolverError
from xlportfolio.tables.kinds import Number

NOT_NEGATIVE = Number(least=0)


@dataclass(frozen=True)
class Function:
    """A worksheet function. `arguments` maps each name to its hint, in the order of the call."""

    name: str
    help: str
    arguments: dict[str, str]
    compute: Callable[..., Spill]
    repeats: bool = False
    """Its one argument may be given any number of times."""

    @property
    def signature(self) -> str:
        """As the help shows it: `XP_OWA(scores, weights)`."""
        more = ", …" if self.repeats else ""
        return f"{self.name}({', '.join(self.arguments)}{more})"


FUNCTIONS: dict[str, Function] = {}


def call(name: str, given: Sequence[object]) -> Spill:
    """Compute the named function. Bad input gives one cell of text that starts with #."""
    if name not in FUNCTIONS:
        return [[f"#{name} is not in this version. Install xlportfolio again."]]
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
    except Exception as error:
        return [[f"#{name}: {reported(error)}"[:255]]]


def function(
    name: str, repeats: bool = False, **arguments: str
) -> Callable[[Callable[..., Spill]], None]:
    """A decorator that registers a worksheet function. Each keyword is an argument and its hint.

    The docstring of the decorated function becomes the help that users see in Excel.
    """

    def register(compute: Callable[..., Spill]) -> None:
        FUNCTIONS[name] = Function(
            name, " ".join((compute.__doc__ or "").split()), arguments, compute, repeats
        )

    return register


def zeros(cells: Cells) -> list[float]:
    """The cells with 0 for each blank."""
    return [cell or 0.0 for cell in cells]


def filled(cells: Sequence[float | None]) -> bool:
    """Whether at least one cell is not blank."""
    return any(cell is not None for cell in cells)
