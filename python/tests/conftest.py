"""The tests run against the installed package, with the repository's examples."""

import json
import os
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="session")
def command() -> Callable[..., Any]:
    """The JSON of the Rust binary in $MOMEX, or else of the package's own command."""
    program = (
        [os.environ["MOMEX"]]
        if "MOMEX" in os.environ
        else [sys.executable, "-m", "momex"]
    )

    def run(*arguments: object) -> Any:
        line = [*program, *map(str, arguments), "--format", "json"]
        done = subprocess.run(line, capture_output=True, check=False)
        assert done.returncode in (0, 1), done.stderr
        return json.loads(done.stdout)

    return run
