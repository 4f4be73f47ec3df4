//! Where moments exist. The n-th moment of a polynomial in independent inputs is finite exactly if
//! each input has a moment of n times its degree.

use super::{Ensemble, Powers};
use crate::{Failure, Result};
use momex_algebra::{BigInt, Field, Relation, Term, Value, Var};
use std::collections::BTreeMap;

impl Ensemble {
    /// What the moments so far need beyond the inputs' own domain, as comparisons: `nu > 4`.
    pub fn conditions(&self, field: &mut Field) -> Result<Vec<String>> {
        let condition = |(tail, order): &(Value, u64)| {
            let room = field.sub(tail, &BigInt::from(*order).into())?;
            Ok(field.comparison(&room, Relation::Positive)?)
        };
        self.conditions.iter().map(condition).collect()
    }

    /// The terms of `y` in the inputs, and each input's highest power.
    pub(super) fn degrees(&self, field: &mut Field, y: &Value) -> Result<(Vec<Term>, Powers)> {
        let terms = field
            .terms_in(y, |symbol| self.inputs.contains_key(&symbol))?
            .ok_or(Failure::NotPolynomial)?;
        let mut degrees = BTreeMap::<Var, u32>::new();
        for &(input, power) in terms.iter().flat_map(|term| &term.0) {
            let degree = degrees.entry(input).or_default();
            *degree = power.max(*degree);
        }
        Ok((terms, degrees.into_iter().collect()))
    }

    pub(super) fn require_product(
        &mut self,
        field: &mut Field,
        y: &Value,
        z: &Value,
    ) -> Result<()> {
        let mut degrees: BTreeMap<_, _> = self.degrees(field, y)?.1.into_iter().collect();
        for (input, power) in self.degrees(field, z)?.1 {
            *degrees.entry(input).or_default() += power;
        }
        self.require_degrees(field, &degrees.into_iter().collect(), 1)
    }

    pub(super) fn require_degrees(
        &mut self,
        field: &mut Field,
        degrees: &Powers,
        n: u32,
    ) -> Result<()> {
        degrees.iter().try_for_each(|&(input, degree)| {
            self.require_order(field, input, u64::from(degree) * u64::from(n.max(1)))
        })
    }

    /// Narrows the domain to where an input has a moment of this order.
    pub(super) fn require_order(
        &mut self,
        field: &mut Field,
        input: Var,
        order: u64,
    ) -> Result<()> {
        let Some(tail) = self.moments(input)?.law.shape.tail_index(field)? else {
            return Ok(());
        };
        let room = field.sub(&tail, &BigInt::from(order).into())?;
        if field.holds(&room, Relation::Positive) {
            return Ok(());
        }
        if !field.assume(&room, Relation::Positive)? {
            let (name, tail) = (field.name(input), field.formula(&tail)?);
            return Err(Failure::DoesNotExist(format!(
                "it needs the moment of order {order} of {name}, which has moments only below order {tail}"
            )));
        }
        match self
            .conditions
            .iter_mut()
            .find(|condition| condition.0 == tail)
        {
            Some(condition) => condition.1 = condition.1.max(order),
            None => self.conditions.push((tail, order)),
        }
        Ok(())
    }
}
