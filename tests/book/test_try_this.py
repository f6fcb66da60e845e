"""Each "Try this", done as it is written on the chapter's own figure, shows what it promises.

A promise must hold at the seed that the figure opens with, and at two in three of a few
seeds. With PSWARM_TRY_SEEDS=40 and `pytest -s`, each test prints how often it holds in 40.
"""

import itertools
import os
import re

import pytest
from figures import ADDRESS, Reader, things_to_try

pytestmark = pytest.mark.slow

THINGS = things_to_try()
TESTED = []  # a word in the notebook's name, and the place among its things to try
NEED_NO_NAME = {"Play", "Pause", "Rerun", "Spin", "More", "Start again"}
RED, BLUE, GREEN = range(3)


def matching(word, place):
    return [thing for thing in THINGS if word in thing.notebook and thing.place == place]


class Student(Reader):
    """A reader who touches only what is on show, and does only what the paragraph says."""

    def begin(self, thing, later_seed):
        self.paragraph = thing.paragraph
        data = thing.figure.data
        query = (
            f"?{data['name']}.seed={data['values']['seed'] + later_seed}" if later_seed else ""
        )
        return self.load(thing.figure, ADDRESS + query)

    def is_named(self, label):
        """In italics. Of "w: chance" it is enough to say w, and of "speed, steps/s", speed."""
        short = re.split(r":|, (?=\w+/s)", label)[0]
        return f"*{short}*" in self.paragraph

    def require(self, label):
        """Not an assertion, so that it is never taken for bad luck with a seed."""
        if label not in self.on_show or not self.is_named(label):
            raise LookupError(f"{label!r} must be on show, and in italics in the paragraph")

    def press(self, label):
        self.require(label)
        return super().press(label)

    def set(self, name, value):
        self.require(self.control(name)["label"])
        if isinstance(value, bool):
            words = "on" if value else "off"
        else:
            words = value if isinstance(value, str) else f"{value:,}"
        is_said = re.search(rf"(?<![\w.]){re.escape(words)}(?![.,]?\w)", self.paragraph)
        if not is_said or not self.widget(name).is_visible():
            raise LookupError(
                f"the paragraph must ask for {words}, on a control that is on show"
            )
        return super().set(name, value)

    def click(self, name):
        self.page.get_by_role("button", name=name).dispatch_event("click")
        return self

    def flickers(self, rows=slice(None)):
        return self.rows[rows] != self.wait(0.5).rows[rows]

    @property
    def lead(self):
        left, right = self.finish_race().scores
        return left - right


def trying(word, place=0, seeds=3):
    """Makes a test of a function that does what a paragraph says, at one seed.

    `seeds` is None if the promise owes nothing to chance. A race is dear, and so gets few
    seeds, but it has dozens of graphs.
    """
    TESTED.append((word, place))
    count = int(os.environ.get("PSWARM_TRY_SEEDS", seeds)) if seeds else 1

    def decorate(follow):
        def test(page):
            (thing,) = matching(word, place)
            student = Student(page).begin(thing, 0)
            shown = set(student.on_show) - NEED_NO_NAME
            assert [label for label in shown if not student.is_named(label)] == []
            follow(student)
            misses = []
            for later_seed in range(1, count):
                try:
                    follow(student.begin(thing, later_seed))
                except AssertionError as miss:
                    misses.append(str(miss).splitlines()[0])
            print(
                f"{thing.notebook} {place}: holds in {count - len(misses)} of {count}", misses
            )
            assert len(misses) <= count // 3

        return test

    return decorate


def test_every_thing_to_try_has_a_test():
    tested = [thing for word, place in TESTED for thing in matching(word, place)]
    assert len(tested) == len(TESTED)
    assert [(thing.notebook, thing.place) for thing in THINGS if thing not in tested] == []


@pytest.mark.parametrize(
    "stray",
    [
        lambda student: student.set("c2", 0.5),
        lambda student: student.set("w", 2),
        lambda student: student.press("New graph"),
        lambda student: student.press("More"),
    ],
)
def test_a_test_that_strays_from_its_paragraph_is_stopped(page, stray):
    with pytest.raises(LookupError):
        stray(Student(page).begin(*matching("intro", 0), 0))


@trying("intro")
def test_a_swarm_that_listens_hard_gets_stuck(student):
    assert len(student.on_show) <= 6  # and the puzzle above it has a button
    student.watch(300_000)
    assert student.apart > 45
    is_solved = "Solved" in student.status
    student.set("c2", 2)
    assert student.legend[0].startswith("c2 = 0.03: ")
    stuck = 0
    for _ in range(3):
        assert student.watch(300_000).apart < 5
        stuck += student.conflicts > 0
        student.press("Restart")
    assert is_solved and stuck >= 2


@trying("continuous", seeds=5)
def test_inertia_decides_whether_a_swarm_settles(student):
    assert student.wait(1).spent == 1  # it waits for Play
    assert student.press("Play").watch(60).spread < 0.5
    assert student.number(r"Best height: ([\d.]+)") == 0
    assert student.set("w", 1).watch(60).spread > 3
    assert student.set("w", 0).set("particles", 3).watch(60).spread < 0.5
    assert student.number(r"Best height: ([\d.]+)") > 0.05


@trying("continuous", 1, seeds=5)
def test_weaker_pulls_can_stand_more_inertia(student):
    def lost():
        return student.watch(60).number(r"(\d+) off the map")

    student.press("Play")
    assert lost() == 0 and student.spread < 0.5
    student.set("w", 0.95)
    assert lost() > 5
    student.set("c1", 0.5).set("c2", 0.5)
    assert lost() <= 2


def single_changes(student):
    """The conflicts of a puzzle, and those that each change of one vertex would leave."""
    graph, paints = student.graph

    def conflicts(paints):
        return [(u, v) for u, v in graph.edges if paints[u] == paints[v]]

    return conflicts(paints), {
        (v, paint): conflicts([*paints[:v], paint, *paints[v + 1 :]])
        for v in graph
        for paint, _ in student.data["paints"]
        if paint != paints[v]
    }


def follow_hints(student):
    """Returns the number of changes, which the page must call the fewest possible."""
    changes = 0
    while changes < 10 and "Solved" not in student.status:
        color = re.search(r"dashed one (\w+)", student.press("Hint").status)[1]
        while not student.attributes(":focus", "aria-label")[0].endswith(color):
            student.page.keyboard.press("Enter")
        changes += 1
    assert re.fullmatch(rf"Solved with {changes} changes?! .* is {changes}\.", student.status)
    return changes


@trying("coloring-problem", seeds=None)
def test_the_way_down_begins_on_a_plateau(student):
    now, after = single_changes(student)
    assert len(now) == min(map(len, after.values())) == 1
    assert follow_hints(student) == 3


@trying("coloring-problem", 1, seeds=5)
def test_a_climber_needs_its_ties(student):
    newest = -1
    level = student.wait(1).press("Restart").watch(2000).conflicts
    assert student.flickers(newest) and student.watch(3000).conflicts >= level - 2
    assert student.set("ties", False).watch(2000).conflicts > level
    assert not student.flickers(newest)
    assert "Solved" in student.set("ties", True).set("density", 6).watch(3000).status


@trying("not-numbers", seeds=None)
def test_rounding_gives_a_color_that_nobody_asked_for(student):
    assert student.texts(".name") == ["It stays red."]
    assert student.set("pull", 0.6).texts(".name") == ["It turns blue, which nobody asked for."]
    student.set("numbering", "red, green, blue")
    assert student.texts(".name") == ["It turns green, like pbest."]


@trying("chens", seeds=None)
def test_chens_spinners_follow_the_memories_alone(student):
    assert "The new x has" in student.press("Spin").texts(".status")[1]
    assert student.spinners[2][GREEN] < 0.5
    spinners = student.set("c2", 7).spinners
    assert spinners[2][GREEN] > 0.6 and spinners[0][RED] > 0.9
    spinners = student.click("gbest, vertex 0").spinners
    assert min(spinners[0][RED], spinners[0][BLUE]) > 0.2
    for v in range(6):
        assert student.click(re.compile(f"^x, vertex {v}")).spinners == spinners


@trying("chens", 1)
def test_chens_swarm_huddles_unless_c2_is_small(student):
    assert student.wait(1).press("Restart").apart > 50 and student.watch(1000).apart < 6
    assert student.set("w", 0).watch(1000).apart == 0 and not student.flickers()
    assert student.set("w", 0.02).set("c2", 0.01).watch(1500).apart > 50


@trying("hamming", seeds=None)
def test_a_particle_listens_more_to_a_nearer_memory(student):
    def share():
        return student.number(r"gbest (\d+)%")

    student.set("distance", False)
    assert share() == 25
    student.set("distance", True)
    assert share() == 17
    squares = student.texts(".vertex")
    for v, (own, best) in enumerate(zip(squares[6:12], squares[18:])):
        for _ in range(("RBG".index(best) - "RBG".index(own)) % 3):
            student.click(re.compile(f"^x, vertex {v}"))
    assert student.texts(".vertex")[6:12] == squares[18:] and share() > 25


@trying("hamming", 1)
def test_the_hamming_swarm_has_no_stripes_and_no_lasting_leader(student):
    student.wait(1).press("Restart")
    leaders = set()
    for evaluations in range(500, 5000, 1000):
        assert 55 <= student.watch(evaluations).apart <= 65
        leaders.add(["★" in cost for cost in student.texts(".costs span")].index(True))
    assert len(leaders) > 1


@trying("hamming", 2)
def test_ties_keep_a_swarm_moving_and_a_large_w_wastes_its_moves(student):
    strict = student.watch(150_000).conflicts
    assert 0 < strict < 10 and sum(map(list.__ne__, student.rows, student.wait(0.5).rows)) <= 1
    assert student.set("ties", True).watch(10_000).flickers()
    assert student.watch(100_000).conflicts < strict
    assert student.set("w", 2).watch(50_000).conflicts > 12


@trying("genetic")
def test_a_ga_needs_some_mutation_but_not_much(student):
    usual = student.watch(10_000).conflicts
    assert 2 < student.apart < 15
    frozen = student.set("mutation", 0).watch(7500).conflicts
    assert student.watch(12_500).conflicts == frozen > usual and student.apart == 0
    assert student.set("mutation", 0.1).watch(10_000).apart > 35
    assert student.conflicts > frozen


@trying("tuning", seeds=1)
def test_only_the_ratios_of_the_weights_matter(student):
    assert student.lead <= -8
    assert student.set("a_c1", 50).lead >= -5
    first = student.scores
    assert student.press("New graphs").lead >= -5
    assert student.scores != first or student.press("New graphs").finish_race().scores != first


@trying("convergence", seeds=None)
def test_a_mended_conflict_turns_up_elsewhere(student):
    (clash,), after = single_changes(student)
    assert all(left and clash not in left for (v, _), left in after.items() if v in clash)
    assert follow_hints(student) == 6


@trying("comparison", seeds=1)
def test_the_lead_changes_sides_on_sparse_graphs(student):
    assert student.texts(".lane > b") == ["Hamming", "Chen"] and student.lead < -20
    assert student.set("density", 2).set("budget", 300_000).lead >= 8


@trying("what-holds", seeds=1)
def test_the_weights_close_the_gap_and_the_rule_does_not(student):
    assert student.lead >= 10
    assert student.set("b_rule", "Hamming's").lead >= 10
    assert student.set("b_rule", "Chen's").set("b_weights", "Hamming's").lead <= 5


@trying("why-it-works", seeds=2)
def test_a_larger_graph_needs_a_larger_c1(student):
    def long_jumps():
        return sum(float(share[:-1]) for share in student.watch(2000).texts(".bin title")[5:])

    def speed():
        return student.number(r"(\d+)% of the speed")

    before = long_jumps()
    student.set("n", 800)
    assert long_jumps() > 3 * before and speed() < 20
    student.set("c1", 62)
    assert long_jumps() < 1.5 * before and speed() == 100


@trying("guided")
def test_the_guided_swarm_needs_its_uphill_moves_and_its_focus(student):
    assert "Solved" in student.watch(190_000).status
    frozen = student.set("uphill", 0).watch(14_000).conflicts
    assert 0 < frozen < 12 and student.watch(20_000).conflicts >= frozen - 2
    assert student.set("uphill", 0.6).watch(10_000).conflicts > 25
    assert student.set("uphill", 0.25).set("focus", 0).watch(20_000).conflicts > 20


@trying("fair", seeds=1)
def test_two_untuned_settings_close_most_of_the_gap(student):
    rout = student.lead
    assert [name.split(",")[0] for name in student.texts(".lane > b")] == ["Hamming", "GA"]
    assert rout >= 12
    assert student.set("b_size", "5").set("b_runs", 10).lead < rout / 2


@trying("swarm-helps")
def test_listening_to_the_best_collapses_the_swarm_and_a_ring_stays_varied(student):
    collapsed = student.wait(0.2).press("Restart").watch(300).spread
    rows = student.rows
    assert collapsed < 50 and sum(map(sum, rows)) > 0.8 * 250 * len(rows)
    assert student.set("partner", "ring").watch(300).spread > 2 * collapsed


@trying("15-other-swarms", seeds=None)
def test_nevada_and_its_ring_need_a_fourth_color(student):
    graph, _ = student.graph
    three = itertools.product(range(3), repeat=len(graph))
    assert all(any(x[u] == x[v] for u, v in graph.edges) for x in three)
    (clash,), after = single_changes(student)
    yellow, _ = student.data["paints"][3]
    assert all(after[v, yellow] == [] for v in clash)
    assert follow_hints(student) == 1


@trying("appendix", seeds=1)
def test_names_beat_numbers_and_neither_solves_the_papers_graphs(student):
    assert student.finish_race().interval[0] >= 0
    assert student.press("New graphs").lead > 0
    assert max(student.set("n", 90).finish_race().scores) <= 3


@trying("real-graphs", seeds=None)
def test_neither_exam_has_a_free_sitting(student):
    (clash,), after = single_changes(student)
    assert all(left for (v, _), left in after.items() if v in clash)
    assert follow_hints(student) > 1


@trying("fast")
def test_jumps_pick_as_coins_do_with_fewer_draws(student):
    def draws():
        return student.watch(10_000).number(r"([\d.]+) by jumps")

    student.set("speed", 2000)
    assert draws() < 4
    tops = zip(student.attributes(".bin", "y"), student.attributes("circle.picked", "cy"))
    assert max(abs(float(bar) - float(dot)) for bar, dot in tops) < 8  # of 95 for the tallest
    student.set("q", 0.2)
    assert round(draws()) == 19


@trying("own-method", seeds=1)
def test_swaps_help_and_a_method_can_lead_its_twin(student):
    def strays():
        """Whether the lead is ever 20 points or more, from the fifth graph on."""
        (curve,) = student.finish_race().attributes(".chart .curve", "d")
        leads = [100 - int(y) / 5 for y in re.findall(r",(\d+)", curve)]
        return max(map(abs, leads[4:])) >= 20

    assert student.finish_race().interval[0] > 0
    student.set("a_swap", 0)
    assert student.texts(".lane > b")[1] == "its twin"
    assert strays() or any(student.press("New graphs") and strays() for _ in range(3))
