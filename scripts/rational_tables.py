"""Best rational fits to random sensor tables by linear programming, apart from Hastings.

    python3 scripts/rational_tables.py > crates/hastings/tests/data/rational-tables.jsonl
    python3 scripts/rational_tables.py --tables 60 --seed 2 --against target/release/hastings

The first writes the fixture of the tests. The second compares a binary with fresh tables, and exits
1 if a fit is more than 1% worse, or a higher type is worse than a lower one. Needs SciPy.

For a given error E, |p - y q| <= E q at the rows is linear in the coefficients, so E is bisected.
The denominator is kept positive on a fine grid, and each solution is measured again afterwards.
"""

import argparse
import importlib
import json
import math
import random
import subprocess
import sys
from typing import Any

np = importlib.import_module("numpy")
optimize = importlib.import_module("scipy.optimize")

TYPES = [(1, 1), (2, 1), (1, 2), (2, 2), (3, 2), (2, 3), (3, 3), (4, 3), (4, 4), (5, 5)]
Table = list[tuple[str, str]]


def thermistor(rng: random.Random) -> Table:
    beta, nominal, bend = rng.uniform(3000, 4500), rng.choice([2252, 1e4, 1e5]), rng.uniform(0, 6e4)
    rows = []
    for celsius in range(rng.choice([-55, -40, -20]), rng.choice([101, 126]), rng.choice([2, 5])):
        step = 1 / (celsius + 273.15) - 1 / 298.15
        ohms = nominal * math.exp(beta * step - bend * step * step)
        rows.append((f"{ohms:.4g}", str(celsius)))
    return [row[::-1] for row in rows] if rng.random() < 0.3 else rows


def thermocouple(rng: random.Random) -> Table:
    slope, bend, hump = rng.uniform(0.035, 0.06), rng.uniform(-8e-6, 2e-5), rng.uniform(0, 0.15)
    rows = []
    for t in range(rng.choice([-200, -100, 0]), rng.choice([401, 1001]), rng.choice([10, 20])):
        cold = 0.6 * math.expm1(-t / 130)
        volts = slope * t + bend * t * t + cold + hump * math.exp(-(((t - 127) / 92) ** 2))
        rows.append((f"{volts:.3f}", str(t)))
    return [row[::-1] for row in rows] if rng.random() < 0.3 else rows


def diode(rng: random.Random) -> Table:
    thermal, leak, ohms = rng.uniform(0.026, 0.05), 10 ** rng.uniform(-9, -6), rng.uniform(0, 2)
    count, decades = rng.randrange(20, 45), rng.uniform(2, 4)
    amps = [0.1 * 10 ** (decades * (row / (count - 1) - 1)) for row in range(count)]
    rows = [(f"{1e3 * i:.4g}", f"{thermal * math.log1p(i / leak) + ohms * i:.4f}") for i in amps]
    return [row[::-1] for row in rows] if rng.random() < 0.3 else rows


def basis(x: Any, grid: Any, degree: int, weight: Any) -> tuple[Any, Any]:
    """Polynomials that are orthonormal at the rows once weighted (Arnoldi), there and on the grid."""
    both = np.concatenate([x, grid])
    columns = [weight / np.linalg.norm(weight[: len(x)])]
    for _ in range(degree):
        column = both * columns[-1]
        for earlier in columns + columns:
            column = column - earlier * (earlier[: len(x)] @ column[: len(x)])
        columns.append(column / np.linalg.norm(column[: len(x)]))
    values = np.array(columns).T * math.sqrt(len(x))
    return values[: len(x)], values[len(x) :]


def best(table: Table, above: int, below: int) -> float:
    x, y = np.array(sorted((float(x), float(y)) for x, y in table)).T
    x = (x - x[0]) / (x[-1] - x[0])
    grid = np.interp(np.arange(0, len(x) - 1, 1 / 16), np.arange(len(x)), x)
    low, high, weight = 0.0, (y.max() - y.min()) / 2, np.ones(len(x) + len(grid))
    for _ in range(40):
        if high < 1.001 * low:
            break
        aim = math.sqrt(low * high) if low else high / 3
        (p, _), (q, between) = basis(x, grid, above, weight), basis(x, grid, below, weight)
        # The unknowns are p / aim less its nearest fit to y q / aim, then q, then a margin.
        near = np.linalg.lstsq(p, y[:, None] * q, rcond=None)[0]
        miss = (p @ near - y[:, None] * q) / aim
        rows = [np.hstack([s * p, s * miss - q, np.ones((len(x), 1))]) for s in (1, -1)]
        rows.append(np.hstack([np.zeros((len(grid), above + 1)), -between, np.ones((len(grid), 1))]))
        found = optimize.linprog(
            [0] * (above + below + 2) + [-1],
            A_ub=np.vstack(rows),
            b_ub=np.zeros(2 * len(x) + len(grid)),
            A_eq=[[0] * (above + 1) + list(q.mean(axis=0)) + [0]],
            b_eq=[1],
            bounds=(None, None),
        )
        if found.x is None or found.x[-1] < 1e-9:
            low = aim
            continue
        a, b = found.x[: above + 1], found.x[above + 1 : -1]
        error = np.abs((p @ (aim * a + near @ b)) / (q @ b) - y).max()
        low, high = (low, error) if error < high else (aim, high)
        weight = weight / np.concatenate([q @ b, between @ b])
    return float(high)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--tables", type=int, default=3)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--against", metavar="HASTINGS")
    arguments = parser.parse_args()
    rng, ratios, faults = random.Random(arguments.seed), [], 0
    for index in range(arguments.tables):
        kind = [thermistor, thermocouple, diode][index % 3]
        table = kind(rng)
        text = "".join(f"{x},{y}\n" for x, y in table)
        references = [(above, below, best(table, above, below)) for above, below in TYPES]
        if not arguments.against:
            print(json.dumps({"table": text, "best": references}))
            continue
        errors: dict[tuple[int, int], float] = {}
        for above, below, reference in references:
            command = ["fit", "--data", "-", "--rational", f"{above}/{below}", "--json"]
            run = subprocess.run([arguments.against, *command], input=text, capture_output=True, text=True, check=False)
            error = float(json.loads(run.stdout)["error"]["upper"]) if run.stdout else math.inf
            lower = [other for (m, n), other in errors.items() if m <= above and n <= below]
            errors[above, below] = error
            ratios.append(error / reference)
            if error > 1.01 * reference or error > 1.00001 * min(lower, default=math.inf):
                faults += 1
                print(f"table {index} ({kind.__name__}), {above}/{below}: {error} against", end=" ")
                print(reference, "and", min(lower, default=None), *run.stderr.splitlines()[1:])
    if ratios:
        print(f"{len(ratios)} fits, {faults} faults; ratios {min(ratios):.4f} to {max(ratios):.4f}")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
