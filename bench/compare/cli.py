"""Fits through the `batten` program, for the kinds of fit that the workers of wire.hpp do not make."""

import json
import subprocess
from dataclasses import dataclass
from pathlib import Path

Outline = list[tuple[float, float]]


@dataclass(frozen=True)
class Outcome:
    status: str
    seconds: float  # Of the fit alone, without reading and writing.
    sizes: list[int]  # Each curve's control points, without a closed curve's repeats.


@dataclass(frozen=True)
class Program:
    path: Path

    def run(self, words: str, outlines: list[Outline]) -> Outcome:
        """One fit on one thread. `words` are the command and its flags."""
        command, *flags = words.split()
        table = "\n".join("".join(f"{x!r},{y!r}\n" for x, y in outline) for outline in outlines)
        arguments = [str(self.path), command, "-", "-q", "--threads", "1", *flags]
        done = subprocess.run(arguments, input=table, stdout=subprocess.PIPE, text=True, check=False)
        if done.returncode != 1:  # With 1 there is still a result, and its status is shown.
            done.check_returncode()
        result = json.loads(done.stdout)
        sizes = [len(curve["control_points"]) - curve["closed"] * curve["degree"] for curve in result["curves"]]
        return Outcome(result["report"]["status"], result["report"]["seconds"], sizes)

    def fastest(self, words: str, outlines: list[Outline]) -> Outcome:
        """The best of three runs, or one run if it is very slow."""
        first = self.run(words, outlines)
        more = [self.run(words, outlines) for _ in range(0 if first.seconds > 2 else 2)]
        return min([first, *more], key=lambda outcome: outcome.seconds)
