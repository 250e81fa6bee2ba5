"""Print the licence notices of the crates that the command and the Python package link.

    python3 scripts/make_notices.py > licenses/CRATES.txt

Run it when a dependency is added. `.ci/checks/python` fails if a crate is missing from that file.
"""

import json
import re
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HEAD = """\
The Rust crates that Hastings links, besides Malachite. scripts/make_notices.py writes this file.

Each is listed with its licence and its copyright notices. The text of the MIT licence is in
LICENSE-MIT, and that of the Apache License 2.0 in LICENSE-APACHE. Where a crate needs another text,
that follows its name.
"""
TARGETS = ["x86_64-unknown-linux-gnu", "aarch64-apple-darwin", "x86_64-pc-windows-msvc"]


def cargo(arguments: str) -> str:
    return subprocess.run(["cargo", *arguments.split()], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout


def main() -> None:
    targets = " ".join(f"--target {target}" for target in TARGETS)
    tree = cargo(f"tree -p hastings-py --features python -e normal,no-proc-macro --prefix none {targets}")
    linked = set(re.findall(r"^(\S+) v(\S+)", tree, re.MULTILINE))
    platforms = targets.replace("--target", "--filter-platform")
    packages = json.loads(cargo(f"metadata --format-version 1 --features hastings-py/python {platforms}"))["packages"]
    notices = {}
    for package in packages:
        name, licence = package["name"], package["license"] or "see below"
        if (name, package["version"]) not in linked or not package["source"] or name.startswith("malachite"):
            continue
        files = sorted(Path(package["manifest_path"]).parent.iterdir())
        texts = {
            file.name: file.read_text(encoding="utf-8", errors="replace")
            for file in files
            if file.is_file() and re.match(r"licen[cs]e|copying|copyright|notice", file.name, re.IGNORECASE)
        }
        holders = re.findall(r"^\W*(Copyright (?:\(c\)|©|\d{4}).*)", "\n".join(texts.values()), re.MULTILINE)
        lines = list(dict.fromkeys(holder.strip() for holder in holders))
        lines = lines or [f"By {author}" for author in package["authors"]]
        if " AND " in licence or not re.search("MIT|Apache-2.0", licence):
            others = (text for file, text in texts.items() if not re.search("MIT|APACHE", file.upper()))
            lines += [line for text in others for line in ["", *text.strip().splitlines()]]
        notices[name] = f"{name}: {licence}\n" + "".join(f"    {line}".rstrip() + "\n" for line in lines)
    print(HEAD, *(notices[name] for name in sorted(notices)), sep="\n", end="")


if __name__ == "__main__":
    main()
