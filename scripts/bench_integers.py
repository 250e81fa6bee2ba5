"""Cross-compiles integer routines, runs them in an emulator, and counts what they cost.

    python3 scripts/bench_integers.py [--target cortex-m0|cortex-m4|avr] [--optimise=-Os] [HASTINGS]

For the Cortex-M it needs arm-none-eabi-gcc and PyPI's unicorn; for the AVR, avr-gcc and simavr.
Every result is held to Python's own maths. On the Cortex-M0 the run fails if a routine passes its
limit, calls a helper, or is more than 25% from its estimate.
"""

import argparse
import importlib
import math
import random
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

Arguments = tuple[int, ...]


@dataclass
class Case:
    request: str
    # The true result, in steps, for the codes of the arguments.
    truth: Callable[..., float]
    codes: tuple[int, int]
    results: tuple[int, int]
    most_instructions: int | None = None
    most_bytes: int | None = None
    arity: int = 1
    wraps: bool = False


Q15, U16, Q31 = (-(2**15), 2**15 - 1), (0, 2**16 - 1), (-(2**31), 2**31 - 1)
CASES = [
    Case("sin --in phase16 --out q15", lambda n: 2**15 * math.sin(math.tau * n / 2**16), U16, Q15, 50, 128),
    Case("atan --in q15 --out q15 --on 0:1", lambda n: 2**15 * math.atan(n / 2**15), (0, Q15[1]), Q15, 40),
    Case("log2 --in uq16.16 --out q16.16", lambda n: 2**16 * (math.log2(n) - 16), (1, 2**32 - 1), Q31, 80),
    Case("sqrt --in q31 --out q31", lambda n: math.sqrt(n * 2**31), (0, Q31[1]), Q31, 400),
    Case(
        "atan2 --in q15 --out phase16",
        lambda y, x: 2**16 * math.atan2(y, x) / math.tau,
        Q15,
        U16,
        200,
        arity=2,
        wraps=True,
    ),
    Case("hypot --in i16 --out u16", math.hypot, Q15, U16, arity=2),
    Case("sin --in phase32 --out q31", lambda n: 2**31 * math.sin(math.tau * n / 2**32), (0, 2**32 - 1), Q31),
    Case("exp --in q16.16 --out q16.16", lambda n: 2**16 * math.exp(min(n / 2**16, 20)), (-(2**20), 2**20), Q31),
    Case("tanh --in q4.12 --out q15", lambda n: 2**15 * math.tanh(n / 2**12), Q15, Q15),
    Case("sigmoid --in i8:1/16 --out uq0.8", lambda n: 256 / (1 + math.exp(-n / 16)), (-128, 127), (0, 255)),
]


def run(*command: str | Path) -> str:
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{' '.join(map(str, command))}\n{done.stderr}")
    return done.stdout + done.stderr


def arguments(case: Case, count: int) -> list[Arguments]:
    """The ends of the range, and codes of every size."""
    chance, (first, last) = random.Random(16), case.codes

    def code() -> int:
        drawn = chance.randint(first, last) >> chance.choice([0, chance.randrange(last.bit_length())])
        return max(first, drawn)

    return [(end,) * case.arity for end in case.codes] + [
        tuple(code() for _ in range(case.arity)) for _ in range(count)
    ]


def error(case: Case, codes: Arguments, bits: int) -> float:
    least, greatest = case.results
    result, truth = (bits - least) % (greatest - least + 1) + least, case.truth(*codes)
    if case.wraps:
        return abs(math.remainder(result - truth, greatest + 1))
    return abs(result - min(max(truth, least), greatest))


def on_arm(source: Path, flags: list[str], calls: list[Arguments]) -> list[tuple[int, int]]:
    """The result of each call, and the instructions that it ran."""
    # The AVR does not need it, and it has no types.
    unicorn, arm_const = map(importlib.import_module, ["unicorn", "unicorn.arm_const"])

    program, image, start, stop = source.with_suffix(".elf"), source.with_suffix(".bin"), 0x10000, 0x8000
    run("arm-none-eabi-gcc", *flags, "-nostdlib", f"-Wl,-Ttext={start:#x},-e,f", source, "-lgcc", "-o", program)
    run("arm-none-eabi-objcopy", "-O", "binary", program, image)
    entry = next(
        int(line.split()[0], 16) for line in run("arm-none-eabi-nm", program).splitlines() if line.endswith(" f")
    )
    machine = unicorn.Uc(unicorn.UC_ARCH_ARM, unicorn.UC_MODE_THUMB | unicorn.UC_MODE_MCLASS)
    machine.mem_map(0, 1 << 22)
    machine.mem_write(start, image.read_bytes())
    steps: list[None] = []
    machine.hook_add(unicorn.UC_HOOK_CODE, lambda *_: steps.append(None))
    outcomes = []
    for codes in calls:
        steps.clear()
        for register, code in zip([arm_const.UC_ARM_REG_R0, arm_const.UC_ARM_REG_R1], codes, strict=False):
            machine.reg_write(register, code % 2**32)
        machine.reg_write(arm_const.UC_ARM_REG_SP, 0x4000)
        machine.reg_write(arm_const.UC_ARM_REG_LR, stop | 1)
        machine.emu_start(entry | 1, stop)
        outcomes.append((machine.reg_read(arm_const.UC_ARM_REG_R0), len(steps)))
    return outcomes


AVR_MAIN = """
#include <avr/interrupt.h>
#include <avr/io.h>
#include <avr/sleep.h>
#include <stdint.h>
%s;
static void put(char c) { while (!(UCSR0A & 1 << UDRE0)) {} UDR0 = c; }
static void hex(uint32_t n) { for (int i = 28; i >= 0; i -= 4) put("0123456789abcdef"[n >> i & 15]); }
static void show(uint32_t result, uint16_t cycles) { put('<'); hex(result); put(' '); hex(cycles); put('\\n'); }
#define TIME(call) { TCNT1 = 0; __typeof__(call) y = call; uint16_t cycles = TCNT1; show(y, cycles); }
int main(void) { UCSR0B = 1 << TXEN0; TCCR1B = 1; %s cli(); sleep_mode(); }
"""


def on_avr(source: Path, flags: list[str], calls: list[Arguments]) -> list[tuple[int, int]]:
    """The result of each call, and the cycles that it took with its arguments."""
    signature = re.findall(r"^\w+ f\(.*\)$", source.read_text(), re.MULTILINE)[0]
    timed = " ".join(f"TIME(f({', '.join(f'{code}LL' for code in codes)}))" for codes in calls)
    main, program = source.with_name("main.c"), source.with_suffix(".elf")
    main.write_text(AVR_MAIN % (signature, timed))
    run("avr-gcc", *flags, main, source, "-o", program)
    printed = re.findall(r"<(\w{8}) (\w{8})", run("simavr", "-m", "atmega328p", "-f", "16000000", program))
    return [(int(result, 16), int(cycles, 16)) for result, cycles in printed]


def bench(case: Case, options: argparse.Namespace, folder: Path) -> list[str]:
    """Prints a row of the table, and gives the faults."""
    source, is_avr = folder / "f.c", options.target == "avr"
    report = run(
        options.hastings,
        "build",
        *case.request.split(),
        "--target",
        options.target,
        "--emit",
        "c",
        "--name",
        "f",
        "-o",
        source,
    )
    estimated, estimated_bytes = (
        int(re.findall(rf"(\d+) {word}", report)[0]) for word in ["cycles" if is_avr else "instructions", "bytes"]
    )
    tools = "avr" if is_avr else "arm-none-eabi"
    flags = [options.optimise, *(["-mmcu=atmega328p"] if is_avr else [f"-mcpu={options.target}", "-mthumb"])]
    run(f"{tools}-gcc", *flags, "-Wall", "-Wextra", "-Werror", "-c", source, "-o", folder / "f.o")
    flash, memory = map(int, run(f"{tools}-size", folder / "f.o").splitlines()[1].split()[:2])
    helpers = [name for name in run(f"{tools}-nm", "-u", folder / "f.o").split() if name != "U"]
    calls = arguments(case, 100 if is_avr else 2000)
    outcomes = (on_avr if is_avr else on_arm)(source, flags, calls)
    worst = max(error(case, codes, result) for codes, (result, _) in zip(calls, outcomes, strict=True))
    count = max(count for _, count in outcomes)
    print(
        f"| `{case.request}` | {count} | {estimated} | {flash} | {estimated_bytes} | {worst:.2f} |",
        *(helpers if not is_avr else []),
    )

    faults = {
        "is more than one unit out": worst > 1,
        "takes RAM": memory > 0,
    }
    if options.target == "cortex-m0" and case.most_instructions:
        faults |= {
            "runs too many instructions": count > case.most_instructions,
            "is too large": flash > (case.most_bytes or flash),
            "calls a helper": bool(helpers),
            "is far from its estimate": abs(estimated / count - 1) > 0.25 or abs(estimated_bytes / flash - 1) > 0.25,
        }
    return [f"{case.request} {fault}" for fault, is_so in faults.items() if is_so]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hastings", nargs="?", default="target/release/hastings")
    parser.add_argument("--target", default="cortex-m0", choices=["cortex-m0", "cortex-m4", "avr"])
    parser.add_argument("--optimise", default="-O2")
    options = parser.parse_args()
    unit = "Cycles" if options.target == "avr" else "Instructions"
    print(f"| `hastings build` | {unit} | Estimate | Bytes | Estimate | Error seen |\n|---|--:|--:|--:|--:|--:|")
    with tempfile.TemporaryDirectory() as folder:
        faults = [fault for case in CASES for fault in bench(case, options, Path(folder))]
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
