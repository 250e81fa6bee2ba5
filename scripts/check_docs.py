#!/usr/bin/env python3
"""Runs the examples of the README and the docs, and compares what they print with the pages.
It also follows their links to other files.

Each page runs from top to bottom in a fresh copy of docs/examples. In a `console` block, a line
that starts with `$ ` is given to `sh`, and the lines under it must be just what it prints, on
standard output and standard error together. Comments right above a block, which readers do not
see, say the rest:

    <!-- exit 1 -->               the exit status, where it is not 0
    <!-- show cost | bound -->    the page has only the lines that start so, in this order
    <!-- show method .. bound --> or a run of lines; either end may be left out
    <!-- show nothing -->
    <!-- 2: exit 1 -->            either of those, for the block's second command alone
    <!-- run -->                  above an `sh` block: it must succeed, whatever it prints
    <!-- run with tools -->       the same, but only under --tools, as .ci/checks/recipes gives it
    <!-- file main.c -->          above any block: it is that file of docs/examples, or is saved so
"""

import argparse
import difflib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = ROOT / "docs/examples"
BLOCK = re.compile(r"^(?P<comments>(?:<!--.*-->\n)*)```(?P<language>.*)\n(?P<body>(?:.*\n)*?)```$", re.MULTILINE)
COMMENT = re.compile(r"<!-- (?:(\d+): )?(exit|show|run|file) ?(.*?) -->")


class Fault(Exception):
    """An example fails in a way that rewriting its output cannot mend."""


@dataclass
class Comment:
    command: int | None
    kind: str
    value: str


def read_comments(text: str) -> list[Comment]:
    comments = []
    for line in text.splitlines():
        match = COMMENT.fullmatch(line)
        if not match:
            raise Fault(f"this comment has no meaning: {line}")
        comments.append(Comment(int(match[1]) if match[1] else None, match[2], match[3]))
    return comments


def setting(comments: list[Comment], kind: str, command: int | None = None) -> str | None:
    """The value for this command, or else for the whole block."""
    values = {comment.command: comment.value for comment in comments if comment.kind == kind}
    return values.get(command, values.get(None))


def excerpt(lines: list[str], show: str) -> list[str]:
    def find(start: str, first: int) -> int:
        for number in range(first, len(lines)):
            if lines[number].lstrip().startswith(start):
                return number
        raise Fault(f"no line starts with `{start}` in:\n" + "\n".join(lines))

    if show == "nothing":
        return []
    kept: list[str] = []
    position = 0
    for part in show.split(" | "):
        start, dots, end = (word.strip() for word in part.partition(".."))
        first = find(start, position)
        last = first if not dots else find(end, first) if end else len(lines) - 1
        if kept and "" in lines[position:first]:
            kept.append("")
        kept += lines[first : last + 1]
        position = last + 1
    return kept


class Shell:
    """A copy of the examples, with the binary on the path as `hastings`."""

    def __init__(self, scratch: Path, binary: Path):
        self.folder = Path(shutil.copytree(EXAMPLES, scratch / "examples"))
        (scratch / "hastings").symlink_to(binary)
        self.environment = os.environ | {"PATH": f"{scratch}{os.pathsep}{os.environ['PATH']}"}

    def run(self, script: str, status: int = 0) -> list[str]:
        done = subprocess.run(
            ["sh", "-ec", script],
            cwd=self.folder,
            env=self.environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            check=False,
        )
        if done.returncode != status:
            raise Fault(f"exit status {done.returncode}, not {status}:\n{script}\n{done.stdout}")
        return [line.rstrip() for line in done.stdout.rstrip().splitlines()]


def run_console(body: str, comments: list[Comment], shell: Shell) -> str:
    commands = re.findall(r"^\$ ((?:.*\\\n)*.*)", body, re.MULTILINE)
    if not commands:
        raise Fault("this block has no command")
    text = ""
    for number, command in enumerate(commands, 1):
        lines = shell.run(command, int(setting(comments, "exit", number) or 0))
        if show := setting(comments, "show", number):
            lines = excerpt(lines, show)
        text += "\n".join([f"$ {command}", *lines]) + ("\n\n" if lines else "\n")
    return text.rstrip("\n") + "\n"


def run_block(block: re.Match[str], shell: Shell, has_tools: bool) -> str:
    """The body that the block should have."""
    comments, body = read_comments(block["comments"]), block["body"]
    if name := setting(comments, "file"):
        if (EXAMPLES / name).exists():
            return (EXAMPLES / name).read_text(encoding="utf-8")
        (shell.folder / name).write_text(body, encoding="utf-8")
    elif (needs := setting(comments, "run")) is not None:
        if has_tools or not needs:
            shell.run(body)
    elif block["language"] == "console":
        return run_console(body, comments, shell)
    return body


def broken_links(page: Path) -> list[str]:
    def prose(page: Path) -> str:
        return BLOCK.sub("", page.read_text(encoding="utf-8"))

    def leads_somewhere(link: str) -> bool:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        if not anchor or not target.exists():
            return target.exists()
        headings = re.findall(r"^#+ (.*)", prose(target), re.MULTILINE)
        return anchor in (re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)

    return [link for link in re.findall(r"\]\(([^):\s]+)\)", prose(page)) if not leads_somewhere(link)]


def check_page(page: Path, binary: Path, rewrite: bool, has_tools: bool) -> list[str]:
    """What is wrong with the page."""
    old = page.read_text(encoding="utf-8")
    faults = [f"{page}: this link leads nowhere: {link}" for link in broken_links(page)]

    def renew(block: re.Match[str]) -> str:
        try:
            return f"{block['comments']}```{block['language']}\n{run_block(block, shell, has_tools)}```"
        except Fault as fault:
            line = old.count("\n", 0, block.start()) + 1
            faults.append(f"{page}:{line}: {fault}")
            return block[0]

    with tempfile.TemporaryDirectory() as scratch:
        shell = Shell(Path(scratch), binary)
        new = BLOCK.sub(renew, old)
    if new != old and rewrite:
        page.write_text(new, encoding="utf-8")
    elif new != old:
        lines = difflib.unified_diff(old.splitlines(True), new.splitlines(True), str(page), "now")
        faults.append("".join(lines) + "help: scripts/check_docs.py --rewrite renews the page")
    return faults


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("pages", nargs="*", type=Path, help="the pages to run [default: all]")
    parser.add_argument(
        "--binary",
        type=Path,
        default=os.environ.get("HASTINGS", ROOT / "target/release/hastings"),
        help="the command to run [default: $HASTINGS, or the release build]",
    )
    parser.add_argument("--rewrite", action="store_true", help="put today's output in the pages")
    parser.add_argument("--tools", action="store_true", help="also run the blocks that need other tools")
    options = parser.parse_args()
    if not options.binary.is_file():
        parser.error(f"there is no {options.binary}: run `cargo build --release`, or give --binary")
    binary = options.binary.resolve()
    pages = options.pages or [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        found = pool.map(lambda page: check_page(page, binary, options.rewrite, options.tools), pages)
        faults = [fault for page in found for fault in page]
    for fault in faults:
        print(fault, end="\n\n")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
