"""Runs the self-test of generated C under the settings that are known to change arithmetic.

`compilers.py host` uses gcc and clang here, and `compilers.py embedded` Cortex-M and AVR in
emulators. Under each setting the code must be right, or be refused for a reason of our own.
"""

import sys
import tempfile
from pathlib import Path

from routines import REQUESTS, chosen, must, report, run

WARNINGS = "-Wall -Wextra -Wpedantic -Wshadow -Werror"
FMA = "-march=native"
# Settings under which the code must compile, and those under which it may refuse to.
SOUND = ["-O0 -std=c99", f"-O3 {FMA}", f"-O2 {FMA} -ffp-contract=fast"]
UNSOUND = [
    f"-O2 {FMA} -funsafe-math-optimizations",
    "-O2 -ffast-math -fno-finite-math-only",
    "-O2 -ffast-math",
    "-O2 -ffinite-math-only",
]
REFUSALS = ["#error", 'error: "', "needs_no_unsafe_math_optimizations"]
# What Arduino.h defines, and a later function of the user's that the compiler should still fuse.
BEFORE = "#define PI 3.14\n#define HALF_PI 1.57\n#define TWO_PI 6.28\n#define B0 0\n"
AFTER = "float later(float a, float b);\nfloat later(float a, float b) { return a * b + a; }\n"

ARM = "-mthumb -ffreestanding -fshort-enums"
CORES = {
    "m0": "-mcpu=cortex-m0",
    "m4": "-mcpu=cortex-m4 -mfloat-abi=hard -mfpu=fpv4-sp-d16",
    "m7": "-mcpu=cortex-m7 -mfloat-abi=hard -mfpu=fpv5-d16",
}
ARM_START = """int main(void);
void _start(void) { __asm__ volatile("mov r0, %0; movs r7, #1; svc 0" :: "l"(main()) : "r0"); }
"""
AVR_START = """#include <avr/interrupt.h>
#include <avr/sleep.h>
int test(void);
int main(void) {
    UCSR0B = 1 << TXEN0;
    for (const char *c = test() ? "FAIL\\n" : "PASS\\n"; *c; c++) {
        while (!(UCSR0A & 1 << UDRE0)) {}
        UDR0 = *c;
    }
    cli();
    sleep_mode();
}
"""


def write(name: str, folder: Path, options: str = "") -> None:
    files = "--emit c --name f -o f.c --self-test test.c"
    must(f"hastings {REQUESTS[name]} {options} {files}", folder)
    # An inline function is in its test.
    code = "" if "--inline" in options else (folder / "f.c").read_text()
    (folder / "f.c").write_text(BEFORE + code + AFTER)


def attempt(folder: Path, steps: list[str], may_refuse: bool) -> str:
    """Compiles, links and runs. The last step must print PASS, or else nothing."""
    for step in steps[:-1]:
        done = run(step, folder)
        if done.returncode != 0 and may_refuse and any(r in done.stderr for r in REFUSALS):
            return "refused"
        if done.returncode != 0:
            raise RuntimeError(f"{step}: {done.stderr[:2000]}")
    done = run(steps[-1], folder)
    is_silent = "simavr" in steps[-1] and "PASS" not in done.stdout + done.stderr
    if done.returncode != 0 or is_silent:
        raise RuntimeError(f"{steps[0]}: wrong results {done.stdout[:300]}")
    return "right"


def summary(label: str, outcomes: list[str]) -> str:
    return f"{label}: right {outcomes.count('right')}, refused {outcomes.count('refused')}"


def on_host(case: tuple[str, str]) -> str:
    name, options = case
    with tempfile.TemporaryDirectory() as scratch:
        folder, outcomes = Path(scratch), []
        write(name, folder, options)
        is_inline = "--inline" in options
        # ISO C has no _Float16.
        warnings = WARNINGS.replace("-Wpedantic", "") if "native" in options else WARNINGS
        for compiler in ["gcc"] if "native" in options else ["gcc", "clang"]:
            must(f"{compiler} -O1 -c test.c -o test.o", folder)
            x87 = ["-O2 -mfpmath=387"] if compiler == "gcc" else []
            for flags in SOUND + UNSOUND + x87:
                # Linking with those flags would flush subnormals to zero, as the head forbids.
                source, others = ("test.c", "") if is_inline else ("f.c", "test.o")
                steps = [
                    f"{compiler} {flags} {warnings} -c {source} -o f.o",
                    f"{compiler} f.o {others} -o test -lm",
                    "./test",
                ]
                outcomes.append(attempt(folder, steps, flags not in SOUND))
            if "fma" in Path("/proc/cpuinfo").read_text().split():
                listing = must(f"{compiler} -O2 {FMA} -S f.c -o -", folder)
                if "vfmadd" not in listing.split("later:")[1]:
                    raise RuntimeError(f"{compiler} no longer fuses the user's own code")
        return summary(f"{name} {options}".strip(), outcomes)


def embedded(name: str) -> str:
    with tempfile.TemporaryDirectory() as scratch:
        folder, outcomes = Path(scratch), []
        write(name, folder)
        (folder / "arm.c").write_text(ARM_START)
        (folder / "avr.c").write_text(AVR_START)
        is_fused, is_double = "fma" in name, "double" in name
        clang = "clang --target=arm-none-eabi -isystem /usr/lib/arm-none-eabi/include"
        settings = [("arm-none-eabi-gcc -O2", core) for core in CORES]
        for flags in ["-ffp-contract=fast", "-funsafe-math-optimizations"]:
            settings += [(f"{clang} -O2 {flags}", "m7"), (f"arm-none-eabi-gcc -O2 {flags}", "m4")]
        for compiler, core in settings:
            target = f"{ARM} {CORES[core]}"
            if not (folder / f"{core}.o").exists():
                must(f"arm-none-eabi-gcc -O1 {target} -c test.c -o {core}.o", folder)
            steps = [
                f"{compiler} {target} {WARNINGS} -c f.c -o f.o",
                f"arm-none-eabi-gcc -O1 {target} -nostartfiles arm.c f.o {core}.o -o test -lm",
                "qemu-arm test",
            ]
            lacks_fma = is_fused and (core == "m0" or core == "m4" and is_double)
            outcomes.append(attempt(folder, steps, lacks_fma))
        for compiler in ["avr-gcc -std=gnu99", "avr-g++ -std=gnu++11 -x c++ -include f.h"]:
            must(f"hastings {REQUESTS[name]} --emit c --name f --header f.h", folder)
            avr = "-Os -mmcu=atmega328p"
            steps = [
                f"{compiler} {avr} -Wall -Wextra -Werror -c f.c -o f.o",
                f"avr-gcc -std=gnu99 {avr} -ffreestanding -Dmain=test -c test.c -o test.o",
                f"avr-gcc -std=gnu99 {avr} avr.c f.o test.o -o test -lm",
                "simavr -m atmega328p -f 16000000 test",
            ]
            # It is enough that Arduino's C++ compiles.
            steps = steps if "gcc" in compiler else [steps[0], "true"]
            outcomes.append(attempt(folder, steps, is_fused or is_double))
        if outcomes[-1] == "right" and "PROGMEM" in (folder / "f.c").read_text():
            sections = must("avr-size -A f.o", folder)
            if ".progmem" not in sections or ".rodata" in sections:
                raise RuntimeError(f"a table is in RAM: {sections}")
        return summary(name, outcomes)


if __name__ == "__main__":
    if "embedded" in sys.argv:
        report(embedded, chosen())
    else:
        others = [
            ("sine", "--inline --max-error 1e-6"),
            ("exponential", "--inline"),
            ("pieces", "--inline"),
            ("sine_half", "--half-type native"),
            ("sine_bf16", "--half-type bits"),
        ]
        plain = [(name, "") for name in REQUESTS]
        report(on_host, [case for case in plain + others if case[0] in chosen()])
