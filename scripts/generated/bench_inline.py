"""Times a plain C loop over an --inline routine against the same arithmetic written in the loop.

For the fit, that is Horner's rule written out from its coefficients. For a built routine it is the
routine's own statements. Times are of the processor, and the least of several runs. It exits with 1
if a loop is not vectorised, or takes over 1.2 times as long as the other.
"""

import json
import re
import tempfile
from pathlib import Path

from routines import must, report, run

CASES = {
    "fit exp2": "fit exp2(x) --on 0:1 --degree 5 --format f32",
    "build sin": "build sin --format f32 --on -50:50 --max-error 1e-6 --quick",
    "build exp": "build exp --format f32 --max-error 2ulp --quick",
    "build log": "build log --format f32 --max-error 2ulp --quick",
}
COMPILERS = {"gcc": "-fopt-info-vec-optimized", "clang": "-Rpass=loop-vectorize"}
LOOP = """
void NAME(const float *restrict in, float *restrict out, int count)
{
    for (int i = 0; i < count; i++) { BODY }
}
"""
MAIN = """#include <stdio.h>
#include <time.h>
typedef void loop(const float *, float *, int);
loop called, by_hand;
static _Alignas(64) float in[2048], out[2048];
int main(void)
{
    double least[2] = { 1e9, 1e9 };
    for (int i = 0; i < 2048; i++)
        in[i] = (i * 40503 % 2048 + 1) / 2049.0f;
    for (int round = 0; round < 80; round++) {
        const clock_t start = clock();
        for (int n = 0; n < 2000; n++)
            (round % 2 ? by_hand : called)(in, out, 2048);
        const double time = (clock() - start) * (1e9 / CLOCKS_PER_SEC) / (2000.0 * 2048);
        least[round % 2] = time < least[round % 2] ? time : least[round % 2];
    }
    printf("%f %f", least[0], least[1]);
}
"""


def by_hand(request: str, code: str, folder: Path) -> str:
    if request.startswith("fit"):
        *lower, value = json.loads(must(f"hastings {request} --json", folder))["coefficients"]
        value = f"(float){value}"
        for coefficient in reversed(lower):
            value = f"({value} * in[i] + (float){coefficient})"
        return f"out[i] = {value};"
    statements = code.split(" f(float x)\n{\n")[1].rsplit("}", 1)[0]
    return "const float x = in[i];\n" + re.sub(r"\breturn ", "out[i] = ", statements)


def measure(case: tuple[str, str]) -> str:
    name, compiler = case
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        code = must(f"hastings {CASES[name]} --emit c --inline --name f", folder)
        bodies = {"called": "out[i] = f(in[i]);", "by_hand": by_hand(CASES[name], code, folder)}
        for loop, body in bodies.items():
            source = code + LOOP.replace("NAME", loop).replace("BODY", body)
            (folder / f"{loop}.c").write_text(source)
        (folder / "main.c").write_text(MAIN)
        command = f"{compiler} -O3 -march=native"
        notes = run(f"{command} {COMPILERS[compiler]} -c called.c", folder).stderr
        # gcc is less willing with the plain instruction set, which has no masks.
        plain = run(f"{compiler} -O3 {COMPILERS[compiler]} -S called.c", folder).stderr
        notes = notes if "vectorized" in plain else ""
        must(f"{command} main.c called.o by_hand.c -o bench -lm", folder)
        called, written = map(float, must("./bench", folder).split())
    line = f"{name}, {compiler}: {called:.3f} ns, and {written:.3f} by hand: {called / written:.2f}"
    if "vectorized" not in notes or called > 1.2 * written:
        raise RuntimeError(line + ("" if "vectorized" in notes else "; not vectorised"))
    return line + ", vectorised"


if __name__ == "__main__":
    report(measure, [(name, compiler) for name in CASES for compiler in COMPILERS], 1)
