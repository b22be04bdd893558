"""What every result has."""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, kw_only=True)
class Result:
    status: str
    """`optimal` (proven), `feasible`, `infeasible`, or `unknown` (time ran out with no answer)."""
    notes: list[str]
    """Things worth knowing about the input and the run."""

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


def frame(rows: list[tuple[Any, ...]], columns: list[str]) -> "pd.DataFrame":
    import pandas as pd  # slow to import, and the command line never needs it

    return pd.DataFrame(rows, columns=columns)
