"""One call to HiGHS, in this process. Its answers hold only within its own tolerances."""

import math
import signal
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import highspy
import numpy as np

from xlportfolio.solver.program import Flags, Floats, Program

_Status = highspy.HighsModelStatus
_STOPPED = (
    _Status.kTimeLimit,
    _Status.kSolutionLimit,
    _Status.kInterrupt,
    _Status.kObjectiveTarget,
)
_NO_SOLUTION = (_Status.kInfeasible, _Status.kUnboundedOrInfeasible, _Status.kObjectiveBound)
_CHEAP_NODES = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_pool_soft_limit": 20,
    "mip_pscost_minreliable": 2,
}
_SHORT_SEARCH = {
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
}
"""These two sets only affect speed, so a HiGHS that lacks one of the options may ignore it."""
NEARLY_BEST = 1e-3
"""The gap within which a search may run out of patience."""


class SolverError(RuntimeError):
    """The solver failed, or gave an answer that did not survive the check."""


@dataclass(frozen=True)
class Task:
    """Minimise cost · x + offset. The cost must be bounded below on the program."""

    program: Program
    cost: Floats
    offset: float = 0.0
    relaxed: bool = False
    """Solve the LP relaxation, and return the duals."""
    warm_start: Floats | None = None
    target: float = -math.inf
    """Stop at a solution that costs no more than this."""
    cutoff: float = math.inf
    """Solutions that cost more than this need not be looked for."""
    gap: float = 0.0
    """Stop when the bound is within this share of the value."""
    nodes: int | None = None
    """Search this many nodes only, and without the effort that serves a proof."""
    no_restarts: bool = False
    """Search to the end, but without restarts and sub-MIP heuristics."""
    strict: bool = False
    """Use tight tolerances, which are slower."""
    patience: float = math.inf
    """Stop after so many seconds without a better solution, once that is nearly the best."""
    idle: float = 0.0
    """How many of those seconds have passed since the warm start was found."""

    def value(self, x: Floats | None) -> float:
        """The objective at x, or infinity for None, so that `min` prefers any solution to none."""
        return math.inf if x is None else float(self.cost @ x) + self.offset

    def restricted(self, free: Flags, at: Floats) -> "Task":
        """The same task over the free variables, with the others held where they are in `at`."""
        inside = self.warm_start is not None and np.array_equal(self.warm_start[~free], at[~free])
        return replace(
            self,
            program=self.program.restricted(free, at),
            cost=self.cost[free],
            offset=self.offset + float(self.cost[~free] @ at[~free]),
            warm_start=self.warm_start[free] if inside and self.warm_start is not None else None,
        )


@dataclass(frozen=True)
class SolveResult:
    """What a solve found: the incumbent `x`, or None, and the dual bound."""

    x: Floats | None = None
    bound: float = -math.inf
    """No solution costs less. It is infinite if there is proven to be none."""
    finished: bool = False
    """The gap was closed or infeasibility proven; no limit or target stopped the solve."""
    duals: Floats | None = None
    """One for each row, if an LP was solved to optimality."""


INFEASIBLE = SolveResult(bound=math.inf, finished=True)
Report = Callable[[SolveResult], bool | None]
"""It ends the search by returning True."""


def nearly_best(value: float, bound: float) -> bool:
    """Whether there is a solution, and the bound is within NEARLY_BEST of its value."""
    return value < math.inf and value - bound <= NEARLY_BEST * abs(value)


def run(task: Task, seconds: float, report: Report) -> SolveResult:
    """Solve, and report solutions and bounds on the way. HiGHS may overrun `seconds`."""
    program = task.program
    if program.n_columns == 0:
        nothing = np.zeros(0)
        if len(program.violated_rows(nothing)):
            return INFEASIBLE
        return SolveResult(nothing, task.offset, True, np.zeros(program.n_rows))
    highs = highspy.Highs()
    for name, value in _options(task, seconds).items():
        highs.setOptionValue(name, value)
    row_scale = pass_model(highs, task)
    is_mip = not task.relaxed and bool(program.integer.any())
    if is_mip and task.warm_start is not None:
        highs.setSolution(
            program.n_columns, np.arange(program.n_columns, dtype=np.int32), task.warm_start
        )
    _run_and_report(highs, task, report)

    status, info, solution = highs.getModelStatus(), highs.getInfo(), highs.getSolution()
    if status in _NO_SOLUTION:
        return INFEASIBLE
    if status != _Status.kOptimal and status not in _STOPPED:
        if not task.strict:
            return run(replace(task, strict=True), max(seconds - highs.getRunTime(), 0.01), report)
        raise SolverError(f"HiGHS stopped with: {highs.modelStatusToString(status)}.")
    finished = status == _Status.kOptimal
    if is_mip:
        found = finished or info.primal_solution_status == highspy.kSolutionStatusFeasible
        return SolveResult(
            np.array(solution.col_value) if found else None, info.mip_dual_bound, finished
        )
    if not finished:
        return SolveResult()
    duals = np.array(solution.row_dual) * row_scale
    return SolveResult(np.array(solution.col_value), info.objective_function_value, True, duals)


def _run_and_report(highs: highspy.Highs, task: Task, report: Report) -> None:
    """HiGHS swallows an exception in a callback, Ctrl+C included, so hold it until HiGHS is out."""
    raised: list[BaseException] = []
    best, improved = task.value(task.warm_start), time.monotonic() - task.idle

    def tell(result: SolveResult) -> bool:
        try:
            return bool(report(result) or raised)
        except BaseException as error:
            raised.append(error)
            return True

    def on_pause(event: Any) -> None:
        bound = event.data_out.mip_dual_bound
        stalled = time.monotonic() - improved >= task.patience and nearly_best(best, bound)
        event.interrupt(tell(SolveResult(bound=bound)) or stalled)

    def on_solution(event: Any) -> None:
        nonlocal best, improved
        value = event.data_out.objective_function_value
        if value + 1e-9 * abs(value) < best:
            best, improved = value, time.monotonic()
        tell(SolveResult(np.array(event.data_out.mip_solution)))

    def on_ctrl_c(*_: object) -> None:
        raised.append(KeyboardInterrupt())

    highs.cbMipInterrupt.subscribe(on_pause)
    highs.cbMipImprovingSolution.subscribe(on_solution)
    ours = threading.current_thread() is threading.main_thread()
    ours = ours and signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if ours:
        signal.signal(signal.SIGINT, on_ctrl_c)
    try:
        highs.run()
    finally:
        if ours and signal.getsignal(signal.SIGINT) is on_ctrl_c:  # a progress bar may take it over
            signal.signal(signal.SIGINT, signal.default_int_handler)
    if raised:
        raise raised[0]


def _options(task: Task, seconds: float) -> dict[str, Any]:
    options: dict[str, Any] = {
        "output_flag": False,
        "time_limit": seconds,
        "mip_rel_gap": task.gap,  # by default HiGHS calls a gap of 0.01% optimal
        "mip_abs_gap": 0.0,
        "objective_target": task.target,
        "objective_bound": task.cutoff,
        **_CHEAP_NODES,
    }
    if task.nodes is not None:
        options["mip_max_nodes"] = task.nodes
    if task.nodes is not None or task.no_restarts:
        options |= _SHORT_SEARCH
    if task.strict:
        options |= {"mip_feasibility_tolerance": 1e-9, "presolve": "off"}
    return options


def pass_model(highs: highspy.Highs, task: Task) -> Floats:
    """Scale each row by a power of two, so that tolerances mean the same in cents and millions."""
    program = task.program
    largest = np.zeros(program.n_rows)
    np.maximum.at(largest, program.row, np.abs(program.value))
    exponent = np.frexp(np.where(largest > 0, largest, program.row_size))[1]
    scale: Floats = np.ldexp(1.0, np.clip(exponent, 1, 10) - exponent)
    status = highs.passModel(
        program.n_columns,
        program.n_rows,
        len(program.value),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMinimize),
        task.offset,
        task.cost,
        program.lower,
        program.upper,
        program.row_lower * scale,
        program.row_upper * scale,
        np.searchsorted(program.row, np.arange(program.n_rows + 1)).astype(np.int32),
        program.column,
        program.value * scale[program.row],
        (program.integer & (not task.relaxed)).astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused the model.")
    return scale
