//! Ticks, and the offset and unit that keep their labels short.

use momex_number::format::{Rounding, fixed};

/// A power of ten, correctly rounded.
fn power_of_ten(exponent: i32) -> f64 {
    format!("1e{exponent}").parse().unwrap_or(1.0)
}

/// Round values within a range, at most eight of them, each with its label.
pub(super) fn ticks([lower, upper]: [f64; 2]) -> Vec<(f64, String)> {
    let least = (upper - lower) / 7.1;
    if !least.is_normal() {
        return Vec::new();
    }
    let exponent = least.log10().floor() as i32;
    let mut steps = [(1.0, exponent), (2.0, exponent), (5.0, exponent)].into_iter();
    let (multiple, exponent) = steps
        .find(|&(multiple, exponent)| multiple * power_of_ten(exponent) >= least)
        .unwrap_or((1.0, exponent + 1));
    let (step, decimals) = (
        multiple * power_of_ten(exponent),
        (-exponent).max(0) as usize,
    );
    let counts = (lower / step - 1e-9).ceil() as i64..=(upper / step + 1e-9).floor() as i64;
    let tick = |count: i64| {
        let value = count as f64 * step;
        (value, fixed(value, decimals))
    };
    counts.take(8).map(tick).collect()
}

/// Plots `(y − offset)/10^exponent` in place of `y`.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    offset: f64,
    /// A span to which the offset is round.
    span: f64,
    exponent: i32,
}

impl Frame {
    pub fn new([lower, upper]: [f64; 2]) -> Self {
        let (span, middle) = (upper - lower, lower.midpoint(upper));
        let round = Rounding::new(middle, span, 1)
            .write(middle)
            .parse()
            .unwrap_or(middle);
        let offset = if middle.abs() > 100.0 * span {
            round
        } else {
            0.0
        };
        let reach = (lower - offset).abs().max((upper - offset).abs());
        let plain = span >= 0.02 && reach < 1e4;
        Self {
            offset,
            span,
            exponent: if plain {
                0
            } else {
                span.log10().floor() as i32
            },
        }
    }

    pub fn unit(self) -> f64 {
        power_of_ten(self.exponent)
    }

    pub fn place(self, y: f64) -> f64 {
        (y - self.offset) / self.unit()
    }

    pub fn label(self, name: &str) -> String {
        let size = Rounding::new(self.offset, self.span, 1).write(self.offset.abs());
        let shifted = format!(
            "{name} {} {size}",
            if self.offset < 0.0 { "+" } else { "−" }
        );
        match (self.offset == 0.0, self.exponent) {
            (true, 0) => name.to_owned(),
            (false, 0) => shifted,
            (true, exponent) => format!("{name} / 1e{exponent}"),
            (false, exponent) => format!("({shifted}) / 1e{exponent}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ticks_are_round() {
        let labels = |range| Vec::from_iter(ticks(range).into_iter().map(|tick| tick.1)).join(" ");
        assert_eq!(labels([-0.25, 0.61]), "−0.2 0.0 0.2 0.4 0.6");
        assert_eq!(labels([0.0, 4000.0]), "0 1000 2000 3000 4000");
        assert_eq!(labels([1.0, 1.0]), "");
    }

    #[test]
    fn a_label_undoes_its_frame() {
        assert_eq!(Frame::new([0.1, 1.6]).label("Y"), "Y");
        assert_eq!(
            Frame::new([50000710.0, 50000970.0]).label("L"),
            "L − 5.00008e7"
        );
        let tiny = Frame::new([-6.62607017e-34, -6.62607013e-34]);
        assert_eq!(tiny.label("h"), "(h + 6.62607015e-34) / 1e-42");
        assert!((tiny.place(-6.62607013e-34) - 2.0).abs() < 1e-6);
    }
}
