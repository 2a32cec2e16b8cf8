"""The benchmarks. Each takes the folder for its plots, and its docstring is its heading."""
import math
import os
import random
import resource
import shutil
from collections.abc import Callable, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from statistics import geometric_mean

import cli
import data
import fitters
import hard_shapes
import section_shapes
from fitters import batten, batten_best, batten_fast, installed, interpolate, numpy
from show import figure, milliseconds, plot, table


def fits(_):
    """The bundled data sets"""
    rows = []
    for case in map(data.bundled, data.BUNDLED):
        rows.append([case.name, len(case.points), case.tolerance])
        for fit in batten(case), batten_fast(case):
            rows[-1] += [fit.size, f"{fit.error(case) * case.tolerance:.3g}", milliseconds(fit.seconds)]
    table(["Data", "Points", "Tolerance", "Control points", "Error", "ms", "Fast: control points", "Error", "ms"], rows)


def count_cell(fit, case):
    if fit is None:
        return "-"
    error = fit.error(case)
    return fit.size if error <= 1.001 else f"{fit.size} ({figure(error)})"


def explain_cells():
    print(f'"-": no result within {fitters.PEER_SECONDS} s, or none in this dimension. In brackets: the error in')
    print("tolerances, where a curve misses the tolerance.\n")


def peers(_):
    """Beside the peers: cubics, one thread"""
    cases = data.dense_cases()
    rivals = {"batten": batten, "batten, native": lambda case: batten(case, preset="native")} | installed()
    results = [[fitter(case) for fitter in rivals.values()] for case in cases]

    def against_ours(field):
        columns = (
            [getattr(row[i], field) / getattr(row[0], field) for row in results if row[i]]
            for i in range(len(rivals))
        )
        return [
            "Ratio to batten (geometric mean)",
            *(figure(geometric_mean(ratios)) if ratios else "-" for ratios in columns),
        ]

    counts = [[f"{case.name}, {case.tolerance:g}", *(count_cell(fit, case) for fit in row)] for case, row in zip(cases, results)]
    times = [
        [case.name, *(milliseconds(fit.seconds) if fit else "-" for fit in row)] for case, row in zip(cases, results)
    ]
    table(["Control points at a tolerance", *rivals], [*counts, against_ours("size")])
    table(["Milliseconds", *rivals], [*times, against_ours("seconds")])
    explain_cells()
    if "FITPACK" in installed():
        print("FITPACK gets the best of 19 smoothing factors, and is timed for one call with it.\n")


def strokes(_):
    """Twenty pen strokes of 50 points, within a pixel (geometric means)"""
    cases, rows = [data.stroke(seed) for seed in range(20)], []
    for who in (who for who in ("batten", "batten, fast", "Schneider") if who in installed()):
        results = [installed()[who](case) for case in cases]
        rows.append([who, figure(geometric_mean(fit.size for fit in results))])
        rows[-1].append(figure(1e6 * geometric_mean(fit.seconds for fit in results)))
    table(["Fitter", "Control points", "Microseconds"], rows)


def ever_harder(fitter, cases, patience=math.inf):
    """The fits of the cases, until one fails or takes more seconds than `patience`."""
    done = []
    for case in cases:
        go_on = not done or (done[-1] and done[-1].seconds <= patience)
        done.append(fitter(case) if go_on else None)
    return done


def path_size(path: fitters.Fit) -> int:
    """The control points of the B-spline with double knots that is equivalent to a smooth path of cubics."""
    return 2 * path.segments + 2


def tolerance(plots):
    """Control points against tolerance"""
    rivals = {"batten, best": batten_best} | installed()
    for name, tolerances in ("serif-ampersand", (10, 3, 1, 0.3, 0.1, 0.03)), (
        "lissajous",
        (1e-2, 1e-3, 1e-4, 1e-5, 1e-6, 1e-7),
    ):
        cases = [replace(data.bundled(name), tolerance=value) for value in tolerances]
        results = {who: ever_harder(fitter, cases) for who, fitter in rivals.items()}
        rows = [
            [case.tolerance, *(count_cell(fit, case) for fit in row)] for case, *row in zip(cases, *results.values())
        ]
        table([f"Tolerance on {name}", *results], rows)
        series = {who: [(x, fit.size) for x, fit in zip(tolerances, row) if fit] for who, row in results.items()}
        paths = [(case.tolerance, fitters.kurbo(case)) for case in data.fine_cases(name)]
        series["kurbo"] = [(x, path_size(path)) for x, path in paths if path]
        plot(plots / f"tolerance-{name}.svg", f"Control points for {name}", "Tolerance", "Control points", series)
    explain_cells()


def ratio_cell(ours: Sequence[float | None], theirs: Sequence[float | None]) -> str:
    ratios = [a / b for a, b in zip(ours, theirs, strict=True) if a and b]
    return figure(geometric_mean(ratios)) if ratios else "-"


def kurbo_table(
    header: list[str], rows: dict[str, list[float | None]], against: list[int], cell: Callable[[float], str]
) -> None:
    """Ends with the ratio of each column of figures to the one that `against` names for it."""
    columns = list(zip(*rows.values(), strict=True))
    means = [ratio_cell(column, columns[peer]) for column, peer in zip(columns, against, strict=True)]
    lines = [[name, *(cell(value) if value else "-" for value in row)] for name, row in rows.items()]
    table(header, [*lines, ["Ratio to kurbo (geometric mean)", *means]])


def kurbo(_: Path) -> None:
    """Beside kurbo, whose S segments are a B-spline of 2 S + 2 control points"""
    counts, times = {}, {}
    for case in chain.from_iterable(map(data.fine_cases, data.FINE)):
        name, path = f"{case.name}, {case.tolerance:g}", fitters.kurbo(case)
        normal, best, fewest = batten(case), batten_best(case), batten(case, segments=True)
        counts[name] = [normal.size, best.size, path and path_size(path), fewest.segments, path and path.segments]
        times[name] = [normal.seconds, best.seconds, fewest.seconds, path and path.seconds]
    header = ["Data, tolerance", "Control points", "At best effort", "kurbo", "Fewest segments", "kurbo"]
    kurbo_table(header, counts, [2, 2, 2, 4, 4], str)
    kurbo_table(["Milliseconds", "batten", "At best effort", "Fewest segments", "kurbo"], times, [3] * 4, milliseconds)
    if fitters.has_kurbo():
        print("kurbo gets the best of ten accuracies, and is timed for one call with it.\n")


def scale(plots):
    """Time against points, along a path that grows with them"""
    counts = (1_000, 3_000, 10_000, 30_000, 100_000, 1_000_000)
    cases = [data.track(count) for count in counts]
    # FITPACK's time grows as the square, its search takes 19 calls, and a call cannot be interrupted.
    results = {
        who: ever_harder(fitter, cases, 0.15 if who == "FITPACK" else math.inf) for who, fitter in installed().items()
    }
    rows = [
        [f"{count:,}", *(f"{milliseconds(fit.seconds)} ({fit.size})" if fit else "-" for fit in row)]
        for count, *row in zip(counts, *results.values())
    ]
    table(["Points: ms (control points)", *results], rows)
    print('"-": too slow to measure.\n')
    series = {who: [(x, 1e3 * fit.seconds) for x, fit in zip(counts, row) if fit] for who, row in results.items()}
    plot(plots / "scale.svg", "Time for one fit, on one thread", "Points", "Milliseconds", series)

    denser = [batten(data.track(count, length=500)) for count in counts[-2:]]
    pairs = ("A longer path", results["batten"][-2:]), ("The same path, sampled more densely", denser)
    rows = [
        [name, milliseconds(a.seconds), milliseconds(b.seconds), figure(b.seconds / a.seconds)]
        for name, (a, b) in pairs
    ]
    table(["Ten times the points", "100,000: ms", "1,000,000: ms", "Ratio"], rows)


def threads(_):
    """A million points on two threads"""
    case, rows = data.track(1_000_000), []
    for effort, fitter in ("normal", batten), ("fast", batten_fast):
        one, two = fitter(case), fitter(case, threads=2)
        rows.append([effort, milliseconds(one.seconds), milliseconds(two.seconds), figure(one.seconds / two.seconds)])
        rows[-1].append("yes" if one.curve == two.curve else "NO")
    table(["Effort", "One: ms", "Two: ms", "Speed-up", "Same curve"], rows)


def program() -> cli.Program:
    """At plain -O2, like the worker."""
    return cli.Program(fitters.build("batten-cli", "portable").parent / "batten")


def time_cell(outcome: cli.Outcome) -> str:
    return milliseconds(outcome.seconds) + ("" if outcome.status == "ok" else f" ({outcome.status})")


def hard_row(shape: hard_shapes.Shape) -> list[str]:
    inputs = shape.make(shape.count), shape.make(10 * shape.count)
    small, large = (program().fastest(shape.words, outlines) for outlines in inputs)
    limited = program().run(f"{shape.words} --time-limit 0.5", inputs[1])
    growth = figure(large.seconds / small.seconds)
    return [shape.name, f"{shape.count:,}", time_cell(small), time_cell(large), growth, time_cell(limited)]


def hard(_: Path) -> None:
    """Hard geometry at two sizes, on one thread"""
    header = ["Shape", "Points", "ms", "Ten times the points: ms", "Ratio", "With a limit of 0.5 s: ms"]
    table(header, [hard_row(shape) for shape in hard_shapes.SHAPES])
    print("In brackets: the status, where it is not ok. The fit with a limit is of the larger size, and runs once.\n")


def sections_row(name: str, words: str, sets: list[section_shapes.Sections]) -> list[str]:
    results = [program().fastest(f"{words} --split blank --compatible", one) for one in sets]
    common = geometric_mean(result.sizes[0] for result in results)
    alone = geometric_mean(max(program().run(words, [section]).sizes[0] for section in one) for one in sets)
    seconds = geometric_mean(result.seconds for result in results)
    good = f"{sum(result.status == 'ok' for result in results)} of {len(sets)}"
    return [name, good, figure(common), figure(alone), figure(common / alone), milliseconds(seconds)]


def sections(_: Path) -> None:
    """Sections with common knots, beside the most demanding section alone (geometric means)"""
    closed = "fit -t 1e-3 --closed"
    rows = [
        sections_row("Four airfoils, 1e-4", "fit -t 1e-4", section_shapes.sets_of_four(section_shapes.airfoil)),
        sections_row("Four cams, 1e-3", closed, section_shapes.sets_of_four(section_shapes.cam)),
        *(sections_row(f"{count} slices of a duct, 1e-3", closed, [section_shapes.duct(count)]) for count in (16, 64)),
    ]
    table(["Sections, tolerance", "Status ok", "Control points", "Alone", "Ratio", "ms"], rows)


def builds(_):
    """What the vector width gains: time as a multiple of the native build's"""
    groups = ("Bundled data (geometric mean)", data.dense_cases()), ("100,000 points", [data.track(100_000)])
    rows = []
    for name, cases in groups:
        for effort, fitter in ("normal", batten), ("fast", batten_fast):
            times = [
                [fitter(case, preset=preset).seconds for preset in ("native", "portable", "scalar")] for case in cases
            ]
            native, *others = map(geometric_mean, zip(*times))
            rows.append([f"{name}, {effort}", milliseconds(native), *(figure(other / native) for other in others)])
    table(["Data, effort", "Native: ms", "Portable", "Native, vectorisation off"], rows)


def compiling(_):
    """Compiling one default fit with <batten/batten.hpp> at -O2"""
    source = data.ROOT / "tests" / "consumer" / "consumer.cpp"
    flags = [
        "-std=c++20",
        "-O2",
        "-Iinclude",
        *fitters.quietly("pkg-config", "--cflags", "eigen3", "nanoflann").split(),
    ]
    rows = []
    for compiler in filter(shutil.which, ("g++", "clang++")):
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        fitters.quietly(compiler, *flags, "-c", source, "-o", os.devnull)
        seconds = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before
        rows.append([f"{compiler} {fitters.quietly(compiler, '-dumpversion').strip()}", figure(seconds)])
    table(["Compiler", "CPU seconds"], rows)


def evaluate(_):
    """Evaluating a plane cubic at a million sorted parameters"""
    count, noise, rows = 1_000_000, random.Random(1), []
    if interpolate is None:
        print("SciPy is not installed. To measure it too: apt-get install python3-scipy\n")
    for size in 10, 100, 1_000, 10_000:
        knots = [0] * 4 + [(i + noise.uniform(-0.4, 0.4)) / (size - 3) for i in range(1, size - 3)] + [1] * 4
        control = [(noise.random(), noise.random()) for _ in range(size)]
        ours, eigen, in_place, gap = fitters.ask(
            "evaluate", [3, False, len(knots), *knots, *fitters.matrix(control), count]
        )
        if gap > 1e-12:
            raise RuntimeError(f"batten and Eigen differ by {gap}")
        scipy = math.inf
        if interpolate:
            spline, parameters = interpolate.BSpline(knots, control, 3), numpy.linspace(0, 1, count)
            scipy = fitters.best_time(lambda: spline(parameters))
        rows.append([size, *(milliseconds(t) if t < math.inf else "-" for t in (ours, in_place, eigen, scipy))])
        rows[-1].append(figure(min(eigen, scipy) / ours))
    table(
        ["Control points", "batten: ms", "Into given memory", "Eigen Spline", "SciPy BSpline", "Faster peer / batten"],
        rows,
    )


PARTS = {
    part.__name__: part
    for part in (fits, peers, strokes, tolerance, kurbo, scale, threads, hard, sections, builds, compiling, evaluate)
}
