//! The density of Appendix C of D'Agostini and Raso: every cumulant past the fourth is taken as zero.

use std::f64::consts::PI;

/// The step and the number of steps in σt. The integrand is even, smooth and below 10⁻¹⁷ at the end,
/// so the trapezoidal rule is exact to rounding within about 50σ of the mean.
const STEP: f64 = 0.05;
const STEPS: u32 = 180;

#[derive(Clone, Debug)]
pub struct FourCumulants {
    mean: f64,
    sd: f64,
    /// Whether the kurtosis was above 3, where the integral diverges, and was taken as 3.
    pub kurtosis_limited: bool,
    /// At each step: σt, the exponential factor, and the phase that the skewness adds.
    waves: Vec<(f64, f64, f64)>,
}

impl FourCumulants {
    pub fn new(mean: f64, sd: f64, skewness: f64, kurtosis: f64) -> Self {
        let excess = (kurtosis - 3.0).min(0.0);
        let wave = |step: u32| {
            let t = STEP * f64::from(step);
            (
                t,
                libm::exp(t * t * (t * t * excess / 24.0 - 0.5)),
                t * t * t * skewness / 6.0,
            )
        };
        Self {
            mean,
            sd,
            kurtosis_limited: kurtosis > 3.0,
            waves: (1..=STEPS).map(wave).collect(),
        }
    }

    /// The cosine integral, which can be negative.
    pub fn density(&self, y: f64) -> f64 {
        let z = (y - self.mean) / self.sd;
        let sum: f64 = self
            .waves
            .iter()
            .map(|&(t, size, phase)| size * libm::cos(t * z + phase))
            .sum();
        (0.5 + sum) * STEP / (PI * self.sd)
    }

    /// The integral of the density up to `y`.
    pub fn cdf(&self, y: f64) -> f64 {
        let z = (y - self.mean) / self.sd;
        let sum: f64 = self
            .waves
            .iter()
            .map(|&(t, size, phase)| size * libm::sin(t * z + phase) / t)
            .sum();
        0.5 + (0.5 * z + sum) * STEP / PI
    }

    /// The size of the integral over the places where the density is negative.
    pub fn negative_mass(&self) -> f64 {
        let below: Vec<f64> = (-600..=600)
            .map(|step| self.cdf(self.mean + self.sd * f64::from(step) / 40.0))
            .collect();
        below
            .windows(2)
            .map(|pair| (pair[0] - pair[1]).max(0.0))
            .sum()
    }

    /// The integral within 5σ of the mean, less 1. Over the whole line it is exactly 1.
    pub fn normalisation_error(&self) -> f64 {
        self.cdf(self.mean + 5.0 * self.sd) - self.cdf(self.mean - 5.0 * self.sd) - 1.0
    }
}
