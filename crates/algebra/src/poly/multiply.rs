//! Products of polynomials. Where they fit, exponents are packed into one word and coefficients
//! are added up in machine integers.

use super::{Monomial, Poly, Var};
use crate::fault::{Fault, MAX_BITS, MAX_POWER, MAX_TERMS, Result, Work};
use num_bigint::BigInt;
use num_traits::{CheckedDiv, CheckedMul, One, ToPrimitive, Zero, checked_pow};
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Sums of products are too long to hold beyond this many words in all.
const MAX_WORDS: u64 = 30_000_000;

impl Poly {
    pub fn times(&self, other: &Poly, work: &mut Work) -> Result<Poly> {
        Self::sum_of_products(&[(self, other)], work)
    }

    /// By the binomial theorem, if there are two terms.
    pub fn binomial_power(&self, power: i64, work: &mut Work) -> Result<Option<Poly>> {
        let [(first, a), (second, b)] = &self.terms[..] else {
            return Ok(None);
        };
        if (self.degrees().iter()).any(|entry| power.saturating_mul(entry.1.into()) > MAX_POWER) {
            return Err(Fault::PowerTooHigh);
        }
        let n = power as u32;
        let bits = u64::from(n) * (a.magnitude() + b.magnitude() - 1u32).bits();
        if bits > MAX_BITS {
            return Err(Fault::TooManyDigits);
        }
        // The result is paid for, which bounds the memory.
        let each = 40 + (first.len() + second.len()) as u64 + bits / 16;
        work.spend(u64::from(n) * (each + bits * self.coefficient_bits() / 4096))?;
        let short =
            (a.to_i128().zip(b.to_i128())).and_then(|(a, b)| binomial_coefficients(&a, &b, n));
        let coefficients = short.or_else(|| binomial_coefficients(a, b, n));
        let monomials = (0..=n).map(|k| first.raised(n - k).times(&second.raised(k)));
        Ok(coefficients.map(|coefficients| Poly {
            terms: monomials.zip(coefficients).collect(),
        }))
    }

    pub fn sum_of_products(pairs: &[(&Poly, &Poly)], work: &mut Work) -> Result<Poly> {
        let size = Size::of(pairs)?;
        if let &[(a, b)] = pairs
            && a.len().min(b.len()) == 1
        {
            let (one, many) = if a.len() == 1 { (a, b) } else { (b, a) };
            work.spend(many.weight() + size.products * size.longest + size.big_products)?;
            return Ok(many.times_term(&one.terms[0].0, &one.terms[0].1));
        }
        work.spend(size.big_products)?;
        let terms = match Packing::of(&size.degrees) {
            Some(packing) => {
                work.spend(size.products)?;
                let mut terms = accumulate(pairs, &size, |m| packing.pack(m), |a, b| a + b)?;
                terms.sort_unstable_by_key(|term| std::cmp::Reverse(term.0));
                terms
                    .into_iter()
                    .map(|(key, coefficient)| (packing.unpack(key), coefficient))
                    .collect()
            }
            None => {
                work.spend(size.products.saturating_mul(8 + size.longest))?;
                let mut terms = accumulate(pairs, &size, Monomial::clone, Monomial::times)?;
                terms.sort_unstable_by(|a, b| b.0.cmp(&a.0));
                terms
            }
        };
        let product = Poly { terms };
        work.spend(3 * product.weight())?;
        Ok(product)
    }
}

/// Those of `(a x + b y)ⁿ`, unless they overflow.
fn binomial_coefficients<T>(a: &T, b: &T, n: u32) -> Option<Vec<BigInt>>
where
    T: Clone + One + CheckedMul + CheckedDiv + From<u32> + Into<BigInt>,
{
    let mut coefficient = checked_pow(a.clone(), n as usize)?;
    let mut coefficients = Vec::with_capacity(n as usize + 1);
    for k in 0..=n {
        let (above, below) = (
            b.checked_mul(&(n - k).into())?,
            a.checked_mul(&(k + 1).into())?,
        );
        let next = coefficient.checked_mul(&above)?.checked_div(&below)?;
        coefficients.push(std::mem::replace(&mut coefficient, next).into());
    }
    Some(coefficients)
}

/// Bounds on a sum of products, known before it is formed.
#[derive(Default)]
struct Size {
    degrees: Vec<(Var, u32)>,
    products: u64,
    /// The most variables in one term.
    longest: u64,
    bits: u64,
    /// The work on coefficients, if they are too large for machine integers.
    big_products: u64,
}

impl Size {
    fn of(pairs: &[(&Poly, &Poly)]) -> Result<Self> {
        let mut size = Self::default();
        let mut big_products = 0u64;
        for (a, b) in pairs {
            let product =
                Monomial::from_sorted(a.degrees()).times(&Monomial::from_sorted(b.degrees()));
            size.degrees.extend(product.iter());
            let products = (a.len() * b.len()) as u64;
            let (bits, other_bits) = (a.coefficient_bits(), b.coefficient_bits());
            let longest = |poly: &Poly| {
                poly.terms
                    .iter()
                    .map(|term| term.0.len() as u64)
                    .max()
                    .unwrap_or(0)
            };
            size.products += products;
            size.longest = size.longest.max(longest(a) + longest(b));
            size.bits = size.bits.max(bits + other_bits);
            big_products +=
                products.saturating_mul(5 + (bits + other_bits) / 256 + bits * other_bits / 32_768);
        }
        size.degrees
            .sort_unstable_by(|a, b| a.0.cmp(&b.0).then(b.1.cmp(&a.1)));
        size.degrees.dedup_by_key(|entry| entry.0);
        size.bits += u64::from(size.products.max(1).ilog2()) + 1;
        size.big_products = if size.bits > 126 { big_products } else { 0 };
        if size
            .degrees
            .iter()
            .any(|&(_, power)| i64::from(power) > MAX_POWER)
        {
            return Err(Fault::PowerTooHigh);
        }
        if size.bits > MAX_BITS {
            Err(Fault::TooManyDigits)
        } else {
            Ok(size)
        }
    }

    fn most_terms(&self) -> usize {
        MAX_TERMS.min((MAX_WORDS / (1 + self.longest + self.bits / 64)) as usize)
    }
}

fn accumulate<K: Hash + Eq>(
    pairs: &[(&Poly, &Poly)],
    size: &Size,
    key: impl Fn(&Monomial) -> K,
    join: impl Fn(&K, &K) -> K,
) -> Result<Vec<(K, BigInt)>> {
    if size.bits > 126 {
        return accumulate_as(
            pairs,
            size,
            key,
            join,
            |c| c,
            |sum: &mut BigInt, a, b| *sum += *a * *b,
        );
    }
    let small = |coefficient: &BigInt| coefficient.to_i128().unwrap_or(0);
    accumulate_as(pairs, size, key, join, small, |sum: &mut i128, a, b| {
        *sum += a * b
    })
}

fn accumulate_as<'a, K: Hash + Eq, C, S: Zero + Into<BigInt>>(
    pairs: &[(&'a Poly, &'a Poly)],
    size: &Size,
    key: impl Fn(&Monomial) -> K,
    join: impl Fn(&K, &K) -> K,
    convert: impl Fn(&'a BigInt) -> C,
    add_product: impl Fn(&mut S, &C, &C),
) -> Result<Vec<(K, BigInt)>> {
    let mut sums = FxHashMap::<K, S>::with_capacity_and_hasher(
        size.products.min(256) as usize,
        Default::default(),
    );
    for (a, b) in pairs {
        let others: Vec<_> = b.terms.iter().map(|(m, c)| (key(m), convert(c))).collect();
        for (monomial, coefficient) in &a.terms {
            let (monomial, coefficient) = (key(monomial), convert(coefficient));
            for (other, factor) in &others {
                add_product(
                    sums.entry(join(&monomial, other)).or_insert_with(S::zero),
                    &coefficient,
                    factor,
                );
            }
            if sums.len() > size.most_terms() {
                return Err(Fault::TooManyTerms);
            }
        }
    }
    Ok(sums
        .into_iter()
        .filter(|(_, sum)| !sum.is_zero())
        .map(|(key, sum)| (key, sum.into()))
        .collect())
}

/// Each variable's shift and width in a word, the first variable highest, so that words sort as
/// monomials do.
struct Packing(Vec<(Var, u32, u32)>);

impl Packing {
    fn of(degrees: &[(Var, u32)]) -> Option<Self> {
        // The fields fill the word from the bottom: the hash mixes bits upwards only.
        let mut shift: u32 = degrees.iter().map(|entry| entry.1.ilog2() + 1).sum();
        if shift > u128::BITS {
            return None;
        }
        let field = |&(var, degree): &(Var, u32)| {
            let width = degree.ilog2() + 1;
            shift -= width;
            (var, shift, width)
        };
        Some(Self(degrees.iter().map(field).collect()))
    }

    fn pack(&self, monomial: &Monomial) -> u128 {
        let shift = |var| self.0[self.0.partition_point(|field| field.0 < var)].1;
        monomial
            .iter()
            .map(|(var, power)| u128::from(power) << shift(var))
            .sum()
    }

    fn unpack(&self, word: u128) -> Monomial {
        Monomial::from_sorted(
            self.0
                .iter()
                .map(|&(var, shift, width)| (var, (word >> shift) as u32 & ((1 << width) - 1))),
        )
    }
}
