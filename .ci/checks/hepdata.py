#!/usr/bin/env python3
"""HEPData's validator accepts what momex writes, and published tables give their expected results.

The published tables are other people's work, so they are kept outside the project, in
../shared/hepdata. Where that folder is absent, their part is skipped.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import yaml
from hepdata_validator.data_file_validator import DataFileValidator
from hepdata_validator.full_submission_validator import (
    FullSubmissionValidator,
)
from hepdata_validator.submission_file_validator import SubmissionFileValidator

PUBLISHED = Path(os.environ.get("MOMEX_HEPDATA", "../shared/hepdata"))
FILE_LIMIT = 10 * 2**20
EXAMPLES = ["spectrum.yaml", "two-channels.csv", "impedance.mx"]
REFUSED = {
    "phenix-unsigned-minus.yaml": "--down magnitude",
    "atlas-singletop-breakdown.yaml": "--nominal",
}


def propagate(file: Path, *options: str) -> subprocess.CompletedProcess[str]:
    command = [os.environ["MOMEX"], "propagate", str(file), *options]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def validation_faults(file: Path) -> list[str]:
    """What the validator finds in the two tables, and in the same as a submission."""
    run = propagate(file, "--format", "hepdata")
    tables = list(yaml.safe_load_all(run.stdout))
    if len(tables) != 2:
        return [f"{file}: two tables were expected: {run.stderr}"]
    single, whole = DataFileValidator(), FullSubmissionValidator()
    valid = [single.validate(file_path=file.name, data=table) for table in tables]
    with tempfile.TemporaryDirectory() as folder:
        propagate(file, "--format", "hepdata", "--out", folder).check_returncode()
        valid.append(whole.validate(directory=folder))
    if all(valid):
        return []
    found = [*single.get_messages().values(), *whole.get_messages().values()]
    return [f"{file}: refused: {[note.message for notes in found for note in notes]}"]


def large_table_faults() -> list[str]:
    """The covariance of 450 bins is over the limit for one file.

    The validator would take minutes over its rows, so it is given only the index.
    """
    errors = [{"symerror": 1 / 3, "label": "stat"}, {"symerror": "7%", "label": "lumi"}]
    values = [{"value": 1000 / n, "errors": errors} for n in range(1, 451)]
    variable = {"header": {"name": "y"}, "values": values}
    with tempfile.TemporaryDirectory() as name:
        file, folder = Path(name, "large.json"), Path(name, "submission")
        table = {"independent_variables": [], "dependent_variables": [variable]}
        file.write_text(json.dumps(table))
        propagate(file, "--format", "hepdata", "--out", f"{folder}/").check_returncode()
        index = folder / "submission.yaml"
        entries = yaml.safe_load_all(index.read_text())
        listed = [entry["data_file"] for entry in entries if "data_file" in entry]
        texts = [(folder / part).read_bytes() for part in listed[1:]]
        parts = (yaml.load(text, yaml.CSafeLoader) for text in texts)
        rows = sum(len(part["dependent_variables"][0]["values"]) for part in parts)
        checks = {
            "the index is valid": SubmissionFileValidator().validate(
                file_path=str(index)
            ),
            "it lists every file": len(listed) + 1 == len(list(folder.iterdir())),
            "the split is needed": sum(map(len, texts)) > FILE_LIMIT,
            "each part is small enough": max(map(len, texts)) <= FILE_LIMIT,
            "no row is lost": rows == len(values) ** 2,
        }
    return [
        f"a large table: not true that {what}" for what in checks if not checks[what]
    ]


def value_faults(file: Path, expected: list[dict[str, float]]) -> list[str]:
    outputs = json.loads(propagate(file, "--format", "json").stdout)["outputs"]
    found = [{**output, **output["second_order"]} for output in outputs]
    return [
        f"{file}: {ours['name']}: {key} is {ours[key]}, not {value}"
        for ours, theirs in zip(found, expected, strict=True)
        for key, value in theirs.items()
        if not math.isclose(ours[key], value, rel_tol=1e-10)
    ]


def published_faults() -> list[str]:
    faults = []
    tables = json.loads((PUBLISHED / "expected.json").read_text())
    for name, expected in tables.items():
        faults += value_faults(PUBLISHED / name, expected)
        faults += validation_faults(PUBLISHED / name)
    for name, words in REFUSED.items():
        run = propagate(PUBLISHED / name)
        if run.returncode != 2 or words not in run.stderr:
            faults.append(f"{name}: not refused with {words!r}")
    print(f"{len(tables) + len(REFUSED)} published tables were compared.")
    return faults


def main() -> None:
    faults = [
        fault
        for name in EXAMPLES
        for fault in validation_faults(Path("examples", name))
    ]
    faults += large_table_faults()
    if PUBLISHED.is_dir():
        faults += published_faults()
    else:
        print(f"SKIPPED: the published tables, as {PUBLISHED} is absent.")
    if faults:
        sys.exit("\n".join(faults))
    print("hepdata-validator accepts every table that was written.")


if __name__ == "__main__":
    main()
