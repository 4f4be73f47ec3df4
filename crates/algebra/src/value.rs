//! A rational function as a product of powers.

use crate::poly::{Monomial, Poly, Var};
use momex_ball::rational::bits;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

/// `coefficient × Π atom^power × Π polynomial^power`. Products need no expansion in this form, and
/// denominators stay factored. Two equal values may be written differently, so `==` only tells that
/// they are written alike.
#[derive(Clone, Debug, Eq)]
pub struct Value {
    pub(crate) coefficient: BigRational,
    /// In order, with no power zero.
    pub(crate) atoms: Vec<(Var, i64)>,
    /// In order, with no power zero. Each is primitive, and no atom divides it.
    pub(crate) factors: Vec<(Arc<Poly>, i64)>,
}

// The coefficient is in lowest terms. `BigRational` does not assume so, and divides to compare or to hash.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        self.parts() == other.parts()
    }
}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.parts().hash(state);
    }
}

impl From<BigRational> for Value {
    fn from(coefficient: BigRational) -> Self {
        debug_assert!(
            bits(&coefficient) > 256 || coefficient.reduced().denom() == coefficient.denom()
        );
        Self {
            coefficient,
            atoms: Vec::new(),
            factors: Vec::new(),
        }
    }
}

impl From<BigInt> for Value {
    fn from(number: BigInt) -> Self {
        BigRational::from_integer(number).into()
    }
}

impl From<i64> for Value {
    fn from(number: i64) -> Self {
        BigInt::from(number).into()
    }
}

impl std::ops::Neg for &Value {
    type Output = Value;

    fn neg(self) -> Value {
        self.with_coefficient(-&self.coefficient)
    }
}

impl Value {
    fn parts(&self) -> impl Eq + Hash {
        let number = &self.coefficient;
        (&self.atoms, number.numer(), number.denom(), &self.factors)
    }

    pub fn variable(var: Var) -> Self {
        Self {
            atoms: vec![(var, 1)],
            ..Self::from(1)
        }
    }

    /// Whether it is written as zero.
    pub fn is_zero(&self) -> bool {
        self.coefficient.is_zero()
    }

    pub fn as_rational(&self) -> Option<&BigRational> {
        (self.atoms.is_empty() && self.factors.is_empty()).then_some(&self.coefficient)
    }

    pub fn as_integer(&self) -> Option<i64> {
        self.as_rational()
            .filter(|number| number.is_integer())?
            .numer()
            .to_i64()
    }

    pub fn scaled(&self, factor: &BigRational) -> Self {
        self.with_coefficient(momex_ball::rational::times(&self.coefficient, factor))
    }

    /// The rational number that multiplies the rest.
    pub fn coefficient(&self) -> &BigRational {
        &self.coefficient
    }

    /// The variable that it is, if it is no more than that.
    pub fn as_variable(&self) -> Option<Var> {
        match self.atoms[..] {
            [(var, 1)] if self.factors.is_empty() && self.coefficient.is_one() => Some(var),
            _ => None,
        }
    }

    /// Without its rational coefficient.
    pub fn unscaled(&self) -> Self {
        self.with_coefficient(BigRational::one())
    }

    /// How many terms it is written with.
    pub fn size(&self) -> usize {
        1 + self.atoms.len()
            + self
                .factors
                .iter()
                .map(|(factor, _)| factor.len())
                .sum::<usize>()
    }

    fn with_coefficient(&self, coefficient: BigRational) -> Self {
        if coefficient.is_zero() {
            return Self::from(0);
        }
        Self {
            coefficient,
            atoms: self.atoms.clone(),
            factors: self.factors.clone(),
        }
    }

    pub(crate) fn monomial(monomial: &Monomial, coefficient: BigInt) -> Self {
        Self {
            atoms: monomial
                .iter()
                .map(|(var, power)| (var, power.into()))
                .collect(),
            ..Self::from(coefficient)
        }
    }

    /// A polynomial as it stands, with no relation between atoms applied.
    pub(crate) fn unreduced(poly: Poly) -> Self {
        let (content, monomial, rest) = poly.into_parts();
        let factors = if rest.is_constant() {
            Vec::new()
        } else {
            vec![(Arc::new(rest), 1)]
        };
        Self {
            factors,
            ..Self::monomial(&monomial, content)
        }
    }

    /// Its atoms and polynomials alike, each with its power.
    pub(crate) fn bases(&self) -> impl Iterator<Item = (Arc<Poly>, i64)> + '_ {
        let atoms = self
            .atoms
            .iter()
            .map(|&(var, power)| (Arc::new(Poly::variable(var)), power));
        atoms.chain(self.factors.iter().cloned())
    }

    /// One of [`Self::bases`] as a value.
    pub(crate) fn base(poly: &Arc<Poly>) -> Self {
        if poly.len() == 1 {
            Self::unreduced(Poly::clone(poly))
        } else {
            Self {
                factors: vec![(poly.clone(), 1)],
                ..Self::from(1)
            }
        }
    }

    /// The atoms that it is written in.
    pub(crate) fn variables(&self) -> Vec<Var> {
        let within = self
            .factors
            .iter()
            .flat_map(|(factor, _)| factor.variables());
        let mut variables: Vec<_> = self
            .atoms
            .iter()
            .map(|&(var, _)| var)
            .chain(within)
            .collect();
        variables.sort_unstable();
        variables.dedup();
        variables
    }
}

/// Puts a list of powers in order, with each base once.
pub(crate) fn collect_powers<T: Ord>(powers: &mut Vec<(T, i64)>) {
    powers.sort_by(|a, b| a.0.cmp(&b.0));
    powers.dedup_by(|next, kept| {
        let same = next.0 == kept.0;
        if same {
            kept.1 += next.1;
        }
        same
    });
    powers.retain(|entry| entry.1 != 0);
}
