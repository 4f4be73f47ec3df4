//! π, log 2, Euler's constant and the Bernoulli numbers, each computed once.

use crate::Ball;
use crate::rational::reduced;
use crate::work::uncounted;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};
use std::sync::OnceLock;

/// One value for each power of two of the precision, so that none depends on what was asked before.
struct Cache<T>([OnceLock<T>; 32]);

impl<T> Cache<T> {
    const fn new() -> Self {
        Self([const { OnceLock::new() }; 32])
    }

    /// `compute` is given a size that is at least the one asked for.
    fn get(&self, size: u64, compute: impl FnOnce(u64) -> T) -> &T {
        let size = size.next_power_of_two();
        self.0[size.ilog2() as usize].get_or_init(|| uncounted(|| compute(size)))
    }
}

impl Cache<Ball> {
    fn ball(&self, precision: u64, compute: fn(u64) -> Ball) -> Ball {
        let found = match precision <= Ball::FAST_PRECISION {
            true => self.get(1, |_| compute(192).with_precision(Ball::FAST_PRECISION)),
            false => self.get(precision, |bits| compute(bits + 64)),
        };
        found.with_precision(precision)
    }
}

/// atan(1/n) if `alternating`, and otherwise atanh(1/n), for n ≥ 2.
fn inverse_tangent(n: u64, alternating: bool, precision: u64) -> Ball {
    let mut power = Ball::integer(1, precision).over_integer(n);
    let mut sum = power.clone();
    for odd in (3..).step_by(2) {
        power = if alternating { power.negated() } else { power }.over_integer(n * n);
        if power.is_negligible_beside(&sum) {
            break;
        }
        sum = sum.plus(&power.over_integer(odd));
    }
    sum.widened(&power)
}

impl Ball {
    /// By Machin's formula.
    pub fn pi(precision: u64) -> Self {
        static CACHE: Cache<Ball> = Cache::new();
        CACHE.ball(precision, |bits| {
            inverse_tangent(5, true, bits)
                .times_two_to(4)
                .minus(&inverse_tangent(239, true, bits).times_two_to(2))
        })
    }

    pub(crate) fn ln_2(precision: u64) -> Self {
        static CACHE: Cache<Ball> = Cache::new();
        CACHE.ball(precision, |bits| {
            inverse_tangent(3, false, bits).times_two_to(1)
        })
    }

    /// log √(2π).
    pub(crate) fn ln_root_two_pi(precision: u64) -> Self {
        static CACHE: Cache<Ball> = Cache::new();
        CACHE.ball(precision, |bits| {
            Self::pi(bits)
                .times_two_to(1)
                .ln()
                .expect("2π is positive")
                .times_two_to(-1)
        })
    }

    pub fn euler_gamma(precision: u64) -> Option<Self> {
        Some(Self::integer(1, precision).polygamma(0)?.negated())
    }

    /// The Bernoulli number of index 2k, for k ≥ 1.
    pub(crate) fn bernoulli(k: u64, precision: u64) -> Self {
        static FAST: OnceLock<Vec<Ball>> = OnceLock::new();
        const KEPT: u64 = 64;
        if precision > Self::FAST_PRECISION || k > KEPT {
            return Self::rational(even_bernoulli(k), precision);
        }
        let fill = || {
            (1..=KEPT)
                .map(|k| Self::rational(even_bernoulli(k), Self::FAST_PRECISION))
                .collect()
        };
        FAST.get_or_init(|| uncounted(fill))[k as usize - 1].with_precision(precision)
    }
}

/// The Bernoulli number of index 2k, for k ≥ 1, from the tangent numbers (Brent and Harvey, 2011).
pub fn even_bernoulli(k: u64) -> &'static BigRational {
    static CACHE: Cache<Vec<BigRational>> = Cache::new();
    let numbers = CACHE.get(k.max(32), |count| {
        let count = count as usize;
        let mut tangent = vec![BigInt::zero(), BigInt::one()];
        (2..=count).for_each(|k| tangent.push(&tangent[k - 1] * (k - 1)));
        for k in 2..=count {
            for j in k..=count {
                tangent[j] = &tangent[j - 1] * (j - k) + &tangent[j] * (j - k + 2);
            }
        }
        let number = |k: usize| {
            let (four, size) = (BigInt::one() << (2 * k), &tangent[k] * (2 * k));
            reduced(if k % 2 == 1 { size } else { -size }, &four * (&four - 1))
        };
        (1..=count).map(number).collect()
    });
    &numbers[k as usize - 1]
}
