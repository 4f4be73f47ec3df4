//! Parameters for the commonest families, chosen by what each one means. A seed's points must not
//! change, as other projects keep them in their tests.

use super::draw::magnitude;
use momex_algebra::Random;

pub(super) const FAMILIES: [&str; 14] = [
    "normal",
    "uniform",
    "triangular",
    "trapezoidal",
    "curvilinear_trapezoid",
    "arcsine",
    "student_t",
    "exponential",
    "gamma",
    "chi_squared",
    "beta",
    "laplace",
    "lognormal",
    "split_normal",
];

/// The vectors take these in turn.
#[derive(Clone, Copy, PartialEq)]
enum Regime {
    /// Near 1, but never a convenient value.
    Ordinary,
    FarOffset,
    Lopsided,
    Tiny,
    Huge,
    NearlySymmetric,
    /// At or near an edge of the domain.
    Edge,
}

use Regime::*;

pub(super) struct Draw<'a> {
    random: &'a mut Random,
    regime: Regime,
    /// The power of two that lengths are near.
    size: i64,
    /// The first length and the first shape, for others to be nearly equal to.
    firsts: [Option<f64>; 2],
}

impl<'a> Draw<'a> {
    pub fn new(random: &'a mut Random, number: usize) -> Self {
        let regime = [
            Ordinary,
            FarOffset,
            Lopsided,
            Tiny,
            Huge,
            NearlySymmetric,
            Edge,
        ][number % 7];
        let size = match regime {
            Tiny => random.between(-32, -16),
            Huge => random.between(16, 32),
            _ => random.between(-3, 3),
        };
        Self {
            random,
            regime,
            size,
            firsts: [None; 2],
        }
    }

    /// Values for these parameters. Those that are points on the axis come in rising order.
    pub fn parameters(mut self, family: &str, names: &[&str]) -> Vec<f64> {
        let mut values: Vec<f64> = Vec::new();
        let mode_at_end = family == "triangular" && names[0] == "lower" && self.regime == Edge;
        let collapsed = mode_at_end.then(|| self.random.between(1, 2) as usize);
        for (place, &name) in names.iter().enumerate() {
            let before = values.last().copied().unwrap_or_default();
            values.push(match name {
                _ if collapsed == Some(place) => before,
                "mode" | "top_lower" | "top_upper" | "upper" if place > 0 => {
                    (before + self.length()).max(before.next_up())
                }
                "mean" if family == "exponential" => self.length(),
                "lower" | "mode" | "centre" | "mean" | "location" => self.location(),
                "inexactness" => before * self.fraction(),
                "dof" if family == "student_t" => self.degrees_of_freedom(names.contains(&"sd")),
                "dof" | "shape" | "alpha" | "beta" => self.shape(),
                "log_mean" => self.sign() * self.between(-3, 4),
                "log_sd" => self.log_sd(),
                _ => self.length(),
            });
        }
        values
    }

    fn between(&mut self, low: i64, high: i64) -> f64 {
        magnitude(self.random, low, high)
    }

    fn sign(&mut self) -> f64 {
        [1.0, -1.0][self.random.below(2) as usize]
    }

    fn location(&mut self) -> f64 {
        let (low, high) = if self.regime == FarOffset {
            (16, 40)
        } else {
            (-2, 2)
        };
        self.sign() * self.between(self.size + low, self.size + high)
    }

    fn length(&mut self) -> f64 {
        let spread = if self.regime == Lopsided { 16 } else { 1 };
        let length = self.between(self.size - spread, self.size + spread);
        self.near_first(0, length)
    }

    fn shape(&mut self) -> f64 {
        let shape = match self.regime {
            Tiny => self.between(-24, -4),
            Huge => self.between(10, 30),
            Lopsided => self.between(-12, 20),
            Edge => 1.0 + self.sign() * self.between(-24, -8),
            _ => self.between(-2, 5),
        };
        self.near_first(1, shape)
    }

    fn near_first(&mut self, kind: usize, drawn: f64) -> f64 {
        match self.firsts[kind] {
            Some(first) if self.regime == NearlySymmetric => first + first * self.between(-28, -12),
            _ => *self.firsts[kind].insert(drawn),
        }
    }

    fn fraction(&mut self) -> f64 {
        match self.regime {
            Lopsided => self.between(-24, -8),
            Edge => 1.0 - self.between(-24, -8),
            _ => self.between(-4, -1),
        }
    }

    /// The edges are where each moment comes into being.
    fn degrees_of_freedom(&mut self, needs_variance: bool) -> f64 {
        let least = if needs_variance { 2 } else { 0 };
        match self.regime {
            Edge => self.random.between(least.max(1), 4) as f64 + self.between(-24, -4),
            Lopsided => self.random.between(least + 1, 5) as f64,
            Huge => self.between(10, 30),
            _ => least as f64 + self.between(-1, 5),
        }
    }

    /// Below 8, so that the kurtosis is within the range of a double.
    fn log_sd(&mut self) -> f64 {
        match self.regime {
            Tiny | Edge => self.between(-24, -6),
            Huge => self.between(1, 2),
            _ => self.between(-4, 0),
        }
    }
}
