"""Audits SciPy's formulas for moments with `momex.audit`, and writes reports/scipy.md."""

import argparse
import math
import re
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

import momex
import scipy
from subjects import QUANTITIES, Subject, subjects
from truths import true_value

REPORT = Path(__file__).resolve().parents[2] / "reports/scipy.md"
LOST_DIGITS = "## Lost digits"
OUTCOMES = ["proved", "refuted", "undecided", "not_symbolic"]
POINTS = 70
# Each of their true values takes a quadrature, or a long sum.
FEWER_POINTS = {"argus": 28, "boltzmann": 28, "gausshyper": 6, "rel_breitwigner": 6}


@dataclass(frozen=True)
class Audited:
    subject: Subject
    findings: list[momex.Finding]

    def row(self, finding: momex.Finding, remark: str) -> str:
        """It stops the run unless mpmath gives the same true value."""
        name, worst = self.subject.name, finding.worst
        shapes = [worst.at[shape] for shape in self.subject.shapes]
        sign = self.subject.sign(finding.name)
        given, true = (x if x is None else sign * x for x in (worst.given, worst.true))
        other = true_value(name, shapes, finding.name)
        if (other is None) != (true is None) or not math.isclose(
            other or 0, true or 0, rel_tol=1e-14, abs_tol=1e-100
        ):
            sys.exit(f"{name}{shapes}, {finding.name}: momex {true}, mpmath {other}")
        arguments = [repr(x).removesuffix(".0") for x in shapes]
        arguments.append(f'moments="{QUANTITIES[finding.name]}"')
        cells = [
            f"`{name}.stats({', '.join(arguments)})`",
            *("none" if x is None else repr(x + 0.0) for x in (given, true)),
            f"{finding.inaccurate} of {finding.points}",
            remark.replace("*", r"\*"),
        ]
        return f"| {' | '.join(cells)} |"

    def failures(self) -> list[str]:
        return [self.row(f, f.hint or "") for f in self.findings if not f.passed]

    def losses(self) -> list[str]:
        """The lowest moment that loses digits; the higher ones usually lose more."""
        lossy = [f for f in self.findings if f.passed and f.numeric != "right"]
        return [
            self.row(f, f"{f.worst.ulp:.0e} ulp" if f.worst.ulp else "no finite value")
            for f in lossy[:1]
        ]

    def summary(self) -> str:
        def cell(quantity: str) -> str:
            for finding in self.findings:
                if finding.name == quantity:
                    proved = "proved, " if finding.symbolic == "proved" else ""
                    return proved + finding.numeric.replace("_", " ")
            return ""

        return f"| `{self.subject.name}` | {' | '.join(map(cell, QUANTITIES))} |"


def audited(subject: Subject) -> Audited:
    functions = {name: subject.function(name) for name in subject.quantities}
    points = FEWER_POINTS.get(subject.name, POINTS)
    findings = momex.audit(
        subject.distribution, strict=False, points=points, **functions
    )
    return Audited(subject, list(findings))


def report() -> str:
    with ProcessPoolExecutor() as pool:
        audits = list(pool.map(audited, (s for s in subjects() if s.is_known)))
    outcomes: Counter[str] = Counter(
        f.symbolic for audit in audits for f in audit.findings
    )
    template = Path(__file__).with_name("report.md").read_text(encoding="utf-8")
    return template.format(
        version=scipy.__version__,
        families=len(audits),
        formulas=outcomes.total(),
        points=POINTS,
        left_out=", ".join(f"`{s.name}`" for s in subjects() if not s.is_known),
        failures="\n".join(row for audit in audits for row in audit.failures()),
        losses="\n".join(row for audit in audits for row in audit.losses()),
        summary="\n".join(audit.summary() for audit in audits),
        **{name: outcomes[name] or "none" for name in OUTCOMES},
    )


def settled(text: str) -> list[str]:
    """The counts and the failing calls. SciPy's last digits differ between machines."""
    return re.findall(
        r"^(?:\| `.*?`|[^|\n].*)", text.split(LOST_DIGITS)[0], re.MULTILINE
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--check", action="store_true", help="fail if it is stale")
    is_check, text = parser.parse_args().check, report()
    if not is_check:
        REPORT.write_text(text, encoding="utf-8")
    elif settled(text) != settled(REPORT.read_text(encoding="utf-8")):
        sys.exit(f"reports/scipy.md is stale: run python/audit/run.py. Found:\n{text}")


if __name__ == "__main__":
    main()
