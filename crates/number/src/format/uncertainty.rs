//! Numbers rounded to their uncertainty.

/// The decimal digits of a double, as the shortest that read back: `digits × 10^place`.
struct Decimal {
    digits: u64,
    place: i32,
}

impl Decimal {
    fn of(value: f64) -> Self {
        let text = format!("{:e}", value.abs());
        let (mantissa, exponent) = text.split_once('e').unwrap_or(("0", "0"));
        let digits = mantissa.replace('.', "");
        let place = exponent.parse().unwrap_or(0) + 1 - digits.len() as i32;
        Self {
            digits: digits.parse().unwrap_or(0),
            place,
        }
    }

    /// The power of ten of the first digit.
    fn exponent(&self) -> i32 {
        self.place + self.digits.checked_ilog10().unwrap_or(0) as i32
    }

    /// Halves go away from zero.
    fn rounded(self, place: i32) -> Self {
        match u32::try_from(place - self.place).map(|dropped| 10u64.checked_pow(dropped)) {
            Ok(Some(unit)) => Self {
                digits: (self.digits + unit / 2) / unit,
                place,
            },
            Ok(None) => Self { digits: 0, place },
            Err(_) => self,
        }
    }
}

/// How to write the numbers of one output: down to which digit, and with which power of ten.
#[derive(Clone, Copy, Debug)]
pub struct Rounding {
    place: i32,
    exponent: i32,
    /// The power of ten of the output's first digit.
    size: i32,
}

impl Rounding {
    /// Keeps so many significant digits of `spread`. Without a spread, it keeps all of `value`.
    pub fn new(value: f64, spread: f64, digits: i32) -> Self {
        let place = if spread > 0.0 {
            let place = Decimal::of(spread).exponent() + 1 - digits;
            // 0.0996 becomes 0.10, not 0.100.
            Decimal::of(spread).rounded(place).exponent() + 1 - digits
        } else {
            Decimal::of(value).place
        };
        let exponent = Decimal::of(value.abs().max(spread))
            .rounded(place)
            .exponent();
        let is_plain = exponent >= -4
            && (place <= 0 || (place <= 3 && exponent < 7) || (spread == 0.0 && exponent < 10));
        Self {
            place,
            exponent: if is_plain { 0 } else { exponent },
            size: exponent,
        }
    }

    fn mantissa(self, value: f64) -> String {
        let decimal = Decimal::of(value).rounded(self.place);
        let decimals = (self.exponent - self.place).max(0) as usize;
        let zeros = if decimal.digits == 0 {
            0
        } else {
            decimal.place - self.place.min(self.exponent)
        };
        let digits = decimal.digits.to_string() + &"0".repeat(zeros as usize);
        let digits = format!("{digits:0>width$}", width = decimals + 1);
        let (whole, fraction) = digits.split_at(digits.len() - decimals);
        let sign = if value < 0.0 && decimal.digits > 0 {
            "-"
        } else {
            ""
        };
        format!(
            "{sign}{whole}{}{fraction}",
            if decimals > 0 { "." } else { "" }
        )
    }

    fn suffix(self) -> String {
        if self.exponent == 0 {
            String::new()
        } else {
            format!("e{}", self.exponent)
        }
    }

    /// Whether the last digit lies beyond those that a double has of the output.
    fn is_too_fine(self) -> bool {
        self.size - self.place > 17
    }

    /// A value of quite another size than the output gets a power of ten of its own.
    pub fn write(self, value: f64) -> String {
        let decimal = Decimal::of(value).rounded(self.place);
        let exponent = decimal.exponent();
        let has_zeros_to_spare = self.exponent != 0 || self.is_too_fine();
        let own = match decimal.digits {
            0 if has_zeros_to_spare => return "0".into(),
            0 => self,
            _ if exponent > self.size + 6 => Self::new(value, value.abs(), 4),
            _ if exponent - self.place > 17 => Self::new(value, 0.0, 1),
            _ if has_zeros_to_spare && exponent < self.exponent - 2 => Self { exponent, ..self },
            _ => self,
        };
        own.mantissa(value) + &own.suffix()
    }

    /// With a `+` before what is above zero.
    pub fn signed(self, value: f64) -> String {
        let shows = Decimal::of(value).rounded(self.place).digits > 0;
        format!(
            "{}{}",
            if value > 0.0 && shows { "+" } else { "" },
            self.write(value)
        )
    }
}

/// The mean and the sd each by itself, if they cannot be written to one last digit.
fn apart(mean: f64, sd: f64) -> Option<[String; 2]> {
    let rounding = Rounding::new(mean, sd, 2);
    (sd == 0.0 || rounding.is_too_fine()).then(|| [rounding.write(mean), significant(sd, 2)])
}

/// `0.93 ± 0.20`, or `(6.62607 ± 0.00012)e-34`.
pub fn plus_minus(mean: f64, sd: f64) -> String {
    let rounding = Rounding::new(mean, sd, 2);
    let pair = || format!("{} ± {}", rounding.mantissa(mean), rounding.mantissa(sd));
    match (apart(mean, sd), rounding.exponent) {
        (Some(both), _) => both.join(" ± "),
        (None, 0) => pair(),
        (None, _) => format!("({}){}", pair(), rounding.suffix()),
    }
}

/// `0.93(20)`, or `6.62607(12)e-34`: the bracket is in units of the last digit.
pub fn concise(mean: f64, sd: f64) -> Option<String> {
    let rounding = Rounding::new(mean, sd, 2);
    apart(mean, sd).is_none().then(|| {
        let digits = rounding.mantissa(sd).replace('.', "");
        let digits = digits.trim_start_matches('0');
        format!("{}({digits}){}", rounding.mantissa(mean), rounding.suffix())
    })
}

/// [`plus_minus`], for LaTeX.
pub fn siunitx(mean: f64, sd: f64) -> String {
    match apart(mean, sd) {
        Some([mean, sd]) => format!(r"\ensuremath{{\num{{{mean}}} \pm \num{{{sd}}}}}"),
        None => {
            let concise = concise(mean, sd).unwrap_or_default();
            format!(r"\num[separate-uncertainty]{{{concise}}}")
        }
    }
}

/// A number by itself, to so many significant digits.
pub fn significant(value: f64, digits: i32) -> String {
    Rounding::new(value, value.abs(), digits).write(value)
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::strategy::Strategy;

    #[test]
    fn results_keep_two_digits_of_their_uncertainty() {
        for (mean, sd, long, short) in [
            (0.9345, 0.2046, "0.93 ± 0.20", "0.93(20)"),
            (1.23456, 0.0996, "1.23 ± 0.10", "1.23(10)"),
            (9.996, 0.994, "10.00 ± 0.99", "10.00(99)"),
            (25.4, 3.46, "25.4 ± 3.5", "25.4(35)"),
            (-0.0004, 0.2, "0.00 ± 0.20", "0.00(20)"),
            (-2.675, 0.125, "-2.68 ± 0.13", "-2.68(13)"),
            (1176.45, 315.75, "1180 ± 320", "1180(320)"),
            (3.0, 141.4, "0 ± 140", "0(140)"),
            (50000838.0, 33.9, "50000838 ± 34", "50000838(34)"),
            (
                6.62607015e-34,
                8.1e-42,
                "(6.626070150 ± 0.000000081)e-34",
                "6.626070150(81)e-34",
            ),
            (0.0, 2.5e-9, "(0.0 ± 2.5)e-9", "0.0(25)e-9"),
            (1e100, 9.96e98, "(1.00 ± 0.10)e100", "1.00(10)e100"),
            (1.025, 0.0, "1.025 ± 0", ""),
            (1500.0, 0.0, "1500 ± 0", ""),
            (0.0, 0.0, "0 ± 0", ""),
            (1e-34, 0.0, "1e-34 ± 0", ""),
            (1.5e300, 3.0, "1.5e300 ± 3.0", ""),
            (2.5, 3e-40, "2.5 ± 3.0e-40", ""),
        ] {
            assert_eq!(plus_minus(mean, sd), long);
            assert_eq!(concise(mean, sd).unwrap_or_default(), short);
        }
    }

    #[test]
    fn values_far_from_the_output_have_their_own_exponent() {
        let planck = Rounding::new(6.62607e-34, 8.1e-42, 2);
        let written = [6.62607e-34, 8.1e-42, 0.0, 1.23456e20].map(|value| planck.write(value));
        assert_eq!(written, ["6.626070000e-34", "8.1e-42", "0", "1.235e20"]);
    }

    proptest::proptest! {
        #![proptest_config(proptest::test_runner::Config {
            cases: 5_000,
            rng_seed: proptest::test_runner::RngSeed::Fixed(1),
            failure_persistence: None,
            ..Default::default()
        })]

        #[test]
        fn what_is_written_reads_back_close(
            [mean, sd, other] in proptest::array::uniform3((-9.9..9.9, -300..300))
                .prop_map(|all| all.map(|(digits, power): (f64, i32)| digits * 10f64.powi(power)))
        ) {
            let (rounding, sd) = (Rounding::new(mean, sd.abs(), 2), sd.abs());
            let error = |value| (rounding.write(value).parse::<f64>().unwrap() - value).abs();
            assert!(error(mean) <= 0.06 * sd && error(sd) <= 0.06 * sd);
            assert!(rounding.write(other).len() < 40 && plus_minus(mean, sd).len() < 60);
            assert!(error(other) <= 0.06 * sd + 1e-3 * other.abs());
        }
    }

    #[test]
    fn lone_numbers_keep_their_significant_digits() {
        let written = [0.099996, -1234.5, 1.5e-20, 0.0].map(|value| significant(value, 3));
        assert_eq!(written, ["0.100", "-1230", "1.50e-20", "0"]);
    }
}
