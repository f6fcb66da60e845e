"""Which stored trials may be reused. No digest sees everything, so behavior is the witness."""

import itertools
import warnings
from collections.abc import Iterator

from .._user_code.settings import in_full, is_packaged
from .table import Table, key
from .trial import Solver, Trial, replay

_TELLING = 2000  # evaluations. A run that ends sooner may not have met a change
_FEW = 3  # witnesses of each kind, solved and not, where no single one is telling

# A log that our trials have filled changes a solver's digest, though not the solver.
_BEFORE_ITS_LOGS: dict[str, str] = {}


def own_settings(solver: Solver) -> str:
    full = in_full(solver)
    return _BEFORE_ITS_LOGS.get(full, full)


def note_logs(solver: Solver, settings: str) -> None:
    """Let the solver go by the `settings` that it had before its trials."""
    _BEFORE_ITS_LOGS[in_full(solver)] = settings


def settled(trials: list[Trial], table: Table, is_strict: bool) -> str:
    """The settings to file one solver's trials under: those of rows that it reproduces.

    If `is_strict`, rows that it does not reproduce are an error rather than a warning.
    """
    full = own_settings(trials[0].solver)
    if is_packaged(full):
        return full
    label = trials[0].row["solver"]
    taken = {row["settings"] for row in table.rows.values() if row["solver"] == label}
    names = itertools.chain([full], (f"{full} ({k})" for k in itertools.count(2)))
    older = full.rpartition("@")[0]  # what version 0.1 filed them under
    known = [name for name in sorted(taken) if name.startswith(full)]
    difference = None
    for settings in known + ([older] if older in taken else []):
        replays = (
            replay(t, table.rows[key(t.row)]) for t in _witnesses(trials, settings, table)
        )
        difference = next(filter(None, replays), None)
        if difference is None:
            return settings
    if difference and is_strict:
        raise _stale(table, difference)
    if difference:
        warnings.warn(
            f"{table.path}: {difference}, so its trials are run again. Either something that "
            "the solver depends on has changed, or it ignores its seed: try check_solver.",
            stacklevel=3,
        )
    return next(name for name in names if name not in taken)


def filed_under(settings: str, trial: Trial) -> Trial:
    return trial._replace(row=trial.row | {"settings": settings})


def _witnesses(trials: list[Trial], settings: str, table: Table) -> list[Trial]:
    """A short solved trial, whose exact cost is a sharp test, or else a few unsolved ones."""
    filed = (filed_under(settings, trial) for trial in trials)
    stored = [trial for trial in filed if key(trial.row) in table.rows]
    if not stored:  # new rows must not be mixed in with another solver's
        label = trials[0].row["solver"]
        for row in table.rows.values():
            is_generated = row["graph"] in ("planted", "connected", "unplanted")
            if is_generated and (row["solver"], row["settings"]) == (label, settings):
                stored.append(Trial(row, trials[0].solver, None))

    def cost(trial: Trial) -> int:
        return table.rows[key(trial.row)]["evaluations"]

    def is_solved(trial: Trial) -> bool:
        return table.rows[key(trial.row)]["solved"]

    stored.sort(key=cost)
    telling = [trial for trial in stored if cost(trial) >= _TELLING]
    if telling and is_solved(telling[0]):
        return telling[:1]
    solved = [trial for trial in stored if is_solved(trial)]
    unsolved = [trial for trial in stored if not is_solved(trial)]
    return solved[-_FEW:] + unsolved[:_FEW]


def recheck_some(stored: list[Trial], table: Table, count: int) -> None:
    for trial in _sample(stored, table, count):
        if difference := replay(trial, table.rows[key(trial.row)]):
            raise _stale(table, difference)


def _stale(table: Table, difference: str) -> ValueError:
    return ValueError(
        f"{table.path} is stale: {difference}. Move the file away to run its trials again."
    )


def _sample(stored: list[Trial], table: Table, count: int) -> Iterator[Trial]:
    """Trials spread over the solvers. Solved ones first: their exact cost is a sharp test."""
    by_solver: dict[str, list[Trial]] = {}
    for trial in sorted(stored, key=lambda trial: table.rows[key(trial.row)]["solved"]):
        by_solver.setdefault(trial.row["solver"], []).append(trial)
    queues = list(by_solver.values())
    count = min(count, len(stored))
    for i in range(count):
        yield (queues[i * len(queues) // count] or max(queues, key=len)).pop()
