"""The overhead of `run_trials` for a solver that keeps a log. It must not grow with the log."""

import time

import pswarm


def quick(graph, colors, *, seed, max_evaluations):
    return pswarm.hamming_pso(graph, colors, seed=seed, max_evaluations=max_evaluations)


def without_a_log():
    return quick


def appending_to_a_list():
    log = []

    def solver(graph, colors, **options):
        result = quick(graph, colors, **options)
        log.append({"seed": result.seed, "conflicts": result.conflicts})
        return result

    return solver


def filling_a_dict():
    log = {}

    def solver(graph, colors, **options):
        result = quick(graph, colors, **options)
        log[result.seed] = {"conflicts": result.conflicts}
        return result

    return solver


def seconds(solver, trials):
    start = time.perf_counter()
    options = {"max_evaluations": 200, "n_jobs": 1, "progress": False}
    pswarm.run_trials({"mine": solver}, [12], [1.5], trials, **options)
    return time.perf_counter() - start


def main():
    seconds(quick, 10)
    baseline = seconds(quick, 8000)
    for make in without_a_log, appending_to_a_list, filling_a_dict:
        few, many = seconds(make(), 1000), seconds(make(), 8000)
        print(
            f"{make.__name__}: 8,000 trials take {many:.1f} s, which is {many / few:.1f} times "
            f"as long as 1,000, and {many / baseline:.1f} times as long as with no log"
        )


if __name__ == "__main__":
    main()
