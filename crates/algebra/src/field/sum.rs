//! Sums, which are where polynomials get multiplied out.

use super::Field;
use crate::fault::{Fault, MAX_BITS, Result};
use crate::poly::{Monomial, Poly};
use crate::value::{Value, collect_powers};
use momex_ball::rational::{bits, lcm, reduced};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;
use std::collections::BTreeMap;
use std::sync::Arc;

impl Field {
    pub fn add(&mut self, a: &Value, b: &Value) -> Result<Value> {
        self.sum([a, b])
    }

    pub fn sub(&mut self, a: &Value, b: &Value) -> Result<Value> {
        self.sum([a, &-b])
    }

    pub fn sum<'a>(&mut self, values: impl IntoIterator<Item = &'a Value>) -> Result<Value> {
        let values: Vec<&Value> = values
            .into_iter()
            .filter(|value| !value.is_zero())
            .collect();
        if values.len() < 2 {
            return Ok(values
                .first()
                .map_or_else(|| 0.into(), |&value| value.clone()));
        }
        let mut denominator = BigInt::one();
        for value in &values {
            self.work
                .spend_on_gcd(denominator.bits(), bits(&value.coefficient))?;
            denominator = lcm(&denominator, value.coefficient.denom());
            if denominator.bits() > MAX_BITS {
                return Err(Fault::TooManyDigits);
            }
        }
        if values.iter().all(|value| value.as_rational().is_some()) {
            self.work.spend(30 * values.len() as u64)?;
            let numerator: BigInt = values
                .iter()
                .map(|value| cleared(value, &denominator))
                .sum();
            if numerator.bits() + denominator.bits() <= MAX_BITS {
                self.work
                    .spend_on_gcd(numerator.bits(), denominator.bits())?;
                return Ok(reduced(numerator, denominator).into());
            }
        }
        let mut common = Value {
            coefficient: BigRational::new_raw(BigInt::one(), denominator),
            atoms: lowest_powers(values.iter().map(|value| &value.atoms[..])),
            factors: lowest_powers(values.iter().map(|value| &value.factors[..])),
        };
        let mut loose = Vec::new();
        let mut products = Vec::new();
        for value in values {
            self.work.spend(
                30 + 4 * (value.atoms.len() + common.atoms.len() + common.factors.len()) as u64,
            )?;
            let coefficient = cleared(value, common.coefficient.denom());
            let monomial = Monomial::from_sorted(
                above(&value.atoms, &common.atoms)
                    .into_iter()
                    .map(|(var, power)| (var, power as u32)),
            );
            let mut powers = Vec::new();
            for (factor, power) in above(&value.factors, &common.factors) {
                powers.push(self.expanded_power(&factor, power)?);
            }
            powers.sort_by_key(|poly| poly.len());
            match powers.pop() {
                None => loose.push((monomial, coefficient)),
                Some(largest) => {
                    let term = Poly::term(monomial, coefficient);
                    products.push((
                        powers
                            .iter()
                            .try_fold(term, |product, next| product.times(next, &mut self.work))?,
                        largest,
                    ));
                }
            }
        }
        let mut total = Poly::from_terms(loose);
        if !products.is_empty() {
            let pairs: Vec<_> = products
                .iter()
                .map(|(rest, largest)| (rest, &**largest))
                .collect();
            let expanded = Poly::sum_of_products(&pairs, &mut self.work)?;
            total = if total.is_zero() {
                expanded
            } else {
                Poly::sum([expanded, total])
            };
        }
        let mut total = self.value_of(total)?;
        self.cancel(&mut total, &mut common)?;
        self.mul(&common, &total)
    }

    /// Divides a fresh sum by such of the denominators as go into it.
    fn cancel(&mut self, total: &mut Value, common: &mut Value) -> Result<()> {
        let [(poly, 1)] = &mut total.factors[..] else {
            return Ok(());
        };
        for (denominator, power) in &mut common.factors {
            while *power < 0
                && let Some(quotient) = poly.divided(denominator, &mut self.work)?
            {
                *poly = Arc::new(quotient);
                *power += 1;
            }
        }
        total.factors.retain(|(poly, _)| !poly.is_constant());
        Ok(())
    }

    /// A polynomial as a value, with the relations between its atoms applied.
    pub(crate) fn value_of(&mut self, poly: Poly) -> Result<Value> {
        if poly.is_constant() {
            return Ok(poly
                .terms()
                .first()
                .map_or_else(|| 0.into(), |term| term.1.clone().into()));
        }
        self.work
            .spend_on_gcd(poly.coefficient_bits(), poly.coefficient_bits())?;
        let poly = self.reduced(poly)?;
        let (poly, exponentials) = self.unify_exponentials(poly)?;
        if poly.is_zero() {
            return Ok(0.into());
        }
        self.product(exponentials.iter().chain([&Value::unreduced(poly)]))
    }

    /// Lowers each root's powers below its degree, the latest root first.
    pub(crate) fn reduced(&mut self, mut poly: Poly) -> Result<Poly> {
        loop {
            let excess = poly.degrees().into_iter().rev().find_map(|(var, power)| {
                self.entry(var)
                    .relation
                    .as_ref()
                    .filter(|relation| relation.0 <= power)
                    .map(|relation| (var, relation.clone()))
            });
            let Some((var, (degree, radicand))) = excess else {
                return Ok(poly);
            };
            let radicand = Arc::new(self.numerator(&radicand)?);
            let mut parts = Vec::new();
            for (power, coefficient) in poly.coefficients(var) {
                let kept =
                    coefficient.times_term(&Monomial::power(var, power % degree), &BigInt::one());
                let carried = self.expanded_power(&radicand, (power / degree).into())?;
                parts.push(kept.times(&carried, &mut self.work)?);
            }
            poly = Poly::sum(parts);
        }
    }

    /// The product of the bases with positive powers and the coefficient's numerator, multiplied out.
    pub(crate) fn numerator(&mut self, value: &Value) -> Result<Poly> {
        let atoms = value
            .atoms
            .iter()
            .map(|&(var, power)| (var, power.max(0) as u32));
        let mut product = Poly::term(
            Monomial::from_sorted(atoms),
            value.coefficient.numer().clone(),
        );
        for (factor, power) in value.factors.iter().filter(|entry| entry.1 > 0) {
            let expanded = self.expanded_power(factor, *power)?;
            product = product.times(&expanded, &mut self.work)?;
        }
        Ok(product)
    }

    /// By repeated multiplication, which beats squaring for sparse polynomials and lets a series of
    /// moments reuse the lower powers.
    pub(crate) fn expanded_power(&mut self, poly: &Arc<Poly>, power: i64) -> Result<Arc<Poly>> {
        if power < 2 {
            return Ok(if power == 1 {
                poly.clone()
            } else {
                Arc::new(Poly::constant(1))
            });
        }
        if let Some(expanded) = poly.binomial_power(power, &mut self.work)? {
            return Ok(Arc::new(expanded));
        }
        let powers = self
            .powers
            .entry(poly.clone())
            .or_insert_with(|| vec![poly.clone()]);
        while (powers.len() as i64) < power {
            let next = powers[powers.len() - 1].times(poly, &mut self.work)?;
            // What is kept is paid for, which bounds the memory.
            self.work
                .spend(2 * next.weight() + next.len() as u64 * next.coefficient_bits() / 16)?;
            powers.push(Arc::new(next));
        }
        Ok(powers[power as usize - 1].clone())
    }
}

/// The value's coefficient, times a multiple of its denominator.
fn cleared(value: &Value, multiple: &BigInt) -> BigInt {
    value.coefficient.numer() * (multiple / value.coefficient.denom())
}

/// Each base at the lowest power that any list has it, a missing one counting as zero.
fn lowest_powers<'a, T: Ord + Clone + 'a>(
    lists: impl ExactSizeIterator<Item = &'a [(T, i64)]>,
) -> Vec<(T, i64)> {
    let count = lists.len();
    let mut lowest = BTreeMap::<&T, (i64, usize)>::new();
    for (base, power) in lists.flatten() {
        let entry = lowest.entry(base).or_insert((*power, 0));
        *entry = (entry.0.min(*power), entry.1 + 1);
    }
    let shared = lowest
        .into_iter()
        .filter(|&(_, (power, seen))| power < 0 || seen == count);
    shared
        .map(|(base, (power, _))| (base.clone(), power))
        .collect()
}

/// The powers that are left when `common` is taken out.
fn above<T: Ord + Clone>(powers: &[(T, i64)], common: &[(T, i64)]) -> Vec<(T, i64)> {
    let mut rest = powers.to_vec();
    if !common.is_empty() {
        rest.extend(common.iter().map(|(base, power)| (base.clone(), -power)));
        collect_powers(&mut rest);
    }
    rest
}
