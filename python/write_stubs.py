"""Rewrites the stubs of the modules that are made from the catalogue and the language.

Run it with the package installed, after adding a family or a function.
"""

import json
import subprocess
import sys
from pathlib import Path

from momex import _native, _vocabulary, distributions

HEADER = """# Written by python/write_stubs.py.

from typing import Any, overload

from ._expression import Expression

__all__ = {names}
"""


def module(signatures: dict[str, list[str]]) -> str:
    text = HEADER.format(names=sorted(signatures))
    for name, forms in sorted(signatures.items()):
        mark = "@overload\n" if len(forms) > 1 else ""
        text += "".join(
            f"{mark}def {name}({form}) -> Expression: ...\n" for form in forms
        )
    for step in [["check", "--quiet", "--select", "RUF022", "--fix"], ["format"]]:
        command = [sys.executable, "-m", "ruff", *step, "--stdin-filename", "a.pyi"]
        text = subprocess.check_output(command, input=text, text=True)
    return text


def typed(names: list[str]) -> list[str]:
    return [f"{name}: Any" for name in names]


def stubs() -> dict[str, str]:
    """Each file's name and content."""
    families = {}
    for family in json.loads(_native.families()):
        forms = [
            ", ".join(["*", *typed(form["parameters"]), "name: str | None = None"])
            for form in family["forms"]
        ]
        for title in vars(distributions)["_titles"](family):
            families[title] = [*dict.fromkeys(forms)]
    functions = {
        name: [
            ", ".join([*typed(form), "/"]) if form else ""
            for form in _vocabulary.ARGUMENTS[name]
        ]
        for name in _vocabulary.OWN_NAMES
    }
    return {"distributions.pyi": module(families), "functions.pyi": module(functions)}


if __name__ == "__main__":
    for file, content in stubs().items():
        (Path(__file__).parent / "momex" / file).write_text(content, encoding="utf-8")
