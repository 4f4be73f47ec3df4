//! The characteristic function of a sum, at more and more frequencies until its quantiles settle.
//!
//! Terms that are small at the highest frequency enter through their cumulants. Each of the others
//! damps that frequency, so few of them can remain, however long the sum.

use super::convolution::Placed;
use super::error::DensityError;
use super::extent::{Extent, SERIES};
use super::features::{Features, Law};
use super::gaussian;
use super::inversion::{Complex, Frame, Inverted};
use super::solution::{Goal, Solved, Terms};
use super::term::{Measured, Nodes, Term, landmarks};
use std::collections::HashMap;
use std::f64::consts::{PI, TAU};

const MOST_LANDMARKS: usize = 4096;

/// With at most so many frequencies, whether or not it has settled by then.
pub(super) fn solve(terms: &Terms, goal: Goal, most: usize) -> Result<Solved, DensityError> {
    let solved = with_parts(terms, goal, |parts, floor| {
        let (mut count, mut coarser) = (parts.fewest(), None::<Solved>);
        while count <= most {
            let spectrum = parts.spectrum(count);
            if count >= 1 << 14 && spectrum[count - 1].norm_sqr() > 0.7 {
                // It has hardly begun to fall, so no affordable number will do.
                break;
            }
            let left_out = left_out(&spectrum, goal);
            // Where the spectrum is about to die away, it is cheaper to go on than to filter it.
            if left_out.is_some() || count >= 128 {
                let law = Inverted::new(spectrum, &parts.frame, left_out.is_none());
                let mut features =
                    Features::of(&law, goal.coverage, floor + left_out.unwrap_or(0.0));
                let tolerance = goal.tolerance * law.spread();
                let (mut doubt, good_enough) = (0.0, 5e-6 * law.spread());
                if left_out.is_none() {
                    let [lower, upper] = features.interval;
                    // There a quantile can be wrong in the same way at every resolution.
                    let hidden = [lower, features.median, upper]
                        .into_iter()
                        .any(|x| law.is_unresolved(x));
                    doubt = if hidden { law.blur() } else { 0.0 };
                    features.error += doubt;
                    doubt += features.compare(coarser.as_ref().map(|coarser| &coarser.features))[0];
                }
                let peaks = features.mode_error.max(features.shortest_error) <= tolerance + 2e-7;
                let settled = doubt <= tolerance;
                let (method, placed) = ("characteristic function", parts.placed(law));
                coarser = Some(Solved {
                    method,
                    placed,
                    // More frequencies cannot mend what cutting a heavy tail costs.
                    settled: settled && features.error <= good_enough,
                    features,
                });
                if settled && (left_out.is_some() || peaks || count >= goal.peak_frequencies) {
                    break;
                }
            }
            count *= if (128..1 << 14).contains(&count) && 4 * count <= most {
                4
            } else {
                2
            };
        }
        coarser
    });
    solved.ok_or(DensityError::TailsTooLong)
}

/// The law from so many frequencies, and the error of its distribution function away from landmarks.
pub(super) fn law(terms: &Terms, goal: Goal, count: usize) -> Option<(Placed, f64)> {
    with_parts(terms, goal, |parts, floor| {
        let spectrum = (parts.fewest() <= count).then(|| parts.spectrum(count))?;
        let left_out = left_out(&spectrum, goal);
        let law = Inverted::new(spectrum, &parts.frame, left_out.is_none());
        Some((parts.placed(law), floor + left_out.unwrap_or(0.0)))
    })
}

/// A bound on what higher frequencies would add, if the spectrum has died away.
fn left_out(spectrum: &[Complex], goal: Goal) -> Option<f64> {
    let upper_half = spectrum.iter().enumerate().skip(spectrum.len() / 2);
    let sum: f64 = upper_half
        .map(|(k, value)| value.norm_sqr().sqrt() / (PI * k as f64))
        .sum();
    (sum < 1e-3 * goal.tolerance).then_some(sum)
}

/// `work` is also given the mass that cutting the tails may misplace.
fn with_parts<T>(
    terms: &Terms,
    goal: Goal,
    work: impl FnOnce(&Parts, f64) -> Option<T>,
) -> Option<T> {
    let heavy = terms
        .others
        .iter()
        .filter(|term| term.heavy_tailed())
        .count();
    let heavy_mass = 4e-6 * (1.0 - goal.coverage);
    let cut = |term: &Term| {
        if term.heavy_tailed() {
            heavy_mass / heavy as f64
        } else {
            1e-13
        }
    };
    let (mut known, mut nodes) = (HashMap::new(), Vec::new());
    let shape_of = |term: &Term| {
        *known.entry(term.input.shape_key()).or_insert_with(|| {
            nodes.push(Nodes::new(&term.input, cut(term)));
            nodes.len() - 1
        })
    };
    let shapes: Vec<usize> = terms.others.iter().map(shape_of).collect();
    let measured = terms
        .others
        .iter()
        .zip(shapes)
        .map(|(term, shape)| Measured::new(term, &nodes[shape]));
    let parts = Parts::new(&terms.gaussians, measured.collect(), heavy > 0)?;
    work(&parts, if heavy > 0 { 0.25 * heavy_mass } else { 2e-11 })
}

struct Parts<'a> {
    gaussians: &'a [(f64, f64)],
    terms: Vec<Measured<'a>>,
    mean: f64,
    /// The sum's standard deviation.
    unit: f64,
    frame: Frame,
}

impl<'a> Parts<'a> {
    fn new(
        gaussians: &'a [(f64, f64)],
        terms: Vec<Measured<'a>>,
        heavy_tailed: bool,
    ) -> Option<Self> {
        let of_gaussians: Vec<Extent> = gaussians
            .iter()
            .map(|&(a, b)| gaussian::extent(a, b))
            .collect();
        let extents = || {
            of_gaussians
                .iter()
                .chain(terms.iter().map(|term| &term.extent))
        };
        let total = |part: &dyn Fn(&Extent) -> f64| extents().map(part).sum::<f64>();
        let largest = extents().map(|extent| extent.sd).fold(0.0, f64::max);
        let unit = largest * total(&|extent| (extent.sd / largest) * (extent.sd / largest)).sqrt();
        // Bernstein's bound in outline: a Gaussian core, plus the longest single tail.
        let [below, above] = [0, 1].map(|side| {
            let tail = extents()
                .map(|extent| extent.likely[side].abs() - 7.0 * extent.sd)
                .fold(0.0, f64::max);
            total(&|extent| extent.likely[side].abs()).min(7.2 * unit + 1.25 * tail) / unit
        });
        if !(unit.is_normal() && below + above < 1e6) {
            return None;
        }

        let vertices = gaussians.iter().zip(&of_gaussians).map(|(_, extent)| {
            (
                extent
                    .support
                    .into_iter()
                    .filter(|x| x.is_finite())
                    .collect(),
                extent,
            )
        });
        let corners = terms.iter().map(|Measured { term, extent, .. }| {
            let places = landmarks(&term.input, &term.coefficients).into_iter();
            (
                places.map(|y| y - extent.mean).collect::<Vec<f64>>(),
                extent,
            )
        });
        let mut places = vec![0.0];
        for (own, extent) in vertices
            .chain(corners)
            .filter(|(_, extent)| extent.sd > 1e-4 * unit)
        {
            let likely = own
                .iter()
                .filter(|&&x| x.abs() <= 1.01 * extent.likely[1].max(-extent.likely[0]));
            places = likely
                .flat_map(|x| places.iter().map(move |sum| sum + x / unit))
                .collect();
            if places.is_empty() || places.len() > MOST_LANDMARKS {
                places.clear();
                break;
            }
        }
        let margin = 0.04 * (below + above);
        let frame = Frame {
            start: -below - margin,
            period: below + above + 2.0 * margin,
            support: [0, 1].map(|side| total(&|extent| extent.support[side]) / unit),
            landmarks: places,
            heavy_tailed,
        };
        Some(Self {
            gaussians,
            mean: total(&|extent| extent.mean),
            unit,
            frame,
            terms,
        })
    }

    /// Fewer frequencies could not follow even a Gaussian.
    fn fewest(&self) -> usize {
        (32 * (self.frame.period / 24.0).ceil() as usize).next_power_of_two()
    }

    fn placed(&self, law: Inverted) -> Placed {
        Placed {
            law: Box::new(law),
            origin: self.mean,
            unit: self.unit,
        }
    }

    /// The centred, scaled sum's characteristic function at the first `count` multiples of 2π/period.
    fn spectrum(&self, count: usize) -> Vec<Complex> {
        let step = TAU / self.frame.period;
        let highest = step * count as f64;
        let mut spectrum = vec![Complex::new(1.0, 0.0); count];
        let mut series = [0.0; SERIES + 1];
        let mut curved = Vec::new();
        for (a, b) in self
            .gaussians
            .iter()
            .map(|(a, b)| (a / self.unit, b / self.unit))
        {
            if 2.0 * b.abs() * highest < gaussian::SERIES_LIMIT {
                gaussian::add_series(a, b, &mut series);
            } else {
                curved.push((a, b));
            }
        }
        if !curved.is_empty() {
            gaussian::apply(&curved, step, &mut spectrum);
        }
        for term in &self.terms {
            let size = term.size / self.unit;
            if size * highest < 1.5 {
                let mut power = 1.0;
                for (total, coefficient) in series.iter_mut().zip(term.series) {
                    *total += power * coefficient;
                    power *= size;
                }
            } else {
                term.apply(self.frame.period * self.unit, &mut spectrum);
            }
        }
        for (k, value) in spectrum.iter_mut().enumerate().filter(|_| series[2] > 0.0) {
            let it = Complex::new(0.0, step * k as f64);
            let exponent = series
                .iter()
                .rfold(Complex::new(0.0, 0.0), |sum, c| sum * it + c);
            let (sin, cos) = libm::sincos(exponent.im);
            *value *= Complex::new(cos, sin) * libm::exp(exponent.re);
        }
        spectrum
    }
}
