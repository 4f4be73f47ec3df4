//! Factors that a person would take out: contents, repeated factors and linear ones.

use super::Poly;
use super::gcd::MAX_DENSE_DEGREE;
use crate::fault::{Result, Work};
use std::collections::BTreeMap;

/// Larger polynomials are left whole.
const MAX_TERMS: usize = 3000;
const MAX_VARIABLES: usize = 48;

impl Poly {
    /// Primitive factors whose product is this primitive polynomial. Each was found by exact
    /// division; they need not be irreducible.
    pub fn factors(&self, work: &mut Work) -> Result<BTreeMap<Poly, i64>> {
        let mut factors = BTreeMap::new();
        let mut pending = vec![self.clone()];
        while let Some(mut poly) = pending.pop() {
            for (known, power) in &mut factors {
                while let Some(quotient) = poly.divided(known, work)? {
                    poly = quotient;
                    *power += 1;
                }
            }
            if poly.is_constant() {
                continue;
            }
            let divisor = poly.proper_divisor(work)?;
            match divisor
                .map(|divisor| Ok((poly.divided(&divisor, work)?, divisor)))
                .transpose()?
            {
                Some((Some(quotient), divisor)) => pending.extend([quotient, divisor]),
                _ => *factors.entry(poly).or_default() += 1,
            }
        }
        Ok(factors)
    }

    fn proper_divisor(&self, work: &mut Work) -> Result<Option<Poly>> {
        if self.len() > MAX_TERMS || !(2..=MAX_DENSE_DEGREE).contains(&self.total_degree()) {
            return Ok(None);
        }
        let degrees = self.degrees();
        let simplest = degrees
            .iter()
            .min_by_key(|entry| entry.1)
            .filter(|_| degrees.len() <= MAX_VARIABLES);
        let Some(&(var, degree)) = simplest else {
            return Ok(None);
        };
        if self.len() == 1 {
            return Ok(Some(Poly::variable(var)));
        }
        work.spend(self.weight())?;
        let content = Poly::gcd_of_all(self.coefficients(var).into_values().collect(), work)?;
        if !content.is_constant() {
            return Ok(Some(content));
        }
        if degree == 1 {
            return Ok(None);
        }
        let repeated = self.gcd(&self.derivative(var), work)?;
        if repeated.is_constant() {
            self.linear_factor(var, work)
        } else {
            Ok(Some(repeated))
        }
    }
}
