#!/usr/bin/env python3
"""Print the best time in seconds of one dense routine, as NumPy and SciPy run it.

Usage: numpy_linalg.py gemm|cholesky|eigh M N K SECONDS

It repeats the call for SECONDS, and at least twice.
"""
import sys
import time

import numpy as np
from scipy.linalg import lapack

routine, (m, n, k), budget = sys.argv[1], map(int, sys.argv[2:5]), float(sys.argv[5])
rng = np.random.default_rng(1)
a = rng.uniform(-1, 1, (m, k))
if routine == "gemm":
    b, c = rng.uniform(-1, 1, (k, n)), np.zeros((m, n))
else:
    a = np.asfortranarray(a @ a.T + np.eye(m))
call = {
    "gemm": lambda: np.matmul(a, b, out=c),
    "cholesky": lambda: lapack.dpotrf(a, lower=1, clean=0),
    "eigh": lambda: np.linalg.eigh(a),  # LAPACK's dsyevd
}[routine]

times, end = [], time.perf_counter() + budget
while len(times) < 2 or time.perf_counter() < end:
    start = time.perf_counter()
    call()
    times.append(time.perf_counter() - start)
print(min(times))
