"""Runs a function on symbols, and proves or refutes the formulas that come out."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Literal

import numpy as np

from . import _constants
from ._branches import Path, TooManyBranches, paths
from ._check import Claim, check
from ._errors import Error
from ._expression import Expression, Number, Operand, Symbol, operand
from ._model import Model, literal

# A smaller relative difference may come from a constant that Python rounded.
_VISIBLE = 1e-9
# What `check` says of assumptions that contradict each other, or the distribution's.
_NO_SUCH_PARAMETERS = re.compile("no values meet this|that is impossible here")


@dataclass(frozen=True)
class Proof:
    outcome: Literal["proved", "refuted", "undecided", "not_symbolic"]
    account: str
    claim: Claim | None = None


@dataclass
class Subject:
    """A function for one quantity of ``X``."""

    statements: str
    """They declare ``X``."""
    parameters: Sequence[str]
    quantity: str
    run: Callable[[Sequence[Any]], Any]
    """It takes a value for each parameter."""
    has_rounded: bool = False

    def prove(self) -> Proof:
        symbols = [Symbol(name) for name in self.parameters]
        try:
            found = [self._decide(path) for path in paths(lambda: self.run(symbols))]
        except TooManyBranches:
            return _not_symbolic("it has too many branches")
        proofs = [proof for proof in found if proof is not None]
        for outcome in ("refuted", "not_symbolic", "undecided"):
            for proof in proofs:
                if proof.outcome == outcome:
                    return proof
        if not proofs:
            return Proof("undecided", "none of its branches could be reached")
        proof = proofs[0]
        if len(proofs) > 1:
            proof = replace(
                proof, account=f"each of its {len(proofs)} branches is proved"
            )
        if self.has_rounded:
            reading = "with its floats read as exact constants"
            proof = replace(proof, account=f"{proof.account}, {reading}")
        return proof

    def _decide(self, path: Path) -> Proof | None:
        """None if no parameters lead along the path."""
        fault, formula = path.fault, None
        if fault is None:
            try:
                formula = _formula(path.result)
            except Error as refusal:
                fault = refusal
        elif isinstance(fault, ValueError | ArithmeticError):
            fault = fault if isinstance(fault, Error) else None
        if fault is not None and not path.conditions:
            return _not_symbolic(_summary(fault))
        try:
            claim = self._check(path, formula)
        except Error as refusal:
            cause = str(refusal).partition("\n")[0]
            if _NO_SUCH_PARAMETERS.search(cause):
                return None
            return Proof("undecided", f"its formula could not be checked: {cause}")
        if fault is not None:
            return _not_symbolic(_summary(fault))
        if claim.verdict == "proved":
            where = f", where {claim.condition}" if claim.condition else ""
            subject = "that there is none" if formula is None else "its formula"
            return Proof("proved", f"{subject} is proved{where}", claim)
        if formula is None:
            cause = "it gives no value for symbols where there may be one"
            return Proof("undecided", cause, claim)
        if claim.verdict != "refuted":
            return Proof(
                "undecided", f"its formula is undecided: {claim.reason}", claim
            )
        return self._refutation(claim)

    def _check(self, path: Path, formula: Operand | None) -> Claim:
        """With no formula, the claim is that the quantity exists nowhere on the path."""
        outputs = {"formula": 0 if formula is None else formula}
        for number, condition in enumerate(path.conditions):
            outputs[f"left{number}"] = condition.left
            outputs[f"right{number}"] = condition.right
        model = Model(outputs, self._write, taken=re.findall(r"\w+", self.statements))
        if model.columns:
            raise Error("it has an array in it")
        name, *sides = model.names
        lines, pins = [self.statements, model.text], {}
        for condition, left, right in zip(path.conditions, sides[::2], sides[1::2]):
            if condition.relation != "==":
                lines.append(f"assume {left} {condition.relation} {right}")
                continue
            lines.append(f"assume {right} <= {left} <= {right}")
            symbol, value = condition.left, condition.right
            if isinstance(symbol, Symbol) and not isinstance(value, Expression):
                pins[symbol._operation] = f"{symbol._operation} = {self._write(value)}"
        test = "exists iff 0 > 1" if formula is None else f"== {name}"
        lines.append(f"check {self.quantity}(X) {test}")
        (claim,) = check("\n".join(lines))
        if pins and claim.verdict == "undecided":
            # The prover substitutes a definition, and only samples an assumption.
            (claim,) = check("\n".join([*lines, *pins.values()]))
        return claim

    def _write(self, number: Number) -> str:
        if isinstance(number, float) and _constants.is_rounded(number):
            self.has_rounded = True
            return _constants.exact_form(number) or literal(number)
        return literal(number)

    def _refutation(self, claim: Claim) -> Proof:
        """It stands only if the function, run on the counterexample, gives what its formula does."""
        point = claim.counterexample
        if point is None or point.left is None or point.right is None:
            cause = "its formula has no counterexample at which both sides exist"
            return Proof("undecided", cause)
        true, given = point.left.value, point.right.value
        if true is None or given is None:
            cause = "its formula's counterexample is beyond the range of doubles"
            return Proof("undecided", cause)
        size = max(abs(true), abs(given))
        if self.has_rounded and abs(true - given) <= _VISIBLE * max(size, 1):
            cause = "its formula has a rounded constant, so it cannot be proved"
            return Proof("undecided", cause)
        if all(name in point.at for name in self.parameters):
            try:
                found = float(self.run([float(point.at[p]) for p in self.parameters]))
            except (ArithmeticError, TypeError, ValueError):
                found = given
            if not abs(found - given) <= 1e-6 * size:
                cause = "the function treats symbols and numbers differently"
                return Proof("undecided", cause)
        at = ", ".join(f"{name} = {value}" for name, value in point.at.items())
        account = f"its formula is refuted{at and ' at '}{at}: given {point.right}, true {point.left}"
        return Proof("refuted", f"{account}\n  derived: {claim.derived}", claim)


def _formula(result: Any) -> Operand | None:
    """None if the result says that the quantity does not exist."""
    if isinstance(result, np.ndarray) and result.size == 1:
        result = result.item()
    is_float = isinstance(result, float | np.floating)
    return (
        None
        if result is None or (is_float and not math.isfinite(result))
        else operand(result)
    )


def _summary(fault: Exception) -> str:
    return f"{type(fault).__name__}: " + str(fault).partition("\n")[0]


def _not_symbolic(cause: str) -> Proof:
    return Proof("not_symbolic", f"the function cannot take symbols ({cause})")
