//! A quadratic in one input, by change of variable.

use super::features::Law;
use super::term::{landmarks, range};
use crate::Distribution;
use crate::search::root_between;

/// `linear × u + quadratic × u²` in the input's reduced variable.
#[derive(Debug)]
pub(super) struct Single {
    input: Distribution,
    linear: f64,
    quadratic: f64,
    landmarks: Vec<f64>,
}

impl Single {
    /// The law, and the unit in which it is measured.
    pub fn new(input: Distribution, linear: f64, quadratic: f64) -> (Self, f64) {
        let [lower, upper] = [0.001, 0.999].map(|p| input.reduced_quantile([p, 1.0 - p]));
        let [least, most] = range(&[0.0, linear, quadratic], lower, upper);
        let unit = ((most - least) / 6.0).max(f64::MIN_POSITIVE);
        let (linear, quadratic) = (linear / unit, quadratic / unit);
        let landmarks = landmarks(&input, &[0.0, linear, quadratic]);
        (
            Self {
                input,
                linear,
                quadratic,
                landmarks,
            },
            unit,
        )
    }

    fn at(&self, u: f64) -> f64 {
        if self.quadratic == 0.0 {
            self.linear * u
        } else {
            u * (self.linear + self.quadratic * u)
        }
    }

    /// The two `u` that give `x`, in order, and the size of the slope there. A straight line has
    /// one of them at infinity.
    fn preimages(&self, x: f64) -> Option<([f64; 2], f64)> {
        let slope = (self.linear * self.linear + 4.0 * self.quadratic * x).sqrt();
        let half_sum = -0.5 * (self.linear + slope.copysign(self.linear));
        let (far, near) = (half_sum / self.quadratic, -x / half_sum);
        (slope > 0.0).then(|| ([far.min(near), far.max(near)], slope))
    }
}

impl Law for Single {
    fn density(&self, x: f64) -> f64 {
        let Some((roots, slope)) = self.preimages(x) else {
            return 0.0;
        };
        roots
            .iter()
            .map(|&u| self.input.reduced_density(u))
            .sum::<f64>()
            / slope
    }

    fn cdf(&self, x: f64) -> f64 {
        let opens_up = self.quadratic.is_sign_positive();
        let Some((roots, _)) = self.preimages(x) else {
            return f64::from(!opens_up);
        };
        let [lower, upper] = roots.map(|u| self.input.reduced_tails(u));
        if opens_up {
            upper[0] - lower[0]
        } else {
            lower[0] + upper[1]
        }
    }

    fn quantile(&self, probability: f64) -> f64 {
        let probability = probability.clamp(0.0, 1.0);
        let (lower, upper) = self.input.shape().support();
        let vertex = -0.5 * self.linear / self.quadratic;
        if !(lower < vertex && vertex < upper) {
            let rising = if vertex <= lower {
                self.quadratic.is_sign_positive()
            } else {
                self.quadratic.is_sign_negative()
            };
            let tails = if rising {
                [probability, 1.0 - probability]
            } else {
                [1.0 - probability, probability]
            };
            return self.at(self.input.reduced_quantile(tails));
        }
        let tail = 0.25 * probability.min(1.0 - probability);
        let [lower, upper] = [[tail, 1.0 - tail], [1.0 - tail, tail]]
            .map(|tails| self.input.reduced_quantile(tails));
        let [least, most] = range(&[0.0, self.linear, self.quadratic], lower, upper);
        match probability {
            0.0 => least,
            1.0 => most,
            _ => root_between(|x| self.cdf(x) - probability, least, most, 1e-18),
        }
    }

    fn spread(&self) -> f64 {
        1.0
    }

    fn landmarks(&self) -> &[f64] {
        &self.landmarks
    }

    fn blur(&self) -> f64 {
        0.0
    }
}
