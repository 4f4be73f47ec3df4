//! Exact division of polynomials.

use super::{Monomial, Poly};
use crate::fault::{Result, Work};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Zero};
use std::collections::binary_heap::{BinaryHeap, PeekMut};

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
        // Johnson's method: each later term of the divisor walks down the quotient, and a heap merges
        // their products. One that has caught up with the quotient waits for its next term.
        let mut dividend = self.terms.iter().peekable();
        let mut products = BinaryHeap::<(Monomial, usize, usize)>::new();
        let mut waiting = Vec::from_iter(0..rest.len());
        let mut terms: Vec<(Monomial, BigInt)> = Vec::with_capacity(self.len());
        let step = divisor.weight();
        while let Some(monomial) = (dividend.peek().map(|term| &term.0))
            .max(products.peek().map(|product| &product.0))
            .cloned()
        {
            let own = dividend.next_if(|term| term.0 == monomial);
            let mut coefficient = own.map_or_else(BigInt::zero, |term| term.1.clone());
            while let Some(mut product) = products.peek_mut().filter(|top| top.0 == monomial) {
                let (_, theirs, ours) = *product;
                coefficient -= &rest[theirs].1 * &terms[ours].1;
                if let Some(next) = terms.get(ours + 1) {
                    *product = (next.0.times(&rest[theirs].0), theirs, ours + 1);
                } else {
                    PeekMut::pop(product);
                    waiting.push(theirs);
                }
            }
            if coefficient.is_zero() {
                continue;
            }
            work.spend(step * (2 + coefficient.bits() / 512))?;
            let (factor, left) = match lead_coefficient.is_one() {
                true => (coefficient, BigInt::zero()),
                false => coefficient.div_rem(lead_coefficient),
            };
            let monomial = monomial
                .over(lead)
                .filter(|m| left.is_zero() && m.divides(&room));
            let Some(monomial) = monomial else {
                return Ok(None);
            };
            for theirs in waiting.drain(..) {
                products.push((monomial.times(&rest[theirs].0), theirs, terms.len()));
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
            (theirs.0.divides(&ours.0) && divides(&ours.1, &theirs.1)).then_some(())?;
        }
        let at_one = |poly: &Poly| poly.terms.iter().map(|term| &term.1).sum::<BigInt>();
        divides(&at_one(self), &at_one(divisor)).then_some(())?;
        Monomial::from_sorted(self.degrees()).over(&Monomial::from_sorted(divisor.degrees()))
    }
}
