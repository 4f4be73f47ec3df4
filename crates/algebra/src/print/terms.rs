//! Arranges the terms of a sum for reading.

use super::arrange::{product, signed};
use crate::fault::Result;
use crate::field::{Atom, Field, Relation};
use crate::poly::{Monomial, Poly, Var};
use crate::{Formula, Value};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Signed};
use smallvec::SmallVec;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::sync::Arc;

impl Field {
    /// A comparison with zero, with its negative terms moved across: `nu > 4`.
    pub fn comparison(&mut self, value: &Value, relation: Relation) -> Result<String> {
        let (mut left, mut right) = (Vec::new(), Vec::new());
        let formula =
            self.expanded_formula(&value.unscaled().scaled(&value.coefficient.signum()))?;
        for term in if let Formula::Sum(terms) = formula {
            terms
        } else {
            vec![formula]
        } {
            match term {
                Formula::Negative(term) => right.push(*term),
                term => left.push(term),
            }
        }
        let (left, right) = (Formula::sum(left), Formula::sum(right));
        let (forwards, backwards) = match relation {
            Relation::Positive => (">", "<"),
            Relation::NonNegative => (">=", "<="),
            Relation::NonZero => ("!=", "!="),
        };
        Ok(if matches!(left, Formula::Integer(_)) {
            format!("{right} {backwards} {left}")
        } else {
            format!("{left} {forwards} {right}")
        })
    }

    /// Multiplied out, as in `exp(2*mu + sigma^2)`, unless it has a denominator with symbols.
    pub fn expanded_formula(&mut self, value: &Value) -> Result<Formula> {
        if value.factors.is_empty() || value.bases().any(|(_, power)| power < 0) {
            return self.formula_as_it_stands(value);
        }
        let poly = self.numerator(value)?;
        self.sum_formula(&poly, value.coefficient.denom())
    }

    /// `outside × poly` as one factored term for each product of irrational constants, if `poly` mixes
    /// those with symbols: `mode + sqrt(2)*(plus - minus)/sqrt(pi)`.
    pub(super) fn grouped_by_constants(
        &mut self,
        poly: &Poly,
        outside: &Value,
    ) -> Result<Option<Formula>> {
        let (constants, others): (Vec<Var>, Vec<Var>) = poly
            .variables()
            .into_iter()
            .partition(|&var| self.entry(var).symbols.is_empty());
        if constants.is_empty() || others.is_empty() {
            return Ok(None);
        }
        let mut groups = BTreeMap::<Monomial, Vec<_>>::new();
        for term in poly.terms() {
            groups
                .entry(term.0.keeping(|var| constants.contains(&var)))
                .or_default()
                .push(term.clone());
        }
        let mut terms = Vec::new();
        for group in groups.into_values().rev() {
            let term = self.mul(outside, &Value::unreduced(Poly::from_terms(group)))?;
            let term = self.tidied(&term);
            match self.formula_as_it_stands(&term)? {
                Formula::Sum(inner) => terms.extend(inner),
                whole => terms.push(whole),
            }
        }
        Ok(Some(positive_first(terms)))
    }

    /// The terms of `poly/divisor` in dictionary order, but with a positive one first.
    pub(super) fn sum_formula(&mut self, poly: &Poly, divisor: &BigInt) -> Result<Formula> {
        self.spend(6 * poly.weight())?;
        let order = self.reading_order(poly);
        let plain = divisor.is_one()
            && order
                .iter()
                .all(|&var| !matches!(self.entry(var).atom, Atom::Root(..) | Atom::Exp { .. }));
        let mut atoms = Vec::new();
        for &var in order.iter().filter(|_| plain) {
            let before = self.work.0;
            atoms.push((self.atom_formula(var)?, before - self.work.0));
        }
        let mut terms = Vec::with_capacity(poly.len());
        for (powers, place) in ranked_terms(poly, &order) {
            let (monomial, coefficient) = &poly.terms()[place];
            terms.push(if plain {
                let mut factors = Vec::with_capacity(powers.len() + 1);
                for (Reverse(rank), power) in powers {
                    // Each copy is paid for, which bounds the size of the formula.
                    let (atom, cost) = &atoms[rank as usize];
                    self.spend(*cost)?;
                    factors.push(atom.clone().to_power(power));
                }
                signed(
                    coefficient.is_negative(),
                    product(coefficient.abs(), factors),
                )
            } else {
                self.formula_as_it_stands(
                    &Value::monomial(monomial, coefficient.clone())
                        .scaled(&BigRational::new(BigInt::one(), divisor.clone())),
                )?
            });
        }
        Ok(positive_first(terms))
    }

    /// Constants, then symbols by name, with `x[2]` before `x[10]`, then functions.
    fn reading_order(&self, poly: &Poly) -> Vec<Var> {
        let mut order = poly.variables();
        order.sort_by_cached_key(|&var| {
            let (entry, name) = (self.entry(var), self.name(var));
            let stem = name.trim_end_matches(|c: char| !c.is_alphabetic());
            (
                !entry.symbols.is_empty(),
                entry.atom != Atom::Symbol,
                stem.to_lowercase(),
                stem.to_owned(),
                name.len(),
                name,
            )
        });
        order
    }

    pub(super) fn reads_better_negated(&self, poly: &Arc<Poly>) -> bool {
        let negatives = poly
            .terms()
            .iter()
            .filter(|term| term.1.is_negative())
            .count();
        if 2 * negatives != poly.len() {
            return 2 * negatives > poly.len() && poly.variables().len() > 1;
        }
        ranked_terms(poly, &self.reading_order(poly))
            .first()
            .is_some_and(|first| poly.terms()[first.1].1.is_negative())
    }
}

/// A term's powers, by the rank of their variables.
type Ranked = SmallVec<[(Reverse<u32>, u32); 4]>;

/// Each term's powers by rank in `order`, with its place in the polynomial, the highest first.
fn ranked_terms(poly: &Poly, order: &[Var]) -> Vec<(Ranked, usize)> {
    let ranks: rustc_hash::FxHashMap<Var, u32> = order.iter().copied().zip(0..).collect();
    let rank = |(place, term): (usize, &(Monomial, BigInt))| {
        let mut powers: Ranked = term
            .0
            .iter()
            .map(|(var, power)| (Reverse(ranks[&var]), power))
            .collect();
        powers.sort_unstable_by(|a, b| b.cmp(a));
        (powers, place)
    };
    let mut terms: Vec<_> = poly.terms().iter().enumerate().map(rank).collect();
    terms.sort_unstable_by(|a, b| b.cmp(a));
    terms
}

fn positive_first(mut terms: Vec<Formula>) -> Formula {
    if let Some(positive) = terms
        .iter()
        .position(|term| !matches!(term, Formula::Negative(_)))
    {
        terms[..=positive].rotate_right(1);
    }
    Formula::sum(terms)
}
