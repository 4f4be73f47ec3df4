//! Factors of a polynomial in one variable, or of a homogeneous one in two, in machine integers.
//! Most moments of high order are one or the other.

use super::gcd::{MAX_DENSE_DEGREE, Probe};
use super::linear_factor::SMALL;
use super::{Monomial, Poly};
use crate::fault::{Result, Work};
use num_integer::Integer;
use num_traits::ToPrimitive;
use std::collections::BTreeMap;

/// With coefficients no longer than this, a quotient by a linear factor cannot overflow.
const MAX_BITS: u64 = 110;

/// The coefficients from the constant up. Neither the first nor the last is zero.
struct Dense(Vec<i128>);

impl Poly {
    /// As [`Self::factors`], or `None` if this route does not serve.
    pub(super) fn dense_factors(&self, work: &mut Work) -> Result<Option<BTreeMap<Poly, i64>>> {
        let [(highest, _), .., (lowest, _)] = &self.terms[..] else {
            return Ok(None);
        };
        let (Some((var, degree)), filler) = (highest.iter().next(), lowest.iter().next()) else {
            return Ok(None);
        };
        let monomial = |power: usize, degree: usize| {
            let rest = filler.map(|(other, _)| (other, (degree - power) as u32));
            Monomial::from_sorted([(var, power as u32)].into_iter().chain(rest))
        };
        if u64::from(degree) > MAX_DENSE_DEGREE || filler.is_some_and(|other| other.0 <= var) {
            return Ok(None);
        }
        let mut coefficients = vec![0; degree as usize + 1];
        for (own, coefficient) in &self.terms {
            let power = own.exponent(var) as usize;
            if *own != monomial(power, degree as usize) || coefficient.bits() > MAX_BITS {
                return Ok(None);
            }
            coefficients[power] = coefficient.to_i128().unwrap_or(0);
        }
        work.spend(4 * self.weight() + u64::from(degree).pow(2))?;
        let sparse = |Dense(coefficients): Dense| {
            let degree = coefficients.len() - 1;
            let terms = coefficients.into_iter().enumerate().rev();
            let terms = terms
                .filter(|term| term.1 != 0)
                .map(|(power, coefficient)| (monomial(power, degree), coefficient.into()));
            Poly {
                terms: terms.collect(),
            }
        };
        Ok(Dense(coefficients).factors().map(|found| {
            let mut factors = BTreeMap::new();
            for (factor, power) in found {
                *factors.entry(sparse(factor)).or_default() += power;
            }
            factors
        }))
    }
}

impl Dense {
    fn factors(mut self) -> Option<Vec<(Self, i64)>> {
        let mut factors = Vec::new();
        // By the rational root theorem.
        let divisors =
            |number: i128| Vec::from_iter((1..=SMALL.into()).filter(|small| number % small == 0));
        let constants = divisors(self.0[0]);
        for slope in divisors(self.0[self.0.len() - 1]) {
            for &constant in constants
                .iter()
                .filter(|constant| constant.gcd(&slope) == 1)
            {
                for linear in [Self(vec![constant, slope]), Self(vec![-constant, slope])] {
                    let mut power = 0;
                    while let Some(quotient) = self.divided(&linear) {
                        (self, power) = (quotient, power + 1);
                    }
                    factors.extend((power > 0).then_some((linear, power)));
                }
            }
        }
        factors.extend(self.square_free_parts()?);
        Some(factors)
    }

    /// For each power, the product of the factors that have it. `None` if a repeated factor has large
    /// coefficients.
    fn square_free_parts(mut self) -> Option<Vec<(Self, i64)>> {
        let image = Vec::from_iter(self.0.iter().map(|&number| Probe::reduced(number)));
        let slope = Probe::derivative(&image);
        let repeated = Probe::gcd(image, slope);
        let mut parts = match repeated.len() {
            0 | 1 => Vec::new(),
            _ => Self::lifted(&repeated)?.square_free_parts()?,
        };
        for (part, power) in &mut parts {
            *power += 1;
            for _ in 0..*power {
                self = self.divided(part)?;
            }
        }
        parts.extend((self.0[..] != [1]).then_some((self, 1)));
        Some(parts)
    }

    /// The primitive polynomial with small coefficients of which this image is a multiple, if there is one.
    fn lifted(image: &[u64]) -> Option<Self> {
        let coefficients = Probe::proportions(image, *image.last()?)?;
        (image[0] != 0).then(|| Self(coefficients.into_iter().map(i128::from).collect()))
    }

    /// The quotient, if there is no remainder and nothing overflows.
    fn divided(&self, divisor: &Self) -> Option<Self> {
        let (&lead, lower) = divisor.0.split_last()?;
        let mut rest = (self.0.len() > lower.len()).then(|| self.0.clone())?;
        for top in (lower.len()..rest.len()).rev() {
            let factor = rest[top] / lead;
            if factor * lead != rest[top] {
                return None;
            }
            rest[top] = factor;
            for (ours, theirs) in rest[top - lower.len()..top].iter_mut().zip(lower) {
                *ours = ours.checked_sub(factor.checked_mul(*theirs)?)?;
            }
        }
        let is_exact = rest.drain(..lower.len()).all(|left| left == 0);
        is_exact.then_some(Self(rest))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Random;

    /// Against the route for any polynomial, on products of random factors.
    #[test]
    fn the_factors_are_those_of_the_general_route() {
        let (mut random, work) = (Random::new(3), &mut Work(u64::MAX));
        let mut served = 0;
        for round in 0..600 {
            let mut product = Poly::constant(1);
            for _ in 0..random.between(1, 4) {
                let degree = random.between(1, 3) as u32;
                let size = [2, 20, 5000][random.below(3) as usize];
                let term = |power| {
                    let monomial =
                        Monomial::from_sorted([(0, power), (1, round % 2 * (degree - power))]);
                    (monomial, random.between(-size, size).into())
                };
                let factor = Poly::from_terms((0..=degree).map(term).collect());
                for _ in 0..random.between(1, 3) {
                    product = product.times(&factor, work).unwrap();
                }
            }
            if product.is_zero() {
                continue;
            }
            let product = product.into_parts().2;
            if let Some(factors) = product.dense_factors(work).unwrap() {
                assert_eq!(factors, product.sparse_factors(work).unwrap());
                served += 1;
            }
        }
        assert!(served > 300, "{served}");
    }
}
