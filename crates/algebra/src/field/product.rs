//! Products, quotients, whole powers and factors.

use super::{Atom, Field, Relation};
use crate::fault::{Fault, MAX_BITS, MAX_POWER, Result};
use crate::poly::Poly;
use crate::value::{Value, collect_powers};
use momex_ball::rational::{bits, times};
use num_rational::BigRational;
use num_traits::{One, Pow};
use std::sync::Arc;

impl Field {
    pub fn mul(&mut self, a: &Value, b: &Value) -> Result<Value> {
        self.product([a, b])
    }

    pub fn product<'a>(&mut self, values: impl IntoIterator<Item = &'a Value>) -> Result<Value> {
        let mut product = Value::from(1);
        for value in values {
            let sizes = (bits(&product.coefficient), bits(&value.coefficient));
            if sizes.0 + sizes.1 > MAX_BITS {
                return Err(Fault::TooManyDigits);
            }
            self.work.spend_on_gcd(sizes.0, sizes.1)?;
            self.work
                .spend(10 + 4 * (value.atoms.len() + value.factors.len()) as u64)?;
            if product.coefficient.is_one() {
                product.coefficient = value.coefficient.clone();
            } else if !value.coefficient.is_one() {
                product.coefficient = times(&product.coefficient, &value.coefficient);
            }
            product.atoms.extend_from_slice(&value.atoms);
            product.factors.extend_from_slice(&value.factors);
        }
        if product.is_zero() {
            return Ok(0.into());
        }
        if product.as_rational().is_some() {
            return Ok(product);
        }
        collect_powers(&mut product.atoms);
        collect_powers(&mut product.factors);
        self.normalised(product)
    }

    /// The quotient, which requires the divisor not to be zero.
    pub fn div(&mut self, a: &Value, b: &Value) -> Result<Value> {
        let reciprocal = self.pow(b, -1)?;
        self.mul(a, &reciprocal)
    }

    pub fn pow(&mut self, base: &Value, exponent: i64) -> Result<Value> {
        if exponent >= 0 {
            return self.raised(base, exponent);
        }
        if base.is_zero() {
            return Err(Fault::DivisionByZero);
        }
        let base = self.factored(base);
        for (factor, _) in base.bases().filter(|&(_, power)| power > 0) {
            self.require(Value::base(&factor), Relation::NonZero);
        }
        self.raised(&base, exponent)
    }

    /// A power of a value that, if the exponent is negative, is already required not to be zero.
    pub(crate) fn raised(&mut self, base: &Value, exponent: i64) -> Result<Value> {
        if exponent == 0 || base.is_zero() {
            return Ok(i64::from(exponent == 0).into());
        }
        let size = if bits(&base.coefficient) == 1 {
            0
        } else {
            bits(&base.coefficient).saturating_mul(exponent.unsigned_abs())
        };
        if size > MAX_BITS {
            return Err(Fault::TooManyDigits);
        }
        self.work.spend(20 + size * size / 200_000)?;
        let coefficient: BigRational = match exponent == 1 || base.coefficient.is_one() {
            true => base.coefficient.clone(),
            false => Pow::pow(&base.coefficient, exponent),
        };
        let atoms = base
            .atoms
            .iter()
            .map(|&(var, power)| (var, power.saturating_mul(exponent)))
            .collect();
        let factors = base
            .factors
            .iter()
            .map(|(factor, power)| (factor.clone(), power.saturating_mul(exponent)))
            .collect();
        self.normalised(Value {
            coefficient,
            atoms,
            factors,
        })
    }

    /// Brings powers of roots below their degree, and merges exponentials of one base.
    fn normalised(&mut self, mut value: Value) -> Result<Value> {
        let powers = value
            .atoms
            .iter()
            .map(|entry| entry.1)
            .chain(value.factors.iter().map(|entry| entry.1));
        if powers
            .map(i64::saturating_abs)
            .max()
            .is_some_and(|highest| highest > MAX_POWER)
        {
            return Err(Fault::PowerTooHigh);
        }
        let mut carried = self.merge_exponentials(&mut value)?;
        for (var, power) in &mut value.atoms {
            let entry = self.entry(*var);
            if let Some((degree, _)) = entry.relation
                && !(0..i64::from(degree)).contains(power)
                && !matches!(entry.atom, Atom::Call(momex_ball::Function::Cos, _))
                && let Some((_, radicand)) = entry.relation.clone()
            {
                carried.push(self.raised(&radicand, power.div_euclid(degree.into()))?);
                *power = power.rem_euclid(degree.into());
            }
        }
        if carried.is_empty() {
            return Ok(value);
        }
        value.atoms.retain(|entry| entry.1 != 0);
        self.product(carried.iter().chain([&value]))
    }

    /// The same value with its polynomials split into such factors as are easy to find.
    pub fn factored(&mut self, value: &Value) -> Value {
        let mut factors = Vec::new();
        for (poly, power) in &value.factors {
            if poly.total_degree() == 1 {
                factors.push((poly.clone(), *power));
                continue;
            }
            if !self.factorisations.contains_key(poly) {
                let found =
                    self.attempt(self.factoring_work, |field| poly.factors(&mut field.work));
                let shared = found.map(|found| {
                    found
                        .into_iter()
                        .map(|(factor, power)| (Arc::new(factor), power))
                        .collect()
                });
                self.factorisations.insert(
                    poly.clone(),
                    shared.unwrap_or_else(|| vec![(poly.clone(), 1)]),
                );
            }
            factors.extend(
                self.factorisations[poly]
                    .iter()
                    .map(|(factor, own)| (factor.clone(), own * power)),
            );
        }
        collect_powers(&mut factors);
        Value {
            coefficient: value.coefficient.clone(),
            atoms: value.atoms.clone(),
            factors,
        }
    }

    /// The same value, factored and in lowest terms.
    pub fn tidied(&mut self, value: &Value) -> Value {
        let mut value = self.factored(value);
        while let Some(Some(smaller)) =
            self.attempt(self.factoring_work, |field| field.cancel_once(&value))
        {
            value = smaller;
        }
        value
    }

    fn cancel_once(&mut self, value: &Value) -> Result<Option<Value>> {
        for (above, up) in value.factors.iter().filter(|entry| entry.1 > 0) {
            for (below, down) in value.factors.iter().filter(|entry| entry.1 < 0) {
                let common = match below.total_degree() {
                    1 => Poly::clone(below),
                    _ => above.gcd(below, &mut self.work)?,
                };
                if !common.is_constant()
                    && let Some(top) = above.divided(&common, &mut self.work)?
                    && let Some(bottom) = below.divided(&common, &mut self.work)?
                {
                    let mut value = value.clone();
                    value
                        .factors
                        .extend([(above.clone(), -up), (below.clone(), -down)]);
                    let parts = [(top, *up), (bottom, *down), (common, up + down)];
                    value.factors.extend(
                        parts
                            .into_iter()
                            .filter(|part| !part.0.is_constant())
                            .map(|(poly, power)| (Arc::new(poly), power)),
                    );
                    collect_powers(&mut value.factors);
                    return Ok(Some(value));
                }
            }
        }
        Ok(None)
    }
}
