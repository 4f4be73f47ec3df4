//! The bounds that atoms have by their nature. They are sought when a sign is, so that they use all
//! that is known by then.

use super::{Atom, Field, Relation};
use crate::point::Point;
use crate::poly::{Poly, Var};
use crate::{Sign, Value};
use momex_ball::Function::{self, *};
use momex_ball::rational::ratio;
use num_rational::BigRational;

type Bounds = (Option<BigRational>, Option<BigRational>);

fn bounds(low: Option<i64>, high: Option<i64>) -> Bounds {
    (
        low.map(|low| ratio(low, 1)),
        high.map(|high| ratio(high, 1)),
    )
}

/// For an odd, rising function that stays within `± limit`.
fn about_zero(sign: Option<Sign>, limit: Option<i64>) -> Bounds {
    match sign {
        Some(Sign::NonNegative) => bounds(Some(0), limit),
        Some(Sign::NonPositive) => bounds(limit.map(|limit| -limit), Some(0)),
        None => bounds(limit.map(|limit| -limit), limit),
    }
}

impl Field {
    pub(crate) fn bound_atom(&mut self, var: Var) {
        let entry = self.entry(var).clone();
        if entry.atom == Atom::Symbol || !self.domain.bounded.insert(var) {
            return;
        }
        let (low, high) = match &entry.atom {
            Atom::Root(..) | Atom::Call(Abs | CoverageFactor, _) => bounds(Some(0), None),
            Atom::Exp { base, .. } => match self.sign(base) {
                Some(Sign::NonNegative) => bounds(Some(1), None),
                Some(Sign::NonPositive) => bounds(Some(0), Some(1)),
                None => bounds(Some(0), None),
            },
            _ if entry.symbols.is_empty() => {
                let ball = self.enclose(&Value::variable(var), &Point::default(), 40);
                ball.and_then(|ball| ball.interval().rational_ends())
                    .unzip()
            }
            Atom::Call(function, arguments) => self.bounds_of_call(*function, arguments),
            _ => (None, None),
        };
        let beyond = |bound: BigRational| {
            Poly::variable(var)
                .scaled(bound.denom())
                .minus(Poly::constant(bound.numer().clone()))
        };
        for fact in low
            .map(beyond)
            .into_iter()
            .chain(high.map(beyond).map(Poly::negated))
        {
            self.add_fact(fact);
        }
    }

    fn bounds_of_call(&mut self, function: Function, arguments: &[Value]) -> Bounds {
        let first = &arguments[0];
        match function {
            Sin | Cos => match self.circular_sign(function, first) {
                Some(_) => bounds(Some(0), Some(1)),
                None => about_zero(None, Some(1)),
            },
            Log => about_zero(
                self.sub(first, &1.into())
                    .ok()
                    .and_then(|excess| self.sign(&excess)),
                None,
            ),
            Asin | Atan => about_zero(self.sign(first), Some(2)),
            Atan2 => about_zero(None, Some(4)),
            Erf => about_zero(self.sign(first), Some(1)),
            Erfc => bounds(Some(0), Some(2)),
            Polygamma(order @ 1..) if self.holds(first, Relation::Positive) => about_zero(
                Some(if order % 2 == 1 {
                    Sign::NonNegative
                } else {
                    Sign::NonPositive
                }),
                None,
            ),
            BesselI
                if self.exceeds(first, -1) && self.holds(&arguments[1], Relation::NonNegative) =>
            {
                bounds(Some(0), None)
            }
            LowerGamma => bounds(Some(0), None),
            _ if self.is_positive_call(function, arguments) => bounds(Some(0), None),
            _ => (None, None),
        }
    }

    fn exceeds(&mut self, value: &Value, bound: i64) -> bool {
        self.sub(value, &bound.into())
            .is_ok_and(|excess| self.holds(&excess, Relation::Positive))
    }

    /// How the angle lies in the half turn about the crest: strictly within it, or perhaps at its ends.
    fn circular_sign(&mut self, function: Function, angle: &Value) -> Option<Relation> {
        let pi = self.pi().ok()?;
        let start = if function == Sin {
            angle.clone()
        } else {
            self.add(angle, &pi.scaled(&ratio(1, 2))).ok()?
        };
        let end = self.sub(&pi, &start).ok()?;
        [Relation::Positive, Relation::NonNegative]
            .into_iter()
            .find(|&relation| self.holds(&start, relation) && self.holds(&end, relation))
    }

    fn is_positive_call(&mut self, function: Function, arguments: &[Value]) -> bool {
        let (first, last) = (&arguments[0], &arguments[arguments.len() - 1]);
        match function {
            Erfc | BesselK | UpperGamma => true,
            Gamma | ReciprocalGamma | LowerGamma => self.exceeds(last, 0),
            BesselI => self.exceeds(first, -1) && self.exceeds(last, 0),
            Zeta => self.exceeds(first, 1) && self.exceeds(last, 0),
            Sin | Cos => self.circular_sign(function, last) == Some(Relation::Positive),
            _ => false,
        }
    }

    pub(super) fn atom_is_nowhere_zero(&mut self, atom: &Atom) -> bool {
        match atom {
            Atom::Exp { .. } | Atom::Call(Gamma, _) => true,
            Atom::Root(argument, _) => self.holds(argument, Relation::NonZero),
            Atom::Call(Abs | Erf | Asin | Atan, arguments) => {
                self.holds(&arguments[0], Relation::NonZero)
            }
            Atom::Call(Log, arguments) => self
                .sub(&arguments[0], &1.into())
                .is_ok_and(|excess| self.holds(&excess, Relation::NonZero)),
            Atom::Call(Polygamma(1..), arguments) => self.exceeds(&arguments[0], 0),
            Atom::Call(function, arguments) => self.is_positive_call(*function, arguments),
            _ => false,
        }
    }
}
