"""Record the flags and JSON fields of a released binary, which every later one must keep.

    python3 scripts/record_release.py PATH/TO/hastings > crates/hastings-cli/tests/data/release-1.json

A release is recorded once. The test in crates/hastings-cli/tests/all/release_1.rs reads the record.
"""

import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
COMMANDS = "fit, check, recover, build, emit, eval, compare, list, study, table, completions, man"
COMMANDS += ", datatron asm, datatron run"

# These run in order, in a copy of docs/examples. Words are parted by single spaces.
CASES = """\
fit sin(x) --on 0:pi/2 --odd --degree 5 --fix 1=1 --digits 12 --plot fit.svg --json
fit cos(x) --on -1:1 --even --max-error 1e-4 --relative --json
fit exp(x) --on 0:1 --powers 0,1,2 --weight 1+x --method least-squares --json
fit exp(x) --on 0:1 --rational 2/1 --json
fit exp(x) --on 1:2 --degree 2 --pieces 2 --center --json
fit exp(x) --on 1:2 --degree 2 --centre 1.5 --format f32 --emit c --name grow --json
fit exp(x) --on 0:1 --degree 3 --format f32 -o saved.json
fit --data thermistor.csv --columns 1,2 --degree 3 --json
check saved.json --max-error 1e-9 --json
check knuth.txt --against sin(x) --on 0:1 --powers 1,3,5,7,9,11,13,15,17 --relative --plot check.svg --json
check saved.json --weight 1+x --json
recover balgol-published --json
recover rom.asm --bytes mbf40 --json
recover arctan.c --against atan(x) --on -1:1 --json
build sin --format f32 --on -1:1 --max-error 2ulp --fma --low-latency --quick --json -o sine.json
build sincos --format q15 --unit turns --method table --max-error 1e-3 --exhaustive --json
build cos --format f16 --on -1:1 --wide --emit rust --name wave --json
build sin --format datatron220 --unit turns --max-words 40 --max-error 1e-4 --quick --json
emit sine.json --to c --name wave --json
emit saved.json --to python --json
eval balgol-sin 0.5 --trace --json
eval clevite-sin --words 05230000000 --json
eval balgol-sqrt -1 --json
eval saved.json 0.5 --json
compare sine.json --against sin(x) --on 0.5:0.51 --exhaustive --plot c.svg --html c.html --json
compare clevite-sin --on 1:1.0001 --json
list --json
table log10(x) --on 1:2 --step 0.5 --places 4 --json
table sin(x*pi/180) --on 0:1 --step 1/2 --places 4 --dms --html table.html --json
table log10(x) --audit logarithms.csv --columns 1,2 --json
datatron asm --machine 220 primes.asm -o primes.pt
datatron run --machine 220 primes.pt --switches zero-suppress --limit 1000000 --continue 0 --json
"""


def fields(value: object, path: str = "") -> Iterator[str]:
    """The path of everything in a JSON value, with its type."""
    if isinstance(value, dict):
        for name, member in value.items():
            yield from fields(member, f"{path}.{name}")
    elif isinstance(value, list):
        for item in value:
            yield from fields(item, f"{path}[]")
    kinds = {dict: "object", list: "array", str: "string", bool: "boolean", int: "integer", float: "number"}
    yield f"{path} {kinds.get(type(value), 'null')}"


def main() -> None:
    binary = Path(sys.argv[1]).resolve()
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(ROOT / "docs/examples", folder, dirs_exist_ok=True)

        def run(line: str) -> subprocess.CompletedProcess[str]:
            return subprocess.run([binary, *line.split(" ")], cwd=folder, capture_output=True, text=True, check=False)

        flags = {
            command: re.findall(r"^ +(?:-\w, )?(--[\w-]+)", run(f"{command} --help").stdout, re.MULTILINE)
            for command in COMMANDS.split(", ")
        }
        cases = []
        for line in CASES.splitlines():
            done = run(line)
            if done.returncode > 1:
                sys.exit(f"{line}: {done.stderr}")
            printed = json.loads(done.stdout) if "--json" in line else {}
            # The steps of a routine file are the builder's choice. The stored files hold their form.
            found = {field for field in fields(printed) if not re.match(r"\.(steps|tables)\b", field)}
            cases.append({"command": line, "status": done.returncode, "fields": ", ".join(sorted(found - {" object"}))})
    print(
        json.dumps({"flags": {command: " ".join(names) for command, names in flags.items()}, "cases": cases}, indent=1)
    )


if __name__ == "__main__":
    main()
