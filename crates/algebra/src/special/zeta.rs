//! Hurwitz's ζ(s, a), which is Riemann's at a = 1.

use super::{MAX_STEPS, steps_from_unit_interval};
use crate::fault::{Fault, Result};
use crate::field::{Field, Relation};
use crate::value::Value;
use momex_ball::rational::{binomial, ratio};
use momex_ball::{Function, even_bernoulli};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Signed;

/// With a symbolic exponent, each step of the offset adds an atom.
const MAX_SYMBOLIC_STEPS: i64 = 12;

fn bernoulli(n: u32) -> BigRational {
    match n {
        0 => ratio(1, 1),
        1 => ratio(-1, 2),
        _ if n % 2 == 1 => ratio(0, 1),
        _ => even_bernoulli((n / 2).into()).clone(),
    }
}

impl Field {
    /// ζ(s, a) − ζ(s, a + steps).
    pub(crate) fn zeta_fall(&mut self, s: &Value, a: &Value, steps: i64) -> Result<Value> {
        let term = |k: i64| {
            self.add(a, &k.into())
                .and_then(|base| self.power(&base, &-s))
        };
        let terms = (steps.min(0)..steps.max(0))
            .map(term)
            .collect::<Result<Vec<_>>>()?;
        Ok(self.sum(&terms)?.scaled(&ratio(steps.signum(), 1)))
    }

    pub fn zeta(&mut self, s: &Value, a: &Value) -> Result<Value> {
        let whole = s.as_integer().filter(|whole| whole.abs() <= MAX_STEPS);
        match whole {
            Some(1) => return Err(Fault::Pole("zeta")),
            Some(exponent @ ..=0) => {
                // A Bernoulli polynomial.
                let n = (1 - exponent) as u32;
                let term = |k: u32| {
                    Ok(self
                        .pow(a, (n - k).into())?
                        .scaled(&(bernoulli(k) * binomial(n, k))))
                };
                let terms = (0..=n).map(term).collect::<Result<Vec<_>>>()?;
                return Ok(self.sum(&terms)?.scaled(&ratio(-1, n.into())));
            }
            Some(exponent) if *a != 1.into() && *a != ratio(1, 2).into() => {
                let order = exponent as u32 - 1;
                return Ok(self
                    .polygamma(order, a)?
                    .scaled(&Self::polygamma_factor(order).recip()));
            }
            _ => {}
        }
        if self.holds(&-a, Relation::NonNegative) {
            return Err(Fault::NotReal("`zeta` with an offset that is not positive"));
        }
        let excess = self.sub(s, &1.into())?;
        self.require(excess, Relation::NonZero);
        self.require(a.clone(), Relation::Positive);
        match a
            .as_rational()
            .and_then(|number| steps_from_unit_interval(number, MAX_SYMBOLIC_STEPS))
        {
            Some((fraction, steps @ 1..)) => {
                let (start, fall) = (
                    self.zeta(s, &fraction.clone().into())?,
                    self.zeta_fall(s, &fraction.into(), steps)?,
                );
                self.sub(&start, &fall)
            }
            Some((fraction, _)) if fraction == ratio(1, 2) => {
                let factors = [
                    self.power(&2.into(), s)
                        .and_then(|power| self.sub(&power, &1.into()))?,
                    self.zeta(s, &1.into())?,
                ];
                self.product(&factors)
            }
            _ => match whole.filter(|whole| whole % 2 == 0) {
                Some(even) => {
                    let factorial: BigInt = (1..=even).map(BigInt::from).product();
                    let coefficient =
                        bernoulli(even as u32).abs() * (BigInt::from(1) << (even - 1)) / factorial;
                    Ok(self
                        .pi()
                        .and_then(|pi| self.pow(&pi, even))?
                        .scaled(&coefficient))
                }
                None => self.special_atom(Function::Zeta, &[s, a]),
            },
        }
    }
}
