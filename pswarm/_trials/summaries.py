"""`summarize` and `compare`: statistics of a table of trials, with confidence intervals."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._utils import checks
from .grouping import check_same_setting, groups, split_by_setting, warn_of_repeats
from .target import apply_target, describe_target, has_costs, is_close, warn_if_time_is_unknown

if TYPE_CHECKING:
    import pandas as pd

_PAIRING_COLUMNS = "graph", "graph_id", "n", "density", "colors", "seed", "trial", "run_seed"
_SHARED_SETTINGS = (
    "colors",
    "max_evaluations",
)  # the settings that two solvers can have in common


def summarize(
    table: "pd.DataFrame",
    by: str | Sequence[str] | None = None,
    confidence: float = 0.95,
    *,
    target: float | None = None,
) -> "pd.DataFrame":
    """How each solver did in each group of trials, with intervals.

    Parameters
    ----------
    table : pandas.DataFrame
        From `run_trials`.
    by : str or sequence, optional
        The columns to group by. By default, size and density, and the graph if it has a name.
        `by=[]` pools all graphs. Trials with different budgets, numbers of colors or solver
        settings are never pooled: see the notes of `summarize`.
    confidence : float
        Of every interval.
    target : float, optional
        A trial is solved if its cost is this or less. Without a target, solved means no
        conflicts, and a table that has costs gets a warning.

    Returns
    -------
    pandas.DataFrame
        A row for each solver in each group, with these columns.

        - `trials`, `solved`, and the success `rate`, from `rate_low` to `rate_high` (Wilson).
        - `mean_evaluations` of the solved trials alone, as in the paper, from `mean_low` to
          `mean_high` (t). It flatters a solver that solves only the easy graphs.
        - `evaluations_per_success`: all evaluations, failures included, over the trials solved,
          from `per_success_low` to `per_success_high` (the delta method on its logarithm, which
          is rough below five successes).
        - `seconds`: the median time of a trial.
        - If the table has costs: `solved_means`, in words; `mean_cost`, from `cost_low` to
          `cost_high` (t); and `best_cost`.
        - `mean_conflicts` at the end of all trials, solved or not, from `conflicts_low` to
          `conflicts_high` (t). It shows how close a solver came when it solved nothing.

    Notes
    -----
    If trials in a group differ in `max_evaluations`, `colors` or a solver's `settings`, that
    column is added to the default grouping. If you gave `by` yourself, pooling them is a
    `ValueError` that names the column. To pool them on purpose, drop the column from the table.

    A cost meets a target if it exceeds it by at most 1e-9 of the target, or by 1e-12 if the
    target is 0. Whole numbers are compared exactly.

    A search stops at a cost of 0, and runs on past any other target. The evaluations that it
    needed are then known only from a table made with `history=True`. Without that, the columns
    about evaluations are NaN, with a warning.

    Examples
    --------
    >>> solvers = {"Hamming": pswarm.hamming_pso, "TabuCol": pswarm.tabucol}
    >>> table = pswarm.run_trials(solvers, [20], [2.0], trials=5, n_jobs=1)
    >>> pswarm.summarize(table)[["solver", "solved", "rate_low"]].round(2)
        solver  solved  rate_low
    0  Hamming       5      0.57
    1  TabuCol       5      0.57
    """
    confidence = checks.number("confidence", confidence, 0.5, 1 - 1e-12)
    columns = split_by_setting(table, by)
    warn_of_repeats(table, columns)
    table = apply_target(table, target)
    warn_if_time_is_unknown(table, target)
    return summary_of(table, columns, confidence, target)


def summary_of(
    table: "pd.DataFrame", columns: list[str], confidence: float, target: float | None
) -> "pd.DataFrame":
    """`summarize`, for a table that has been checked and `apply_target`."""
    from scipy import stats

    def measure(group: "pd.DataFrame") -> dict[str, Any]:
        spent = group["evaluations"][group["solved"]]
        count = len(spent)
        interval = stats.binomtest(count, len(group)).proportion_ci(confidence, "wilson")
        mean_low, mean_high = _t_interval(spent, confidence)
        per_success, low, high = _per_success(group, confidence, interval.high)
        row = {
            "trials": len(group),
            "solved": count,
            "rate": count / len(group),
            "rate_low": interval.low,
            "rate_high": interval.high,
            "mean_evaluations": spent.mean(skipna=False),
            "mean_low": np.maximum(mean_low, 0),
            "mean_high": mean_high,
            "evaluations_per_success": per_success,
            "seconds": group["seconds"].median(),
            "per_success_low": low,
            "per_success_high": high,
        }
        if has_costs(group):
            costs = group["cost"]
            row["solved_means"] = describe_target(target)
            row["mean_cost"] = costs.mean(skipna=False)
            row["cost_low"], row["cost_high"] = _t_interval(costs, confidence)
            row["best_cost"] = costs.min(skipna=False)
        if "conflicts" in group:
            low, high = _t_interval(group["conflicts"], confidence)
            row["mean_conflicts"] = group["conflicts"].mean(skipna=False)
            row["conflicts_low"], row["conflicts_high"] = np.maximum(low, 0), high
        return row

    return _measure_groups(table, list(dict.fromkeys(["solver", *columns])), measure)


def _t_interval(values: "pd.Series", confidence: float) -> tuple[float, float]:
    from scipy import stats

    with np.errstate(invalid="ignore"):  # a cost may be infinite
        margin = stats.t.ppf(0.5 + confidence / 2, len(values) - 1) * values.sem(skipna=False)
        mean = values.mean(skipna=False)
        return mean - margin, mean + margin


def _per_success(
    group: "pd.DataFrame", confidence: float, top_rate: float
) -> tuple[float, ...]:
    """The ratio, and its interval by the delta method on its logarithm."""
    spent, solved = group["evaluations"], group["solved"]
    if not solved.any():
        return np.inf, spent.mean() / top_rate, np.inf
    ratio = spent.sum(skipna=False) / solved.sum()
    low, high = _t_interval(spent / spent.mean() - solved / solved.mean(), confidence)
    return ratio, ratio * np.exp(low), ratio * np.exp(high)


def compare(
    table: "pd.DataFrame",
    a: str,
    b: str,
    by: str | Sequence[str] | None = None,
    confidence: float = 0.95,
    *,
    target: float | None = None,
) -> "pd.DataFrame":
    """Paired tests of solver `a` against solver `b`.

    Parameters
    ----------
    table : pandas.DataFrame
        From `run_trials`.
    a, b : str
        The names of two solvers in it.
    by : str or sequence, optional
        The columns to group by. By default, size and density, and the graph if it has a name.
        `by=[]` pools all graphs. Trials with different budgets, numbers of colors or solver
        settings are never pooled: see the notes of `summarize`.
    confidence : float
        Of every interval.
    target : float, optional
        A trial is solved if its cost is this or less. Without a target, solved means no
        conflicts, and a table that has costs gets a warning.

    Returns
    -------
    pandas.DataFrame
        A row for each group, with these columns.

        - `pairs`: the trials that both ran, and `graphs`: the different graphs behind them.
        - `solved_a`, `solved_b`; and `only_a`, `only_b`, the pairs that just one solved.
        - `difference`: a's success rate minus b's, from `difference_low` to `difference_high`
          (Wald's paired interval, with half a pair added to each of the four outcomes).
        - `p_value`: for equal success rates, by McNemar's exact test.
        - `faster_a`, `faster_b`: the pairs in which each needed fewer evaluations, a failure
          counting as the whole budget; and `p_faster`, by Wilcoxon's signed-rank test.
        - If the table has costs: `solved_means`; `mean_cost_a`, `mean_cost_b`; their
          `cost_difference`, from `cost_low` to `cost_high` (t); and `p_cost` (Wilcoxon).

    Notes
    -----
    Both solvers must have had the same budget and number of colors, or it is a `ValueError`.

    With fewer graphs than pairs, the intervals and tests apply only to those graphs. To study
    a family, give each trial a graph of its own, with `run_trials(..., generator=...)`.

    Examples
    --------
    >>> solvers = {"Hamming": pswarm.hamming_pso, "TabuCol": pswarm.tabucol}
    >>> table = pswarm.run_trials(solvers, [20], [2.0], trials=5, n_jobs=1)
    >>> pswarm.compare(table, "TabuCol", "Hamming")[["pairs", "graphs", "faster_a"]]
       pairs  graphs  faster_a
    0      5       5         5
    """
    from scipy import stats

    confidence = checks.number("confidence", confidence, 0.5, 1 - 1e-12)
    z = stats.norm.ppf(0.5 + confidence / 2)
    columns = groups(table, by)
    both = _trials_of(table, a, b)
    check_same_setting(both, a, b, columns)
    columns += [
        c for c in split_by_setting(both, by) if c in _SHARED_SETTINGS and c not in columns
    ]
    both = apply_target(both, target)
    warn_if_time_is_unknown(both, target)
    pairs = _paired(both, a, b, columns, table["evaluations"].max())

    def measure(group: "pd.DataFrame") -> dict[str, Any]:
        first, second = group["solved_a"], group["solved_b"]
        size = len(group)
        wins = int((first & ~second).sum())
        losses = int((second & ~first).sum())
        center = (wins - losses) / (size + 2)
        margin = z * np.sqrt(((wins + losses + 1) / (size + 2) - center**2) / (size + 2))
        saved = group["spent_b"] - group["spent_a"]
        graphs = group.filter(["graph_id", "n", "density"])
        row = {
            "pairs": size,
            "solved_a": first.sum(),
            "solved_b": second.sum(),
            "only_a": wins,
            "only_b": losses,
            "difference": (wins - losses) / size,
            "difference_low": max(center - margin, -1),
            "difference_high": min(center + margin, 1),
            "p_value": stats.binomtest(wins, wins + losses).pvalue if wins + losses else 1.0,
            "faster_a": (saved > 0).sum() if saved.notna().all() else np.nan,
            "faster_b": (saved < 0).sum() if saved.notna().all() else np.nan,
            "p_faster": _p_signed_rank(saved),
            "graphs": len(graphs.drop_duplicates()) if "graph_id" in group else size,
        }
        if has_costs(table) and "cost" not in columns:
            is_tie = is_close(group["cost_a"], group["cost_b"])
            excess = (group["cost_a"] - group["cost_b"]).mask(is_tie, 0)
            row["solved_means"] = describe_target(target)
            row["mean_cost_a"] = group["cost_a"].mean(skipna=False)
            row["mean_cost_b"] = group["cost_b"].mean(skipna=False)
            row["cost_difference"] = excess.mean(skipna=False)
            row["cost_low"], row["cost_high"] = _t_interval(excess, confidence)
            row["p_cost"] = _p_signed_rank(excess)
        return row

    return _measure_groups(pairs, columns, measure)


def _trials_of(table: "pd.DataFrame", a: str, b: str) -> "pd.DataFrame":
    known = list(table["solver"].unique())
    for name, label in ("a", a), ("b", b):
        if label not in known:
            raise ValueError(
                f"{name}={label!r} is not a solver in the table, which has {known}"
            )
    return table[table["solver"].isin([a, b])]


def _paired(
    table: "pd.DataFrame", a: str, b: str, columns: list[str], longest: int
) -> "pd.DataFrame":
    """A row for each trial that both solvers ran."""
    same = [column for column in (*_PAIRING_COLUMNS, *_SHARED_SETTINGS) if column in table]
    same = list(dict.fromkeys([*same, *columns]))
    budget = table.get("max_evaluations", longest)
    table = table.assign(spent=table["evaluations"].where(table["solved"], budget))
    sides = [table[table["solver"] == label] for label in (a, b)]
    for name, label, side in zip("ab", (a, b), sides):
        if side.duplicated(same).any():
            raise ValueError(f"{name}={label!r} has the same trial twice in the table")
    pairs = sides[0].merge(sides[1], on=same, suffixes=("_a", "_b"))
    if pairs.empty:
        raise ValueError(f"a={a!r} and b={b!r} have no graph in common: use the same seed")
    return pairs


def _p_signed_rank(differences: "pd.Series") -> float:
    from scipy import stats

    if differences.isna().any():
        return np.nan
    return stats.wilcoxon(differences[differences != 0]).pvalue if differences.any() else 1.0


def _measure_groups(table: "pd.DataFrame", by: list[str], measure: Callable[..., Any]) -> Any:
    """`measure` of each group, in the order in which the groups first appear."""
    import pandas as pd

    parts = table.groupby(by, sort=False, dropna=False) if by else [((), table)]
    return pd.DataFrame([{**dict(zip(by, name)), **measure(group)} for name, group in parts])
