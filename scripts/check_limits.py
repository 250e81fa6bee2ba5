"""Gives the command an input past each limit of docs/limits.md, with 2 GB of address space.

Each must be refused with status 2 and a message that names its limit, in a few seconds of processor time.

Usage: python3 scripts/check_limits.py [BINARY]
"""

import json
import resource
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterable
from io import BytesIO
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
MOST_SECONDS = 10


def archive(parts: dict[str, Iterable[str]]) -> bytes:
    file = BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as book:
        for name, chunks in parts.items():
            with book.open(name, "w") as part:
                for chunk in chunks:
                    part.write(chunk.encode())
    return file.getvalue()


def xlsx(rows: Iterable[tuple[float, float]], texts: Iterable[str] = ()) -> bytes:
    kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
    link = '<Relationships><Relationship Id="a" Type="{}/{}" Target="{}"/></Relationships>'
    cells = "".join(f"<row><c><v>{x}</v></c><c><v>{y}</v></c></row>" for x, y in rows)
    return archive(
        {
            "_rels/.rels": [link.format(kind, "officeDocument", "xl/workbook.xml")],
            "xl/workbook.xml": ['<workbook xmlns:r="r"><sheets><sheet name="S" r:id="a"/></sheets></workbook>'],
            "xl/_rels/workbook.xml.rels": [link.format(kind, "worksheet", "worksheets/sheet1.xml")],
            "xl/worksheets/sheet1.xml": [f"<worksheet><sheetData>{cells}</sheetData></worksheet>"],
            "xl/sharedStrings.xml": ["<sst>", *texts, "</sst>"],
        }
    )


def ods(rows: list[tuple[int, list[tuple[int, float | None]]]]) -> bytes:
    """Each row and each cell comes with the number of times that it is repeated."""

    def cell(count: int, value: float | None) -> str:
        content = "" if value is None else f' office:value-type="float" office:value="{value}"'
        return f'<table:table-cell table:number-columns-repeated="{count}"{content}/>'

    row = '<table:table-row table:number-rows-repeated="{}">{}</table:table-row>'
    body = "".join(row.format(count, "".join(cell(*each) for each in cells)) for count, cells in rows)
    return archive(
        {
            "mimetype": ["application/vnd.oasis.opendocument.spreadsheet"],
            "META-INF/manifest.xml": ["<manifest:manifest/>"],
            "content.xml": [f'<table:table table:name="S">{body}</table:table>'],
        }
    )


def routine(count: int) -> str:
    steps: list[dict[str, object]] = [{"name": "s0", "type": "f32", "op": "argument"}]
    steps += [{"name": f"s{n}", "type": "f32", "op": "neg", "of": [f"s{n - 1}"]} for n in range(1, count)]
    about = {"format_version": 1, "name": "long", "format": "f32", "functions": ["x"], "range": ["0", "1"]}
    return json.dumps(about | {"steps": steps, "results": [f"s{count - 1}"]})


def function(body: str) -> str:
    return f"float f(float x) {{ {body} }}"


FIT = "fit --degree 1 --data input"
CHECK = "check input --against x --on 0:1"
DECK = "datatron run --machine 220 --deck input"
SQUARES: list[tuple[int, list[tuple[int, float | None]]]] = [(1, [(1, n), (1, n * n)]) for n in range(5)]

# The command, its file, and words of the refusal. With no words, the input is within the limit.
CASES: list[tuple[str, Callable[[], str | bytes], str | None]] = [
    (FIT, lambda: xlsx([(0, 1), (1, 2)]), None),
    (FIT, lambda: ods([*SQUARES, (1_000_000, [(16_384, None)])]), None),
    (FIT, lambda: xlsx([(0, 1), (1, 2)], ["<si><t>a</t></si>" * 100_000] * 40), "50 MB of text"),
    (FIT, lambda: archive({"xl/worksheets/sheet1.xml": [" " * 1_000_000] * 501}), "500 MB"),
    (FIT, lambda: ods([*SQUARES, (1_000_000, [(90, 1)])]), "4 million cells"),
    (FIT, lambda: ods([*SQUARES, (1_000_000, []), (1, [(80, None), (1, 1)])]), "4 million cells"),
    (FIT, lambda: "1,2\n" * 5_100_000, "5 million rows"),
    (FIT, lambda: ("1," * 20_000_000 + "1\n") * 2, "10 MB"),
    (FIT, lambda: ("1," * 20_000 + "1\n") * 2000, "4 million cells"),
    ("fit --degree 1 --data /dev/zero", str, "250 MB"),
    ("build --in u12 --out q15 --data /dev/zero", str, "250 MB"),
    (f"build {'x+' * 5000}x --format f32", str, "10000 characters"),
    (f"build {'(' * 300}x{')' * 300} --format f32", str, "200 levels"),
    (CHECK, lambda: function("x = x * 0.5f + 1;" * 200_000 + "return x;"), "limit"),
    (CHECK, lambda: function(f"return {'(' * 100_000}x{')' * 100_000};"), "smaller function"),
    (CHECK, lambda: function("for (long i = 0; i < 1000000000; i++) x = x / 2 + 1; return x;"), "smaller function"),
    ("recover input", lambda: "0.125, " * 100_000, "400 kB"),
    ("eval input 0.5", lambda: routine(50_001), "50000 steps"),
    ("eval /dev/zero 0.5", str, "32 MB"),
    ("verify /dev/zero", str, "32 MB"),
    (DECK, lambda: "6 1\n" * 600_000, "500"),
    (f"{DECK} --reel 1=/dev/zero", lambda: "6 1\n", "32 MB"),
    ("datatron run --machine 220 --deck card --reel 1=input", lambda: "0,100,1\n" * 100_000, "729152"),
    ("datatron balgol input --compiler card", lambda: "x=1;\n" * 900_000, "4 MB"),
]


def confine() -> None:
    resource.setrlimit(resource.RLIMIT_AS, (2_000_000_000,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS,) * 2)


def main() -> int:
    binary = Path(sys.argv[1] if len(sys.argv) > 1 else ROOT / "target/release/hastings").resolve()
    failures = 0
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "card").write_text("6 1\n")
        for command, make, words in CASES:
            content = make()
            Path(folder, "input").write_bytes(content.encode() if isinstance(content, str) else content)
            done = subprocess.run(
                [str(binary), *command.split()],
                cwd=folder,
                preexec_fn=confine,
                capture_output=True,
                text=True,
                check=False,
            )
            is_right = done.returncode == 0 if words is None else done.returncode == 2 and words in done.stderr
            if not is_right:
                failures += 1
                print(f"{command[:60]}: status {done.returncode}, where {words} was expected:\n{done.stderr[:400]}")
    print(f"{len(CASES) - failures} of {len(CASES)} inputs are handled as the limits say")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main())
