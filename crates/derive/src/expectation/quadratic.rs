//! Cumulants of a quadratic in many independent inputs, by the derived contractions. Multiplying
//! out its fourth power would take of the order of N⁸ terms, and these take at most N⁴.

use super::Ensemble;
use crate::Result;
use crate::expansion::{Contraction, joint_cumulant};
use momex_algebra::{Field, Term, Value, Var, ratio};
use std::collections::{BTreeMap, BTreeSet};

/// With no more inputs than this, powers are multiplied out, which keeps that route a separate
/// check on the contractions.
const MAX_EXPANDED_INPUTS: usize = 6;

/// The coefficients of `Σ a_i Z_i + Σ_ij b_ij Z_i Z_j`.
#[derive(Default)]
struct Quadratic {
    linear: BTreeMap<Var, Value>,
    square: BTreeMap<Var, BTreeMap<Var, Value>>,
    /// Each input's cumulants, by order.
    cumulants: BTreeMap<(Var, usize), Value>,
}

impl Ensemble {
    pub(super) fn suits_contraction(&self, terms: &[Term], order: u32) -> bool {
        let inputs = inputs_of(terms);
        (2..=4).contains(&order)
            && inputs.len() > MAX_EXPANDED_INPUTS
            && inputs.iter().all(|&input| self.stands_alone(input))
            && terms
                .iter()
                .all(|term| term.0.iter().map(|entry| entry.1).sum::<u32>() <= 2)
    }

    pub(super) fn contracted_cumulant(
        &mut self,
        field: &mut Field,
        terms: &[Term],
        order: u32,
    ) -> Result<Value> {
        let mut quadratic = Quadratic::default();
        for (powers, coefficient) in terms {
            match powers[..] {
                [(i, 1)] => _ = quadratic.linear.insert(i, coefficient.clone()),
                [(i, _)] => {
                    _ = quadratic
                        .square
                        .entry(i)
                        .or_default()
                        .insert(i, coefficient.clone())
                }
                _ => {
                    for (i, j) in [(powers[0].0, powers[1].0), (powers[1].0, powers[0].0)] {
                        quadratic
                            .square
                            .entry(i)
                            .or_default()
                            .insert(j, coefficient.scaled(&ratio(1, 2)));
                    }
                }
            }
        }
        let inputs = inputs_of(terms);
        for &input in &inputs {
            let squared = quadratic
                .square
                .get(&input)
                .is_some_and(|row| row.contains_key(&input));
            for own in 2..=order * (1 + u32::from(squared)) {
                quadratic.cumulants.insert(
                    (input, own as usize),
                    self.cumulant(field, &Value::variable(input), own)?,
                );
            }
        }
        let mut totals = Vec::new();
        for contraction in joint_cumulant(&vec![0; order as usize]) {
            let total = quadratic.sum_over(field, &contraction, &inputs, &mut Vec::new())?;
            totals.push(total.scaled(&ratio(contraction.coefficient.into(), 1)));
        }
        Ok(field.sum(&totals)?)
    }
}

impl Quadratic {
    /// The sum over the indices that follow those already `chosen`.
    fn sum_over(
        &self,
        field: &mut Field,
        term: &Contraction,
        inputs: &BTreeSet<Var>,
        chosen: &mut Vec<Var>,
    ) -> Result<Value> {
        let index = chosen.len();
        let Some(&order) = term.cumulants.get(index) else {
            return Ok(1.into());
        };
        let edges = || term.quadratic.iter().filter(|edge| edge.2 == index);
        let candidates: Vec<Var> = match edges().find(|edge| edge.1 < index) {
            Some(edge) => self
                .square
                .get(&chosen[edge.1])
                .into_iter()
                .flat_map(BTreeMap::keys)
                .copied()
                .collect(),
            None => inputs.iter().copied().collect(),
        };
        field.spend(10 * candidates.len() as u64)?;
        let mut terms = Vec::new();
        for input in candidates {
            chosen.push(input);
            let linear = term
                .linear
                .iter()
                .filter(|leg| leg.1 == index)
                .map(|_| self.linear.get(&input));
            let square = edges().map(|edge| self.square.get(&chosen[edge.1])?.get(&input));
            let cumulant = self
                .cumulants
                .get(&(input, order))
                .filter(|cumulant| !cumulant.is_zero());
            if let Some(factors) = linear
                .chain(square)
                .chain([cumulant])
                .collect::<Option<Vec<_>>>()
            {
                let rest = self.sum_over(field, term, inputs, chosen)?;
                terms.push(field.product(factors.into_iter().chain([&rest]))?);
            }
            chosen.pop();
        }
        Ok(field.sum(&terms)?)
    }
}

fn inputs_of(terms: &[Term]) -> BTreeSet<Var> {
    terms
        .iter()
        .flat_map(|term| &term.0)
        .map(|entry| entry.0)
        .collect()
}
