//! Sparse polynomials with whole coefficients, in any number of variables.

mod dense;
mod divide;
mod factor;
mod gcd;
mod linear_factor;
mod modular;
mod monomial;
mod multiply;
mod roots;

pub use monomial::Var;
pub(crate) use {monomial::Monomial, roots::RealRoots};

use crate::fault::{Result, Work};
use momex_ball::rational::gcd;
use num_bigint::BigInt;
use num_traits::{One, Signed, Zero};
use std::collections::BTreeMap;

/// Terms in falling lexicographic order, none of them zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Poly {
    terms: Vec<(Monomial, BigInt)>,
}

impl Poly {
    pub fn term(monomial: Monomial, coefficient: BigInt) -> Self {
        Self {
            terms: if coefficient.is_zero() {
                Vec::new()
            } else {
                vec![(monomial, coefficient)]
            },
        }
    }

    pub fn constant(number: impl Into<BigInt>) -> Self {
        Self::term(Monomial::default(), number.into())
    }

    pub fn variable(var: Var) -> Self {
        Self::term(Monomial::power(var, 1), BigInt::one())
    }

    pub fn from_terms(mut terms: Vec<(Monomial, BigInt)>) -> Self {
        terms.sort_by(|a, b| b.0.cmp(&a.0));
        terms.dedup_by(|next, kept| {
            let same = next.0 == kept.0;
            if same {
                kept.1 += &next.1;
            }
            same
        });
        terms.retain(|(_, coefficient)| !coefficient.is_zero());
        Self { terms }
    }

    pub fn sum(polys: impl IntoIterator<Item = Poly>) -> Self {
        Self::from_terms(polys.into_iter().flat_map(|poly| poly.terms).collect())
    }

    pub fn terms(&self) -> &[(Monomial, BigInt)] {
        &self.terms
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    pub fn is_constant(&self) -> bool {
        self.terms
            .first()
            .is_none_or(|(monomial, _)| monomial.is_one())
    }

    pub fn leads_negative(&self) -> bool {
        self.terms
            .first()
            .is_some_and(|(_, coefficient)| coefficient.is_negative())
    }

    /// Each variable with its highest power, in order.
    pub fn degrees(&self) -> Vec<(Var, u32)> {
        let mut degrees: Vec<(Var, u32)> = Vec::new();
        for (monomial, _) in &self.terms {
            // Among few variables, most terms have them all.
            if monomial.len() == degrees.len()
                && monomial
                    .iter()
                    .zip(&degrees)
                    .all(|(ours, known)| ours.0 == known.0)
            {
                for (known, (_, power)) in degrees.iter_mut().zip(monomial.iter()) {
                    known.1 = known.1.max(power);
                }
                continue;
            }
            let mut at = 0;
            for (var, power) in monomial.iter() {
                // Both lists ascend, and the next variable is usually near.
                if degrees.get(at + 8).is_some_and(|entry| entry.0 < var) {
                    at += degrees[at..].partition_point(|entry| entry.0 < var);
                }
                while degrees.get(at).is_some_and(|entry| entry.0 < var) {
                    at += 1;
                }
                match degrees.get_mut(at) {
                    Some(entry) if entry.0 == var => entry.1 = entry.1.max(power),
                    _ => degrees.insert(at, (var, power)),
                }
                at += 1;
            }
        }
        degrees
    }

    pub fn variables(&self) -> Vec<Var> {
        self.degrees().into_iter().map(|(var, _)| var).collect()
    }

    pub fn degree(&self, var: Var) -> u32 {
        self.terms
            .iter()
            .map(|(monomial, _)| monomial.exponent(var))
            .max()
            .unwrap_or(0)
    }

    pub fn total_degree(&self) -> u64 {
        self.terms
            .iter()
            .map(|(monomial, _)| monomial.degree())
            .max()
            .unwrap_or(0)
    }

    pub fn coefficient_bits(&self) -> u64 {
        self.terms
            .iter()
            .map(|(_, coefficient)| coefficient.bits())
            .max()
            .unwrap_or(0)
    }

    /// The work of one pass over the terms.
    pub fn weight(&self) -> u64 {
        self.terms
            .iter()
            .map(|(monomial, coefficient)| 8 + monomial.len() as u64 + coefficient.bits() / 128)
            .sum()
    }

    pub fn negated(mut self) -> Self {
        for (_, coefficient) in &mut self.terms {
            *coefficient = -std::mem::take(coefficient);
        }
        self
    }

    pub fn minus(self, other: Poly) -> Self {
        Self::sum([self, other.negated()])
    }

    pub fn times_term(&self, monomial: &Monomial, factor: &BigInt) -> Self {
        if factor.is_zero() {
            return Self::default();
        }
        Self {
            terms: self
                .terms
                .iter()
                .map(|(m, c)| (m.times(monomial), c * factor))
                .collect(),
        }
    }

    pub fn scaled(&self, factor: &BigInt) -> Self {
        self.times_term(&Monomial::default(), factor)
    }

    /// The common divisor of the coefficients, with the leading one's sign.
    pub fn content(&self) -> BigInt {
        let mut common = BigInt::zero();
        for (_, coefficient) in &self.terms {
            common = gcd(&common, coefficient);
            if common.is_one() {
                break;
            }
        }
        if self.leads_negative() {
            -common
        } else {
            common
        }
    }

    /// Splits off the largest term that divides every term, and leaves the leading one positive.
    pub fn into_parts(mut self) -> (BigInt, Monomial, Poly) {
        let content = self.content();
        let mut monomials = self.terms.iter().rev().map(|(monomial, _)| monomial);
        let last = monomials.next().cloned().unwrap_or_default();
        let common = monomials.fold(last, |common, next| {
            if common.is_one() {
                common
            } else {
                common.gcd(next)
            }
        });
        let (has_content, has_common) = (!content.is_one(), !common.is_one());
        for (monomial, coefficient) in &mut self.terms {
            if has_content {
                *coefficient /= &content;
            }
            if has_common {
                *monomial = monomial.over(&common).unwrap_or_default();
            }
        }
        (content, common, self)
    }

    /// Without its whole-number content, and leading positive.
    pub fn primitive(self) -> Self {
        let (_, monomial, rest) = self.into_parts();
        if monomial.is_one() {
            rest
        } else {
            rest.times_term(&monomial, &BigInt::one())
        }
    }

    /// The coefficient of each power of `var` that occurs.
    pub fn coefficients(&self, var: Var) -> BTreeMap<u32, Poly> {
        let mut coefficients = BTreeMap::<u32, Poly>::new();
        for (monomial, coefficient) in &self.terms {
            let rest = monomial.keeping(|other| other != var);
            coefficients
                .entry(monomial.exponent(var))
                .or_default()
                .terms
                .push((rest, coefficient.clone()));
        }
        coefficients
    }

    /// The coefficients of 1, `var`, `var`², and so on, of a polynomial of degree below `N`.
    pub fn low_coefficients<const N: usize>(&self, var: Var) -> [Poly; N] {
        let mut coefficients = self.coefficients(var);
        std::array::from_fn(|power| coefficients.remove(&(power as u32)).unwrap_or_default())
    }

    pub fn derivative(&self, var: Var) -> Self {
        let by = Monomial::power(var, 1);
        let term = |(m, c): &(Monomial, BigInt)| Some((m.over(&by)?, c * m.exponent(var)));
        Self {
            terms: self.terms.iter().filter_map(term).collect(),
        }
    }

    /// With `var` replaced by `numerator/denominator`, and cleared of that denominator.
    pub fn substituted(
        &self,
        var: Var,
        numerator: &Poly,
        denominator: &Poly,
        work: &mut Work,
    ) -> Result<Poly> {
        let mut coefficients = self.coefficients(var);
        let (mut result, mut clearing) = (Poly::default(), Poly::constant(1));
        for power in (0..=self.degree(var)).rev() {
            let next = coefficients
                .remove(&power)
                .unwrap_or_default()
                .times(&clearing, work)?;
            result = Poly::sum([result.times(numerator, work)?, next]);
            clearing = clearing.times(denominator, work)?;
        }
        Ok(result)
    }
}
