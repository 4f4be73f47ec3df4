//! Doubles as text.
//!
//! | Function | 1234.5 | 0.1 | 1e-7 |
//! |---|---|---|---|
//! | [`shortest`] | `1234.5` | `0.1` | `1e-7` |
//! | [`at_most`], 3 digits | `1230` | `0.1` | `1e-7` |
//! | [`significant`], 3 digits | `1230` | `0.100` | `1.00e-7` |
//! | [`fixed`], 2 decimals | `1234.50` | `0.10` | `0.00` |
//! | [`in_full`] | `1234.5` | `0.1000000000000000055…` | `0.0000000999999999999999954…` |
//!
//! A number that has an uncertainty is rounded to it, by [`Rounding`] and [`plus_minus`].

mod uncertainty;

pub use uncertainty::{Rounding, concise, plus_minus, significant, siunitx};

/// The shortest decimal that reads back as the same double.
pub fn shortest(value: f64) -> String {
    if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

/// As [`shortest`], with a point or an exponent, so that no program takes it for an integer.
pub fn float_literal(value: f64) -> String {
    let text = shortest(value);
    let is_whole = value.is_finite() && !text.contains(['.', 'e']);
    if is_whole { text + ".0" } else { text }
}

/// The double nearest to the value's first so many significant digits.
pub fn round_to_digits(value: f64, digits: usize) -> f64 {
    let rounded = format!("{value:.*e}", digits.saturating_sub(1));
    rounded.parse().unwrap_or(value)
}

/// To at most so many significant digits: zeros at the end are left off.
pub fn at_most(value: f64, digits: usize) -> String {
    shortest(round_to_digits(value, digits))
}

/// To so many decimals, for a plot: with a typographic minus, and none before a zero.
pub fn fixed(value: f64, decimals: usize) -> String {
    let digits = format!("{:.decimals$}", value.abs());
    let shows = digits.contains(|digit| ('1'..='9').contains(&digit));
    if value < 0.0 && shows {
        format!("−{digits}")
    } else {
        digits
    }
}

/// A double's whole decimal, which is the same number whether it is read as a double or exactly.
pub fn in_full(value: f64) -> String {
    // No double has more places than this.
    let digits = format!("{value:.1074}");
    let digits = digits.trim_end_matches('0');
    if digits.ends_with('.') {
        format!("{digits}0")
    } else {
        digits.to_owned()
    }
}

/// A fraction in per cent, by moving its decimal point: 0.07 × 100 would be 7.000000000000001.
pub fn percent(fraction: f64) -> String {
    let scientific = format!("{fraction:e}");
    let moved = scientific.split_once('e').and_then(|(digits, exponent)| {
        let exponent = exponent.parse::<i32>().ok()? + 2;
        format!("{digits}e{exponent}").parse().ok()
    });
    shortest(moved.unwrap_or(fraction)) + "%"
}

/// A count with commas between its thousands.
pub fn grouped(count: u64) -> String {
    match count {
        0..1000 => count.to_string(),
        _ => format!("{},{:03}", grouped(count / 1000), count % 1000),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_form_is_as_documented() {
        let all = |write: fn(f64) -> String| [1234.5, -0.1, 1e-7, 3.0].map(write).join(" ");
        assert_eq!(all(shortest), "1234.5 -0.1 1e-7 3");
        assert_eq!(all(float_literal), "1234.5 -0.1 1e-7 3.0");
        assert_eq!(all(|x| at_most(x, 3)), "1230 -0.1 1e-7 3");
        assert_eq!(all(|x| fixed(-x, 2)), "−1234.50 0.10 0.00 −3.00");
        assert_eq!([0.07, 0.9545].map(percent), ["7%", "95.45%"]);
        assert_eq!(in_full(0.375), "0.375");
        assert_eq!(grouped(1_002_003), "1,002,003");
    }
}
