//! Reading a value as a polynomial in some of its symbols.

use super::{Atom, Field};
use crate::fault::Result;
use crate::poly::{Monomial, Poly, Var};
use crate::value::Value;
use std::collections::BTreeMap;

/// A product of powers of symbols, in order, and its coefficient.
pub type Term = (Vec<(Var, u32)>, Value);

impl Field {
    /// The terms of a value in the chosen symbols, unless it is no polynomial in them.
    pub fn terms_in(
        &mut self,
        value: &Value,
        chosen: impl Fn(Var) -> bool,
    ) -> Result<Option<Vec<Term>>> {
        let involved = |field: &Self, var: Var| {
            field
                .entry(var)
                .symbols
                .iter()
                .any(|&symbol| chosen(symbol))
        };
        if value
            .variables()
            .into_iter()
            .any(|var| involved(self, var) && self.entry(var).atom != Atom::Symbol)
        {
            return Ok(None);
        }
        let (mut inside, mut outside) = (Value::from(1), Value::from(value.coefficient.clone()));
        (inside.atoms, outside.atoms) = value.atoms.iter().partition(|entry| chosen(entry.0));
        (inside.factors, outside.factors) = value
            .factors
            .iter()
            .cloned()
            .partition(|entry| entry.0.variables().into_iter().any(&chosen));
        if inside.bases().any(|(_, power)| power < 0) {
            return Ok(None);
        }
        let mut groups = BTreeMap::<Monomial, Vec<_>>::new();
        let expanded = self.numerator(&inside)?;
        self.work.spend(4 * expanded.weight())?;
        for (monomial, coefficient) in expanded.terms() {
            groups
                .entry(monomial.keeping(&chosen))
                .or_default()
                .push((monomial.keeping(|var| !chosen(var)), coefficient.clone()));
        }
        let mut terms = Vec::with_capacity(groups.len());
        for (monomial, coefficient) in groups {
            let coefficient = self.value_of(Poly::from_terms(coefficient))?;
            let coefficient = self.mul(&coefficient, &outside)?;
            if !coefficient.is_zero() {
                terms.push((monomial.iter().collect(), coefficient));
            }
        }
        Ok(Some(terms))
    }

    /// The coefficients of 1, x, x² and so on, unless the value is no polynomial in x.
    pub fn coefficients_in(&mut self, value: &Value, x: Var) -> Result<Option<Vec<Value>>> {
        let Some(terms) = self.terms_in(value, |var| var == x)? else {
            return Ok(None);
        };
        let mut coefficients = Vec::new();
        for (powers, coefficient) in terms {
            let power = powers.first().map_or(0, |entry| entry.1 as usize);
            self.work.spend(20 * power as u64)?;
            coefficients.resize(coefficients.len().max(power + 1), Value::from(0));
            coefficients[power] = coefficient;
        }
        Ok(Some(coefficients))
    }

    /// The inverse of [`Self::terms_in`].
    pub fn sum_of_terms<'a>(&mut self, terms: impl IntoIterator<Item = &'a Term>) -> Result<Value> {
        let term = |(powers, coefficient): &Term| {
            self.mul(
                &Value::monomial(&Monomial::from_sorted(powers.iter().copied()), 1.into()),
                coefficient,
            )
        };
        let terms = terms.into_iter().map(term).collect::<Result<Vec<_>>>()?;
        self.sum(&terms)
    }

    /// The polynomials and atoms that a value is a product of, each with its power.
    pub fn factors_of(&mut self, value: &Value) -> Vec<(Value, i64)> {
        self.tidied(value)
            .bases()
            .map(|(base, power)| (Value::base(&base), power))
            .collect()
    }
}
