//! Doubles with an exponent that does not overflow in practice, so that `1000!` and `exp(-3200)`
//! are ordinary numbers.

use std::cmp::Ordering;
use std::f64::consts::LN_2;
use std::ops::{Add, Div, Mul, Neg, Sub};

/// `mantissa × 2^(512 × block)`. Numbers of everyday size share block 0, so they add as doubles do.
/// Each operation rounds to nearest, within one unit of the last place.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct WideFloat {
    /// From 2⁻²⁵⁶ up to 2²⁵⁶ in size, unless it is zero or not finite, when the block is 0.
    mantissa: f64,
    block: i64,
}

const BLOCK_BITS: i64 = 512;
const MAX_BLOCK: i64 = 1 << 42;

/// 2 to a power from −1022 to 1023.
pub(crate) const fn two_to(power: i64) -> f64 {
    f64::from_bits(((1023 + power) as u64) << 52)
}

impl WideFloat {
    pub const ZERO: Self = Self::plain(0.0);
    pub const ONE: Self = Self::plain(1.0);
    pub const INFINITY: Self = Self::plain(f64::INFINITY);
    /// Above any result that underflows to zero.
    pub(crate) const TINY: Self = Self {
        mantissa: 1.0,
        block: 1 - MAX_BLOCK,
    };
    /// Below any result that overflows to infinity.
    pub(crate) const HUGE: Self = Self {
        mantissa: 1.0,
        block: MAX_BLOCK - 1,
    };

    const fn plain(mantissa: f64) -> Self {
        Self { mantissa, block: 0 }
    }

    #[inline]
    fn new(mantissa: f64, block: i64) -> Self {
        let size = mantissa.abs();
        if size >= two_to(-256) && size < two_to(256) && block.abs() <= MAX_BLOCK {
            Self { mantissa, block }
        } else if size == 0.0 {
            Self::ZERO
        } else {
            Self::rescaled(mantissa, block)
        }
    }

    #[cold]
    fn rescaled(mut mantissa: f64, mut block: i64) -> Self {
        if !mantissa.is_finite() {
            return Self::plain(mantissa);
        }
        while mantissa.abs() >= two_to(256) {
            (mantissa, block) = (mantissa * two_to(-BLOCK_BITS), block + 1);
        }
        while mantissa.abs() < two_to(-256) {
            (mantissa, block) = (mantissa * two_to(BLOCK_BITS), block - 1);
        }
        match block {
            _ if block > MAX_BLOCK => Self::plain(f64::INFINITY.copysign(mantissa)),
            _ if block < -MAX_BLOCK => Self::ZERO,
            _ => Self { mantissa, block },
        }
    }

    pub fn times_two_to(self, power: i64) -> Self {
        let blocks = (power + BLOCK_BITS / 2).div_euclid(BLOCK_BITS);
        Self::new(
            self.mantissa * two_to(power - blocks * BLOCK_BITS),
            self.block + blocks,
        )
    }

    /// A fraction from 1/2 up to 1 in size, and the power of two that it is multiplied by.
    pub fn split(self) -> (f64, i64) {
        let (fraction, power) = libm::frexp(self.mantissa);
        (fraction, i64::from(power) + self.block * BLOCK_BITS)
    }

    /// The nearest double, which may be zero or infinite.
    #[inline]
    pub fn to_f64(self) -> f64 {
        match self.block {
            0 => self.mantissa,
            block => libm::scalbn(self.mantissa, (block.clamp(-4, 4) * BLOCK_BITS) as i32),
        }
    }

    /// Whether it is 0, or from about 10⁻⁷⁷ to 10⁷⁷ in size, or not finite.
    pub(crate) fn is_moderate(self) -> bool {
        self.block == 0
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    pub fn is_finite(self) -> bool {
        self.mantissa.is_finite()
    }

    pub fn is_nan(self) -> bool {
        self.mantissa.is_nan()
    }

    pub fn is_negative(self) -> bool {
        self.mantissa < 0.0
    }

    pub fn is_positive(self) -> bool {
        self.mantissa > 0.0
    }

    pub fn abs(self) -> Self {
        Self {
            mantissa: self.mantissa.abs(),
            ..self
        }
    }

    pub fn max(self, other: Self) -> Self {
        if other > self { other } else { self }
    }

    pub fn min(self, other: Self) -> Self {
        if other < self { other } else { self }
    }

    pub fn total_cmp(&self, other: &Self) -> Ordering {
        self.partial_cmp(other).unwrap_or(Ordering::Equal)
    }

    /// Multiplied by a factor near 1.
    #[inline]
    pub(crate) fn nudged(self, factor: f64) -> Self {
        Self::new(self.mantissa * factor, self.block)
    }

    pub fn sqrt(self) -> Self {
        let odd = self.block.rem_euclid(2);
        Self::new(
            (self.mantissa * two_to(odd * BLOCK_BITS)).sqrt(),
            self.block.div_euclid(2),
        )
    }

    /// Its relative error is below `2⁻⁵⁰ (1 + |x|)`.
    pub fn exp(self) -> Self {
        let x = self.to_f64();
        if x.abs() < 700.0 || x.is_nan() {
            return libm::exp(x).into();
        }
        let twos = (x / LN_2).round();
        if twos.abs() >= (MAX_BLOCK * BLOCK_BITS) as f64 {
            return if x > 0.0 { Self::INFINITY } else { Self::ZERO };
        }
        Self::from(libm::exp(x - twos * LN_2)).times_two_to(twos as i64)
    }

    /// The natural logarithm, which is within the range of doubles.
    pub fn ln(self) -> f64 {
        libm::log(self.mantissa) + (self.block * BLOCK_BITS) as f64 * LN_2
    }
}

impl From<f64> for WideFloat {
    #[inline]
    fn from(number: f64) -> Self {
        Self::new(number, 0)
    }
}

impl PartialOrd for WideFloat {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        let product = self.mantissa * other.mantissa;
        if self.block == other.block || !(product > 0.0 && product.is_finite()) {
            return self.mantissa.partial_cmp(&other.mantissa);
        }
        let order = self.block.cmp(&other.block);
        Some(if self.mantissa > 0.0 {
            order
        } else {
            order.reverse()
        })
    }
}

impl Neg for WideFloat {
    type Output = Self;

    fn neg(self) -> Self {
        Self {
            mantissa: -self.mantissa,
            ..self
        }
    }
}

impl Add for WideFloat {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        if self.block == other.block {
            return Self::new(self.mantissa + other.mantissa, self.block);
        }
        let (large, small) = if self.abs() > other.abs() || self.is_nan() {
            (self, other)
        } else {
            (other, self)
        };
        match large.block - small.block {
            1 => Self::new(
                large.mantissa + small.mantissa * two_to(-BLOCK_BITS),
                large.block,
            ),
            _ => large,
        }
    }
}

impl Sub for WideFloat {
    type Output = Self;

    #[inline]
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Mul for WideFloat {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(self.mantissa * other.mantissa, self.block + other.block)
    }
}

impl Div for WideFloat {
    type Output = Self;

    #[inline]
    fn div(self, other: Self) -> Self {
        Self::new(self.mantissa / other.mantissa, self.block - other.block)
    }
}

impl std::iter::Sum for WideFloat {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
