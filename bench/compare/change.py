"""Says whether a change to the engine helped, from the same fits made before it and after it."""

import argparse
import hashlib
import io
import math
import os
import re
import shlex
import shutil
import statistics
import subprocess
import sys
import tarfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build" / "change"
WORKER = ROOT / "bench" / "change" / "worker.cpp"

# Two builds of the same code can differ in speed by about this share, so a smaller change of time is not counted.
TIME_RESOLUTION = 0.02


@dataclass(frozen=True)
class Fit:
    """One answer of bench/change/worker.cpp."""

    shape: str
    kind: str
    tolerance: str
    status: str
    curve: str  # A hash of its knots and control points.
    seconds: float
    value: float  # Lower is better.
    measure: str  # What the value is.

    @staticmethod
    def parse(line: str) -> "Fit":
        shape, kind, tolerance, status, curve, seconds, value, measure = line.strip().split(",")
        return Fit(shape, kind, tolerance, status, curve, float(seconds), float(value), measure)


Pair = tuple[Fit, Fit]  # Before and after.


@dataclass(frozen=True)
class Ratio:
    """A geometric mean of after over before, with its 95% confidence interval."""

    mean: float
    low: float
    high: float

    def __str__(self) -> str:
        return f"{self.mean:.4f} ({self.low:.4f} to {self.high:.4f})"


def ratio(pairs: Iterable[Pair], of: Callable[[Fit], float]) -> Ratio:
    """Fits of one shape are alike, so each shape counts as one observation."""
    logarithms: defaultdict[str, list[float]] = defaultdict(list)
    for before, after in pairs:
        logarithms[before.shape].append(math.log(of(after) / of(before)))
    means = [statistics.fmean(values) for values in logarithms.values()]
    student = 1.96 + 2.6 / (len(means) - 1)  # Student's t, to within 1% from ten observations on.
    mean, spread = statistics.fmean(means), student * statistics.stdev(means) / math.sqrt(len(means))
    return Ratio(math.exp(mean), math.exp(mean - spread), math.exp(mean + spread))


def output_of(*command: str | Path) -> bytes:
    return subprocess.run(command, cwd=ROOT, stdout=subprocess.PIPE, check=True).stdout


def headers_of(revision: str) -> Path:
    commit = output_of("git", "rev-parse", "--verify", "--end-of-options", f"{revision}^{{commit}}").decode().strip()
    folder = BUILD / "revision"
    shutil.rmtree(folder, ignore_errors=True)
    with tarfile.open(fileobj=io.BytesIO(output_of("git", "archive", commit, "include"))) as archive:
        archive.extractall(folder)
    return folder / "include"


def build(name: str, headers: Path, tunable: bool, settings: Sequence[str] = ()) -> Path:
    """The engine is compiled once for each state of the sources. Settings are linked to it, which takes a moment."""
    eigen = output_of("pkg-config", "--cflags", "eigen3").decode().replace("-I/", "-isystem /")
    compiler = [*shlex.split(os.environ.get("CXX", "c++")), "-std=c++20", "-O2", "-DNDEBUG", "-pthread"]
    compiler += [*shlex.split(eigen), f'-DBATTEN_DATA_DIR="{ROOT / "bench" / "data"}"', f"-I{headers}"]
    compiler += ["-DBATTEN_TUNABLE"] if tunable else []
    objects = []
    if settings:
        # The compiler checks each name and the type of each value, so no list of the constants is kept here.
        assignments = "".join(f"  batten::detail::tuning.{item.replace('=', ' = {')}}};\n" for item in settings)
        source = BUILD / "settings.cpp"
        source.write_text(f"#include <batten/knots/tuning.hpp>\nbool set = [] {{\n{assignments}return true; }}();\n")
        objects.append(BUILD / "settings.o")
        output_of(*compiler, "-c", source, "-o", objects[0])
    digest = hashlib.sha256(output_of(compiler[0], "--version") + output_of(*compiler, "-E", "-P", WORKER))
    engine = BUILD / f"{digest.hexdigest()[:16]}.o"
    if not engine.exists():
        print(f"Compiling the engine ({name})", file=sys.stderr)
        output_of(*compiler, "-c", WORKER, "-o", BUILD / "unfinished.o")
        (BUILD / "unfinished.o").replace(engine)
    output_of(*compiler, engine, *objects, "-o", BUILD / name)
    return BUILD / name


class Worker:
    def __init__(self, program: Path, members: int, stack: ExitStack) -> None:
        pipe = subprocess.PIPE
        command = [str(program), str(members)]
        self.process = stack.enter_context(subprocess.Popen(command, stdin=pipe, stdout=pipe, text=True, bufsize=1))
        self.cases = int(self.read())

    def read(self) -> str:
        assert self.process.stdout
        line: str = self.process.stdout.readline()
        if not line:
            raise subprocess.CalledProcessError(self.process.wait(), self.process.args)
        return line

    def fit(self, case: int) -> Fit:
        print(case, file=self.process.stdin)
        return Fit.parse(self.read())


def fit_all(programs: Sequence[Path], members: int) -> list[Pair]:
    """The two programs take turns, and take turns to go first, so that other work on the machine slows both alike."""
    with ExitStack() as stack:
        old, new = (Worker(program, members, stack) for program in programs)
        pairs = []
        for case in range(old.cases):
            fits = {worker: worker.fit(case) for worker in ((old, new) if case % 2 else (new, old))}
            pairs.append((fits[old], fits[new]))
        return pairs


def changed(pairs: Iterable[Pair]) -> int:
    return sum((before.curve, before.status) != (after.curve, after.status) for before, after in pairs)


def verdict(pairs: Sequence[Pair]) -> str:
    """A measure is better or worse if its whole confidence interval is."""
    better, worse = [], []
    for measure in dict.fromkeys(["control points", *(before.measure for before, _ in pairs), "time"]):
        if measure == "time":
            found, resolution = ratio(pairs, lambda fit: fit.seconds), TIME_RESOLUTION
        else:
            found, resolution = ratio((p for p in pairs if p[0].measure == measure), lambda fit: fit.value), 0.0
        if found.high < 1 - resolution:
            better.append(f"{measure} {found.mean - 1:+.1%}")
        if found.low > 1 + resolution:
            worse.append(f"{measure} {found.mean - 1:+.1%}")
    moves = Counter((before.status == "ok", after.status == "ok") for before, after in pairs)
    if moves[False, True]:
        better.append(f"fits that are now ok: {moves[False, True]}")
    if moves[True, False]:
        worse.append(f"fits that are no longer ok: {moves[True, False]}")
    if better and worse:
        return f"The change is a trade. Better: {', '.join(better)}. Worse: {', '.join(worse)}."
    if better or worse:
        return f"The change {'helped' if better else 'hurt'}: {', '.join(better or worse)}."
    if changed(pairs):
        return "The change made no difference that stands out from the noise."
    return "Every curve is the same, bit for bit, and the time shows no difference."


def report(pairs: Sequence[Pair]) -> None:
    groups: defaultdict[str, list[Pair]] = defaultdict(list)
    for pair in pairs:
        groups[pair[0].kind].append(pair)
    groups["all but faired and count"] = [pair for pair in pairs if pair[0].measure == "control points"]
    print("Geometric means of after over before, with 95% confidence intervals. Lower is better.\n")
    print("| Kind | Fits | Changed | Measure | Ratio | Processor time |\n|---|--:|--:|---|---|---|")
    for kind, group in groups.items():
        values, times = ratio(group, lambda fit: fit.value), ratio(group, lambda fit: fit.seconds)
        print(f"| {kind} | {len(group)} | {changed(group)} | {group[0][0].measure} | {values} | {times} |")
    moved = [(before, after) for before, after in pairs if before.status != after.status]
    print(f"\n{changed(pairs)} of {len(pairs)} fits changed, and {len(moved)} changed status.\n")
    for before, after in moved:
        print(f"- {before.shape}, {before.kind}, at {before.tolerance} of its size: {before.status} to {after.status}")
    print(f"{chr(10) if moved else ''}**{verdict(pairs)}**\n")


def setting(text: str) -> str:
    if not re.fullmatch(r"\w+(\.\w+)+(\[\d+\])?=(true|false|-?\d*\.?\d+(e-?\d+)?)", text):
        raise argparse.ArgumentTypeError(f"'{text}' is not like removal.main_pass.window_size=3")
    return text


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("options of the part 'change'")
    group.add_argument(
        "--against",
        metavar="REVISION",
        help="the git revision to compare the working tree with; HEAD by default, or with --set the tree itself",
    )
    group.add_argument(
        "--set",
        type=setting,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help="another value for a constant of include/batten/knots/tuning.hpp; may be repeated",
    )
    group.add_argument(
        "--members",
        type=int,
        choices=range(1001),
        default=8,
        metavar="N",
        help="how many synthetic shapes of each family to fit, up to 1000; 8 by default",
    )


def run(arguments: argparse.Namespace) -> None:
    settings: list[str] = arguments.set
    revision: str | None = arguments.against or (None if settings else "HEAD")
    BUILD.mkdir(parents=True, exist_ok=True)
    headers = headers_of(revision) if revision else ROOT / "include"
    after = build("after", ROOT / "include", bool(settings), settings)
    before = build("before", headers, bool(settings))
    print(f"Before: {revision or 'the working tree'}. After: {', '.join(['the working tree', *settings])}.\n")
    report(fit_all([before, after], arguments.members))
