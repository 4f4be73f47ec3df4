"""Writes expressions in the language, in linear time and without recursion."""

import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from ._errors import Error, message
from ._expression import Column, Expression, Input, Number, Operand, Symbol

# A part that is deeper or longer than this gets a definition of its own.
_DEEPEST, _LONGEST = 24, 400
_SUM, _PRODUCT, _POWER, _WHOLE = range(4)
# The language's constants and keywords, which cannot name an input.
_RESERVED = re.compile(
    r"pi|π|M_\w+|inf|check|refute|show|assume|index|distribution|use"
)


def literal(number: Number) -> str:
    """A float is its shortest decimal, so 0.1 is a tenth, as in a file."""
    parts = number.as_integer_ratio() if isinstance(number, int | Fraction) else ()
    if any(part.bit_length() > 14_000 for part in parts):
        raise Error(message("a number has over 4,000 digits", "use another unit"))
    return str(number)


@dataclass
class _Text:
    pieces: list[str]
    binding: int = _WHOLE
    depth: int = 0

    def within(self, binding: int) -> str:
        text = "".join(self.pieces)
        return f"({text})" if self.binding < binding else text


class Model:
    """Some expressions as statements of the language, with their inputs and correlations."""

    def __init__(
        self,
        outputs: Mapping[str, Operand],
        number: Callable[[Number], str] = literal,
        taken: Iterable[str] = (),
    ) -> None:
        """``number`` writes each number, and no name that is ``taken`` is defined."""
        self.columns: dict[str, Column] = {}
        self._number = number
        self._definitions: list[str] = []
        self._counts: Counter[str] = Counter()
        self._texts: dict[int, _Text] = {}
        nodes, uses = _in_order(outputs.values())
        self._taken = {node._operation for node in nodes if isinstance(node, Symbol)}
        self._taken.update(taken)
        self.names = [self._name(label) for label in outputs]
        """The outputs' names in the language."""

        inputs = sorted((n for n in nodes if isinstance(n, Input)), key=_serial)
        names = self._input_names(inputs)
        declarations: dict[int, str] = {}
        for node in nodes:
            if isinstance(node, Input):
                values = (self._text(x).within(_SUM) for x in node._operands)
                declared = node._operation.format(*values)
                declarations.setdefault(node._identity(), declared)
                text = _Text([names[node._identity()]])
            else:
                text = self._write(node, uses)
            self._texts[id(node)] = text
        for name, output in zip(self.names, outputs.values()):
            self._definitions.append(f"{name} = {self._text(output).within(_SUM)}")
        statements = [f"{name} ~ {declarations[key]}" for key, name in names.items()]
        statements += _correlations(inputs, names)
        self.text = "\n".join(statements + self._definitions)

    def _input_names(self, inputs: list[Input]) -> dict[int, str]:
        """In the order of their making, on which Monte Carlo's streams depend."""
        given: dict[int, str | None] = {}
        for node in inputs:
            given[node._identity()] = given.get(node._identity()) or node._name
        named = {key: self._name(name) for key, name in given.items() if name}
        return {key: named.get(key) or self._numbered("X") for key in given}

    def _name(self, label: str) -> str:
        """The nearest name to a user's label that the language reads, and that is free."""
        letters = unicodedata.normalize("NFKC", label)
        name = "".join(
            c if f"a{c}".isidentifier() and c != "·" else "_" for c in letters
        )
        if not name.isidentifier() or _RESERVED.fullmatch(name):
            name = f"_{name}"
        if name in self._taken:
            return self._numbered(f"{name}_", first=2)
        self._taken.add(name)
        return name

    def _numbered(self, stem: str, first: int = 1) -> str:
        while (name := f"{stem}{first + self._counts[stem]}") in self._taken:
            self._counts[stem] += 1
        self._taken.add(name)
        return name

    def _text(self, value: Operand) -> _Text:
        if isinstance(value, Expression):
            return self._texts[id(value)]
        text = self._number(value)
        return _Text([text], _WHOLE if re.fullmatch(r"[\w.]+", text) else _SUM)

    def _write(self, node: Expression, uses: Counter[int]) -> _Text:
        if isinstance(node, Column):
            name = self._numbered("column")
            self.columns[name] = node
            return _Text([name])
        if isinstance(node, Symbol) or node._operation == "pi":
            return _Text([node._operation])
        operands = [self._text(x) for x in node._operands]
        if node._operation not in ("+", "-"):
            operands = [self._shortened(text) for text in operands]
        text = _combined(node._operation, operands)
        is_shared = uses[id(node)] > 1
        return self._defined(text) if is_shared or text.depth > _DEEPEST else text

    def _shortened(self, text: _Text) -> _Text:
        return self._defined(text) if sum(map(len, text.pieces)) > _LONGEST else text

    def _defined(self, text: _Text) -> _Text:
        name = self._numbered("part")
        self._definitions.append(f"{name} = {text.within(_SUM)}")
        return _Text([name])


def _serial(node: Input) -> int:
    return node._serial


def _combined(operation: str, operands: list[_Text]) -> _Text:
    depth = 1 + max((text.depth for text in operands), default=0)
    match operation, operands:
        case "+" | "-", [left, right]:
            if operation == "+" and len(right.pieces) > len(left.pieces):
                left, right = right, left
            # A list of several pieces has one user, so it can grow in place.
            pieces = left.pieces if len(left.pieces) > 1 else [left.within(_SUM)]
            pieces += [f" {operation} ", right.within(_PRODUCT)]
            return _Text(pieces, _SUM, max(left.depth, right.depth + 1))
        case "*" | "/", [left, right]:
            text = left.within(_PRODUCT) + operation + right.within(_POWER)
            return _Text([text], _PRODUCT, depth)
        case "^", [base, exponent]:
            return _Text(
                [f"{base.within(_WHOLE)}^{exponent.within(_WHOLE)}"], _POWER, depth
            )
        case "negative", [inner]:
            return _Text([f"-{inner.within(_POWER)}"], _SUM, depth)
    arguments = ", ".join(text.within(_SUM) for text in operands)
    return _Text([f"{operation}({arguments})"], _WHOLE, depth)


def _in_order(roots: Iterable[Operand]) -> tuple[list[Expression], Counter[int]]:
    """Every node, after its operands; and by its id, how often each is used."""
    nodes, uses = [], Counter[int]()
    pending = [(root, False) for root in roots][::-1]
    while pending:
        node, is_ready = pending.pop()
        if not isinstance(node, Expression):
            continue
        if is_ready:
            nodes.append(node)
            continue
        uses[id(node)] += 1
        if uses[id(node)] == 1:
            pending.append((node, True))
            pending += [(x, False) for x in reversed(node._operands)]
    return nodes, uses


def _correlations(inputs: list[Input], names: dict[int, str]) -> list[str]:
    """Of the pairs that are both in the model."""
    places = {key: place for place, key in enumerate(names)}
    pairs = {
        (names[node._identity()], names[other._identity()]): value
        for node in inputs
        for other, value in node._correlations
        if places.get(other._identity(), -1) > places[node._identity()]
    }
    return [f"corr({a}, {b}) = {literal(value)}" for (a, b), value in pairs.items()]


def outline(expression: Expression) -> str:
    """The model on one line, cut short if it is long."""
    text = Model({"Y": expression}).text.replace("\n", "; ")
    return text if len(text) <= 400 else f"{text[:200]} … {text[-200:]}"
