//! From a characteristic function to a distribution function, by Fourier series.

use super::features::Law;
use crate::polynomial::evaluate;
use crate::search::root;
use realfft::RealFftPlanner;
use std::cell::RefCell;
use std::f64::consts::TAU;

pub(super) type Complex = realfft::num_complex::Complex<f64>;

thread_local! {
    static PLANNER: RefCell<RealFftPlanner<f64>> = RefCell::new(RealFftPlanner::new());
}

pub(super) fn forward(mut values: Vec<f64>) -> Vec<Complex> {
    let plan = PLANNER.with_borrow_mut(|planner| planner.plan_fft_forward(values.len()));
    let mut waves = plan.make_output_vec();
    plan.process(&mut values, &mut waves)
        .expect("the lengths are the plan's");
    waves
}

/// The real series with these coefficients from the first harmonic up, at `size` points.
fn inverse(size: usize, harmonics: impl Iterator<Item = Complex>) -> Vec<f64> {
    let plan = PLANNER.with_borrow_mut(|planner| planner.plan_fft_inverse(size));
    let (mut waves, mut values) = (plan.make_input_vec(), plan.make_output_vec());
    waves[1..size / 2]
        .iter_mut()
        .zip(harmonics)
        .for_each(|(wave, harmonic)| *wave = harmonic);
    plan.process(&mut waves, &mut values)
        .expect("the lengths are the plan's, and both ends are real");
    values
}

/// The stretch on which a sum is solved, and what is known of it beforehand.
#[derive(Clone, Debug)]
pub(super) struct Frame {
    pub start: f64,
    pub period: f64,
    pub support: [f64; 2],
    pub landmarks: Vec<f64>,
    pub heavy_tailed: bool,
}

/// The distribution function and its first two derivatives on a grid, per step of that grid.
#[derive(Debug)]
pub(super) struct Inverted {
    frame: Frame,
    step: f64,
    cdf: Vec<f64>,
    slope: Vec<f64>,
    curvature: Vec<f64>,
    blur: f64,
}

impl Inverted {
    /// A spectrum that has not died away must be `filtered`. The series then converges fast
    /// everywhere but within a few of the shortest wavelengths of a landmark.
    pub fn new(mut spectrum: Vec<Complex>, frame: &Frame, filtered: bool) -> Self {
        let count = spectrum.len();
        let size = (4 * count).max(512);
        for (k, value) in spectrum.iter_mut().enumerate() {
            let square = (k as f64 / count as f64) * (k as f64 / count as f64);
            let filter = if filtered {
                libm::exp(-36.0 * (square * square) * (square * square))
            } else {
                1.0
            };
            let (sin, cos) = libm::sincos(TAU * k as f64 * (frame.start / frame.period));
            *value = value.conj() * Complex::new(cos, sin) * (filter / size as f64);
        }
        let harmonics = || {
            spectrum
                .iter()
                .enumerate()
                .skip(1)
                .map(|(k, &c)| (c, Complex::new(0.0, TAU * k as f64 / size as f64)))
        };
        let mut cdf = inverse(size, harmonics().map(|(c, rate)| c / rate));
        let mut slope = inverse(size, harmonics().map(|(c, _)| c));
        let curvature = inverse(size, harmonics().map(|(c, rate)| c * rate));
        let offset = cdf[0];
        for (index, (below, slope)) in cdf.iter_mut().zip(&mut slope).enumerate() {
            *below += index as f64 / size as f64 - offset;
            *slope += 1.0 / size as f64;
        }
        let blur = if filtered {
            4.0 * frame.period / count as f64
        } else {
            0.0
        };
        Self {
            frame: frame.clone(),
            step: frame.period / size as f64,
            cdf,
            slope,
            curvature,
            blur,
        }
    }

    /// Whether `x` is within the blur of a hard edge or a spike.
    pub fn is_unresolved(&self, x: f64) -> bool {
        let near = |places: &[f64]| places.iter().any(|place| (place - x).abs() < self.blur);
        near(&self.frame.support) || (near(&self.frame.landmarks) && self.density(x) > 2.0)
    }

    /// The quintic that matches the grid at both ends of a step.
    fn quintic(&self, index: usize) -> [f64; 6] {
        let (value, slope, half) = (
            self.cdf[index],
            self.slope[index],
            0.5 * self.curvature[index],
        );
        let rise = self.cdf[index + 1] - value - slope - half;
        let turn = self.slope[index + 1] - slope - 2.0 * half;
        let bend = 0.5 * self.curvature[index + 1] - half;
        [
            value,
            slope,
            half,
            10.0 * rise - 4.0 * turn + bend,
            7.0 * turn - 15.0 * rise - 2.0 * bend,
            6.0 * rise - 3.0 * turn + bend,
        ]
    }

    /// The quintic that holds `x`, and the place of `x` in it.
    fn locate(&self, x: f64) -> Option<([f64; 6], f64)> {
        let position = (x - self.frame.start) / self.step;
        let inside = (0.0..(self.cdf.len() - 1) as f64).contains(&position);
        inside.then(|| {
            (
                self.quintic(position as usize),
                position - (position as usize) as f64,
            )
        })
    }
}

impl Law for Inverted {
    fn density(&self, x: f64) -> f64 {
        let Some(([_, a, b, c, d, e], place)) = self.locate(x) else {
            return 0.0;
        };
        evaluate(&[a, 2.0 * b, 3.0 * c, 4.0 * d, 5.0 * e], place) / self.step
    }

    fn cdf(&self, x: f64) -> f64 {
        match self.locate(x) {
            Some((quintic, place)) if self.frame.support[0] < x && x < self.frame.support[1] => {
                evaluate(&quintic, place)
            }
            _ => f64::from(x > 0.0),
        }
    }

    fn quantile(&self, probability: f64) -> f64 {
        let [lower, upper] = self.frame.support;
        if probability <= 0.0 || probability >= 1.0 {
            return if probability <= 0.0 { lower } else { upper };
        }
        let index = self
            .cdf
            .partition_point(|&below| below < probability)
            .clamp(1, self.cdf.len() - 1)
            - 1;
        let quintic = self.quintic(index);
        let end = |place: usize| (place as f64, self.cdf[index + place] - probability);
        let place = root(
            |x| evaluate(&quintic, x) - probability,
            end(0),
            end(1),
            1e-11,
        );
        (self.frame.start + self.step * (index as f64 + place)).clamp(lower, upper)
    }

    fn spread(&self) -> f64 {
        // A heavy tail can make the standard deviation far larger than the peak is wide.
        if self.frame.heavy_tailed {
            (self.quantile(0.9) - self.quantile(0.1)).min(1.0)
        } else {
            1.0
        }
    }

    fn landmarks(&self) -> &[f64] {
        &self.frame.landmarks
    }

    fn blur(&self) -> f64 {
        self.blur
    }
}
