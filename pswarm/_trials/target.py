"""What "solved" means in a table that has costs, and when each trial got there."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from .._utils import checks
from .._utils.warn import warn
from .table import parse_history

if TYPE_CHECKING:
    import pandas as pd

_RELATIVE_TOLERANCE = 1e-9
_TOLERANCE_AT_ZERO = 1e-12
_NEARLY_ALL = 0.9  # of a budget. A swarm stops short of it, after its last whole iteration


def has_costs(table: "pd.DataFrame") -> bool:
    return "cost" in table and table["cost"].dtype.kind in "iuf"


def describe_target(target: float | None) -> str:
    return "no conflicts" if target is None else f"cost <= {target:.12g}"


def is_close(a: Any, b: Any) -> Any:
    """Whether two costs differ only by rounding. Whole numbers have no rounding error."""
    with np.errstate(invalid="ignore"):  # a cost may be infinite
        tolerance = np.where((a == 0) | (b == 0), _TOLERANCE_AT_ZERO, 0)
        are_close = np.isclose(a, b, rtol=_RELATIVE_TOLERANCE, atol=tolerance)
        return np.where((np.floor(a) == a) & (np.floor(b) == b), a == b, are_close)


def _meets(cost: Any, target: float) -> Any:
    return (cost <= target) | is_close(cost, target)


def apply_target(table: "pd.DataFrame", target: float | None) -> "pd.DataFrame":
    """The table, with `solved` about the target if there is one.

    For a solved trial, `evaluations` is what it needed to be solved, or NaN if that is unknown.
    """
    if target is None:
        if not has_costs(table):
            return table
        is_unknown = _ran_past_solution(table)
        message = (
            "this table has costs, but solved means no conflicts, whatever the cost. "
            "Pass target=t, and it will mean a cost of t or less"
        )
        if is_unknown.any():
            message += (
                ". Some runs did not stop at no conflicts, so the evaluations that they needed "
                "are unknown (NaN). With a target, history=True in run_trials provides them"
            )
        warn(message)
        return table.assign(evaluations=table["evaluations"].mask(is_unknown))
    target = checks.number("target", target, -math.inf)
    lacking = table["solver"][table["cost"].isna()] if has_costs(table) else table["solver"]
    if len(lacking):
        raise ValueError(
            f"target needs a cost for every trial, and some of {lacking.iloc[0]!r} have none. "
            "If they were stored before tables had costs, run them again under another path. "
            "To count conflicts as the cost, use table.assign(cost=table['conflicts'])"
        )
    solved = _meets(table["cost"].to_numpy(), target)
    histories = table["history"] if "history" in table else [None] * len(table)
    trials = zip(solved, histories, table["cost"], table["evaluations"])
    needed = [
        _time_to_target(target, history, cost, spent) if is_solved else spent
        for is_solved, history, cost, spent in trials
    ]
    return table.assign(solved=solved, evaluations=needed)


def _ran_past_solution(table: "pd.DataFrame") -> Any:
    """The trials that have no conflicts, of solvers that stop only when their cost is 0."""
    if "max_evaluations" not in table:
        return np.zeros(len(table), bool)
    is_doubtful = table["solved"] & table["cost"].fillna(0).ne(0)
    stopped_early = table["evaluations"] < _NEARLY_ALL * table["max_evaluations"]
    solvers_that_stop = table["solver"][is_doubtful & stopped_early]
    return (is_doubtful & ~table["solver"].isin(solvers_that_stop)).to_numpy()


def _time_to_target(target: float, history: Any, cost: float, evaluations: int) -> float:
    steps = _cost_history(history, cost, evaluations)
    if steps:
        return next((spent for spent, best in steps if _meets(best, target)), steps[-1][0])
    stopped_there = cost == target == 0 or evaluations <= 1
    return evaluations if stopped_there else math.nan


def as_steps(history: Any) -> Any:
    """The pairs in a cell of `history`, from `run_trials` or straight from its file."""
    if isinstance(history, str):
        return parse_history(history)
    return history if isinstance(history, tuple | list) else ()


def _cost_history(history: Any, cost: float, evaluations: int) -> Any:
    """The history, unless it is not of costs, or is just the end of a run that kept none."""
    steps = as_steps(history)
    if not steps or not math.isclose(steps[-1][1], cost) or steps[0][0] == evaluations:
        return ()
    return steps


def warn_if_time_is_unknown(table: "pd.DataFrame", target: float | None) -> None:
    """Call it after `apply_target`, which has already warned if there is no target."""
    unknown = table["solver"][table["evaluations"].isna()].unique()
    if len(unknown) and target is not None:
        warn(
            f"{', '.join(map(repr, unknown))} kept searching after reaching the target, so "
            "the evaluations needed are unknown (NaN). To get them, pass history=True to "
            "run_trials. The solver's Result must have a history of its costs"
        )
