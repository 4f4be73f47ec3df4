//! The sign of a polynomial whose variables are each either free or not negative.

use super::Sign;
use crate::fault::{Result, Work};
use crate::poly::{Poly, RealRoots, Var};
use num_traits::{Signed, Zero};
use rustc_hash::FxHashSet;

type Variables = FxHashSet<Var>;

/// Only so many variables are tried for completing a square, each of which branches.
const MAX_SQUARE_VARIABLES: usize = 8;

pub(super) fn evident_sign(
    poly: &Poly,
    nonnegative: &Variables,
    work: &mut Work,
) -> Result<Option<Sign>> {
    work.spend(100 + 2 * poly.weight())?;
    if let Some(sign) = termwise(poly, nonnegative) {
        return Ok(Some(sign));
    }
    let (content, monomial, rest) = poly.clone().into_parts();
    let Some(mut sign) = termwise(&Poly::term(monomial, content), nonnegative) else {
        return Ok(None);
    };
    for (factor, _) in rest
        .factors(work)?
        .into_iter()
        .filter(|entry| entry.1 % 2 == 1)
    {
        let Some(own) = sign_of_factor(&factor, nonnegative, work)? else {
            return Ok(None);
        };
        sign = sign.times(own);
    }
    Ok(Some(sign))
}

fn termwise(poly: &Poly, nonnegative: &Variables) -> Option<Sign> {
    let negative = poly.leads_negative();
    let agrees = poly.terms().iter().all(|(monomial, coefficient)| {
        coefficient.is_negative() == negative
            && monomial
                .iter()
                .all(|(var, power)| power % 2 == 0 || nonnegative.contains(&var))
    });
    agrees.then_some(Sign::negative_if(negative))
}

/// The factor leads positive, so the only sign that it can keep is that one.
fn sign_of_factor(poly: &Poly, nonnegative: &Variables, work: &mut Work) -> Result<Option<Sign>> {
    if let Some(sign) = termwise(poly, nonnegative) {
        return Ok(Some(sign));
    }
    let degrees = poly.degrees();
    if degrees
        .iter()
        .any(|(var, degree)| degree % 2 == 1 && !nonnegative.contains(var))
    {
        return Ok(None);
    }
    let total = poly.total_degree();
    let homogeneous = poly.terms().iter().all(|term| term.0.degree() == total);
    let holds = match degrees[..] {
        [(var, _)] => nowhere_negative(poly, var, nonnegative.contains(&var), work)?,
        // The other variable scales out, but if it can be negative the ratio can be too.
        [(var, _), (other, _)]
            if homogeneous && (total.is_multiple_of(2) || nonnegative.contains(&other)) =>
        {
            nowhere_negative(
                poly,
                var,
                nonnegative.contains(&var) && nonnegative.contains(&other),
                work,
            )?
        }
        _ => {
            degrees.len() <= MAX_SQUARE_VARIABLES
                && completes_square(poly, &degrees, nonnegative, work)?
        }
    };
    Ok(holds.then_some(Sign::NonNegative))
}

/// As a polynomial in `var` with any other variable at 1.
fn nowhere_negative(poly: &Poly, var: Var, from_zero: bool, work: &mut Work) -> Result<bool> {
    let mut coefficients = poly.dense(var)?;
    if from_zero {
        coefficients = coefficients
            .into_iter()
            .flat_map(|coefficient| [coefficient, Zero::zero()])
            .collect();
    }
    let roots = RealRoots::new(&coefficients, work)?;
    Ok(roots
        .separators(work)?
        .iter()
        .all(|x| roots.sign_at(x) != num_bigint::Sign::Minus))
}

/// `Ax² + Bx + C` is nowhere negative if A, C and `4AC − B²` are not, or, for x ≥ 0, if A, B and C are not.
fn completes_square(
    poly: &Poly,
    degrees: &[(Var, u32)],
    nonnegative: &Variables,
    work: &mut Work,
) -> Result<bool> {
    let holds = |poly: &Poly, work: &mut Work| {
        Ok(evident_sign(poly, nonnegative, work)? == Some(Sign::NonNegative))
    };
    let mut candidates: Vec<_> = degrees.iter().filter(|entry| entry.1 <= 2).collect();
    candidates.sort_by_key(|entry| entry.1);
    for &(var, degree) in candidates {
        let [c, b, a] = poly.low_coefficients(var);
        if !holds(&a, work)? || !holds(&c, work)? {
            return Ok(false);
        }
        if nonnegative.contains(&var) && holds(&b, work)? {
            return Ok(true);
        }
        if degree == 1 {
            return Ok(false);
        }
        if holds(
            &a.times(&c, work)?
                .scaled(&4.into())
                .minus(b.times(&b, work)?),
            work,
        )? {
            return Ok(true);
        }
    }
    Ok(false)
}
