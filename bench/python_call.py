"""What a call from Python costs beside the fit itself, with the package installed: python bench/python_call.py"""

import time

import numpy as np

import batten

REPEATS = 200

print("points  fit (ms)  call (ms)  call / fit")
for count in (20, 200, 2000, 20_000):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    points = (1 + 0.2 * np.cos(5 * angles))[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    times = np.empty((REPEATS, 2))
    for k in range(REPEATS):
        started = time.perf_counter()
        result = batten.fit(points, tolerance=1e-3, closed=True)
        times[k] = result.report.seconds, time.perf_counter() - started
    fit, call = 1000 * np.median(times, axis=0)
    print(f"{count:6}  {fit:8.3f}  {call:9.3f}  {call / fit:10.3f}")
