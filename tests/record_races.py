"""Runs each race at its initial settings, and writes pswarm/players/races.json.

    .venv/bin/python tests/record_races.py

Run it after a change to the engine, or to a race's settings in the catalog or in a chapter.
"""

import json
import subprocess
from concurrent.futures import ThreadPoolExecutor

from deno import find_deno_bin
from figures import try_this_prompts

from pswarm import players
from pswarm.players.catalog import FIGURES
from pswarm.players.live_figures import RECORDS
from pswarm.players.page import script

ENGINE = script("engine/race", "ui/settings")


def initial_races():
    """The data of each distinct race, at its default settings and at the chapters'."""
    figures = [*map(players.live, FIGURES), *(prompt.figure for prompt in try_this_prompts())]
    races = [figure.data for figure in figures if figure.module == "live/race"]
    return list({json.dumps(race["values"]): race for race in races}.values())


def record(race):
    program = f"""
        const {{ runTrial, sideSettings }} = Object.assign({{}}, ...Object.values({ENGINE}));
        const [controls, values] = {json.dumps([race["controls"], race["values"]])};
        console.log(JSON.stringify([0, 1].map((side) => {{
          const settings = sideSettings(controls, values, side);
          const graphs = [...new Array(settings.graphs).keys()];
          return {{ side, settings, endings: graphs.map((i) => runTrial(settings, side, i)) }};
        }})));"""
    command = [find_deno_bin(), "run", "--ext=js", "-"]
    return json.loads(subprocess.check_output(command, input=program, encoding="utf-8"))


def main():
    races = initial_races()
    records = {race["name"]: [] for race in races}
    with ThreadPoolExecutor(2) as pool:
        for race, sides in zip(races, pool.map(record, races)):
            known = records[race["name"]]
            known += [side for side in sides if side not in known]
    text = json.dumps(records, separators=(",", ":"))
    RECORDS.write_text(text.replace('{"side"', '\n{"side"') + "\n", "utf-8")


if __name__ == "__main__":
    main()
