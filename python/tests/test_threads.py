"""A fit lets other threads run, and Ctrl-C stops it. Each test has a process of its own, and none is timed."""

import subprocess
import sys
import textwrap

import pytest

# Left alone, this takes many minutes.
LONG_FIT = """
import numpy as np, batten
walk = np.random.default_rng(1).normal(size=(200_000, 3)).cumsum(axis=0)
def long_fit():
    batten.fit(walk, 1.5, method="lu-milios", effort="best")
"""


def run(program):
    done = subprocess.run(
        [sys.executable, "-c", LONG_FIT + textwrap.dedent(program)],
        capture_output=True,
        text=True,
        timeout=120,
        check=False,
    )
    return done.returncode, done.stdout.split(), done.stderr


@pytest.mark.parametrize("call", ["long_fit()", "batten.implicit(lambda x, y: np.sin(99 * x * y), (0, 0, 9, 9), 1e-7)"])
def test_ctrl_c_stops_a_fit(call):
    # The timer's thread can only send the signal if the fit lets it run.
    program = f"""
        import signal, threading
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        try:
            {call}
        except KeyboardInterrupt:
            print("stopped", batten.fit(walk[:50], 1).ok)
    """
    assert run(program) == (0, ["stopped", "True"], "")


def test_a_signal_that_raises_nothing_leaves_the_fit_alone():
    program = """
        import signal, threading
        signal.signal(signal.SIGINT, lambda *_: print("handled"))
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        print(batten.fit(walk, 1.5, effort="best", time_limit=1).report.cause.code)
    """
    assert run(program) == (0, ["handled", "time_limit"], "")


@pytest.mark.parametrize(
    "call",
    [
        "long_fit()",
        "curve.closest(walk[:500])",
        "curve.curvature(np.linspace(0, 1, 5000))",
        "batten.implicit(lambda x, y: x * x + y * y - 1, (-2, -2, 2, 2), 1e-3)",
    ],
)
def test_a_program_may_end_while_a_daemon_thread_works(call):
    program = f"""
        import threading, time
        curve = batten.fit(walk[:50], 1).curve
        def work():
            for _ in range(10**9): {call}
        threading.Thread(target=work, daemon=True).start()
        time.sleep(0.3)
        class Slow:
            def __del__(self, sleep=time.sleep): sleep(0.2)
        slow = Slow()
    """
    assert run(program) == (0, [], "")
