//! The real roots of a polynomial in one variable, isolated by Sturm's theorem.

use super::{Monomial, Poly};
use crate::fault::{Fault, Result, Work};
use momex_ball::rational::{lcm, ratio, simplest_between};
use num_bigint::{BigInt, Sign};
use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

const MAX_DEGREE: usize = 100;

/// A polynomial, from its constant term up, followed by the rest of its Sturm sequence.
pub(crate) struct RealRoots(Vec<Vec<BigInt>>);

impl RealRoots {
    pub fn new(coefficients: &[BigRational], work: &mut Work) -> Result<Self> {
        if coefficients.len() > MAX_DEGREE + 1 {
            return Err(Fault::PowerTooHigh);
        }
        let common = coefficients
            .iter()
            .fold(BigInt::one(), |common, c| lcm(&common, c.denom()));
        let poly = trimmed(
            coefficients
                .iter()
                .map(|c| c.numer() * (&common / c.denom()))
                .collect(),
        );
        let mut next = trimmed(
            poly.iter()
                .zip(0u32..)
                .skip(1)
                .map(|(c, power)| c * power)
                .collect(),
        );
        let mut sequence = vec![poly];
        while !next.is_empty() {
            let bits = next.iter().map(BigInt::bits).max().unwrap_or(0);
            work.spend_on_gcd(bits * next.len() as u64, 4 * bits)?;
            let following = negated_remainder(sequence[sequence.len() - 1].clone(), &next);
            sequence.push(std::mem::replace(&mut next, following));
        }
        Ok(Self(sequence))
    }

    pub fn sign_at(&self, x: &BigRational) -> Sign {
        sign_at(&self.0[0], x)
    }

    /// Rising numbers, none of them a root, with one in each stretch that the roots cut the line into.
    pub fn separators(&self, work: &mut Work) -> Result<Vec<BigRational>> {
        let poly = &self.0[0];
        let Some(lead) = poly.last().filter(|_| poly.len() > 1) else {
            return Ok(vec![BigRational::zero()]);
        };
        let bound = BigRational::from_integer(
            poly.iter()
                .map(|c| (c / lead).abs())
                .max()
                .unwrap_or_default()
                + 2,
        );
        let mut found = vec![(self.sign_changes(&-&bound), -&bound)];
        let mut pending = vec![(self.sign_changes(&bound), bound)];
        while let (Some((below, low)), Some((above, high))) = (found.last(), pending.last()) {
            if below - above <= 1 {
                found.extend(pending.pop());
                continue;
            }
            let bits = momex_ball::rational::bits(low).max(momex_ball::rational::bits(high));
            work.spend((poly.len().pow(2) as u64 + bits) * (20 + bits * poly.len() as u64 / 64))?;
            let third = (high - low) * ratio(1, 3);
            let (from, to) = (low + &third, high - third);
            let mut middle = simplest_between(&from, &to);
            while self.sign_at(&middle) == Sign::NoSign {
                middle = simplest_between(&middle, &to);
            }
            pending.push((self.sign_changes(&middle), middle));
        }
        found.dedup_by_key(|entry| entry.0);
        Ok(found.into_iter().map(|entry| entry.1).collect())
    }

    /// The roots at which the sign changes, each to about twelve digits, or exactly if it is linear.
    pub fn approximate(&self, separators: &[BigRational]) -> Vec<BigRational> {
        if let [constant, slope] = &self.0[0][..] {
            return vec![momex_ball::rational::reduced(-constant, slope.clone())];
        }
        let crossings = separators
            .windows(2)
            .filter(|ends| self.sign_at(&ends[0]) != self.sign_at(&ends[1]));
        let bisect = |ends: &[BigRational]| {
            let (mut low, mut high, sign) =
                (ends[0].clone(), ends[1].clone(), self.sign_at(&ends[0]));
            for _ in 0..40 + (&high - &low).to_integer().bits().min(200) {
                let middle = (&low + &high) * ratio(1, 2);
                if self.sign_at(&middle) == sign {
                    low = middle
                } else {
                    high = middle
                }
            }
            let width = &high - &low;
            simplest_between(&low, &(high + width))
        };
        crossings.map(bisect).collect()
    }

    fn sign_changes(&self, x: &BigRational) -> usize {
        let signs: Vec<_> = self
            .0
            .iter()
            .map(|poly| sign_at(poly, x))
            .filter(|&sign| sign != Sign::NoSign)
            .collect();
        signs.windows(2).filter(|pair| pair[0] != pair[1]).count()
    }
}

fn sign_at(poly: &[BigInt], x: &BigRational) -> Sign {
    let (mut value, mut clearing) = (BigInt::zero(), BigInt::one());
    for coefficient in poly.iter().rev() {
        value = value * x.numer() + coefficient * &clearing;
        clearing *= x.denom();
    }
    value.sign()
}

fn trimmed(mut poly: Vec<BigInt>) -> Vec<BigInt> {
    while poly.last().is_some_and(BigInt::is_zero) {
        poly.pop();
    }
    poly
}

/// Up to a positive factor.
fn negated_remainder(mut a: Vec<BigInt>, b: &[BigInt]) -> Vec<BigInt> {
    let lead = &b[b.len() - 1];
    while a.len() >= b.len() {
        let (shift, factor) = (a.len() - b.len(), &a[a.len() - 1] * lead.signum());
        a.iter_mut().for_each(|c| *c *= lead.abs());
        a[shift..]
            .iter_mut()
            .zip(b)
            .for_each(|(ours, theirs)| *ours -= &factor * theirs);
        a = trimmed(a);
    }
    let content = a.iter().fold(BigInt::zero(), |common, c| {
        momex_ball::rational::gcd(&common, c)
    });
    a.into_iter().map(|c| -c / &content).collect()
}

impl Poly {
    /// The coefficients in one variable from the constant up, with every other variable at 1.
    pub fn dense(&self, var: super::Var) -> Result<Vec<BigRational>> {
        let degree = self.degree(var) as usize;
        if degree > MAX_DEGREE {
            return Err(Fault::PowerTooHigh);
        }
        let mut dense = vec![BigRational::zero(); degree + 1];
        for (monomial, coefficient) in self.terms() {
            dense[Monomial::exponent(monomial, var) as usize] += coefficient;
        }
        Ok(dense)
    }
}
