//! Common divisors of polynomials. They serve tidiness and speed: the result always divides both,
//! and is the greatest unless that would be costly to find.

use super::modular::Modulo;
use super::{Monomial, Poly, Var};
use crate::fault::{Result, Work};
use crate::rational::gcd;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

type Probe = Modulo<2_147_483_647>;

/// Dense methods are not tried above this degree.
pub(super) const MAX_DENSE_DEGREE: u64 = 600;
/// The heuristic is not tried if its integers would be longer than this.
const MAX_HEURISTIC_BITS: u64 = 200_000;

impl Poly {
    /// A primitive common divisor.
    pub fn gcd(&self, other: &Poly, work: &mut Work) -> Result<Poly> {
        let one = Poly::constant(1);
        if self.is_zero() || other.is_zero() {
            return Ok(Poly::sum([self.clone(), other.clone()]).primitive());
        }
        if self.is_constant()
            || other.is_constant()
            || self.total_degree().max(other.total_degree()) > MAX_DENSE_DEGREE
        {
            return Ok(one);
        }
        let (ours, theirs) = (self.variables(), other.variables());
        let mut shared = Vec::new();
        for &var in ours.iter().filter(|var| theirs.binary_search(var).is_ok()) {
            work.spend(
                self.weight() + other.weight() + u64::from(self.degree(var) * other.degree(var)),
            )?;
            if Probe::gcd_degree(Probe::image(self, var, 0), Probe::image(other, var, 0)) > 0 {
                shared.push(var);
            }
        }
        if shared.is_empty() {
            return Ok(one);
        }
        if let Some(&absent) = ours.iter().chain(&theirs).find(|var| !shared.contains(var)) {
            let coefficients = [self, other]
                .into_iter()
                .flat_map(|poly| poly.coefficients(absent).into_values());
            return Poly::gcd_of_all(coefficients.collect(), work);
        }
        for (small, large) in [(self, other), (other, self)] {
            let small = small.clone().primitive();
            if large.divided(&small, work)?.is_some() {
                return Ok(small);
            }
        }
        Ok(heuristic(self, other, work)?.map_or(one, Poly::primitive))
    }

    pub(super) fn gcd_of_all(mut polys: Vec<Poly>, work: &mut Work) -> Result<Poly> {
        polys.sort_by_key(Poly::len);
        polys
            .iter()
            .try_fold(Poly::default(), |common, next| common.gcd(next, work))
    }
}

/// The method of Char, Geddes and Gonnet: put a large number for a variable, and read the divisor
/// off the digits of the result.
fn heuristic(a: &Poly, b: &Poly, work: &mut Work) -> Result<Option<Poly>> {
    work.spend_on_gcd(a.coefficient_bits(), b.coefficient_bits())?;
    let content = gcd(&a.content(), &b.content());
    let Some(&var) = a.variables().first().filter(|_| !b.is_constant()) else {
        return Ok(Some(Poly::constant(content)));
    };
    let mut bits = a.coefficient_bits().min(b.coefficient_bits()) + 6;
    for _ in 0..3 {
        if bits * u64::from(a.degree(var).max(b.degree(var))) > MAX_HEURISTIC_BITS {
            break;
        }
        let base: BigInt = (BigInt::one() << bits) + 27;
        let (number, one) = (Poly::constant(base.clone()), Poly::constant(1));
        let images = (
            a.substituted(var, &number, &one, work)?,
            b.substituted(var, &number, &one, work)?,
        );
        let Some(image) = heuristic(&images.0, &images.1, work)? else {
            break;
        };
        let candidate = from_digits(&image, var, &base).primitive();
        if a.divided(&candidate, work)?.is_some() && b.divided(&candidate, work)?.is_some() {
            return Ok(Some(candidate.scaled(&content)));
        }
        bits += bits / 2;
    }
    Ok(None)
}

fn from_digits(image: &Poly, var: Var, base: &BigInt) -> Poly {
    let mut terms = Vec::new();
    for (monomial, coefficient) in image.terms() {
        let (mut rest, mut power) = (coefficient.clone(), 0);
        while rest.abs().is_positive() {
            let digit = rest.mod_floor(base);
            let digit = if &digit * 2 > *base {
                digit - base
            } else {
                digit
            };
            rest = (rest - &digit) / base;
            terms.push((monomial.times(&Monomial::power(var, power)), digit));
            power += 1;
        }
    }
    Poly::from_terms(terms)
}
