"""From a table of trials to figures that can be reported, each with its uncertainty."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base import checks
from .target import has_costs, judged, meaning

if TYPE_CHECKING:
    import pandas as pd

_A_TRIAL = "graph", "graph_id", "n", "density", "colors", "seed", "trial", "run_seed"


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
        `by=[]` pools all trials.
    confidence : float
        Of every interval.
    target : float, optional
        Solved is to mean a cost of this or less. Evaluations then count up to that point if
        the table has a `history`, and to the end of the run if not. Without it, solved means
        no conflicts, and a table that has costs gets a warning.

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

    Examples
    --------
    >>> solvers = {"Hamming": pswarm.hamming_pso, "TabuCol": pswarm.tabucol}
    >>> table = pswarm.run_trials(solvers, [20], [2.0], trials=5, n_jobs=1)
    >>> pswarm.summarize(table)[["solver", "solved", "rate_low"]].round(2)
        solver  solved  rate_low
    0  Hamming       5      0.57
    1  TabuCol       5      0.57
    """
    from scipy import stats

    confidence = checks.number("confidence", confidence, 0.5, 1 - 1e-12)

    columns = [column for column in groups(table, by) if column != "solver"]
    table = judged(table, target)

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
            "mean_evaluations": spent.mean(),
            "mean_low": np.maximum(mean_low, 0),
            "mean_high": mean_high,
            "evaluations_per_success": per_success,
            "seconds": group["seconds"].median(),
            "per_success_low": low,
            "per_success_high": high,
        }
        if has_costs(group):
            costs = group["cost"]
            row["solved_means"] = meaning(target)
            row["mean_cost"] = costs.mean(skipna=False)
            row["cost_low"], row["cost_high"] = _t_interval(costs, confidence)
            row["best_cost"] = costs.min(skipna=False)
        return row

    return _for_each(table, ["solver", *columns], measure)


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
    ratio = spent.sum() / solved.sum()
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
        `by=[]` pools all trials.
    confidence : float
        Of every interval.
    target : float, optional
        Solved is to mean a cost of this or less. Evaluations then count up to that point if
        the table has a `history`, and to the end of the run if not. Without it, solved means
        no conflicts, and a table that has costs gets a warning.

    Returns
    -------
    pandas.DataFrame
        A row for each group, with these columns.

        - `pairs`: the trials that both ran, and `graphs`: the different graphs behind them.
        - `solved_a`, `solved_b`; and `only_a`, `only_b`, the pairs that just one solved.
        - `difference`: a's success rate less b's, from `difference_low` to `difference_high`
          (Wald's paired interval, with half a pair added to each of the four outcomes).
        - `p_value`: for equal success rates, by McNemar's exact test.
        - `faster_a`, `faster_b`: the pairs in which each needed fewer evaluations, a failure
          counting as the whole budget; and `p_faster`, by Wilcoxon's signed-rank test.
        - If the table has costs: `solved_means`; `mean_cost_a`, `mean_cost_b`; their
          `cost_difference`, from `cost_low` to `cost_high` (t); and `p_cost` (Wilcoxon).

    Notes
    -----
    With fewer graphs than pairs, the intervals and tests speak of those graphs alone. To speak
    of a family, give each trial a graph of its own, with `run_trials(..., generator=...)`.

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
    pairs = _paired(table, a, b, columns, target)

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
            "faster_a": (saved > 0).sum(),
            "faster_b": (saved < 0).sum(),
            "p_faster": _p_signed_rank(saved),
            "graphs": len(graphs.drop_duplicates()) if "graph_id" in group else size,
        }
        if has_costs(table) and "cost" not in columns:
            dearer = (group["cost_a"] - group["cost_b"]).mask(
                group["cost_a"] == group["cost_b"], 0
            )
            row["solved_means"] = meaning(target)
            row["mean_cost_a"] = group["cost_a"].mean(skipna=False)
            row["mean_cost_b"] = group["cost_b"].mean(skipna=False)
            row["cost_difference"] = dearer.mean(skipna=False)
            row["cost_low"], row["cost_high"] = _t_interval(dearer, confidence)
            row["p_cost"] = _p_signed_rank(dearer) if dearer.notna().all() else np.nan
        return row

    return _for_each(pairs, columns, measure)


def _paired(
    table: "pd.DataFrame", a: str, b: str, columns: list[str], target: float | None
) -> "pd.DataFrame":
    """A row for each trial that both solvers ran."""
    known = list(table["solver"].unique())
    for name, label in ("a", a), ("b", b):
        if label not in known:
            raise ValueError(
                f"{name}={label!r} is not a solver in the table, which has {known}"
            )
    same = [column for column in _A_TRIAL if column in table]
    same = list(dict.fromkeys([*same, *columns]))
    most = table["evaluations"].max()
    table = judged(table[table["solver"].isin([a, b])], target, stacklevel=4)
    budget = table.get("max_evaluations", most)
    table = table.assign(spent=table["evaluations"].where(table["solved"], budget))
    sides = [table[table["solver"] == label] for label in (a, b)]
    for name, label, side in zip("ab", (a, b), sides):
        if side.duplicated(same).any():
            raise ValueError(f"{name}={label!r} meets the same graph twice in the table")
    pairs = sides[0].merge(sides[1], on=same, suffixes=("_a", "_b"))
    if pairs.empty:
        raise ValueError(f"a={a!r} and b={b!r} met no graph in common: use the same seed")
    return pairs


def _p_signed_rank(differences: "pd.Series") -> float:
    from scipy import stats

    return stats.wilcoxon(differences[differences != 0]).pvalue if differences.any() else 1.0


def groups(table: "pd.DataFrame", by: str | Sequence[str] | None) -> list[str]:
    if not hasattr(table, "columns"):
        raise TypeError(f"table must be a DataFrame from run_trials, not {table!r:.60}")
    if by is None:
        several = "graph" in table and table["graph"].nunique() > 1
        by = ["graph", "n", "density"] if several else ["n", "density"]
    by = [by] if isinstance(by, str) else list(by)
    for column in ["solver", "trial", "solved", "evaluations", "seconds", *by]:
        if column not in table:
            raise ValueError(f"table has no column {column!r}")
    if table.empty:
        raise ValueError("table has no trials")
    if table["solved"].dtype != bool:
        raise ValueError("table's column 'solved' must hold True and False, and nothing else")
    return by


def _for_each(table: "pd.DataFrame", by: list[str], measure: Callable[..., Any]) -> Any:
    """`measure` of each group, in the order in which the groups first appear."""
    import pandas as pd

    parts = table.groupby(by, sort=False, dropna=False) if by else [((), table)]
    return pd.DataFrame([{**dict(zip(by, name)), **measure(group)} for name, group in parts])
