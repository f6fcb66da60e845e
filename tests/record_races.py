"""Runs each race at the settings that it opens with, and writes pswarm/players/races.json.

    .venv/bin/python tests/record_races.py

Run it after a change to the engine, or to a race's settings in the catalog or in a chapter.
"""

import json
import subprocess
from concurrent.futures import ThreadPoolExecutor

from deno import find_deno_bin
from figures import things_to_try

from pswarm import players
from pswarm.players.catalog import FIGURES
from pswarm.players.page import script
from pswarm.players.steered import RECORDS

ENGINE = script("engine/race", "parts/settings")


def openings():
    """What the page is sent for each race: as the package has it, and as the chapters do."""
    figures = [*map(players.live, FIGURES), *(thing.figure for thing in things_to_try())]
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
    races = openings()
    records = {race["name"]: [] for race in races}
    with ThreadPoolExecutor(2) as pool:
        for race, sides in zip(races, pool.map(record, races)):
            known = records[race["name"]]
            known += [side for side in sides if side not in known]
    text = json.dumps(records, separators=(",", ":"))
    RECORDS.write_text(text.replace('{"side"', '\n{"side"') + "\n", "utf-8")


if __name__ == "__main__":
    main()
