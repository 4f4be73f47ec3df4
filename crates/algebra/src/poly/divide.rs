//! Exact division of polynomials.

use super::{Monomial, Poly};
use crate::fault::{Result, Work};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::Zero;
use std::collections::BTreeMap;

impl Poly {
    /// The quotient, if `divisor` leaves no remainder.
    pub fn divided(&self, divisor: &Poly, work: &mut Work) -> Result<Option<Poly>> {
        let Some(((lead, lead_coefficient), rest)) = divisor.terms.split_first() else {
            return Ok(None);
        };
        work.spend(self.len() as u64)?;
        let Some(room) = self.room_for(divisor) else {
            return Ok(self.is_zero().then(Poly::default));
        };
        work.spend(self.weight())?;
        let mut remainder: BTreeMap<Monomial, BigInt> = self.terms.iter().cloned().collect();
        let mut terms = Vec::new();
        let step = divisor.weight();
        while let Some((monomial, coefficient)) = remainder.pop_last() {
            if coefficient.is_zero() {
                continue;
            }
            work.spend(step * (2 + coefficient.bits() / 512))?;
            let (factor, left) = coefficient.div_rem(lead_coefficient);
            let monomial = monomial
                .over(lead)
                .filter(|m| left.is_zero() && room.over(m).is_some());
            let Some(monomial) = monomial else {
                return Ok(None);
            };
            for (other, other_coefficient) in rest {
                *remainder.entry(monomial.times(other)).or_default() -= other_coefficient * &factor;
            }
            terms.push((monomial, factor));
        }
        Ok(Some(Poly { terms }))
    }

    /// The quotient's degree in each variable, unless a quick test shows that there is no quotient.
    fn room_for(&self, divisor: &Poly) -> Option<Monomial> {
        let divides = |a: &BigInt, b: &BigInt| {
            if b.is_zero() {
                a.is_zero()
            } else {
                (a % b).is_zero()
            }
        };
        for (ours, theirs) in [
            (self.terms.first()?, divisor.terms.first()?),
            (self.terms.last()?, divisor.terms.last()?),
        ] {
            ours.0
                .over(&theirs.0)
                .filter(|_| divides(&ours.1, &theirs.1))?;
        }
        let at_one = |poly: &Poly| poly.terms.iter().map(|term| &term.1).sum::<BigInt>();
        let room =
            Monomial::from_sorted(self.degrees()).over(&Monomial::from_sorted(divisor.degrees()));
        room.filter(|_| divides(&at_one(self), &at_one(divisor)))
    }
}
