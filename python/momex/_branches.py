"""Runs a function on symbols along each path through its branches: symbolic execution."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

from ._expression import DECIDE, Operand
from ._model import Model

_OPPOSITES = {"<": ">=", "<=": ">", "==": "!=", ">=": "<", ">": "<=", "!=": "=="}
# A loop that tests a symbol would go on for ever.
_MOST_TESTS, _MOST_PATHS = 12, 32


class TooManyBranches(BaseException):
    """It is no Exception, so that the function cannot catch it by mistake."""


@dataclass(frozen=True, eq=False)
class Condition:
    left: Operand
    relation: str
    right: Operand


@dataclass
class Path:
    """One run. It answers its first tests as it is told to, and the rest with True."""

    answers: list[bool]
    conditions: list[Condition] = field(default_factory=list)
    result: Any = None
    fault: Exception | None = None
    _known: dict[tuple[str, str], bool] = field(default_factory=dict)

    def decide(self, left: Operand, relation: str, right: Operand) -> bool:
        sides = Model({"left": left, "right": right}).text
        if (sides, relation) not in self._known:
            place = len(self.conditions)
            if place == _MOST_TESTS:
                raise TooManyBranches
            if place == len(self.answers):
                self.answers.append(True)
            holds, opposite = self.answers[place], _OPPOSITES[relation]
            self._known |= {(sides, relation): holds, (sides, opposite): not holds}
            self.conditions.append(
                Condition(left, relation if holds else opposite, right)
            )
        return self._known[sides, relation]


def paths(run: Callable[[], Any]) -> Iterator[Path]:
    """Every way through ``run``, whether or not any parameters lead that way."""
    pending: list[list[bool]] = [[]]
    for _ in range(_MOST_PATHS):
        path = Path(pending.pop())
        given, token = len(path.answers), DECIDE.set(path.decide)
        try:
            path.result = run()
        # Code that was not written for symbols can fail in any way.
        except Exception as fault:  # noqa: BLE001
            path.fault = fault
        finally:
            DECIDE.reset(token)
        pending += [[*path.answers[:n], False] for n in range(given, len(path.answers))]
        yield path
        if not pending:
            return
    raise TooManyBranches
