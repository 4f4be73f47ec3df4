//! Factors that a person would take out: contents, repeated factors and linear ones.

use super::gcd::MAX_DENSE_DEGREE;
use super::{Poly, Var};
use crate::fault::{Result, Work};
use std::collections::BTreeMap;

/// Larger polynomials are left whole.
const MAX_TERMS: usize = 3000;
const MAX_VARIABLES: usize = 48;

impl Poly {
    /// Primitive factors whose product is this primitive polynomial. Each was found by exact
    /// division; they need not be irreducible.
    pub fn factors(&self, work: &mut Work) -> Result<BTreeMap<Poly, i64>> {
        self.dense_factors(work)?
            .map_or_else(|| self.sparse_factors(work), Ok)
    }

    pub(super) fn sparse_factors(&self, work: &mut Work) -> Result<BTreeMap<Poly, i64>> {
        let mut factors = BTreeMap::new();
        // With each, whether it is known to have no repeated factor, and none that was found before.
        let mut pending = vec![(self.clone(), false)];
        while let Some((mut poly, mut is_square_free)) = pending.pop() {
            for (known, power) in factors.iter_mut().filter(|_| !is_square_free) {
                while let Some(quotient) = poly.divided(known, work)? {
                    poly = quotient;
                    *power += 1;
                }
            }
            if poly.is_constant() {
                continue;
            }
            match poly.split(&mut is_square_free, work)? {
                Some(parts) => pending.extend(parts.into_iter().map(|part| (part, is_square_free))),
                None => *factors.entry(poly).or_default() += 1,
            }
        }
        Ok(factors)
    }

    /// Two or more polynomials whose product is this one.
    fn split(&self, is_square_free: &mut bool, work: &mut Work) -> Result<Option<Vec<Poly>>> {
        let by = |divisor: Poly, work: &mut Work| {
            Ok(self
                .divided(&divisor, work)?
                .map(|quotient| vec![quotient, divisor]))
        };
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
            return by(Poly::variable(var), work);
        }
        work.spend(self.weight())?;
        if !self.has_lone_coefficient(var) {
            let content = Poly::gcd_of_all(self.coefficients(var).into_values().collect(), work)?;
            if !content.is_constant() {
                return by(content, work);
            }
        }
        if degree == 1 {
            return Ok(None);
        }
        if !*is_square_free && self.may_repeat_in(var, work)? {
            let repeated = self.gcd(&self.derivative(var), work)?;
            if !repeated.is_constant() {
                return by(repeated, work);
            }
        }
        *is_square_free = true;
        self.linear_factors(var, work)
    }

    /// Whether the highest power of `var` has a number for its coefficient, so that there is no content.
    fn has_lone_coefficient(&self, var: Var) -> bool {
        let degree = self.degree(var);
        let mut highest = self
            .terms
            .iter()
            .filter(|term| term.0.exponent(var) == degree);
        highest.all(|term| term.0.len() == 1)
    }
}
