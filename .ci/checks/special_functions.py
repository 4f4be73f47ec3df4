#!/usr/bin/env python3
"""Each function's ball holds Arb's value, at random points, near poles and at huge arguments."""

import random
import subprocess
import sys
from collections.abc import Callable, Iterator
from fractions import Fraction
from typing import Any

from flint import arb, ctx, fmpq

Draw = Callable[[], Fraction]
RANDOM = random.Random(2000)
POINTS = 150


def sized(low: float, high: float) -> Draw:
    """Positive numbers between these powers of ten. Half of them are no binary fractions."""
    return lambda: (
        Fraction(10 ** RANDOM.uniform(low, high))
        * RANDOM.choice([Fraction(1), Fraction(7, 9)])
    )


def signed(draw: Draw) -> Draw:
    return lambda: draw() * RANDOM.choice([-1, 1])


def near_whole(low: int, high: int) -> Draw:
    return lambda: RANDOM.randint(low, high) + signed(sized(-14, -1))()


def whole(low: int, high: int) -> Draw:
    return lambda: Fraction(RANDOM.randint(low, high))


def polygamma(order: int) -> Callable[[Any, Any], Any]:
    def value(_: Any, x: Any) -> Any:
        shift = max(0, 1 - int(float(x)))
        passed = sum(((x + k) ** -(order + 1) for k in range(shift)), arb(0))
        return (
            (arb(order + 1).zeta(x + shift) + passed)
            * arb.fac_ui(order)
            * (-1) ** (order + 1)
        )

    return value


PLAIN, POLES = sized(-3, 2.3), near_whole(-30, 2)
ORDERS = [sized(-3, 2), whole(0, 5), near_whole(1, 3)]
# For each function: Arb's, the ways to draw a first argument if it has two, and those for the last.
FUNCTIONS: dict[str, tuple[Callable[[Any, Any], Any], list[Draw], list[Draw]]] = {
    "Sqrt": (lambda _, x: x.sqrt(), [], [sized(-300, 300)]),
    "Exp": (lambda _, x: x.exp(), [], [signed(PLAIN), signed(sized(-50, 12))]),
    "Expm1": (lambda _, x: x.expm1(), [], [signed(PLAIN), signed(sized(-99, 2))]),
    "Log": (lambda _, x: x.log(), [], [sized(-300, 300), PLAIN, near_whole(1, 1)]),
    "Log1p": (lambda _, x: x.log1p(), [], [signed(sized(-99, 0)), PLAIN]),
    "Sin": (lambda _, x: x.sin(), [], [signed(PLAIN), signed(sized(-99, 15))]),
    "Cos": (lambda _, x: x.cos(), [], [signed(PLAIN), signed(sized(-99, 15))]),
    "Asin": (lambda _, x: x.asin(), [], [signed(sized(-3, 0))]),
    "Atan": (lambda _, x: x.atan(), [], [signed(PLAIN), signed(sized(-99, 99))]),
    "Atan2": (arb.atan2, [signed(PLAIN)], [signed(PLAIN)]),
    "Erf": (lambda _, x: x.erf(), [], [signed(PLAIN), signed(sized(-99, 30))]),
    "Erfc": (lambda _, x: x.erfc(), [], [signed(sized(-1, 1.5)), signed(sized(0, 6))]),
    "CoverageFactor": (
        lambda _, x: x.erfinv() * arb(2).sqrt(),
        [],
        [sized(-9, 0), lambda: 1 - sized(-12, 0)()],
    ),
    "Gamma": (lambda _, x: x.gamma(), [], [signed(PLAIN), POLES, sized(-99, 11)]),
    "ReciprocalGamma": (
        lambda _, x: x.rgamma(),
        [],
        [signed(PLAIN), POLES, whole(-9, 9)],
    ),
    "LogGamma": (lambda _, x: x.lgamma(), [], [PLAIN, sized(-200, 200)]),
    "Polygamma(0)": (
        lambda _, x: x.digamma(),
        [],
        [signed(PLAIN), POLES, sized(-99, 99)],
    ),
    "Polygamma(1)": (polygamma(1), [], [signed(PLAIN), POLES, sized(-99, 99)]),
    "Polygamma(6)": (polygamma(6), [], [PLAIN, POLES, sized(-30, 30)]),
    "Zeta": (
        lambda s, a: s.zeta(a),
        [signed(sized(-2, 1.3)), near_whole(1, 1), sized(1, 5)],
        [whole(1, 1), sized(-2, 9)],
    ),
    "LowerGamma": (
        lambda a, x: x.gamma_lower(a),
        [*ORDERS[::2], sized(2, 5)],
        [PLAIN, sized(-30, 30)],
    ),
    "UpperGamma": (
        lambda a, x: x.gamma_upper(a),
        [*ORDERS, whole(-4, 0), signed(sized(-1, 1))],
        [PLAIN, sized(-30, 12)],
    ),
    "BesselI": (
        lambda v, x: x.bessel_i(v),
        [*ORDERS, signed(sized(-1, 1))],
        [PLAIN, sized(-30, 12)],
    ),
    "BesselK": (
        lambda v, x: x.bessel_k(v),
        [*ORDERS, signed(sized(-1, 4))],
        [PLAIN, sized(-30, 12)],
    ),
}


def cases() -> Iterator[tuple[str, int, Fraction, Fraction]]:
    for name, (_, firsts, lasts) in FUNCTIONS.items():
        for number in range(POINTS):
            last = RANDOM.choice(lasts)()
            first = RANDOM.choice(firsts)() if firsts else last
            yield name, [96, 124, 400][number % 3], first, last


def exact(number: Fraction) -> Any:
    return arb(fmpq(number.numerator, number.denominator))


def ends(text: str) -> tuple[Any, Any]:
    low, high, exponent = text.split()
    scale = arb(2) ** int(exponent)
    return exact(Fraction(low)) * scale, exact(Fraction(high)) * scale


def main() -> int:
    ctx.prec = 1500
    asked = list(cases())
    lines = "".join(" ".join(map(str, case)) + "\n" for case in asked)
    command = "cargo run --quiet --locked --package momex-ball --example evaluate"
    answers = subprocess.check_output(command.split(), input=lines, text=True)
    faults, vague = [], []
    for case, answer in zip(asked, answers.splitlines(), strict=True):
        name, precision, first, last = case
        where = f"{name}({float(first)!r}, {float(last)!r}) at {precision} bits"
        truth = FUNCTIONS[name][0](exact(first), exact(last))
        ball, interval = answer.split(";")
        for kind, text in [("ball", ball), ("interval", interval)]:
            if text != "none" and (truth < ends(text)[0] or truth > ends(text)[1]):
                faults.append(f"the {kind} of {where} misses {truth.str(20)}")
        # A ball that held everything would pass, so it must also be narrow.
        if ball == "none" or ends(ball)[1] - ends(ball)[0] > abs(truth) / 2 ** (
            precision // 2
        ):
            vague.append(f"{where} is vague")
    print(*faults, *vague, sep="\n")
    print(f"{len(asked)} values: {len(faults)} missed, {len(vague)} vague")
    return 1 if faults or len(vague) > len(asked) / 100 else 0


if __name__ == "__main__":
    sys.exit(main())
