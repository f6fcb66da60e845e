"""Trials from different settings are never pooled, and an unknown time is never made up."""

from functools import partial

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pswarm
from pswarm import compare, players, plots, summarize

pytestmark = pytest.mark.filterwarnings("error")
BOTH = {"A": pswarm.hamming_pso, "B": pswarm.chen_pso}
run = partial(
    pswarm.run_trials, sizes=[25], densities=[2], trials=8, max_evaluations=500, n_jobs=1
)
CHANGES = {
    "max_evaluations": {"max_evaluations": 5000},
    "colors": {"colors": 4},
    "settings": {"solvers": BOTH | {"A": partial(pswarm.hamming_pso, w=0.5)}, "seed": 1},
}
PLOTS = [
    plots.plot_success,
    plots.plot_evaluations,
    plots.plot_run_lengths,
    plots.plot_history,
    players.comparison,
]


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


@pytest.mark.parametrize("column", CHANGES)
def test_two_settings_are_kept_apart_or_refused(column):
    first = run(BOTH, history=True)
    second = run(**{"solvers": BOTH, "history": True} | CHANGES[column])
    table = pd.concat([first, second])
    for by in None, ["n", "density", column]:
        summary = summarize(table, by).query("solver == 'A'").drop(columns=column)
        apart = pd.concat(map(summarize, (first, second))).query("solver == 'A'")
        pd.testing.assert_frame_equal(
            summary.reset_index(drop=True), apart.reset_index(drop=True)
        )
    for report in partial(summarize, by=[]), partial(compare, a="A", b="B", by="n"), *PLOTS:
        with pytest.raises(ValueError, match=column):
            report(table)
    if column != "settings":
        apart = [compare(part, "A", "B")["p_faster"][0] for part in (first, second)]
        assert list(compare(table, "A", "B")["p_faster"]) == apart


def test_the_advice_to_drop_a_column_pools_the_trials():
    table = pd.concat([run(BOTH), run(BOTH, max_evaluations=900, seed=1)])
    assert list(summarize(table.drop(columns="max_evaluations"), by=[])["trials"]) == [16, 16]


@pytest.mark.parametrize("column", ["max_evaluations", "colors"])
@pytest.mark.parametrize(
    "where", [{}, {"sizes": None, "densities": None, "graphs": [nx.wheel_graph(9)]}]
)
def test_solvers_with_different_settings_are_not_compared(column, where):
    a = run({"A": BOTH["A"]}, **where)
    b = run({"B": BOTH["B"]}, **where, **CHANGES[column])
    table = pd.concat([a, b])
    for by in None, [], [column]:
        with pytest.raises(ValueError, match=f"differ in {column}: .* against"):
            compare(table, "A", "B", by)
    assert list(summarize(table)[column]) == [a[column][0], b[column][0]]
    legend = plots.plot_success(table).get_legend().get_texts()
    assert legend[0].get_text() == f"A ({column}={a[column][0]})"


def test_a_third_solvers_budget_does_not_matter():
    table = pd.concat([run(BOTH), run({"C": pswarm.tabucol}, max_evaluations=9000)])
    pd.testing.assert_frame_equal(compare(table, "A", "B"), compare(run(BOTH), "A", "B"))


def test_planted_and_unplanted_graphs_are_not_drawn_as_one():
    with pytest.raises(ValueError, match="planted and unplanted"):
        plots.plot_success(pd.concat([run(BOTH), run(BOTH, planted=False)]))


def test_repeated_trials_are_no_new_evidence():
    table = pd.concat([run(BOTH, trials=3), run(BOTH)])
    with pytest.warns(UserWarning, match="6 rows repeat") as caught:
        summarize(table)
    advice = str(caught[0].message).rpartition(" with ")[2]
    assert list(summarize(eval(advice))["trials"]) == [8, 8]


def test_each_graph_may_have_its_own_number_of_colors(tmp_path):
    graphs = {"K4": nx.complete_graph(4), "K6": nx.complete_graph(6)}
    own = partial(
        pswarm.run_trials,
        BOTH,
        trials=3,
        max_evaluations=5000,
        n_jobs=1,
        path=tmp_path / "t.csv",
    )
    table = own(graphs=graphs, colors={"K6": 5, "K4": 4})
    assert table.groupby("graph")["conflicts"].max().to_dict() == {"K4": 0, "K6": 1}
    alone = own(graphs={"K6": graphs["K6"]}, colors=5)
    pd.testing.assert_frame_equal(alone, table.query("graph == 'K6'").reset_index(drop=True))
    assert list(summarize(table, by=[])["trials"]) == [6, 6]
    assert compare(table, "A", "B", by=[])["pairs"][0] == 6
    assert plots.plot_success(table, x="graph").get_ylabel() == "runs solved"
    assert plots.plot_success(run(BOTH)).get_ylabel() == "graphs solved"
    with pytest.raises(ValueError, match="colors has no entry for the graph 'K6'"):
        own(graphs=graphs, colors={"K4": 4})
    with pytest.raises(ValueError, match="colors can be a dict only"):
        run(BOTH, colors={"K4": 4})


def never_zero(x):
    return 1 + np.sum(x == 0)


COSTED = {"A": partial(pswarm.swarm_search, cost=never_zero)}
COSTED["B"] = partial(COSTED["A"], move=pswarm.chen_move)
TIMES = [
    "mean_evaluations",
    "mean_low",
    "mean_high",
    "evaluations_per_success",
    "per_success_low",
]


def test_the_time_to_a_target_is_unknown_without_a_history(tmp_path):
    table = run(COSTED)
    with pytest.warns(UserWarning, match="history=True") as caught:
        summary = summarize(table, target=4)
        comparison = compare(table, "A", "B", target=4)
        ax = plots.plot_evaluations(table, target=4)
    assert [warning.filename for warning in caught] == [__file__] * 3
    assert summary[TIMES].isna().all(axis=None) and summary["solved"].min() > 0
    assert comparison[["faster_a", "faster_b", "p_faster"]].isna().all(axis=None)
    assert np.isnan(np.array(ax.lines[0].get_ydata(), float)).all()
    ax.figure.canvas.draw()
    plots.plot_success(table, target=4)  # needs no times, and so gives no warning

    known = run(COSTED, history=True, path=tmp_path / "t.csv")
    solved = known.query("solver == 'B' and cost <= 4")["history"]
    expected = np.mean([min(at for at, cost in steps if cost <= 4) for steps in solved])
    for source in known, pd.read_csv(tmp_path / "t.csv"):
        assert summarize(source, target=4)["mean_evaluations"][1] == expected < 500


def test_the_time_to_no_conflicts_is_unknown_if_the_search_ran_on():
    table = run(COSTED, densities=[0])
    with pytest.warns(UserWarning, match="unknown"):
        summary = summarize(table)
    assert list(summary["solved"]) == [8, 8] and summary["mean_evaluations"].isna().all()


def test_a_search_that_stops_at_zero_needs_no_history():
    table = run({"A": partial(pswarm.swarm_search, cost=lambda x: x[:4].sum())})
    solved = table.query("cost == 0")
    assert summarize(table, target=0)["mean_evaluations"][0] == solved["evaluations"].mean()
    with pytest.warns(UserWarning, match="history=True"):
        assert np.isnan(summarize(table, target=1)["mean_evaluations"][0])


@pytest.mark.parametrize(
    "cost, target, is_met",
    [
        (0.1 + 0.2, 0.3, True),
        (0.1 + 0.2 - 0.3, 0, True),
        (-0.3, -(0.1 + 0.2), True),
        ((0.1 + 0.2) * 1e7 + 1e-9, 3e6, True),
        (0.300001, 0.3, False),
        (2e-13, 1e-13, False),
        (1e12 + 1, 1e12, False),
        (np.inf, 1e100, False),
    ],
)
def test_a_target_allows_for_rounding_and_no_more(cost, target, is_met):
    def solver(graph, colors, **rest):
        history = {"history": (np.inf, cost), "improved_at": (1, 7)}
        return pswarm.Result.of(graph, [0] * 25, evaluations=20, cost=cost, **history)

    row = summarize(run({"A": solver}, history=True), target=target).iloc[0]
    assert row["solved"] == 8 * is_met and (not is_met or row["mean_evaluations"] == 7)


def test_final_conflicts_say_how_close_a_solver_came():
    table = run(BOTH, sizes=[90])
    row = summarize(table).iloc[0]
    conflicts = table.query("solver == 'A'")["conflicts"]
    interval = stats.ttest_1samp(conflicts, 0).confidence_interval()
    assert row["solved"] == 0 and row["mean_conflicts"] == conflicts.mean()
    assert (row["conflicts_low"], row["conflicts_high"]) == pytest.approx(interval)


@pytest.mark.parametrize("solvers", [BOTH, COSTED])
def test_convergence_curves_against_a_recount(solvers):
    table = run(solvers, history=True, max_evaluations=3000)
    ax = plots.plot_history(table)
    for name, line, band in zip(solvers, ax.lines, ax.collections):
        corners = band.get_paths()[0].vertices.tolist()
        for spent, median in line.get_xydata():
            histories = table["history"][table["solver"] == name]
            best = [min(score for at, score in steps if at <= spent) for steps in histories]
            assert median == np.median(best)
            assert all([spent, q] in corners for q in np.quantile(best, [0.25, 0.75]))


def test_convergence_curves_need_histories_of_one_measure():
    with pytest.raises(ValueError, match="history=True"):
        plots.plot_history(run(BOTH))
    with pytest.raises(ValueError, match="history of 'B' does not end at its cost"):
        plots.plot_history(run(COSTED | {"B": pswarm.chen_pso}, history=True))
