"""What "solved" means in a table that has costs."""

import math
import warnings
from typing import TYPE_CHECKING, Any

from .._base import checks

if TYPE_CHECKING:
    import pandas as pd


def has_costs(table: "pd.DataFrame") -> bool:
    return "cost" in table and table["cost"].dtype.kind in "iuf"


def meaning(target: float | None) -> str:
    return "no conflicts" if target is None else f"cost <= {target:.12g}"


def judged(table: "pd.DataFrame", target: float | None, stacklevel: int = 3) -> "pd.DataFrame":
    """The table, with `solved` and `evaluations` about the target if there is one."""
    if target is None:
        if has_costs(table):
            warnings.warn(
                "this table has costs, but solved means no conflicts, whatever the cost. "
                "Pass target=t, and it will mean a cost of t or less",
                stacklevel=stacklevel,
            )
        return table
    target = checks.number("target", target, -math.inf)
    lacking = table["solver"][table["cost"].isna()] if has_costs(table) else table["solver"]
    if len(lacking):
        raise ValueError(
            f"target needs a cost for every trial, and some of {lacking.iloc[0]!r} have none. "
            "If they were stored before tables had costs, run them again under another path. "
            "To count conflicts as the cost, use table.assign(cost=table['conflicts'])"
        )
    table = table.assign(solved=table["cost"] <= target)
    if "history" in table:
        trials = table[["history", "cost", "evaluations"]].itertuples(index=False)
        table = table.assign(evaluations=[_reached_at(target, *trial) for trial in trials])
    return table


def _reached_at(target: float, history: Any, cost: float, evaluations: int) -> int:
    """A run goes on past its target. A history of its costs says when it got there."""
    is_of_costs = isinstance(history, tuple) and math.isclose(history[-1][1], cost)
    if cost > target or not is_of_costs:
        return evaluations
    return next((spent for spent, best in history if best <= target), history[-1][0])
