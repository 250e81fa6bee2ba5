"""Prints the doc comment of each field of each job's request, as JSON, for the page's forms.

usage: option_help.py FOLDER-OF-THE-JOBS
"""

import json
import re
import sys
from pathlib import Path

STRUCT = re.compile(r"^pub struct (\w+) \{\n(.*?)^\}", re.MULTILINE | re.DOTALL)
FIELD = re.compile(r"((?:^ *///.*\n)+)(?:^ *#\[.*\n)* *pub (\w+):", re.MULTILINE)


def sentence(comment: str) -> str:
    return " ".join(comment.replace("///", "").replace("`", "").split())


def main() -> None:
    source = "".join(path.read_text(encoding="utf-8") for path in sorted(Path(sys.argv[1]).rglob("*.rs")))
    jobs = set(re.findall(r"^impl Job for (\w+)", source, re.MULTILINE))
    requests = {
        name.lower(): {field.rstrip("_"): sentence(comment) for comment, field in FIELD.findall(body)}
        for name, body in STRUCT.findall(source)
        if name in jobs
    }
    print(json.dumps(requests))


if __name__ == "__main__":
    main()
