//! Evaluation with rigorous bounds.

use super::Point;
use crate::field::{Atom, Field, Function};
use crate::poly::{Poly, Var};
use crate::value::Value;
use momex_ball::Ball;
use momex_ball::rational::{bits, ratio};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

const FIRST_PRECISION: u64 = 96;
const MAX_PRECISION: u64 = 1 << 14;

struct Evaluation<'a> {
    field: &'a mut Field,
    point: &'a Point,
    precision: u64,
    atoms: FxHashMap<Var, Ball>,
}

impl Field {
    /// How a value compares with zero at a point, if it is defined there and that is certain.
    pub fn sign_at(&mut self, value: &Value, point: &Point) -> Option<Ordering> {
        let mut sign = value.coefficient.numer().cmp(&BigInt::zero());
        for (base, power) in value.bases() {
            match self.sign_of_polynomial_at(&base, point)? {
                Ordering::Equal if power < 0 => return None,
                Ordering::Equal => sign = Ordering::Equal,
                Ordering::Less if power % 2 != 0 => sign = sign.reverse(),
                _ => {}
            }
        }
        Some(sign)
    }

    /// Whether a value is zero at a point, or so near that no precision tells it from zero.
    pub fn seems_zero_at(&mut self, value: &Value, point: &Point) -> bool {
        self.enclose(value, point, FIRST_PRECISION).is_some()
            && self.sign_at(value, point).is_none_or(Ordering::is_eq)
    }

    /// Whether two values certainly differ at a point, without forming their difference.
    pub fn differ_at(&mut self, a: &Value, b: &Value, point: &Point) -> bool {
        let sides = self.enclose(a, point, 512).zip(self.enclose(b, point, 512));
        sides
            .and_then(|(a, b)| a.plus(&b.negated()).sign())
            .is_some_and(Ordering::is_ne)
    }

    fn sign_of_polynomial_at(&mut self, poly: &Poly, point: &Point) -> Option<Ordering> {
        let sign = |field: &mut Self, precision| {
            Evaluation::new(field, point, precision)
                .polynomial(poly)?
                .sign()
        };
        sign(self, FIRST_PRECISION).or_else(|| match self.rational_at(poly, point) {
            Some(exact) => Some(exact.numer().cmp(&BigInt::zero())),
            None => sign(self, 512).or_else(|| {
                // Long numbers can hide a difference that far down.
                let within = self.atoms_within(&Value::unreduced(poly.clone()));
                let arguments = within
                    .iter()
                    .flat_map(|&var| self.entry(var).atom.arguments());
                let longest = arguments
                    .map(|argument| bits(&argument.coefficient))
                    .chain([poly.coefficient_bits()])
                    .max()?;
                (longest > 64).then(|| sign(self, (512 + 4 * longest).min(MAX_PRECISION)))?
            }),
        })
    }

    /// Exactly, if the polynomial is in the point's symbols alone.
    pub(crate) fn rational_at(&mut self, poly: &Poly, point: &Point) -> Option<BigRational> {
        let degrees = poly.degrees();
        let size: u64 = degrees
            .iter()
            .map(|(var, degree)| Some(bits(point.get(var)?) * u64::from(*degree)))
            .sum::<Option<_>>()?;
        self.work
            .spend(
                poly.weight()
                    .saturating_mul(4 + size.saturating_mul(size) / 4096),
            )
            .ok()?;
        let clearing: BigInt = degrees
            .iter()
            .map(|(var, degree)| point[var].denom().pow(*degree))
            .product();
        let term = |(monomial, coefficient): &(crate::poly::Monomial, BigInt)| {
            monomial
                .iter()
                .fold(coefficient * &clearing, |term, (var, power)| {
                    term / point[&var].denom().pow(power) * point[&var].numer().pow(power)
                })
        };
        Some(momex_ball::rational::reduced(
            poly.terms().iter().map(term).sum(),
            clearing,
        ))
    }

    pub(crate) fn enclose(&mut self, value: &Value, point: &Point, precision: u64) -> Option<Ball> {
        Evaluation::new(self, point, precision).value(value)
    }

    /// The ends of ever narrower intervals that hold a value at a point, until they are `settled`.
    fn narrowed(
        &mut self,
        value: &Value,
        point: &Point,
        first: u64,
        settled: impl Fn(&BigRational, &BigRational) -> bool,
    ) -> Option<(BigRational, BigRational)> {
        let mut best = None;
        let rounds = if self.is_estimate(value) { 1 } else { 3 };
        for precision in (0..rounds).map(|round| first << (2 * round)) {
            best = self
                .enclose(value, point, precision)
                .and_then(|ball| ball.ends())
                .or(best);
            if best.as_ref().is_some_and(|(low, high)| settled(low, high)) {
                break;
            }
        }
        best
    }

    /// A constant's bounds, or `None` if it is out of range.
    pub fn bounds(&mut self, value: &Value) -> Option<(BigRational, BigRational)> {
        self.narrowed(value, &Point::default(), 256, |low, high| {
            is_narrow(low, high, 200)
        })
    }

    /// A value at a point, exactly or to about `digits` bits.
    pub fn approximate(
        &mut self,
        value: &Value,
        point: &Point,
        digits: u64,
    ) -> Option<BigRational> {
        if let Some(number) = value.as_rational() {
            return Some(number.clone());
        }
        let (low, high) = self.narrowed(value, point, digits + 56, |low, high| {
            is_narrow(low, high, digits)
        })?;
        let straddles = !low.is_positive() && !high.is_negative() && !self.is_estimate(value);
        Some(if straddles {
            BigRational::zero()
        } else {
            (low + high) * ratio(1, 2)
        })
    }

    /// The double nearest to a constant, if it is within their range.
    pub fn to_f64(&mut self, value: &Value) -> Option<f64> {
        let nearest = match value.as_rational() {
            Some(number) => number.to_f64(),
            None if !self.symbols(value).is_empty() => None,
            None if self.is_estimate(value) => {
                self.approximate(value, &Point::default(), 64)?.to_f64()
            }
            None => {
                let (low, high) = self.narrowed(value, &Point::default(), 128, |low, high| {
                    low.to_f64() == high.to_f64()
                })?;
                low.to_f64().filter(|_| low.to_f64() == high.to_f64())
            }
        };
        nearest
            .filter(|number| number.is_finite())
            .map(|number| number + 0.0)
    }
}

fn is_narrow(low: &BigRational, high: &BigRational, digits: u64) -> bool {
    (high - low) * (BigInt::one() << digits) <= low.abs()
}

impl<'a> Evaluation<'a> {
    fn new(field: &'a mut Field, point: &'a Point, precision: u64) -> Self {
        Self {
            field,
            point,
            precision,
            atoms: FxHashMap::default(),
        }
    }

    fn spend_on_products(&mut self, count: u64) -> Option<()> {
        self.field
            .work
            .spend(count * (30 + self.precision * self.precision / 16_384))
            .ok()
    }

    fn value(&mut self, value: &Value) -> Option<Ball> {
        let mut product = Ball::rational(&value.coefficient, self.precision);
        for (base, power) in value.bases() {
            product = product.times(&self.polynomial(&base)?.power(power)?);
        }
        Some(product)
    }

    fn polynomial(&mut self, poly: &Poly) -> Option<Ball> {
        let mut powers = FxHashMap::default();
        let mut sum = Ball::integer(0, self.precision);
        for (monomial, coefficient) in poly.terms() {
            self.spend_on_products(2 + monomial.len() as u64)?;
            let mut term = Ball::integer(coefficient.clone(), self.precision);
            for (var, power) in monomial.iter() {
                term = term.times(match powers.entry((var, power)) {
                    std::collections::hash_map::Entry::Occupied(known) => known.into_mut(),
                    std::collections::hash_map::Entry::Vacant(new) => {
                        new.insert(self.atom(var)?.power(power.into())?)
                    }
                });
            }
            sum = sum.plus(&term);
        }
        Some(sum)
    }

    fn atom(&mut self, var: Var) -> Option<Ball> {
        if let Some(known) = self.atoms.get(&var) {
            return Some(known.clone());
        }
        let (entry, precision) = (self.field.entry(var).clone(), self.precision);
        let arguments: Vec<Ball> = entry
            .atom
            .arguments()
            .iter()
            .map(|argument| self.value(argument))
            .collect::<Option<_>>()?;
        let by_series = !matches!(
            entry.atom,
            Atom::Symbol | Atom::Root(_, 2) | Atom::Call(Function::Abs, _)
        );
        self.spend_on_products(if by_series { 40 + precision / 2 } else { 4 })?;
        let ball = match &entry.atom {
            Atom::Symbol => Ball::rational(self.point.get(&var)?, precision),
            Atom::Pi => Ball::pi(precision)?,
            Atom::Root(_, 2) => arguments[0].sqrt()?,
            Atom::Root(_, degree) => arguments[0].log()?.over_integer(&(*degree).into()).exp()?,
            Atom::Exp { unit, .. } => arguments[0].times(&Ball::rational(unit, precision)).exp()?,
            Atom::Estimate { value, error } => {
                Ball::rational(value, precision).widened(&Ball::rational(error, precision))
            }
            Atom::Call(Function::Abs, _) => arguments[0].abs(),
            Atom::Call(Function::Log, _) => arguments[0].log()?,
            Atom::Call(Function::Sin, _) => arguments[0].sin_cos()?.0,
            Atom::Call(Function::Cos, _) => arguments[0].sin_cos()?.1,
            Atom::Call(Function::Asin, _) => arguments[0].asin()?,
            Atom::Call(Function::Atan, _) => arguments[0].atan()?,
            Atom::Call(Function::Atan2, _) => arguments[0].atan2(&arguments[1])?,
            Atom::Call(Function::CoverageFactor, probability) => {
                self.coverage_factor(probability[0].as_rational()?)?
            }
        };
        self.atoms.insert(var, ball.clone());
        Some(ball)
    }

    /// By Newton's method, which climbs to the root of a concave function without passing it. The
    /// root is then bracketed, so the bounds do not rest on the iteration.
    fn coverage_factor(&mut self, probability: &BigRational) -> Option<Ball> {
        let precision = self.precision + 32 + bits(probability);
        let target = Ball::rational(probability, precision).negated();
        let mut z = Ball::rational(probability, precision).centre();
        for _ in 0..400 {
            self.spend_on_products(200 + precision)?;
            let (covered, slope) = z.normal_coverage()?;
            let step = covered.plus(&target).over(&slope)?;
            z = z.plus(&step.negated()).centre();
            let margin = z.times_two_to(-(self.precision as i64));
            if step.magnitude() < margin.magnitude() {
                let side = |edge: Ball| edge.normal_coverage()?.0.plus(&target).sign();
                let bracketed =
                    side(z.plus(&margin.negated()))?.is_lt() && side(z.plus(&margin))?.is_gt();
                return bracketed.then(|| z.widened(&margin).with_precision(self.precision));
            }
        }
        None
    }
}
