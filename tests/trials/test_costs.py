"""Tables of trials with costs, with graphs from a generator, and what is made of them."""

from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import stats

import pswarm
from pswarm import plots

pytestmark = pytest.mark.filterwarnings("error")


def too_close(x):
    """On a 9-cycle, 4 channels cannot all be 2 apart."""
    return np.sum(np.abs(x - np.roll(x, 1)) < 2) / 3


CHANNELS = partial(pswarm.swarm_search, cost=too_close)
SOLVERS = {"paper": CHANNELS, "Chen": partial(CHANNELS, move=pswarm.chen_move)}
run = partial(
    pswarm.run_trials, graphs=[nx.cycle_graph(9)], colors=4, max_evaluations=300, n_jobs=1
)


@pytest.fixture(scope="module")
def table():
    return run(SOLVERS, trials=12, history=True)


def test_a_problem_with_no_solution_is_never_solved(table):
    summary = pswarm.summarize(table, target=0)
    assert list(summary["rate"]) == [0, 0] and set(summary["solved_means"]) == {"cost <= 0"}
    assert summary["mean_cost"][0] == table.query("solver == 'paper'")["cost"].mean() > 0
    assert pswarm.compare(table, "paper", "Chen", target=0)["solved_a"][0] == 0


def test_a_table_with_costs_warns_without_a_target(table):
    for report in pswarm.summarize, partial(pswarm.compare, a="paper", b="Chen"):
        with pytest.warns(UserWarning, match="no conflicts.*target=") as caught:
            assert report(table)["solved_means"][0] == "no conflicts"
        assert caught[0].filename == __file__


def test_costs_are_compared_in_pairs(table):
    a, b = (table["cost"][table["solver"] == name].to_numpy() for name in SOLVERS)
    row = pswarm.compare(table, "paper", "Chen", target=1).iloc[0]
    interval = stats.ttest_rel(a, b).confidence_interval()
    assert (row["cost_low"], row["cost_high"]) == pytest.approx(interval)


def test_a_target_is_reached_when_the_history_says(table):
    rows = table.query("solver == 'paper' and cost <= 0.7")
    firsts = [min(at for at, cost in history if cost <= 0.7) for history in rows["history"]]
    assert pswarm.summarize(table, target=0.7)["mean_evaluations"][0] == np.mean(firsts) < 300
    line = plots.plot_run_lengths(table, target=0.7).lines[0]
    for spent, share in line.get_xydata():
        assert share == sum(first <= spent for first in firsts) / 12


def test_a_target_is_refused_for_trials_with_no_cost():
    mixed = run(SOLVERS | {"tabu": pswarm.tabucol}, trials=2)
    with pytest.raises(ValueError, match="'tabu' have none"):
        pswarm.summarize(mixed, target=0)
    assert pswarm.compare(mixed, "paper", "Chen", target=0)["pairs"][0] == 2


@pytest.mark.parametrize("encoding, separator", [("utf-8", ","), ("utf-16", ";")])
def test_a_cost_column_is_added_to_an_existing_table(tmp_path, encoding, separator):
    path = tmp_path / "trials.csv"
    plain = run({"tabu": pswarm.tabucol}, trials=2, path=path)
    assert "cost" not in plain and "cost" not in pd.read_csv(path)
    pd.read_csv(path).to_csv(path, sep=separator, encoding=encoding, index=False)
    old_rows = path.read_text(encoding).splitlines()[1:]
    both = partial(run, {"tabu": pswarm.tabucol, "paper": CHANNELS}, trials=2, path=path)
    first = both()
    assert path.read_text(encoding).splitlines()[1:3] == old_rows
    stored = pd.read_csv(path, sep=separator, encoding=encoding)
    assert list(stored["cost"][2:]) == pytest.approx(list(first["cost"].dropna()))
    stored.to_csv(path, sep=separator, encoding=encoding, index=False)
    pd.testing.assert_frame_equal(both(recheck=4), first)


def test_a_truncated_last_row_is_rerun(tmp_path):
    path = tmp_path / "trials.csv"
    whole = run({"paper": CHANNELS}, trials=2, path=path, max_evaluations=10)
    data = path.read_bytes()
    for cut in range(1, 45):
        path.write_bytes(data[:-cut])
        again = run({"paper": CHANNELS}, trials=2, path=path, max_evaluations=10)
        assert list(again["cost"]) == pytest.approx(list(whole["cost"]), rel=1e-11)
        assert len(pd.read_csv(path)) == 2


def test_an_edited_cost_is_noticed(tmp_path):
    path = tmp_path / "trials.csv"
    run({"paper": CHANNELS}, trials=2, path=path)
    pd.read_csv(path).assign(cost=0).to_csv(path, index=False)
    with pytest.raises(ValueError, match="checksum"):
        run({"paper": CHANNELS}, trials=2, path=path)


def test_old_rows_without_costs_are_reused_with_nan(tmp_path, monkeypatch):
    path = tmp_path / "trials.csv"
    add = pswarm._trials.table.Table.add
    with monkeypatch.context() as patch:
        costless = lambda self, row: add(self, {k: row[k] for k in row if k != "cost"})  # noqa: E731
        patch.setattr("pswarm._trials.table.Table.add", costless)
        run({"paper": CHANNELS}, trials=3, path=path)
    before = path.read_bytes()
    old = run({"paper": CHANNELS}, trials=3, path=path, recheck=3)
    assert path.read_bytes() == before and old["cost"].isna().all()
    with pytest.raises(ValueError, match="another path"):
        pswarm.summarize(old, target=0)


def rings(n, density, seed):
    return nx.watts_strogatz_graph(n, round(2 * density), 0.5, seed)


family = partial(
    pswarm.run_trials, sizes=[20], densities=[2], trials=4, max_evaluations=500, n_jobs=1
)
RIVALS = {"Hamming": pswarm.hamming_pso, "Chen": pswarm.chen_pso}


@pytest.mark.parametrize("generator", [rings, pswarm.planted_graph])
def test_a_generator_makes_each_trial_a_graph_that_its_row_replays(generator):
    table = family(RIVALS, generator=generator)
    for row in table.itertuples():
        graph = generator(row.n, row.density, seed=row.graph_id)
        result = RIVALS[row.solver](graph, 3, seed=row.run_seed, max_evaluations=500)
        assert (result.conflicts, result.evaluations) == (row.conflicts, row.evaluations)
    assert pswarm.compare(table, *RIVALS)[["pairs", "graphs"]].values.tolist() == [[4, 4]]


def test_an_edited_generator_gets_no_old_rows(tmp_path):
    path = tmp_path / "trials.csv"
    family(RIVALS, generator=lambda n, d, s: nx.empty_graph(n), path=path)
    table = family(RIVALS, generator=lambda n, d, s: nx.complete_graph(n), path=path)
    assert not table["solved"].any()
    assert pswarm.compare(table, *RIVALS)[["pairs", "graphs"]].values.tolist() == [[4, 1]]


def test_a_generator_that_ignores_its_seed_is_refused():
    with pytest.raises(ValueError, match="two different graphs for one seed"):
        family(RIVALS, generator=lambda n, d, seed: nx.gnp_random_graph(n, 0.5))


def test_compare_counts_distinct_graphs():
    graphs = [rings(20, 2, seed) for seed in range(3)]
    row = pswarm.compare(run(RIVALS, graphs=graphs, trials=10), *RIVALS, by=[]).iloc[0]
    assert (row["pairs"], row["graphs"]) == (30, 3)


@pytest.mark.parametrize("budget", [0.3, 1, 5])
def test_the_interval_on_evaluations_per_success_covers_the_truth(budget):
    """With exponential run lengths of mean 1, the truth is 1 at any budget."""
    lengths = np.random.default_rng(1).exponential(size=400 * 50)
    trials = {"solved": lengths < budget, "evaluations": np.minimum(lengths, budget)}
    table = pd.DataFrame(trials).assign(solver=np.arange(400).repeat(50), trial=0, seconds=0)
    summary = pswarm.summarize(table, by=[])
    assert 0.92 < summary.eval("per_success_low < 1 < per_success_high").mean() < 0.98
