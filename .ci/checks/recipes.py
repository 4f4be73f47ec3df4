#!/usr/bin/env python3
"""The recipes of docs/ci.md, as they stand there, in a repository that has claims and a model."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import yaml

ROOT = Path(__file__).resolve().parents[2]
MODEL = "X ~ normal(mean=1, sd=2)\nY = X^2\n"
CLAIM = "X ~ uniform(lower=a, upper=b)\ncheck variance(X) == (b - a)^2/{}\n"


def passes(*command: str) -> bool:
    return subprocess.run(command, capture_output=True, check=False).returncode == 0


def stage(name: str, text: str) -> None:
    Path(name).write_text(text)
    subprocess.run(["git", "add", name], check=True)


def guards(what: str, *command: str) -> None:
    """It must pass a change to the model alone, and fail a wrong formula."""
    stage("formulas/claims.mx", CLAIM.format(12))
    subprocess.run(["git", "commit", "--allow-empty", "-qm", what], check=True)
    stage("formulas/model.mx", f"{MODEL}# {what}\n")
    if not passes(*command):
        sys.exit(f"{what} fails a repository whose claims are right.")
    stage("formulas/claims.mx", CLAIM.format(6))
    if passes(*command):
        sys.exit(f"{what} passes a wrong formula.")
    print(f"ok  {what}")


def main() -> None:
    page = (ROOT / "docs/ci.md").read_text()
    workflow, gitlab, local = re.findall(r"```yaml\n(.*?)```", page, re.DOTALL)
    offered: list[dict[str, Any]] = yaml.safe_load(
        (ROOT / ".pre-commit-hooks.yaml").read_text()
    )
    # As `rust`, it would build momex again.
    offered[0]["language"] = "system"
    momex = Path(os.environ["MOMEX"]).resolve()
    with tempfile.TemporaryDirectory() as home:
        installed, repository = Path(home, "momex/bin"), Path(home, "repository")
        installed.mkdir(parents=True)
        (installed / "momex").symlink_to(momex)
        (repository / "formulas").mkdir(parents=True)
        os.chdir(repository)
        for name in [name for name in os.environ if name.startswith("GIT_")]:
            del os.environ[name]
        os.environ.update(
            HOME=home, PRE_COMMIT_HOME=home, PATH=f"{installed}:{os.environ['PATH']}"
        )
        Path(home, ".gitconfig").write_text("[user]\nname = ci\nemail = ci@localhost\n")
        subprocess.run(["git", "init", "--quiet"], check=True)

        for what, config in [
            ("The local hook", local),
            (
                "The offered hook",
                yaml.dump({"repos": [{"repo": "local", "hooks": offered}]}),
            ),
        ]:
            stage(".pre-commit-config.yaml", config)
            guards(what, sys.executable, "-m", "pre_commit", "run")
        guards(
            "The GitLab job", "sh", "-c", yaml.safe_load(gitlab)["formulas"]["script"]
        )
        steps = yaml.safe_load(workflow)["jobs"]["momex"]["steps"]
        guards("The GitHub job", "bash", "-ec", steps[-1]["run"])

        output = Path(home, "output")
        os.environ.update(MOMEX_GIT=str(repository), GITHUB_OUTPUT=str(output))
        subprocess.run(["bash", "-ec", steps[1]["run"]], check=True)
        head = subprocess.check_output(["git", "rev-parse", "HEAD"], text=True)
        if output.read_text() != f"commit={head}":
            sys.exit("The GitHub job does not find the commit to install.")
        if shutil.which("actionlint"):
            subprocess.run(["actionlint", "-"], input=workflow, text=True, check=True)
            print("ok  actionlint")
        else:
            print("Skipped: there is no actionlint.")


if __name__ == "__main__":
    main()
