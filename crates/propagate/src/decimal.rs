//! Decimals in budgets and tables, read to about 31 digits.

use super::limits;
use momex_numeric::DoubleDouble;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotDecimal {
    Malformed,
    OutOfRange,
}

impl NotDecimal {
    /// A sentence about the text that was refused.
    pub fn describe(self, text: &str) -> String {
        let (text, limit) = (super::wording::quoted(text), limits::EXPONENT);
        match self {
            Self::Malformed => format!("{text} is not a number"),
            Self::OutOfRange => {
                format!("{text} is beyond the limit of sizes, 1e-{limit} to 1e{limit}")
            }
        }
    }
}

/// A change of a result, as it was written.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Amount {
    pub number: DoubleDouble,
    pub percent: bool,
    /// Whether it was written with a `+` or a `-`.
    pub signed: bool,
}

impl Amount {
    /// Reads `-1.5e-3` or `4.4%`.
    pub fn parse(text: &str) -> Result<Self, NotDecimal> {
        let number = text.strip_suffix('%').map(str::trim_end);
        Ok(Self {
            number: parse(number.unwrap_or(text))?,
            percent: number.is_some(),
            signed: text.starts_with(['+', '-']),
        })
    }

    pub fn negated(self) -> Self {
        Self {
            number: -self.number,
            ..self
        }
    }

    /// The change itself. A percentage is of the signed nominal value.
    pub fn of(self, nominal: DoubleDouble) -> DoubleDouble {
        if self.percent {
            self.number / 100.0 * nominal
        } else {
            self.number
        }
    }
}

/// Reads an optional sign, digits with an optional point, and an optional exponent.
pub fn parse(text: &str) -> Result<DoubleDouble, NotDecimal> {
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
        return Ok(DoubleDouble::default());
    }
    let exponent = exponent.parse::<i32>().or(Err(NotDecimal::OutOfRange))?;
    let scale = i64::from(exponent) + dropped - fraction.len() as i64;
    if (scale + i64::from(digits.ilog10())).abs() > limits::EXPONENT.into() {
        return Err(NotDecimal::OutOfRange);
    }
    let leading = digits as f64;
    let rest = (digits as i128 - leading as i128) as f64;
    let value = times_power_of_ten(
        DoubleDouble::from(leading) + DoubleDouble::from(rest),
        scale as i32,
    );
    Ok(if text.starts_with('-') { -value } else { value })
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

/// The text with typographic signs, spaces and full-width characters made ASCII, and trimmed.
pub fn plain(text: &str) -> String {
    let ascii = |c: char| match c {
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe63}' => Some('-'),
        '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => None,
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(c as u32 - 0xfee0),
        c if c.is_whitespace() => Some(' '),
        c => Some(c),
    };
    text.chars()
        .filter_map(ascii)
        .collect::<String>()
        .trim()
        .to_owned()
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
        #![proptest_config(crate::seeded(256))]
        #[test]
        fn it_rounds_as_the_standard_library_does(text in r"[+-]?[0-9]{1,12}\.[0-9]{1,30}(e-?[0-9]{1,2})?") {
            let (ours, theirs) = (parse(&text).unwrap().value(), text.parse::<f64>().unwrap());
            prop_assert!((ours - theirs).abs() <= theirs.abs() * f64::EPSILON);
        }
    }
}
