"""The built site, the players and JupyterLab, in Chromium.

The `page` fixture is 375 px wide, blocks outside requests, and fails a test that makes one.
"""

import json
import os
import re
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import networkx as nx
import numpy as np
import pytest
import yaml
from playwright.sync_api import expect

import pswarm
from pswarm import players

pytestmark = pytest.mark.slow

BOOK = Path(__file__).resolve().parents[2] / "book"
TOC = yaml.safe_load((BOOK / "_toc.yml").read_text("utf-8"))
PAGES = [TOC["root"], *(entry["file"] for part in TOC["parts"] for entry in part["chapters"])]

EXPAND_ALL = """() => {
  const all = (selector) => document.querySelectorAll(selector);
  for (const e of all("article details")) e.open = true;
  for (const e of all(".toggle-hidden")) e.classList.remove("toggle-hidden");
  document.documentElement.style.setProperty("scroll-behavior", "auto", "important");
}"""
FAULTS = """() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const width = document.documentElement.clientWidth;
  const scrolls = (e) => e.tagName !== "ARTICLE" && (
    /auto|scroll/.test(getComputedStyle(e).overflowX) || e.matches("svg, mjx-assistive-mml")
  );
  const boxed = (e) => e.tagName !== "ARTICLE" && (
    scrolls(e.parentElement) || boxed(e.parentElement)
  );
  const sticksOut = (e) => e.getBoundingClientRect().right > width + 1 && !boxed(e);
  const undefinedMacro = (e) => e.style.color === "red";
  const room = (e) => e.parentElement.closest("[display], .math").offsetWidth;
  const overflows = (e) => e.offsetWidth > room(e) + 1;
  const faults = {
    "not typeset": all(".math").filter((e) => !e.querySelector("mjx-container")),
    "bad math": [...all("mjx-merror"), ...all("mjx-mtext").filter(undefinedMacro)],
    "formula too wide": all("mjx-math").filter(overflows),
    "broken image": all("img").filter((e) => !e.naturalWidth),
    "dead player": all(".pswarm-player").filter((e) => !e.querySelector("svg")),
    "over a screen": all(".pswarm-live").filter((e) => e.offsetHeight > 620),
    "too wide": all("article.bd-article *:not(mjx-assistive-mml)").filter(sticksOut),
    "page too wide": all("html").filter((e) => e.scrollWidth > width),
  };
  const tex = (e) => window.MathJax?.startup.document.getMathItemsWithin(e)[0]?.math;
  const describe = (e) => (e.closest(".math") && tex(e.closest(".math"))) || (
    e.outerHTML.slice(0, 200)
  );
  return Object.entries(faults).flatMap(([fault, found]) =>
    found.slice(0, 3).map((e) => `${fault}: ${describe(e)}`));
}"""


def operate(player):
    """Use every control of a player, by touch and by keyboard, and check that it responds."""

    def changes(action):
        picture = "e => [...e.querySelectorAll('svg')].map(s => s.outerHTML).join()"
        before = player.evaluate(picture)
        action()
        return player.evaluate(picture) != before

    def button(name):
        return player.get_by_role("button", name=name, exact=True)

    kind = player.get_attribute("data-kind")
    for more in button("More").all():
        more.tap()
    if kind == "puzzle":
        vertex = player.locator(".vertex").last
        assert changes(vertex.tap)
        assert changes(button("Start again").tap)
        assert changes(lambda: vertex.press("Enter"))
    if kind == "move":
        assert changes(player.locator(".vertex").last.tap)
        assert changes(lambda: player.locator(".vertex").first.press("Enter"))
        assert changes(button("Spin").tap)
    if kind in ("swarm", "continuous", "topology", "skip_sampling", "jump_distribution"):
        button("Step").press("Enter")
        before = player.locator(".status").inner_text()
        button("Step").tap()
        expect(player.locator(".status")).not_to_have_text(before)
        button("Play").tap()
        button("Pause").press("Space")
    if kind == "race":
        source = player.locator(".source").first
        expect(source).to_have_text("recorded")
        button("Rerun").press("Enter")
        expect(source).to_have_text("in your browser")
        expect(player.locator(".tally").first).to_contain_text("solves", timeout=60_000)
        player.evaluate("""e => {  // a quick race may have ended by now
          const play = e.querySelector(".play");
          if (play.textContent === "Pause") play.click();
        }""")
    for slider in player.locator("[data-control] [type=range]").all():
        slider.press("Home")
        before = slider.get_attribute("aria-valuetext")
        slider.press("ArrowRight")
        assert slider.get_attribute("aria-valuetext") != before
    if kind in ("landscape", "search"):
        slider = player.get_by_role("slider")
        assert changes(button("Step").tap)
        assert changes(lambda: button("Back").press("Enter"))
        assert changes(lambda: slider.press("End"))
        assert changes(slider.tap)
        slider.press("Home")
        button("Play").tap()
        expect(slider).not_to_have_value("0")
        slider.fill("2")
        expect(button("Play")).to_be_visible()
    for menu in player.locator("label:not([data-control]) select").all():
        if menu.locator("option").count() > 1:
            assert changes(lambda menu=menu: menu.press("End"))
    for more in button("More").all():
        more.press("Enter")


@pytest.mark.parametrize("name", PAGES)
def test_page_renders_and_its_figures_work(page, site_url, name):
    page.goto(f"{site_url}{name}.html")
    page.evaluate("window.MathJax?.startup.promise")
    page.evaluate(EXPAND_ALL)
    assert page.evaluate(FAULTS) == []
    for player in page.locator(".pswarm-player").all():
        operate(player)
    assert page.evaluate(FAULTS) == []


def test_the_swarm_is_on_the_front_pages_first_two_screens(page, site_url):
    page.goto(f"{site_url}intro.html")
    assert page.locator("#live-swarm").bounding_box()["y"] < 2 * page.viewport_size["height"]


def test_a_link_opens_the_site_at_a_figure_with_its_settings(page, site_url):
    page.goto(f"{site_url}chapters/10-what-holds.html?race.b_ties=false#live-race")
    side = page.get_by_role("group", name="on the right")
    expect(side).to_be_in_viewport()
    expect(side.get_by_role("checkbox")).not_to_be_checked()


def test_a_race_runs_in_a_page_that_is_opened_from_disk(browser, site):
    with browser.new_context(offline=True, has_touch=True) as context:
        page = context.new_page()
        page.goto((site / "chapters" / "07-tuning.html").resolve().as_uri())
        operate(page.locator(".pswarm-live"))


@pytest.mark.parametrize(
    "old",
    [
        "12-real-graphs",
        "13-making-it-fast",
        "14-your-own-method",
        "12-other-swarms",
        "13-real-graphs",
        "14-making-it-fast",
        "15-your-own-method",
        "11-guided-swarm",
        "12-fair-race",
        "13-when-a-swarm-helps",
        "14-other-swarms",
        "15-real-graphs",
        "16-making-it-fast",
        "17-your-own-method",
    ],
)
def test_old_chapter_urls_redirect(page, site_url, old):
    page.goto(f"{site_url}chapters/{old}.html#exercises")
    expect(page.locator("#exercises")).to_be_attached()
    assert page.url.endswith(f"{old[2:]}.html#exercises")


def test_the_recorded_players_work(page):
    bounds = [(-1, 1)] * 2
    run = pswarm.continuous_pso(
        np.linalg.norm, bounds, seed=1, max_evaluations=600, record=True
    )
    figures = [
        players.landscape(lambda x: np.hypot(*x.T), bounds, {"usual": run}),
        players.search(pswarm.planted_graph(24, 2.0, seed=1), methods=("Chen", "Hamming")),
    ]
    page.set_content("".join(figure._repr_html_() for figure in figures))
    assert page.locator(".pswarm-player .picture").count() == 5
    for player in page.locator(".pswarm-player").all():
        operate(player)


def test_search_finds_hamming(page, site_url):
    page.goto(f"{site_url}search.html?q=Hamming")
    found = page.locator("#search-results a[href*='05-hamming-method']")
    expect(found.first).to_be_visible(timeout=30_000)


def test_the_phone_menu_opens_and_numbers_the_chapters_straight_through(page, site_url):
    page.goto(f"{site_url}intro.html")
    page.locator("button.primary-toggle:visible").tap()
    links = page.locator("nav.bd-links a[href^='chapters/']")
    expect(links.first).to_be_in_viewport()
    numbers = [title.split(".")[0] for title in links.all_inner_texts()]
    count = len(list(BOOK.glob("chapters/[0-9]*.ipynb")))
    assert numbers == [*map(str, range(1, count + 1)), "Three other swarms"]


def test_puzzles_are_independent_and_escape_vertex_names(page):
    name = "</script><b>$x$</b>"
    html = players.puzzle(nx.cycle_graph([name, "b", "c"]))._repr_html_()
    page.set_content(html + html)
    first, second = page.locator(".pswarm-player").all()
    first.get_by_role("button", name=f"Vertex {name}").tap()
    expect(first.get_by_role("status")).to_have_text("1 conflict in 3 edges")
    assert first.locator(".cross").count() == 1
    for _ in range(2):
        first.get_by_role("button", name="Vertex b").press("Space")
    expect(first.get_by_role("status")).to_contain_text("0 conflicts in 3 edges. Solved")
    expect(second.get_by_role("status")).to_have_text("3 conflicts in 3 edges")
    assert page.locator("b").count() == 0


def test_search_player_matches_the_package_and_pauses(page):
    graph = pswarm.planted_graph(20, 2.0, seed=1)
    steps = pswarm.swarm_search(graph, seed=1, max_evaluations=400, record=True).steps
    page.set_content(players.search(graph, iterations=40)._repr_html_())
    i = int(re.search(r"particle (\d)", page.locator(".name").inner_text())[1])
    for t in 1, 7, 20:
        page.get_by_role("slider").fill(str(t))
        x, others = steps.x[t, i], (steps.x[t - 1, i], steps.pbest[t, i], steps.gbest[t])
        distances = page.get_by_text("distance from x").all_text_contents()
        assert [int(text.split()[-1]) for text in distances] == [
            pswarm.hamming_distance(x, other) for other in others
        ]
        assert page.locator(".conflict").count() == pswarm.count_conflicts(graph, x)
    page.get_by_role("button", name="Play").tap()
    page.get_by_role("button", name="Pause").tap()
    stopped_at = page.get_by_role("slider").input_value()
    page.wait_for_timeout(500)
    assert page.get_by_role("slider").input_value() == stopped_at


@pytest.fixture
def lab_url(tmp_path):
    """A real JupyterLab that serves `tmp_path`, and trusts no notebook yet."""
    own = {f"JUPYTER_{x}_DIR": str(tmp_path / x) for x in ("CONFIG", "DATA", "RUNTIME")}
    command = [
        *(sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root"),
        *("--ip=127.0.0.1", "--port=0", "--LabApp.news_url=None"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        "--LabApp.extension_manager=readonly",
    ]
    with subprocess.Popen(command, cwd=tmp_path, env=os.environ | own) as server:
        try:
            for _ in range(600):
                if list(tmp_path.glob("RUNTIME/jpserver-*.html")) or server.poll() is not None:
                    break
                time.sleep(0.2)
            info = json.loads(next(tmp_path.glob("RUNTIME/jpserver-*.json")).read_text())
            yield f"{info['url']}doc/tree/chapter.ipynb?token={info['token']}"
        finally:
            server.terminate()


def run_all_cells(page):
    """Wait for the kernel first: without one, JupyterLab clears the cells and runs none.

    The toolbar's indicator is no guide, as it says "idle" before there is a kernel.
    """
    page.locator("#jp-main-statusbar").get_by_text("(ipykernel) | Idle").wait_for()
    page.get_by_role("menuitem", name="Run", exact=True).click()
    page.locator(".lm-Menu-item[data-command='runmenu:run-all']").click()


def start_kernels_slowly(page):
    """As on a busy machine, so that a test which does not wait for its kernel always fails."""
    page.add_init_script("""
        const fetchNow = window.fetch;
        window.fetch = async (request, ...more) => {
          const delay = request.url?.includes("/api/sessions") ? 2000 : 0;
          await new Promise((resume) => setTimeout(resume, delay));
          return fetchNow(request, ...more);
        };""")


def test_a_chapter_in_jupyterlab(page, lab_url, tmp_path):
    """A saved chapter shows no inactive controls. After "Run All Cells", they all work."""
    notebook = nbformat.read(BOOK / "chapters" / "04-chens-method.ipynb", 4)
    more = "import pswarm.players\npswarm.players.puzzle(pswarm.planted_graph(6, 1.5, seed=1))"
    for source in "players.live('race')", more:
        notebook.cells.append(nbformat.v4.new_code_cell(source))
    nbformat.write(notebook, tmp_path / "chapter.ipynb")
    (tmp_path / "pswarm_setup.py").touch()  # so that the set-up cell fetches nothing
    settings = tmp_path / "CONFIG/lab/user-settings/@jupyterlab/notebook-extension"
    settings.mkdir(parents=True)
    (settings / "tracker.jupyterlab-settings").write_text('{"windowingMode": "none"}')
    page.set_viewport_size({"width": 1100, "height": 900})
    page.set_default_timeout(timeout_ms := 120_000)
    start_kernels_slowly(page)
    page.goto(lab_url)

    page.get_by_text("Run this cell to play with").first.wait_for()
    page.get_by_text("Run this cell to get its controls").first.wait_for()
    assert page.locator(".pswarm-player :is(button, input), .widget-slider").count() == 0
    run_all_cells(page)
    page.locator(".pswarm-player[data-kind=puzzle] svg").wait_for()

    plot = page.locator(".widget-output img").first
    before = plot.get_attribute("src")
    page.locator(".widget-slider .noUi-handle").first.press("ArrowLeft")
    expect(plot).not_to_have_attribute("src", before, timeout=timeout_ms)
    warnings = page.locator(".jp-OutputArea [data-mime-type$='stderr']").all_text_contents()
    assert all(text.startswith("pswarm: compiling") for text in warnings)
    assert page.locator(".pswarm-player").count() == 4
    for player in page.locator(".pswarm-player").all():
        operate(player)
    # JupyterLab's own script errors and missing files are not the book's concern.
    page.faults[:] = [fault for fault in page.faults if fault.startswith("outside")]


@pytest.mark.parametrize("name", ["swarm", "race", "continuous", "move", "puzzle", "search"])
def test_a_figure_works_in_a_sandboxed_iframe(page, name):
    """Colab puts each output in a sandboxed frame. This one may only run scripts."""
    graph = pswarm.planted_graph(12, 1.5, seed=1)
    made = {"puzzle": pswarm.players.puzzle, "search": pswarm.players.search}
    figure = made[name](graph) if name in made else pswarm.players.live(name)
    page.set_content('<iframe sandbox="allow-scripts" style="width: 100%; height: 700px">')
    page.locator("iframe").evaluate(
        "(frame, html) => frame.srcdoc = html", figure._repr_html_()
    )
    player = page.frame_locator("iframe").locator(".pswarm-player")
    player.locator("svg").first.wait_for()
    before = player.inner_html()
    if name == "race":
        player.get_by_role("button", name="Rerun").click()
        expect(player.locator(".tally").first).to_contain_text(" of 2", timeout=60_000)
    elif name != "swarm":  # which plays automatically
        player.get_by_role("button").first.click()
    page.wait_for_timeout(500)
    assert player.inner_html() != before
