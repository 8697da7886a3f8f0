"""Find again, with SciPy, the two-mode cycles in a table of orbitrun's newton stage.

Usage: cycles.py CYCLES.csv
It prints a row for each cycle. The phase is known only modulo 2π, and the seconds
are those of Newton's method alone, without the making of the guess.
"""

import csv
import sys
from time import perf_counter

import numpy as np

from guesses import guess
from shooting import PHASE, TIME, newton


def main(path: str) -> None:
    random = np.random.default_rng(1)
    table = csv.writer(sys.stdout, lineterminator="\n")
    table.writerow(["itinerary", "period", "phase", "steps", "seconds"])
    with open(path, newline="", encoding="utf-8") as file:
        for row in csv.DictReader(file):
            point = np.array([float(row[name]) for name in ("x1", "y1", "x2", "y2")])
            try:
                first = guess(point, int(row["length"]), random)
                started = perf_counter()
                orbit, steps = newton(first)
                seconds = perf_counter() - started
            except ArithmeticError as error:
                sys.exit(f"cycle {row['itinerary']}: {error}")
            table.writerow([row["itinerary"], orbit[:, TIME].sum(), orbit[:, PHASE].sum(), steps, seconds])


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
