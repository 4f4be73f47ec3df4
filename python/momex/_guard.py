"""Judges a library's functions for a distribution's moments."""

import inspect
import json
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from . import _arguments, _native
from ._check import Claim
from ._errors import Error, UsageError, message
from ._proof import Proof, Subject
from ._report import optional_package

NumericVerdict = Literal["right", "loses_digits", "wrong", "exists_wrongly"]


@dataclass(frozen=True)
class Discrepancy:
    """The function's number and the true one at a point. One that is not finite is None."""

    at: dict[str, float]
    given: float | None
    true: float | None
    ulp: float | None
    text: str


@dataclass(frozen=True, repr=False)
class Finding:
    """What was found of one function. It is true if it passed."""

    name: str
    """The quantity."""
    verdict: Literal["proved"] | NumericVerdict
    """``proved`` if its formula was, unless its numbers fail. A refuted one is ``wrong``."""
    passed: bool
    symbolic: Literal["proved", "refuted", "undecided", "not_symbolic"]
    """What came of running it on symbols."""
    reason: str
    """The same in words, with any counterexample."""
    claim: Claim | None
    """The claim that was made of its formula, or of the branch that ``reason`` is about."""
    numeric: NumericVerdict
    """What came of running it on the test vectors, as for ``momex compare``."""
    worst: Discrepancy
    """The point that shows that best."""
    hint: str | None
    points: int
    inaccurate: int
    """How many of the points have fewer than twelve right digits."""
    skipped: int
    """How many more were left out, as momex found no true value there."""

    def __bool__(self) -> bool:
        return self.passed

    def __repr__(self) -> str:
        numbers = f"at {self.points} points its numbers are right"
        if self.numeric != "right":
            numbers = (
                f"its numbers are off at {self.inaccurate} of {self.points} points "
                f"({self.numeric}), as {self.worst.text}"
            )
        lines = [f"{self.name}: {self.verdict}", self.reason, numbers]
        lines += [f"{self.skipped} more points were not judged"] if self.skipped else []
        lines += [f"hint: {self.hint}"] if self.hint else []
        return "\n  ".join(lines)


@dataclass(frozen=True, repr=False)
class Findings:
    """A `Finding` for each function, by its place or its name. It is true if all passed."""

    distribution: str
    _findings: list[Finding]

    def to_pandas(self) -> Any:
        """A DataFrame with a row for each quantity."""
        return optional_package("pandas").DataFrame(map(vars, self)).set_index("name")

    def __bool__(self) -> bool:
        return all(self)

    def __len__(self) -> int:
        return len(self._findings)

    def __iter__(self) -> Iterator[Finding]:
        return iter(self._findings)

    def __getitem__(self, key: int | str) -> Finding:
        if isinstance(key, str):
            return {finding.name: finding for finding in self}[key]
        return self._findings[key]

    def __repr__(self) -> str:
        return "\n".join([self.distribution, *map(repr, self)])


def guard(
    distribution: str,
    /,
    *,
    strict: bool = False,
    points: int | None = None,
    **functions: Callable[..., Any],
) -> Findings:
    """Asserts that functions give a distribution's moments, across its whole domain.

    >>> guard("gamma(shape, scale)", mean=lambda shape, scale: shape * scale)[0].verdict
    'proved'

    Each keyword is a quantity: mean, variance, sd, skewness, kurtosis, excess_kurtosis,
    entropy or median. Its function takes the parameters, by name or else in order, and
    says that there is no such moment by None, inf, nan, ValueError or ArithmeticError.

    Each is run on symbols, and the formula of each branch is proved or refuted. Then it
    is run on test vectors, for existence and for lost digits, which fail only if ``strict``.
    There are 140 vectors, or ``points``. A failure raises AssertionError, with the counterexample.
    """
    __tracebackhide__ = True
    findings = audit(distribution, strict=strict, points=points, **functions)
    if failed := [repr(finding) for finding in findings if not finding.passed]:
        raise AssertionError(f"{distribution}, " + "\n".join(failed))
    return findings


def audit(
    distribution: str,
    /,
    *,
    strict: bool = False,
    points: int | None = None,
    **functions: Callable[..., Any],
) -> Findings:
    """`guard` without the assertion: it returns its findings even if some fail."""
    known = _native.quantities()
    fix = f"pass a function as one of {', '.join(known)}"
    if not functions:
        raise UsageError(message("there is no function to judge", fix))
    for name, function in functions.items():
        if name not in known:
            raise UsageError(message(f"`{name}` is not a quantity", fix))
        if not callable(function):
            raise UsageError(message(f"`{name}` is not a function", fix))
    distribution = _arguments.text(distribution, "the distribution")
    if points is not None and not (isinstance(points, int) and 0 < points <= 100_000):
        fix = "give a whole number from 1 to 100,000"
        raise UsageError(message(f"{points!r} is no number of points", fix))
    vectors = _native.vectors(distribution, points)
    parameters, rows = vectors.parameters, _with_integers(vectors.points)

    proofs, columns = [], []
    for name, function in functions.items():
        run = _caller(function, name, parameters)
        # Overflow at unfriendly parameters is for the verdict to tell.
        with warnings.catch_warnings(), np.errstate(all="ignore"):
            warnings.simplefilter("ignore")
            proofs.append(Subject(vectors.statements, parameters, name, run).prove())
            columns.append((name, [_number(run, name, point) for point in rows]))
    judged = json.loads(vectors.judge(columns))
    return Findings(
        distribution, [_finding(*pair, strict) for pair in zip(proofs, judged)]
    )


def _with_integers(points: list[list[float]]) -> list[tuple[float, ...]]:
    """A parameter that is whole at every point is an int, as ``range`` needs."""
    columns = [
        [int(x) for x in column] if all(x.is_integer() for x in column) else column
        for column in zip(*points)
    ]
    return list(zip(*columns)) if columns else [() for _ in points]


def _caller(
    function: Callable[..., Any], quantity: str, parameters: list[str]
) -> Callable[[Sequence[Any]], Any]:
    try:
        signature = inspect.signature(function)
    except (TypeError, ValueError):
        return lambda values: function(*values)

    def takes(*unnamed: object, **named: object) -> bool:
        try:
            signature.bind(*unnamed, **named)
        except TypeError:
            return False
        return True

    own = list(signature.parameters)
    if set(parameters) <= set(own) and takes(**dict.fromkeys(parameters)):
        return lambda values: function(**dict(zip(parameters, values)))
    is_misplaced = any(a != b and a in parameters for a, b in zip(own, parameters))
    if takes(*parameters) and not is_misplaced:
        return lambda values: function(*values)
    if takes(**dict.fromkeys(parameters)):
        return lambda values: function(**dict(zip(parameters, values)))
    cause = f"the function for `{quantity}` takes {signature}"
    raise UsageError(message(cause, f"write it as lambda {', '.join(parameters)}: …"))


def _number(
    run: Callable[[Sequence[Any]], Any], quantity: str, point: Sequence[float]
) -> float:
    try:
        value = run(point)
    except (ArithmeticError, ValueError):
        return math.nan
    try:
        number = complex(math.nan if value is None else value)
    except OverflowError:
        return math.inf
    except (TypeError, ValueError):
        cause = f"the function for `{quantity}` gave {value!r} at {tuple(point)}"
        raise Error(message(cause, "return one number, or None")) from None
    return number.real if number.imag == 0 else math.nan


def _finding(proof: Proof, data: dict[str, Any], strict: bool) -> Finding:
    numeric, is_refuted = data["verdict"], proof.outcome == "refuted"
    passed = data["passed"] and not is_refuted and (numeric == "right" or not strict)
    verdict: Any = "proved" if passed and proof.outcome == "proved" else numeric
    exact_hint = proof.claim.hint if is_refuted and proof.claim is not None else None
    return Finding(
        name=data["name"],
        verdict="wrong" if is_refuted else verdict,
        passed=passed,
        symbolic=proof.outcome,
        reason=proof.account,
        claim=proof.claim,
        numeric=numeric,
        worst=Discrepancy(
            *(data["worst"][key] for key in ("at", "given", "true", "ulp", "text"))
        ),
        hint=exact_hint or data["hint"],
        points=data["points"],
        inaccurate=data["inaccurate"],
        skipped=data["skipped"],
    )
