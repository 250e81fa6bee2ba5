"""Writes the workbook that the tests of the table reader use. Needs openpyxl."""

import importlib
from pathlib import Path

book = importlib.import_module("openpyxl").Workbook()
book.active.title = "Read me"
book.active.append(["The table is on the next sheet."])
probe = book.create_sheet("Probe")
for row in [["A made-up probe"], [], [None, "T", "R"]]:
    probe.append(row)
for x, y in [(0, 950), (0.1 + 0.2, 1.05), (20, 1e-7)]:
    probe.append([None, x, y])
spare = book.create_sheet("Spare")
spare.append([1, 2])
spare.append([3, 4])
book.save(Path(__file__).parent.parent / "crates/hastings/tests/data/probe.xlsx")
