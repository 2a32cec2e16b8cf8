"""Runs the benchmarks, and prints the results as Markdown."""
import argparse
import os
import platform
import re
import subprocess
import sys
import time
from pathlib import Path

import change
import fitters
from data import ROOT
from parts import PARTS


def program(source):
    """A part that runs the benchmark program built from this source."""

    def part(_):
        target = f"bench-{source.stem}"
        output = subprocess.run(fitters.build(target) / target, stdout=subprocess.PIPE, text=True, check=True).stdout
        print(output if re.search(r"^\|[ :]*-", output, re.MULTILINE) else f"```\n{output}```\n")

    part.__doc__ = f"bench/{source.name}"
    return part


def machine():
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text()) if info.exists() else None
    cache = (fitters.configure("native") / "CMakeCache.txt").read_text()
    compiler = fitters.quietly(re.search(r"CMAKE_CXX_COMPILER:\w+=(.*)", cache)[1], "--version").splitlines()[0]
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores; {compiler}. batten is built at -O2 unless a table says native."


def main():
    parts = PARTS | {source.stem: program(source) for source in sorted((ROOT / "bench").glob("*.cpp"))}
    everything = list(parts)

    def compare_change(_):
        """Whether a change to the engine helped"""
        change.run(arguments)

    def compare_driving(_):
        """Drivable paths, beside a plain fit and SciPy's SLSQP"""
        import driving  # It needs SciPy, which the other parts do without.

        driving.run(fitters.build("bench-driving") / "bench-driving")

    def compare_arcs(_):
        """Lines and arcs, beside the default spline"""
        print(subprocess.check_output([fitters.build("bench-arcs") / "bench-arcs"], text=True))

    parts["arcs"] = compare_arcs
    parts["change"] = compare_change
    parts["driving"] = compare_driving
    listing = "\n".join(f"  {name:16} {part.__doc__}" for name, part in parts.items())
    parser = argparse.ArgumentParser(
        "scripts/bench",
        description=__doc__,
        epilog=f"parts:\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help="what to run; all but change by default")
    parser.add_argument(
        "--plots",
        type=Path,
        default=Path("build/plots"),
        help="the folder for the SVG plots, from the top of the checkout",
    )
    change.add_arguments(parser)
    arguments = parser.parse_args()
    if (arguments.set or arguments.against) and arguments.parts != ["change"]:
        parser.error("--set and --against are only for the part 'change'")
    for name in arguments.parts:
        if name not in parts:
            parser.error(f"there is no part '{name}'; the parts are {', '.join(parts)}")

    sys.stdout.reconfigure(line_buffering=True)
    if arguments.parts != ["change"]:
        print(f"# Benchmarks\n\n{machine()} Each time is the best of several runs.\n")
    failed = []
    for name in arguments.parts or everything:
        started = time.monotonic()
        print(f"## {parts[name].__doc__} (`scripts/bench {name}`)\n")
        try:
            parts[name](arguments.plots)
        except subprocess.CalledProcessError as error:
            print(f"{error.output if isinstance(error.output, str) else ''}{error}\n")
            failed.append(name)
        print(f"({name} took {time.monotonic() - started:.0f} s)", file=sys.stderr)
    return f"These parts failed: {', '.join(failed)}" if failed else 0


if __name__ == "__main__":
    sys.exit(main())
