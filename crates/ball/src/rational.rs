//! Whole and rational numbers: what `num` lacks, or does slowly.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

pub fn ratio(numerator: i64, denominator: i64) -> BigRational {
    reduced(numerator.into(), denominator.into())
}

pub fn binomial(n: u32, k: u32) -> BigInt {
    (0..k.min(n - k)).fold(BigInt::one(), |product, i| product * (n - i) / (i + 1))
}

/// By Lehmer's method. `num`'s binary method takes a pass over the numbers for every bit.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    if let (Some(a), Some(b)) = (a.magnitude().to_u64(), b.magnitude().to_u64()) {
        return word_gcd(a, b).into();
    }
    if let (Some(mut a), Some(mut b)) = (a.magnitude().to_u128(), b.magnitude().to_u128()) {
        while b != 0 && (a | b) >> 64 != 0 {
            (a, b) = (b, a % b);
        }
        return if b == 0 {
            a.into()
        } else {
            word_gcd(a as u64, b as u64).into()
        };
    }
    let (mut a, mut b) = (a.abs(), b.abs());
    if a < b {
        std::mem::swap(&mut a, &mut b);
    }
    while b.bits() > 64 {
        let shift = a.bits() - 62;
        let leading = |n: &BigInt| (n >> shift).to_i64().unwrap_or(0);
        let (mut x, mut y) = (leading(&a), leading(&b));
        let (mut p, mut q, mut r, mut s) = (1i64, 0i64, 0i64, 1i64);
        while y + r != 0 && y + s != 0 && (x + p) / (y + r) == (x + q) / (y + s) {
            let quotient = (x + p) / (y + r);
            (p, q, r, s) = (r, s, p - quotient * r, q - quotient * s);
            (x, y) = (y, x - quotient * y);
        }
        (a, b) = if q == 0 {
            (b.clone(), a % b)
        } else {
            (&a * p + &b * q, &a * r + &b * s)
        };
    }
    if b.is_zero() { a } else { gcd(&(a % &b), &b) }
}

/// One step of Euclid's first, since the binary method is slow on numbers of unlike size.
fn word_gcd(a: u64, b: u64) -> u64 {
    let (small, large) = (a.min(b), a.max(b));
    large
        .checked_rem(small)
        .map_or(large, |rest| small.gcd(&rest))
}

pub fn lcm(a: &BigInt, b: &BigInt) -> BigInt {
    if b.is_one() || a == b {
        a.clone()
    } else {
        a / gcd(a, b) * b
    }
}

/// The greatest rational number of which both are whole multiples.
pub fn common_measure(a: &BigRational, b: &BigRational) -> BigRational {
    BigRational::new(gcd(a.numer(), b.numer()), lcm(a.denom(), b.denom()))
}

pub fn reduced(numerator: BigInt, denominator: BigInt) -> BigRational {
    if denominator.is_one() {
        return BigRational::from_integer(numerator);
    }
    if let (Some(top), Some(bottom @ 1..)) = (numerator.to_i64(), denominator.to_i64()) {
        let (top, bottom) = cancelled(top, bottom);
        return BigRational::new_raw(top.into(), bottom.into());
    }
    let common = gcd(&numerator, &denominator) * denominator.signum();
    BigRational::new_raw(numerator / &common, denominator / common)
}

/// Faster than `*`, which reduces the whole product.
pub fn times(a: &BigRational, b: &BigRational) -> BigRational {
    if a.is_integer() && b.is_integer() {
        return BigRational::from_integer(a.numer() * b.numer());
    }
    if let (Some(a), Some(b)) = (in_words(a), in_words(b)) {
        let (across, back) = (cancelled(a.0, b.1), cancelled(b.0, a.1));
        return BigRational::new_raw(
            BigInt::from(across.0) * back.0,
            BigInt::from(across.1) * back.1,
        );
    }
    let (across, back) = (gcd(a.numer(), b.denom()), gcd(b.numer(), a.denom()));
    BigRational::new_raw(
        a.numer() / &across * (b.numer() / &back),
        a.denom() / back * (b.denom() / across),
    )
}

/// `bottom` is positive.
fn cancelled(top: i64, bottom: i64) -> (i64, i64) {
    let common = word_gcd(top.unsigned_abs(), bottom as u64) as i64;
    (top / common, bottom / common)
}

/// The numerator and the denominator, if both are short.
fn in_words(number: &BigRational) -> Option<(i64, i64)> {
    let bottom = number.denom().to_i64().filter(|&bottom| bottom > 0)?;
    Some((number.numer().to_i64()?, bottom))
}

#[inline]
pub fn bits(number: &BigRational) -> u64 {
    number.numer().bits().max(number.denom().bits())
}

/// A positive number as powers of small primes, and of one rest that may be composite.
pub fn small_factors(number: &BigInt) -> Vec<(BigInt, i64)> {
    let twos = number.trailing_zeros().unwrap_or(0);
    let mut rest = number >> twos;
    let mut factors = vec![(BigInt::from(2), twos as i64)];
    for prime in (3u32..1000).step_by(2) {
        if rest.to_u32().is_some_and(|small| small < prime * prime) {
            break;
        }
        let mut power = 0;
        while (&rest % prime).is_zero() {
            rest /= prime;
            power += 1;
        }
        factors.push((prime.into(), power));
    }
    let mut power = 1;
    for degree in [2, 3, 5] {
        while !rest.is_one() && rest.nth_root(degree).pow(degree) == rest {
            rest = rest.nth_root(degree);
            power *= i64::from(degree);
        }
    }
    factors.push((rest, power));
    factors.retain(|(base, power)| *power != 0 && !base.is_one());
    factors
}

/// The fraction of least denominator strictly between two others.
pub fn simplest_between(low: &BigRational, high: &BigRational) -> BigRational {
    if !high.is_positive() {
        return -simplest_between(&-high, &-low);
    }
    if low.is_negative() {
        return BigRational::zero();
    }
    let (mut low, mut high) = (low.clone(), high.clone());
    let mut quotients = Vec::new();
    let last = loop {
        let whole = low.floor();
        let next = &whole + BigInt::one();
        if next < high {
            break next;
        }
        if low == whole {
            break &whole + ((high - &whole).recip().floor() + BigInt::one()).recip();
        }
        (low, high) = ((high - &whole).recip(), (low - &whole).recip());
        quotients.push(whole);
    };
    quotients
        .into_iter()
        .rev()
        .fold(last, |tail, whole| whole + tail.recip())
}

/// Against `num`'s own, on either side of each size at which the route changes.
#[test]
fn the_quick_routes_agree_with_num() {
    let sized =
        [0u32, 1, 31, 62, 63, 64, 65, 126, 127, 128, 129, 300].map(|bits| BigInt::one() << bits);
    let near = |power: &BigInt| [power - 1, power.clone(), power * 3 + 6, -power];
    let numbers = Vec::from_iter(sized.iter().flat_map(near));
    let parts = |number: BigRational| number.into_raw();
    for a in &numbers {
        for b in &numbers {
            assert_eq!(gcd(a, b), a.gcd(b));
            if b.is_zero() {
                continue;
            }
            let fraction = BigRational::new(a.clone(), b.clone());
            assert_eq!(
                parts(reduced(a.clone(), b.clone())),
                parts(fraction.clone())
            );
            for other in [
                ratio(0, 1),
                ratio(-14, 3),
                ratio(i64::MIN, 7),
                ratio(6, i64::MAX),
            ] {
                assert_eq!(parts(times(&fraction, &other)), parts(&fraction * &other));
            }
        }
    }
}
