"""The statistics behind the verdicts on the paper's claims, and `storage.measured`."""

import numpy as np
import pandas as pd
import pytest
import storage
import verdicts
from verdicts import Finding, Interval


def test_verdict_depends_on_where_the_interval_lies():
    judged = [
        Interval(0, *ends).within(0, 10) for ends in [(1, 9), (-1, 9), (11, 12), (-3, -1)]
    ]
    assert judged == [1, 0, -1, -1]
    assert [Finding(parts, "").verdict for parts in ([1, 1], [1, 0], [0, -1])] == [
        "holds",
        "undecided",
        "fails",
    ]


def test_one_density_that_is_clearly_against_a_claim_fails_it():
    assert verdicts.over_a_range([(1.5, 1)] * 4) == 1
    assert verdicts.over_a_range([(0.5, 1)] * 4) == 0
    assert verdicts.over_a_range([(9, 1)] * 4 + [(-3, 1)]) == -1


def test_speedup_includes_the_cost_of_failed_runs():
    quick = pd.DataFrame(
        {"solver": "a", "trial": range(200), "evaluations": 10, "solved": True}
    )
    slow = quick.assign(solver="b", evaluations=30, solved=np.arange(200) % 2 == 0)
    value, low, high = verdicts.speedup(pd.concat([quick, slow]), "a", "b")
    assert value == 6 and 5.1 < low < 5.5 and 6.7 < high < 7.2  # 3 / (0.5 ± 0.07)


def test_measurements_are_stored_extended_and_rechecked(tmp_path, monkeypatch):
    monkeypatch.setattr(storage, "DATA", tmp_path)
    monkeypatch.setattr(storage, "RUN_MISSING", True)
    cases = [{"kind": "a, b", "n": n} for n in (3, 1, 2)]
    assert storage.measured("t", lambda kind, n: n / 3, cases[:2])["value"].tolist() == [
        1,
        1 / 3,
    ]
    table = storage.measured("t", lambda kind, n: n, cases, recheck=0)
    assert table["value"].tolist() == pytest.approx([1, 1 / 3, 2])
    with pytest.raises(ValueError, match="t.csv is stale"):
        storage.measured("t", lambda kind, n: 7, cases)
