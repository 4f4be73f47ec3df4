//! Images of polynomials modulo a prime, which answer many questions cheaply.

use super::{Poly, Var};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Signed;

/// Arithmetic modulo a prime below 2³¹.
pub(super) struct Modulo<const P: u64>;

impl<const P: u64> Modulo<P> {
    /// The largest numerator and denominator that a residue determines.
    pub const FRACTION_BOUND: i64 = (P / 2).isqrt() as i64;

    pub fn reduced(number: i128) -> u64 {
        number.rem_euclid(P.into()) as u64
    }

    fn residue(number: &BigInt) -> u64 {
        let size = number
            .iter_u32_digits()
            .rev()
            .fold(0, |high, digit| (high << 32 | u64::from(digit)) % P);
        if number.is_negative() {
            (P - size) % P
        } else {
            size
        }
    }

    pub fn power(base: u64, exponent: u64) -> u64 {
        (0..u64::BITS - exponent.leading_zeros())
            .rev()
            .fold(1, |result, bit| {
                let square = result * result % P;
                if exponent >> bit & 1 == 1 {
                    square * base % P
                } else {
                    square
                }
            })
    }

    pub fn inverse(number: u64) -> u64 {
        Self::power(number, P - 2)
    }

    /// Whole numbers in the proportions of the residues, if each is a small fraction of `unit`.
    pub fn proportions(residues: &[u64], unit: u64) -> Option<Vec<i64>> {
        let scale = Self::inverse(unit);
        let fractions = residues
            .iter()
            .map(|residue| Self::fraction(residue * scale % P));
        let fractions = fractions.collect::<Option<Vec<_>>>()?;
        let common = fractions.iter().try_fold(1, |common: i64, fraction| {
            Some(common.lcm(&fraction.1)).filter(|&common| common < 1 << 31)
        })?;
        let whole = |(top, bottom): (i64, i64)| top * (common / bottom);
        Some(fractions.into_iter().map(whole).collect())
    }

    /// The small numerator and positive denominator with this residue, by Wang's rational reconstruction.
    fn fraction(residue: u64) -> Option<(i64, i64)> {
        let (mut earlier, mut fraction) = ((P as i64, 0), (residue as i64, 1i64));
        while fraction.0 > Self::FRACTION_BOUND {
            let quotient = earlier.0 / fraction.0;
            let next = (
                earlier.0 - quotient * fraction.0,
                earlier.1 - quotient * fraction.1,
            );
            (earlier, fraction) = (fraction, next);
        }
        let (top, bottom) = fraction;
        (bottom.abs() <= Self::FRACTION_BOUND).then(|| (top * bottom.signum(), bottom.abs()))
    }

    /// A fixed value for a variable, unrelated to the others'.
    pub fn generic(var: Var, attempt: u64) -> u64 {
        2 + crate::Random::new(u64::from(var) << 8 | attempt).below(P - 2)
    }

    /// Each term's value at a point.
    pub fn term_values(poly: &Poly, at: impl Fn(Var) -> u64) -> impl Iterator<Item = u64> {
        poly.terms.iter().map(move |(monomial, coefficient)| {
            let times =
                |product, (var, power)| product * Self::power(at(var), u64::from(power)) % P;
            monomial.iter().fold(Self::residue(coefficient), times)
        })
    }

    /// The coefficients in `var`, from the constant up, with the other variables at generic values.
    pub fn image(poly: &Poly, var: Var, attempt: u64) -> Vec<u64> {
        let mut image = vec![0; poly.degree(var) as usize + 1];
        let values = Self::term_values(poly, |other| {
            if other == var {
                1
            } else {
                Self::generic(other, attempt)
            }
        });
        for ((monomial, _), value) in poly.terms.iter().zip(values) {
            let sum = &mut image[monomial.exponent(var) as usize];
            *sum = (*sum + value) % P;
        }
        image
    }

    pub fn derivative(image: &[u64]) -> Vec<u64> {
        let terms = (0..).zip(image).skip(1);
        terms
            .map(|(power, coefficient)| power * coefficient % P)
            .collect()
    }

    /// Some multiple of it, with no leading zero.
    pub fn gcd(mut a: Vec<u64>, mut b: Vec<u64>) -> Vec<u64> {
        let trim = |poly: &mut Vec<u64>| {
            poly.truncate(poly.iter().rposition(|&c| c != 0).map_or(0, |top| top + 1))
        };
        trim(&mut a);
        trim(&mut b);
        while let Some(&lead) = b.last() {
            while a.len() >= b.len() {
                let shift = a.len() - b.len();
                // Scaling the dividend costs less than inverting the divisor's lead.
                let factor = P - a[a.len() - 1];
                a[..shift]
                    .iter_mut()
                    .for_each(|ours| *ours = *ours * lead % P);
                a[shift..]
                    .iter_mut()
                    .zip(&b)
                    .for_each(|(ours, theirs)| *ours = (*ours * lead + factor * theirs) % P);
                trim(&mut a);
            }
            std::mem::swap(&mut a, &mut b);
        }
        a
    }
}
