"""What every result has."""

from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Result:
    """How an analysis ended, and what is worth knowing about its answer."""

    status: str
    """`optimal` (proven), `feasible`, `infeasible`, or `unknown` (time ran out with no answer).

    A plan that was given, and not sought, is `evaluated`.
    """
    notes: list[str]
    """Things worth knowing about the input and the run, with the warnings first."""
    warnings: list[str] = field(default_factory=list)
    """Those of the notes that may make the result wrong."""

    def to_dict(self) -> dict[str, Any]:
        """The result as plain dicts and lists: the object that `--json` prints."""
        return asdict(self, dict_factory=_without_what_is_absent)


def _without_what_is_absent(fields: list[tuple[str, Any]]) -> dict[str, Any]:
    optional = ("id", "size", "period")
    kept = ((name, value) for name, value in fields if name not in optional or value is not None)
    return {name.removesuffix("_"): value for name, value in kept}


def frame(rows: list[tuple[Any, ...]], columns: list[str]) -> "pd.DataFrame":
    """A DataFrame of these rows, with pandas imported only now."""
    import pandas as pd  # slow to import, and the command line never needs it

    return pd.DataFrame(rows, columns=columns)
