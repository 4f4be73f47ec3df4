//! Decimals, read exactly.

use crate::diagnostic::fault;
use crate::limits::{MAX_DIGITS, MAX_EXPONENT};
use crate::{Fallible, Span};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Zero;

const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";

pub(super) fn is_superscript(c: char) -> bool {
    !c.is_ascii() && SUPERSCRIPTS.contains(c)
}

/// `⁻¹²` as `-12`.
pub fn superscript_digits(text: &str) -> String {
    let plain = |c| {
        SUPERSCRIPTS
            .chars()
            .zip("0123456789+-".chars())
            .find(|pair| pair.0 == c)
    };
    text.chars().filter_map(plain).map(|pair| pair.1).collect()
}

/// The length of the number that `text` begins with.
pub(super) fn number_length(text: &str) -> usize {
    let bytes = text.as_bytes();
    let digits = |mut at: usize| {
        while let [b'0'..=b'9', ..] | [b'_', b'0'..=b'9', ..] = bytes[at..] {
            at += 1;
        }
        at
    };
    let mut end = digits(0);
    if bytes.get(end) == Some(&b'.') && bytes.get(end + 1) != Some(&b'.') {
        end = digits(end + 1);
    }
    if let Some(exponent) = text[end..].strip_prefix(['e', 'E']) {
        let unsigned = exponent
            .strip_prefix(['+', '-', '−', '–'])
            .unwrap_or(exponent);
        if unsigned.starts_with(|c: char| c.is_ascii_digit()) {
            end = digits(text.len() - unsigned.len());
        }
    }
    end
}

/// A number as written, within the limits: its digits times ten to its exponent.
pub(crate) struct Decimal {
    digits: String,
    exponent: i64,
}

impl Decimal {
    pub fn read(text: &str, span: Span) -> Fallible<Self> {
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let digits_of = |text: &str| {
            text.chars()
                .filter(char::is_ascii_digit)
                .collect::<String>()
        };
        let digits = digits_of(mantissa);
        if digits.len() > MAX_DIGITS {
            let message = format!("this number is over the limit of {MAX_DIGITS} digits");
            return fault(span, message, "round it");
        }
        let Ok(size @ ..=MAX_EXPONENT) = digits_of(exponent).parse::<i64>() else {
            let message = format!("this exponent is over the limit of ±{MAX_EXPONENT}");
            return fault(
                span,
                message,
                "choose units in which the number is nearer to 1",
            );
        };
        let sign = if exponent.starts_with(['-', '−', '–']) {
            -1
        } else {
            1
        };
        let fraction = mantissa.split_once('.').map_or("", |parts| parts.1);
        let exponent = sign * size - fraction.bytes().filter(u8::is_ascii_digit).count() as i64;
        Ok(Self { digits, exponent })
    }

    /// How many digits it has when written out in full.
    pub fn length(&self) -> u64 {
        self.digits.len() as u64 + self.exponent.unsigned_abs()
    }

    /// What its last digit is worth.
    pub fn unit(&self) -> BigRational {
        scaled(1.into(), self.exponent)
    }

    pub fn value(&self) -> BigRational {
        let places = u32::try_from(-self.exponent).ok();
        let denominator = places.and_then(|places| 10u64.checked_pow(places));
        if let (Ok(numerator), Some(denominator)) = (self.digits.parse::<u64>(), denominator) {
            let common = numerator.gcd(&denominator);
            return BigRational::new_raw(
                (numerator / common).into(),
                (denominator / common).into(),
            );
        }
        scaled(self.digits.parse().unwrap_or_default(), self.exponent)
    }
}

/// `whole` times a power of ten. Only twos and fives can cancel, so no GCD is needed.
fn scaled(mut whole: BigInt, exponent: i64) -> BigRational {
    let size = exponent.unsigned_abs() as u32;
    if exponent >= 0 || whole.is_zero() {
        return (whole * BigInt::from(10).pow(size)).into();
    }
    let cancelled = whole.trailing_zeros().unwrap_or(0).min(size.into());
    whole >>= cancelled;
    let mut fives = size;
    while fives > 0 && (&whole % 5u32).is_zero() {
        whole /= 5u32;
        fives -= 1;
    }
    BigRational::new_raw(
        whole,
        BigInt::from(5).pow(fives) << (u64::from(size) - cancelled),
    )
}
