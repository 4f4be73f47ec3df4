#!/usr/bin/env python3
"""Every dependency has a permissive licence, and every one that we declare is used."""

import json
import re
import subprocess
import sys
from pathlib import Path
from typing import Any

PERMISSIVE = {
    "0BSD",
    "Apache-2.0",
    "BSD-2-Clause",
    "BSD-3-Clause",
    "BSL-1.0",
    "CC0-1.0",
    "ISC",
    "MIT",
    "MIT-0",
    "Unicode-3.0",
    "Unlicense",
    "Zlib",
}


def is_permissive(licence: str) -> bool:
    """Evaluates an SPDX expression. An exception only grants more."""
    text = re.sub(r" WITH [\w.-]+", "", licence).replace("/", " OR ")
    while inner := re.search(r"\(([^()]*)\)", text):
        text = text.replace(inner[0], "MIT" if is_permissive(inner[1]) else "other")
    return any(
        all(name.strip() in PERMISSIVE for name in choice.split(" AND "))
        for choice in text.split(" OR ")
    )


def unused(package: dict[str, Any]) -> list[str]:
    folders = {Path(target["src_path"]).parent for target in package["targets"]}
    code = "".join(
        path.read_text(encoding="utf-8")
        for folder in folders
        for path in folder.rglob("*.rs")
    )
    names = [entry["rename"] or entry["name"] for entry in package["dependencies"]]
    return [
        name for name in names if not re.search(rf"\b{name.replace('-', '_')}::", code)
    ]


def main() -> int:
    assert not is_permissive("(MIT OR Apache-2.0) AND GPL-3.0")
    assert is_permissive("LGPL-2.1-or-later OR MIT")
    command = ["cargo", "metadata", "--locked", "--format-version", "1"]
    metadata = json.loads(subprocess.check_output(command))
    faults = []
    for package in metadata["packages"]:
        if not is_permissive(package["license"] or ""):
            faults.append(f"{package['name']} has the licence {package['license']}")
        if package["id"] in metadata["workspace_members"]:
            faults += [f"{package['name']} does not use {n}" for n in unused(package)]
    print("\n".join(faults) or f"{len(metadata['packages'])} packages, all permissive")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
