//! Quadratics `a Z + b Z²` in standard normals, whose characteristic function has a closed form:
//! exp(−a²t²/2(1 − 2ibt))/√(1 − 2ibt).

use super::extent::{Extent, SERIES};
use super::inversion::Complex;
use crate::simd::InstructionSet;
use std::f64::consts::TAU;

/// Less than 10⁻¹² of a normal's mass lies beyond this.
const REACH: f64 = 7.2;

/// The size of 2bt below which the series of the logarithm is used.
pub(super) const SERIES_LIMIT: f64 = 0.15;

pub(super) fn extent(a: f64, b: f64) -> Extent {
    let ends = [-REACH, REACH].map(|z| z * (a.abs() + b * z) - b);
    let vertex = -0.25 * a * (a / b) - b;
    let (mut likely, mut support) = (ends, [f64::NEG_INFINITY, f64::INFINITY]);
    if b != 0.0 {
        let side = usize::from(b < 0.0);
        support[side] = vertex;
        if a.abs() < 2.0 * REACH * b.abs() {
            likely[side] = vertex;
        }
    }
    Extent {
        mean: b,
        sd: libm::hypot(a, std::f64::consts::SQRT_2 * b),
        likely,
        support,
    }
}

/// Adds the Taylor coefficients of the centred term's cumulant function.
pub(super) fn add_series(a: f64, b: f64, series: &mut [f64; SERIES + 1]) {
    let mut power = 0.5;
    for (order, coefficient) in series.iter_mut().enumerate().skip(2) {
        *coefficient += power * (a * a + 4.0 * b * b * (1.0 / order as f64));
        power *= 2.0 * b;
    }
}

/// The product of the factors 1 − 2ibt and the sum of the exponents, at a batch of frequencies.
struct Batch {
    real: [f64; BATCH],
    imaginary: [f64; BATCH],
    /// How often the product has gone round the origin, which picks the branch of its square root.
    turns: [f64; BATCH],
    /// What has been divided out of the product to keep it finite.
    modulus: [f64; BATCH],
    damping: [f64; BATCH],
    phase: [f64; BATCH],
}

const BATCH: usize = 32;

impl Batch {
    #[inline(always)]
    fn of(terms: &[(f64, f64)], frequencies: &[f64; BATCH]) -> Self {
        let (zeros, ones) = ([0.0; BATCH], [1.0; BATCH]);
        let mut batch = Self {
            real: ones,
            imaginary: zeros,
            turns: zeros,
            modulus: ones,
            damping: zeros,
            phase: zeros,
        };
        for group in terms.chunks(16) {
            for &(a, b) in group {
                for (k, &t) in frequencies.iter().enumerate() {
                    batch.include(k, a * t, 2.0 * b * t);
                }
            }
            for k in 0..BATCH {
                let norm = (batch.real[k] * batch.real[k]
                    + batch.imaginary[k] * batch.imaginary[k])
                    .sqrt();
                batch.real[k] /= norm;
                batch.imaginary[k] /= norm;
                batch.modulus[k] *= norm;
            }
        }
        batch
    }

    #[inline(always)]
    fn include(&mut self, k: usize, linear: f64, curved: f64) {
        let (real, imaginary) = (self.real[k], self.imaginary[k]);
        (self.real[k], self.imaginary[k]) = (real + imaginary * curved, imaginary - real * curved);
        let below = |y: f64| if y < 0.0 { 1.0 } else { 0.0 };
        let crossing = below(self.imaginary[k]) - below(imaginary);
        self.turns[k] += if real < 0.0 { crossing } else { 0.0 };
        let damping = 0.5 * linear * linear / (1.0 + curved * curved);
        self.damping[k] += damping;
        self.phase[k] -= (damping + 0.5) * curved;
    }
}

/// Multiplies `spectrum` by the centred terms' characteristic function at multiples of `step`.
pub(super) fn apply(terms: &[(f64, f64)], step: f64, spectrum: &mut [Complex]) {
    let instructions = InstructionSet::default();
    for (index, values) in spectrum.chunks_mut(BATCH).enumerate() {
        let frequencies = std::array::from_fn(|k| step * (index * BATCH + k) as f64);
        let batch = instructions.run(
            #[inline(always)]
            || Batch::of(terms, &frequencies),
        );
        for (k, value) in values.iter_mut().enumerate() {
            let angle = libm::atan2(batch.imaginary[k] + 0.0, batch.real[k]) + TAU * batch.turns[k];
            let size = libm::exp(-batch.damping[k]) / batch.modulus[k].sqrt();
            let (sin, cos) = libm::sincos(batch.phase[k] - 0.5 * angle);
            *value *= Complex::new(size * cos, size * sin);
        }
    }
}
