"""batten and its peers behind one interface. wire.hpp describes how the compiled ones are spoken to."""
import functools
import os
import subprocess
import sys
import timeit
from array import array
from dataclasses import dataclass, replace
from itertools import chain

from data import ROOT, Case

os.environ["OPENBLAS_NUM_THREADS"] = "1"
try:
    import numpy
    from scipy import interpolate
except ImportError:
    numpy = interpolate = None

PEER_SECONDS = 8  # A peer's run that takes longer has no result.
KURBO_ACCURACIES = 2, 1.5, 1.2, 1, 0.9, 0.8, 0.7, 0.5, 0.4, 0.25  # In tolerances.


def quietly(*command):
    done = subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode != 0:
        sys.exit(done.stdout)
    return done.stdout


@functools.cache
def configure(preset):
    quietly("cmake", "--preset", preset)
    return ROOT / "build" / preset


@functools.cache
def build(target, preset="native"):
    print(f"Building {target} ({preset})", file=sys.stderr)
    quietly("cmake", "--build", configure(preset), "--target", target)
    return configure(preset) / "bench"


def ask(worker, numbers, preset="native", timeout=None):
    program = build(f"compare-{worker}", preset) / "compare" / f"compare-{worker}"
    request = array("d", numbers).tobytes()
    return array(
        "d", subprocess.run(program, input=request, stdout=subprocess.PIPE, check=True, timeout=timeout).stdout
    )


def matrix(rows):
    return chain((len(rows), len(rows[0])), *rows)


@dataclass
class Fit:
    seconds: float
    curve: list  # As it goes over the wire.

    @property
    def size(self):
        """Control points, without a closed curve's repeats."""
        degree, closed, knots = map(int, self.curve[:3])
        return knots - degree - 1 - closed * degree

    @property
    def segments(self):
        degree, _, knots = map(int, self.curve[:3])
        return len(set(self.curve[3 + degree : 3 + knots - degree])) - 1

    def error(self, case):
        """The largest distance from a point to the curve, in tolerances."""
        return ask("measure", chain(self.curve, matrix(case.points)))[0] / case.tolerance


def compiled(worker, case, effort="normal", segments=False, threads=1, **how):
    options = case.tolerance, case.closed, ("fast", "normal", "best").index(effort), segments, threads
    answer = ask(worker, chain(options, matrix(case.points)), **how)
    return Fit(answer[0], answer[1:])


def batten(case, preset="portable", **how):
    """At plain -O2, as most users build."""
    return compiled("fit", case, preset=preset, **how)


def batten_fast(case, **how):
    return batten(case, effort="fast", **how)


def batten_best(case, **how):
    return batten(case, effort="best", **how)


def peer(worker, case):
    try:
        return compiled(worker, case, timeout=PEER_SECONDS)
    except (subprocess.TimeoutExpired, subprocess.CalledProcessError):
        return None


def schneider(case):
    return peer("schneider", case) if len(case.points[0]) == 2 else None


def open_cascade(case):
    return peer("open_cascade", case)


def best_time(run):
    """As wire::time."""
    first = timeit.timeit(run, number=1)
    return first if first > 2 else min(first, *timeit.repeat(run, number=1, repeat=int(min(max(0.2 / first, 2), 200))))


def fitpack(case):
    """The smoothing factor is searched for, over 19 values. The time is that of one call that is handed the best."""
    line = numpy.array(case.points + case.points[: case.closed]).T.copy()
    found = {}

    def call(power):
        smoothing = len(case.points) * case.tolerance**2 * 10**power
        return interpolate.splprep(line, s=smoothing, per=case.closed, nest=line.shape[1] + 8, full_output=True)[0][0]

    def holds(power):
        knots, control, degree = call(power)
        fit = Fit(0, [degree, case.closed, len(knots), *knots, *matrix(numpy.transpose(control))])
        if numpy.isfinite(fit.curve).all() and fit.error(case) <= 1:
            found[power] = fit
        return power in found

    # Down in steps to the first that holds, then by halves towards the one before it.
    power, step = 0, 0.5
    for _ in range(19):
        held = holds(power)
        step /= 2 if found else 1
        power += step if held else -step
    if not found:
        return None
    best = min(found, key=lambda power: found[power].size)
    return Fit(best_time(lambda: call(best)), found[best].curve)


def kurbo(case: Case) -> Fit | None:
    """The fewest segments that hold the tolerance, over ten accuracies. The time is that of one call with the best."""
    if not has_kurbo():
        return None
    tries = (peer("kurbo", replace(case, tolerance=case.tolerance * factor)) for factor in KURBO_ACCURACIES)
    held = [fit for fit in tries if fit and fit.error(case) <= 1]
    return min(held, key=lambda fit: (fit.segments, fit.seconds), default=None)


@functools.cache
def has_kurbo() -> bool:
    """Says how to get it if it is missing."""
    present = has_worker("kurbo")
    if not present:
        print("kurbo was not run. To measure it too, put cargo 1.85 or later on the path.\n")
    return present


def has_worker(name):
    return f"compare-{name}" in quietly("cmake", "--build", configure("native"), "--target", "help")


@functools.cache
def installed():
    """Each fitter by name, ours first. Says how to get those that are missing."""
    fitters = {"batten": batten, "batten, fast": batten_fast}
    for name, fitter, present, package in (
        ("FITPACK", fitpack, interpolate is not None, "python3-scipy"),
        ("Schneider", schneider, has_worker("schneider"), "lib2geom-dev"),
        (
            "Open CASCADE",
            open_cascade,
            has_worker("open_cascade"),
            "libocct-modeling-algorithms-dev libocct-modeling-data-dev",
        ),
    ):
        if present:
            fitters[name] = fitter
        else:
            print(f"{name} is not installed. To measure it too: apt-get install {package}\n")
    return fitters
