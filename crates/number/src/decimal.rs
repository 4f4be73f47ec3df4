//! Decimals, read to about 31 digits.

use crate::DoubleDouble;

/// A number is 0, or lies between 10 to the power of ± this.
pub const LARGEST_EXPONENT: i32 = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotDecimal {
    Malformed,
    OutOfRange,
}

/// Reads an optional sign, digits with an optional point, and an optional exponent.
pub fn parse(text: &str) -> Result<DoubleDouble, NotDecimal> {
    parse_with_place(text).map(|(value, _)| value)
}

/// Also gives the power of ten of the last digit that is written.
pub fn parse_with_place(text: &str) -> Result<(DoubleDouble, i16), NotDecimal> {
    let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
    let (mantissa, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let power = exponent.strip_prefix(['+', '-']).unwrap_or(exponent);
    let mut all_digits = whole.bytes().chain(fraction.bytes()).chain(power.bytes());
    if whole.len() + fraction.len() == 0
        || power.is_empty()
        || !all_digits.all(|b| b.is_ascii_digit())
    {
        return Err(NotDecimal::Malformed);
    }
    let (mut digits, mut dropped) = (0u128, 0);
    for digit in whole.bytes().chain(fraction.bytes()) {
        if digits < 10u128.pow(33) {
            digits = 10 * digits + u128::from(digit - b'0');
        } else {
            dropped += 1;
        }
    }
    if digits == 0 {
        return Ok((DoubleDouble::default(), 0));
    }
    let exponent = exponent.parse::<i32>().or(Err(NotDecimal::OutOfRange))?;
    let scale = i64::from(exponent) + dropped - fraction.len() as i64;
    if (scale + i64::from(digits.ilog10())).abs() > LARGEST_EXPONENT.into() {
        return Err(NotDecimal::OutOfRange);
    }
    let leading = digits as f64;
    let rest = (digits as i128 - leading as i128) as f64;
    let value = times_power_of_ten(
        DoubleDouble::from(leading) + DoubleDouble::from(rest),
        scale as i32,
    );
    Ok((
        if text.starts_with('-') { -value } else { value },
        scale as i16,
    ))
}

fn times_power_of_ten(mut value: DoubleDouble, mut exponent: i32) -> DoubleDouble {
    // Doubles hold the powers of ten exactly up to the 22nd.
    while exponent != 0 {
        let step = exponent.clamp(-22, 22);
        let power = DoubleDouble::from(10u128.pow(step.unsigned_abs()) as f64);
        value = if step > 0 {
            value * power
        } else {
            value / power
        };
        exponent -= step;
    }
    value
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    #[test]
    fn a_small_difference_of_large_decimals_survives() {
        let difference = parse("429228004229873.0004").unwrap() - parse("429228004229873").unwrap();
        assert!((difference.value() / 4e-4 - 1.0).abs() < 1e-12);
    }

    #[test]
    fn other_text_is_refused() {
        for text in [
            "", ".", "-", "1e", "e5", "1.2.3", "--1", "nan", "inf", "0x10", "1e+-2",
        ] {
            assert_eq!(parse(text), Err(NotDecimal::Malformed), "{text}");
        }
        for text in ["1e999999999", "1e99999999999999", "1e-400"] {
            assert_eq!(parse(text), Err(NotDecimal::OutOfRange), "{text}");
        }
    }

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: proptest::test_runner::RngSeed::Fixed(2000), failure_persistence: None, ..ProptestConfig::default() })]
        #[test]
        fn it_rounds_as_the_standard_library_does(text in r"[+-]?[0-9]{1,12}\.[0-9]{1,30}(e-?[0-9]{1,2})?") {
            let (ours, theirs) = (parse(&text).unwrap().value(), text.parse::<f64>().unwrap());
            prop_assert!((ours - theirs).abs() <= theirs.abs() * f64::EPSILON);
        }
    }
}
