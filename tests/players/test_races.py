"""The races in Chromium: their records, their workers, and what they show."""

import json
import re

import pytest
from figures import ADDRESS, Reader, things_to_try

from pswarm import players
from pswarm.players.catalog import FIGURES
from pswarm.players.page import script
from pswarm.players.steered import RECORDS

pytestmark = pytest.mark.slow

RACES = [name for name, figure in FIGURES.items() if figure.module == "race"]
# Workers that answer only when the test says so, and then at once.
STAND_INS = """
  window.jobs = [];
  window.Worker = class {
    postMessage(message) { jobs.push({ message, worker: this }); }
    terminate() {}
  };
  window.answer = (ending) => {
    for (const { worker } of jobs.splice(0)) worker.onmessage({ data: ending });
  };"""


@pytest.fixture
def reader(page):
    return Reader(page)


def marked(reader):
    return [source == "recorded" for source in reader.texts(".source")]


def tiles(reader, look):
    """For each side, the numbers of the graphs whose tiles have this look."""
    corners = [
        re.findall(r"M(\d+),(\d+)", d) for d in reader.attributes(f".tiles .{look}", "d")
    ]
    return [{int(x) // 10 + int(y) for x, y in side} for side in corners]


def test_every_race_opens_finished_and_no_record_is_left_over(reader):
    figures = [*map(players.live, RACES), *(thing.figure for thing in things_to_try())]
    races = [figure for figure in figures if figure.module == "live/race"]
    for race in races:
        assert marked(reader.load(race)) == [True, True], "run tests/record_races.py"
        assert "Rerun" in reader.on_show
    used = reader.page.evaluate(
        f"""(races) => {{
          const {{ sideSettings }} = {script("parts/settings")}["parts/settings"];
          return races.flatMap(({{ controls, values }}) =>
            [0, 1].map((side) => sideSettings(controls, values, side)));
        }}""",
        [race.data for race in races],
    )
    for records in json.loads(RECORDS.read_text("utf-8")).values():
        assert all(record["settings"] in used for record in records)


@pytest.mark.parametrize("name", RACES)
def test_the_engine_replays_the_first_and_the_last_graph_of_each_record(page, name):
    replay = f"""({{ settings, side }}) => {{
      const {{ runTrial }} = {script("engine/race")}["engine/race"];
      return [0, settings.graphs - 1].map((index) => runTrial(settings, side, index));
    }}"""
    for record in players.live(name).data["records"]:
        first, *_, last = record["endings"]
        assert page.evaluate(replay, record) == [first, last], "run tests/record_races.py"


@pytest.mark.parametrize("cores, workers", [(1, 2), (5, 4)])
def test_a_rerun_gives_the_record_on_any_number_of_workers(reader, cores, workers):
    hired = []
    reader.page.on("worker", lambda worker: hired.append(worker))
    reader.page.add_init_script(
        f'Object.defineProperty(navigator, "hardwareConcurrency", {{ value: {cores} }})'
    )
    record = reader.open("comparison").picture
    assert reader.press("Rerun").wait(0.1).picture != record
    assert reader.finish_race().picture == record and marked(reader) == [False, False]
    assert len(hired) == workers


def test_a_record_is_shown_only_for_its_own_settings(reader):
    assert marked(reader.open("tuning", seed=2)) == [False, False]
    assert marked(reader.open("tuning", density=3)) == [False, False]
    assert marked(reader.open("tuning", b_c2=0.031)) == [True, False]
    assert marked(reader.open("race", ADDRESS + "?race.b_ties=false", show=[])) == [True, False]
    assert reader.on_show == ["Pause", "More", "accept ties"]
    assert marked(reader.set("b_ties", True)) == [True, True]


@pytest.mark.parametrize("name", RACES)
def test_each_control_starts_its_own_side_afresh_and_leaves_the_other(reader, name):
    reader.page.add_init_script(STAND_INS)
    for control in FIGURES[name].controls:
        owner, setting = re.fullmatch("(?:([ab])_)?(.*)", control.name).groups()
        start = reader.open(name).data["values"][control.name]
        value = next(choice for choice in reversed(control.choices) if choice != start)
        jobs = reader.set(control.name, value).wait(0.1).page.evaluate("jobs")
        wanted = control.means[value] if control.means else {setting: value}
        assert marked(reader) == [owner == "b", owner == "a"]
        assert {"ab"[job["message"][1]] for job in jobs} == set(owner or "ab")
        assert all(wanted.items() <= job["message"][0].items() for job in jobs)


def test_an_answer_to_earlier_settings_is_not_counted_and_a_pause_hands_out_no_work(reader):
    reader.page.add_init_script(STAND_INS)
    reader.open("tuning").set("density", 3).wait(0.1).set("density", 4)
    reader.page.evaluate("answer([0, 1])")
    assert reader.wait(0.1).texts(".tally") == ["not run yet"] * 2
    reader.press("Pause").page.evaluate("answer([0, 1])")
    assert reader.wait(1).page.evaluate("jobs.length") == 0


def test_tiles_tallies_and_lead_agree_and_the_last_race_stays_as_a_ghost(reader):
    before = reader.open("comparison").scores
    reader.set("n", 45).set("density", 3).set("a_solver", "GA").finish_race()
    solved, failed = tiles(reader, "solved"), tiles(reader, "failed")
    assert [*map(len, solved)] == reader.scores and tiles(reader, "tick") == solved
    assert all(yes ^ no == set(range(30)) for yes, no in zip(solved, failed))
    lead = reader.number(r"Lead of GA: (\S+) points")
    assert lead == pytest.approx(100 * (len(solved[0]) - len(solved[1])) / 30, abs=0.5)
    assert reader.interval[0] < lead < reader.interval[1]
    settings = "vertices = 90, density = 7; Hamming (left)"
    assert reader.legend[0] == "{}: {} to {}".format(settings, *before)


def test_the_sides_are_named_by_how_they_differ(reader):
    def names():
        return reader.texts(".lane > b")

    reader.page.add_init_script(STAND_INS)
    reader.open("race")
    assert names() == ["Hamming's rule, Hamming's weights", "Chen's rule, Chen's weights"]
    reader.set("b_weights", "Hamming's")
    assert names() == ["Hamming's rule", "Chen's rule"]
    reader.set("b_rule", "Hamming's")
    assert names() == ["Hamming's rule", "its twin"]


@pytest.mark.parametrize(
    "worker",
    ["constructor() { throw 1; }", "postMessage() { Promise.resolve().then(this.onerror); }"],
)
def test_a_page_that_bars_workers_says_so(reader, worker):
    reader.page.add_init_script(f"window.Worker = class {{ terminate() {{}} {worker} }}")
    assert "has stopped" in reader.open("swap").press("Rerun").finish_race().status
