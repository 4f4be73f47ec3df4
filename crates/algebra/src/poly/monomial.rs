//! Products of powers of variables.

use smallvec::SmallVec;
use std::cmp::Ordering;

/// A symbol or other atom, by its place in a field.
pub type Var = u32;

/// Variables in rising order, each with a positive power.
#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Monomial(SmallVec<[(Var, u32); 4]>);

impl Clone for Monomial {
    /// The derived one would copy element by element.
    fn clone(&self) -> Self {
        Self(SmallVec::from_slice(&self.0))
    }
}

impl Monomial {
    pub fn power(var: Var, power: u32) -> Self {
        Self::from_sorted([(var, power)])
    }

    pub fn from_sorted(powers: impl IntoIterator<Item = (Var, u32)>) -> Self {
        Self(
            powers
                .into_iter()
                .filter(|&(_, power)| power != 0)
                .collect(),
        )
    }

    pub fn iter(&self) -> impl Iterator<Item = (Var, u32)> + '_ {
        self.0.iter().copied()
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_one(&self) -> bool {
        self.0.is_empty()
    }

    pub fn exponent(&self, var: Var) -> u32 {
        self.0
            .binary_search_by_key(&var, |entry| entry.0)
            .map_or(0, |at| self.0[at].1)
    }

    pub fn degree(&self) -> u64 {
        self.iter().map(|(_, power)| u64::from(power)).sum()
    }

    pub fn keeping(&self, keep: impl Fn(Var) -> bool) -> Self {
        Self(self.iter().filter(|&(var, _)| keep(var)).collect())
    }

    pub fn times(&self, other: &Self) -> Self {
        let (mut product, mut others) = (SmallVec::new(), &other.0[..]);
        for (var, mut power) in self.iter() {
            while let [next, rest @ ..] = others
                && next.0 <= var
            {
                if next.0 == var {
                    power += next.1;
                } else {
                    product.push(*next);
                }
                others = rest;
            }
            product.push((var, power));
        }
        others.iter().for_each(|&next| product.push(next));
        Self(product)
    }

    pub fn raised(&self, exponent: u32) -> Self {
        let mut power = if exponent == 0 {
            Self::default()
        } else {
            self.clone()
        };
        power.0.iter_mut().for_each(|entry| entry.1 *= exponent);
        power
    }

    pub fn divides(&self, other: &Self) -> bool {
        let mut others = other.iter();
        self.iter()
            .all(|(var, power)| others.any(|theirs| theirs.0 == var && theirs.1 >= power))
    }

    /// The quotient, if `divisor` divides this.
    pub fn over(&self, divisor: &Self) -> Option<Self> {
        let (mut quotient, mut left) = (SmallVec::new(), &divisor.0[..]);
        for (var, mut power) in self.iter() {
            if let [next, rest @ ..] = left
                && next.0 == var
            {
                (power, left) = (power.checked_sub(next.1)?, rest);
            }
            if power > 0 {
                quotient.push((var, power));
            }
        }
        left.is_empty().then_some(Self(quotient))
    }

    pub fn gcd(&self, other: &Self) -> Self {
        Self::from_sorted(
            self.iter()
                .map(|(var, power)| (var, power.min(other.exponent(var)))),
        )
    }
}

impl Ord for Monomial {
    /// Lexicographic, with the first variable the most significant.
    fn cmp(&self, other: &Self) -> Ordering {
        for (ours, theirs) in self.0.iter().zip(&other.0) {
            if ours != theirs {
                return theirs.0.cmp(&ours.0).then(ours.1.cmp(&theirs.1));
            }
        }
        self.0.len().cmp(&other.0.len())
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
