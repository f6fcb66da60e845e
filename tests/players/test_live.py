"""The live figures in Chromium: each control changes what it names."""

import re

import networkx as nx
import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import integrate, special, stats

import pswarm
from pswarm import players
from pswarm.players.catalog import FIGURES

pytestmark = pytest.mark.slow

ADDRESS = "http://127.0.0.1/figure.html"  # answered by the test itself, so no port is opened
FRAME = 16  # milliseconds. Waits are whole frames, so that every run meets the same ticks
RACES = [name for name, figure in FIGURES.items() if figure.module == "race"]


class Reader:
    """Works a figure as a reader does. Time passes only when the test says so."""

    def __init__(self, page):
        self.page = page
        self.html = ""
        page.route(
            "**/figure.html*", lambda r: r.fulfill(body=self.html, content_type="text/html")
        )
        page.clock.install(time=0)
        page.clock.pause_at(1)

    def open(self, name, address=ADDRESS, **settings):
        figure = players.live(name, **settings)._repr_html_()
        self.html = f'<meta charset="utf-8">{figure}<div style="height: 3000px"></div>'
        self.page.goto("about:blank")
        self.page.goto(address)
        self.name = name
        self.settle()
        return self

    def settle(self):
        """Until the figure has been told whether it is on the screen."""
        self.page.evaluate("""() => new Promise((resume) =>
            new IntersectionObserver(resume).observe(document.body))""")

    def wait(self, seconds):
        self.page.clock.run_for(FRAME * round(1000 * seconds / FRAME))
        return self

    def press(self, label):
        self.page.get_by_role("button", name=label, exact=True).dispatch_event("click")
        return self

    def set(self, name, value):
        control = next(c for c in FIGURES[self.name].controls if c.name == name)
        widget = self.page.locator(f"[data-control={name}] :is(input, select)")
        if isinstance(value, bool):
            widget.set_checked(value)
        elif isinstance(value, str):
            widget.select_option(value)
        else:
            widget.fill(str(control.choices.index(value)))
        return self

    def number(self, pattern):
        found = re.search(pattern, self.page.locator(".pswarm-live").inner_text())
        return float(found[1].replace(",", ""))

    conflicts = property(lambda self: self.number(r"Conflicts: (\d+)"))
    apart = property(lambda self: self.number(r"Rows differ at: (\d+)"))
    status = property(lambda self: self.page.locator(".status").inner_text())
    spent = property(lambda self: int(re.search(r"[\d,]+", self.status)[0].replace(",", "")))

    @property
    def rows(self):
        """The colorings, as drawn."""
        cells = {}
        for color, path in enumerate(self.page.locator(".swarm-rows path").all()):
            for v, row in re.findall(r"M(\d+),(\d+)", path.get_attribute("d")):
                cells.setdefault(int(row), {})[int(v)] = color
        return [[row[v] for v in sorted(row)] for _, row in sorted(cells.items())]

    @property
    def graph(self):
        """The graph, as drawn, and each vertex's paint."""
        disks = self.page.eval_on_selector_all(
            ".vertex circle:not(.ring)",
            "all => all.map(e => ['cx', 'cy', 'fill'].map(name => e.getAttribute(name)))",
        )
        vertex = {f"{x},{y}": v for v, (x, y, _) in enumerate(disks)}
        assert len(vertex) == len(disks), "two vertices are drawn in one place"
        graph = nx.empty_graph(len(disks))
        wires = self.page.locator(".graph .edge").get_attribute("d")
        for u, v in re.findall(r"M([\d,]+)L([\d,]+)", wires):
            graph.add_edge(vertex[u], vertex[v])
        return graph, [paint for _, _, paint in disks]

    @property
    def picture(self):
        return self.page.eval_on_selector_all("svg", "all => all.map(e => e.innerHTML).join()")


@pytest.fixture
def reader(page):
    return Reader(page)


@pytest.mark.parametrize("name", ["swarm", "chen", "genetic", "guided", "climber"])
def test_the_numbers_shown_are_a_recount_of_the_picture(reader, name):
    reader.open(name).wait(0.5)
    graph, paints = reader.graph
    assert reader.conflicts == sum(paints[u] == paints[v] for u, v in graph.edges) > 0
    assert reader.page.locator(".cross").count() == reader.conflicts
    rows = reader.rows
    assert reader.conflicts == min(sum(x[u] == x[v] for u, v in graph.edges) for x in rows)
    if name != "climber":
        pairs = [(a, b) for i, a in enumerate(rows) for b in rows[:i]]
        apart = sum(pswarm.hamming_distance(a, b) for a, b in pairs) / len(pairs)
        assert abs(reader.apart - apart) <= 0.5


@pytest.mark.parametrize(
    ("name", "control"),
    [(n, c) for n, figure in FIGURES.items() if n not in RACES for c in figure.controls],
    ids=lambda thing: getattr(thing, "name", thing),
)
def test_every_control_changes_the_run_that_is_under_way(reader, name, control):
    def picture(value):
        telling = {  # settings under which every control matters at once
            "guided": {"c2": 1},
            "numbers": {"pull": 0.5},
            "listening": {"share": "vertices", "partner": "random"},
        }
        settings = telling.get(name, {})
        return (
            reader.open(name, **settings).wait(0.1).set(control.name, value).wait(0.5).picture
        )

    assert picture(control.choices[0]) != picture(
        control.choices[-1 if control.name != "numbering" else 1]
    )


@pytest.mark.parametrize("name", [name for name in FIGURES if name not in RACES])
def test_with_no_control_touched_a_run_repeats(reader, name):
    assert reader.open(name).wait(0.2).picture == reader.open(name).wait(0.2).picture


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_raising_c2_makes_the_rows_merge_and_the_run_stall(reader, seed):
    reader.open("swarm", seed=seed, speed=2000).wait(0.1)
    assert reader.apart > 45
    assert reader.set("c2", 2).wait(0.5).apart < 3
    assert reader.wait(3).conflicts > 0 and "no gain" in reader.status


def test_size_and_density_change_the_graph_and_keep_the_swarm(reader):
    reader.open("swarm").wait(0.5)
    rows, spent, edges = reader.rows, reader.spent, set(reader.graph[0].edges)
    assert set(reader.set("density", 4).graph[0].edges) > edges
    assert (reader.graph[0].size(), reader.rows, reader.spent) == (360, rows, spent)
    assert len(reader.set("n", 120).graph[0]) == 120
    assert [row[:90] for row in reader.rows] == rows


def test_w_is_the_only_source_of_anything_new(reader):
    frozen = reader.open("chen", speed=500).set("w", 0).wait(1).rows
    assert reader.wait(1).rows == frozen
    assert reader.set("w", 0.02).wait(1).rows != frozen


def test_c1_holds_a_particle_to_its_best(reader):
    assert reader.open("swarm").set("c1", 0).wait(2).conflicts > 40
    assert reader.set("c1", 7).wait(2).conflicts < 20


def test_a_climber_drifts_only_if_it_accepts_ties(reader):
    stuck = reader.open("climber", n=90, ties=False, speed=5000).wait(2).rows[-1]
    assert reader.wait(0.5).rows[-1] == stuck
    assert reader.set("ties", True).wait(0.1).rows[-1] != stuck


def test_distance_puts_off_the_huddle(reader):
    def apart(distance):
        reader.open("swarm", c2=2, speed=20).set("distance", distance)
        return reader.wait(0.7).apart

    assert apart(True) > apart(False) + 5


def test_uphill_and_focus(reader):
    assert "Solved" in reader.open("guided", n=60, speed=2000).wait(3).status
    assert reader.open("guided", speed=2000).set("uphill", 0.6).wait(0.5).conflicts > 30
    assert 0 < reader.set("uphill", 0).wait(0.5).conflicts < 20
    assert reader.set("uphill", 0.25).set("focus", 0).wait(1).conflicts > 20


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_listening_to_the_best_collapses_the_swarm_and_a_ring_stays_varied(reader, seed):
    def spread(partner):
        reader.open("listening", seed=seed, partner=partner, speed=100).wait(2)
        return reader.number(r"Spread: (\d+)")

    assert spread("ring") > 2 * spread("gbest")


def test_the_population_and_its_mutations(reader):
    assert len(reader.open("genetic", speed=200).set("population", 20).wait(0.1).rows) == 20
    assert reader.set("mutation", 0).wait(1).apart == 0
    assert reader.set("mutation", 0.1).wait(0.5).apart > 10


def test_presets_set_the_three_weights(reader):
    def weights():
        return [
            reader.page.locator(f"[data-control={x}] b").inner_text() for x in ("w", "c1", "c2")
        ]

    reader.open("swarm").press("Chen's weights")
    assert weights() == ["0.02", "2.5", "1"] and reader.wait(1).apart < 5
    expect(reader.page.get_by_role("button", pressed=True)).to_have_text("Chen's weights")
    reader.press("Paper's weights")
    assert weights() == ["0.05", "7", "0.03"]


def test_pause_step_speed_restart_and_new_graph(reader):
    reader.open("swarm", speed=200).wait(1)
    assert reader.spent == pytest.approx(2000, rel=0.05)
    spent, edges = reader.press("Pause").spent, set(reader.graph[0].edges)
    assert reader.wait(1).spent == spent
    assert reader.press("Step").spent == spent + 10
    assert reader.press("Restart").spent == 10 and set(reader.graph[0].edges) == edges
    assert set(reader.press("New graph").graph[0].edges) != edges
    assert reader.set("speed", 20).press("Play").wait(1).spent == pytest.approx(200, rel=0.1)


def test_a_run_that_has_ended_starts_again_when_a_knob_is_turned(reader):
    assert "Solved" in reader.open("swarm", n=30, density=1).wait(3).status
    assert reader.page.get_by_role("button", name="Play").is_visible()
    assert "Solved" not in reader.set("density", 2.5).wait(0.1).status
    assert reader.spent > 10


def test_without_walls_too_much_inertia_loses_the_swarm(reader):
    assert "off the map" not in reader.open("continuous", w=1.2, speed=30).wait(1).status
    assert reader.set("walls", False).wait(0.8).number(r"(\d+) off the map") > 5


def test_rounding_gives_a_color_that_nobody_asked_for(reader):
    verdict = reader.open("numbers").set("pull", 0.5).page.get_by_role("status")
    expect(verdict).to_have_text("It turns blue, which nobody asked for.")
    reader.set("numbering", "red, green, blue")
    expect(verdict).to_have_text("It turns green, like pbest.")


def test_jumps_take_a_draw_for_each_vertex_picked_and_one_more(reader):
    reader.open("jumps", speed=5000).set("q", 0.1).wait(1)
    assert reader.number(r"([\d.]+) by jumps") == pytest.approx(90 * 0.1 + 1, abs=0.2)


def test_a_figure_rests_off_the_screen(reader):
    reader.open("swarm").wait(0.2).page.evaluate("scrollTo(0, 2000)")
    reader.settle()
    spent = reader.spent
    assert reader.wait(1).spent == spent
    reader.page.evaluate("scrollTo(0, 0)")
    reader.settle()
    assert reader.wait(0.2).spent > spent


@pytest.mark.parametrize("name", ["swarm", "continuous", "jumps"])
def test_a_reader_who_asks_for_less_motion_starts_it_themselves(reader, name):
    reader.page.emulate_media(reduced_motion="reduce")
    still = reader.open(name).picture
    assert reader.wait(1).picture == still
    assert reader.press("Play").wait(1).picture != still


def test_in_print_the_controls_become_a_line_of_text(reader):
    page = reader.open("swarm").set("c2", 0.5).page
    page.emulate_media(media="print")
    assert page.locator(":is(button, input, a):visible").count() == 0
    assert page.locator("svg:visible").count() == 4
    expect(page.locator(".printed:visible")).to_contain_text("c2: swarm's best: 0.5")


def test_a_link_carries_the_settings_and_the_graph(reader):
    reader.open("swarm").set("c2", 1).set("ties", False).set("n", 45).press("New graph")
    expected = reader.wait(0.3).rows
    reader.page.get_by_role("link").click()
    assert reader.open("swarm", address=reader.page.url).wait(0.3).rows == expected


def test_a_link_with_nonsense_in_it_opens_the_usual_figure(reader):
    usual = reader.open("swarm").picture
    nonsense = "?swarm.n=1e9&swarm.w=NaN&swarm.ties=<b>&swarm.seed=-1&swarm.particles=0"
    assert reader.open("swarm", address=ADDRESS + nonsense).picture == usual


SPY = """() => {
  const post = Worker.prototype.postMessage;
  Worker.prototype.postMessage = function (message) {
    window.sent = message.sides;
    post.call(this, message);
  };
}"""


@pytest.mark.parametrize("name", RACES)
def test_each_control_of_a_race_reaches_its_own_side_and_starts_the_tally_afresh(reader, name):
    reader.open(name).page.evaluate(SPY)
    assert reader.wait(0.1).page.evaluate("window.sent") is None  # it waits to be asked
    reader.press("Play")
    for control in FIGURES[name].controls:
        owner, setting = re.fullmatch("(?:([ab])_)?(.*)", control.name).groups()
        for value in control.choices[-1], control.choices[0]:
            before = reader.wait(0.05).page.evaluate("sent")
            reader.set(control.name, value)
            assert reader.number(r"A solves \d+ of (\d+)") == 0
            after = reader.wait(0.05).page.evaluate("sent")
            wanted = control.means[value] if control.means else {setting: value}
            for side, old, new in zip("ab", before, after):
                if owner in (None, side):
                    assert wanted.items() <= new.items()
                else:
                    assert {**new, control.name: None} == {**old, control.name: None}


def test_a_real_race_runs_in_a_worker_and_its_lead_matches_its_tally(page):
    page.set_content(players.live("tuning", a_c1=7, b_w=0, budget=300_000)._repr_html_())
    page.get_by_role("button", name="Play").tap()
    tallies = page.locator(".tally")
    expect(tallies.last).to_have_text(re.compile(r"B solves 0 of \d\d"), timeout=120_000)
    page.get_by_role("button", name="Pause").tap()
    assert len(page.workers) == 1
    text = page.locator(".pswarm-live").inner_text()
    solved, graphs = map(int, re.search(r"A solves (\d+) of (\d+)", text).groups())
    lead, low, high = map(int, re.search(r"\+(\d+) points \(\+(\d+) to \+(\d+)", text).groups())
    assert abs(lead - 100 * solved / graphs) <= 0.5 and 0 < low < high


def test_hints_lead_to_a_solution_in_the_fewest_changes(page):
    graph = pswarm.planted_graph(12, 1.75, seed=875)
    nearly = [2, 1, 1, 0, 2, 1, 2, 2, 2, 0, 0, 0]
    page.set_content(players.puzzle(graph, coloring=nearly, hints=True)._repr_html_())
    status = page.get_by_role("status")
    for _ in range(3):
        page.get_by_role("button", name="Hint").tap()
        color = re.search(r"dashed one (\w+)", status.inner_text())[1]
        for _ in range(2):
            if not page.locator(":focus").get_attribute("aria-label").endswith(color):
                page.keyboard.press("Enter")
    expect(status).to_have_text("Solved with 3 changes! The fewest possible is 3.")


def test_a_hint_on_a_hopeless_graph_says_so(page):
    page.set_content(players.puzzle(nx.complete_graph(40), 10, hints=True)._repr_html_())
    page.get_by_role("button", name="Hint").tap()
    expect(page.get_by_role("status")).to_contain_text("No solution is near enough")


def spinners(reader):
    """Each vertex's chance of each color, as drawn: a row for each color."""
    titles = reader.page.locator(".spinner title").all_text_contents()
    return np.reshape([float(title.split()[1][:-1]) / 100 for title in titles], (6, 3)).T


def squares(reader):
    labels = reader.page.eval_on_selector_all(".vertex", "all => all.map(e => e.textContent)")
    previous, x, pbest, gbest = np.reshape(["RBG".index(label) for label in labels], (4, 6))
    return pswarm.Particle(x, previous, pbest, gbest, 3)


@pytest.mark.parametrize("seed", range(4))
def test_the_spinners_are_those_of_the_two_rules(reader, seed):
    rng = np.random.default_rng(seed)
    weights = [0, 0, 0] if seed == 0 else (rng.integers(7, size=3) / 2).tolist()
    reader.open("move")
    for name, weight in zip(["w", "c1", "c2"], weights):
        reader.set(name, weight)
    for square in rng.integers(24, size=12):
        reader.page.locator(".vertex").nth(square).dispatch_event("click")
    p = squares(reader)
    P1, P2, P3 = pswarm.hamming_probabilities(p, 0.6, 0.5, *weights)
    c = np.arange(3).reshape(-1, 1)
    hamming = P1 / 3 + P2 * (p.pbest == c) + P3 * (p.gbest == c)
    assert spinners(reader) == pytest.approx(hamming, abs=1e-4)
    chen = pswarm.chen_probabilities(p, 0.6, 0.5, *weights)
    assert spinners(reader.set("distance", False)) == pytest.approx(chen, abs=1e-4)


def test_spins_land_as_often_as_the_spinners_say(reader):
    reader.open("move")
    assert "gbest 17%" in reader.page.locator(".status").first.inner_text()
    landed = reader.page.evaluate("""() => Array.from({length: 1500}, () => {
      document.querySelector("button.play").click();
      const texts = [...document.querySelectorAll("svg > g:last-child > text")];
      return texts.map((e) => "RBG".indexOf(e.textContent));
    })""")
    shares = [np.mean(np.array(landed) == color, axis=0) for color in range(3)]
    assert shares == pytest.approx(spinners(reader), abs=0.04)
    conflicts = pswarm.count_conflicts(nx.circular_ladder_graph(3), landed[-1])
    assert reader.number(r"new x has (\d+)") == conflicts


@pytest.mark.parametrize("n, c1", [(90, 7), (800, 7), (800, 62)])
def test_real_jumps_follow_the_law_and_the_speed_is_the_formulas(reader, n, c1):
    reader.open("law", n=n, c1=c1).wait(2)
    titles = reader.page.locator(".bin title").all_text_contents()

    def law(jump):
        chance = lambda r1: stats.binom.pmf(jump, n, 2 / 3 * 0.05 / (0.05 + c1 * r1))  # noqa: E731
        return integrate.quad(chance, 0, 1)[0]

    shares = [float(title[:-1]) / 100 for title in titles]
    assert shares[:10] == pytest.approx([law(jump) for jump in range(10)], abs=0.04)
    dots = reader.page.eval_on_selector_all(
        ".picked", "all => all.map(e => e.cy.baseVal.value)"
    )
    heights = 120 - np.array(dots)
    assert heights[1] / heights.sum() == pytest.approx(law(1), abs=0.002)
    lambdas = np.array([n / c1, 90 / 7]) * 2 / 3 * 0.05
    here, paper = lambdas * special.exp1(lambdas * 5 / 6)
    assert reader.number(r"(\d+)% of the speed") == pytest.approx(100 * here / paper, abs=0.6)
