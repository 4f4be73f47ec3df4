//! The density of a sum of independent one-input polynomials, and the paper's four-cumulant one.

mod features;
mod form;
mod four_cumulants;
mod gaussian;
mod inversion;
mod single;
mod spectrum;
mod term;

pub use four_cumulants::FourCumulants;

use crate::polynomial::substitute;
use crate::{Distribution, Precise};
use features::{Features, Law};
use single::Single;
use spectrum::Goal;
use std::sync::Arc;
use term::Term;

/// A constant plus polynomials, each in an independent input of its own.
#[derive(Clone, Debug)]
pub struct Sum {
    constant: Precise,
    /// The coefficients of Z and Z² for standard normal inputs.
    gaussians: Vec<(f64, f64)>,
    terms: Vec<Term>,
}

impl Sum {
    pub fn new(constant: impl Into<Precise>) -> Self {
        Self {
            constant: constant.into(),
            gaussians: Vec::new(),
            terms: Vec::new(),
        }
    }

    /// Adds `linear × Z + quadratic × Z²` for a standard normal `Z`.
    pub fn add_gaussian(&mut self, linear: f64, quadratic: f64) {
        if linear != 0.0 || quadratic != 0.0 {
            self.gaussians.push((linear, quadratic));
        }
    }

    /// Adds a polynomial in the input, given by its coefficients from the first power up.
    pub fn add(&mut self, input: &Distribution, coefficients: &[f64]) {
        let exact = std::iter::once(0.0)
            .chain(coefficients.iter().copied())
            .map(Precise::from);
        let mut reduced: Vec<Precise> = exact.collect();
        substitute(&mut reduced, &input.origin, &input.scale.into());
        self.add_reduced(input, &reduced);
    }

    /// Adds a polynomial in the input's reduced variable, from its constant up.
    pub(crate) fn add_reduced(&mut self, input: &Distribution, coefficients: &[Precise]) {
        self.constant = self.constant + coefficients[0];
        let mut coefficients: Vec<f64> = coefficients.iter().map(|c| c.value()).collect();
        coefficients[0] = 0.0;
        while coefficients.pop_if(|last| *last == 0.0).is_some() {}
        match coefficients[..] {
            [] => {}
            [_, linear] if input.is_normal() => self.add_gaussian(linear, 0.0),
            [_, linear, quadratic] if input.is_normal() => self.add_gaussian(linear, quadratic),
            _ => self.terms.push(Term {
                input: input.clone(),
                coefficients,
            }),
        }
    }

    /// The density, with its quantiles good to 10⁻⁵ σ, or why that cannot be had.
    pub fn density(&self, coverage: f64) -> Result<Density, String> {
        let density = self.resolve(Goal {
            coverage,
            tolerance: 2e-6,
            mode_frequencies: 1 << 14,
        })?;
        if density.features.error > 1e-5 * density.law.spread() {
            return Err("its tails are too long, or its peak too sharp, to be resolved".into());
        }
        Ok(density)
    }

    /// The density as finely as it can be had, whatever errors remain.
    pub(crate) fn finest_density(&self, coverage: f64, for_mode: bool) -> Result<Density, String> {
        let mode_frequencies = if for_mode { 1 << 18 } else { 0 };
        self.resolve(Goal {
            coverage,
            tolerance: 1e-9,
            mode_frequencies,
        })
    }

    fn resolve(&self, goal: Goal) -> Result<Density, String> {
        let coefficients = (self.gaussians.iter().flat_map(|&(a, b)| [a, b])).chain(
            self.terms
                .iter()
                .flat_map(|term| term.coefficients.iter().copied()),
        );
        if !coefficients
            .chain([self.constant.value()])
            .all(f64::is_finite)
        {
            return Err("its coefficients are beyond the range of doubles".into());
        }
        let single = match (&self.gaussians[..], &self.terms[..]) {
            ([], []) => return Err("it has no spread".into()),
            (&[(linear, quadratic)], []) => Some(Single::new(
                Distribution::standard_normal(),
                linear,
                quadratic,
            )),
            (
                [],
                [
                    Term {
                        input,
                        coefficients,
                    },
                ],
            ) if coefficients.len() <= 3 => Some(Single::new(
                input.clone(),
                coefficients[1],
                coefficients.get(2).copied().unwrap_or(0.0),
            )),
            _ => None,
        };
        if let Some((law, unit)) = single {
            let features = Features::of(&law, goal.coverage, 0.0);
            return Ok(Density::new(
                "change of variable",
                self.constant,
                unit,
                Arc::new(law),
                features,
            ));
        }
        let solved = spectrum::solve(&self.gaussians, &self.terms, goal)?;
        let origin = self.constant + solved.mean;
        Ok(Density::new(
            "characteristic function",
            origin,
            solved.unit,
            Arc::new(solved.law),
            solved.features,
        ))
    }
}

/// A density and what is quoted of it.
#[derive(Clone, Debug)]
pub struct Density {
    pub method: &'static str,
    /// `None` if there are several equal peaks.
    pub mode: Option<f64>,
    /// Whether the mode is only the middle of a plateau.
    pub flat_top: bool,
    pub median: f64,
    /// With equal probability on each side.
    pub interval: [f64; 2],
    pub shortest: [f64; 2],
    /// An estimate of the error of the median and of `interval`.
    pub error: f64,
    /// The same for the mode and `shortest`, which converge more slowly at a corner.
    pub mode_error: f64,
    /// The law is that of `(y − origin)/unit`.
    origin: Precise,
    unit: f64,
    law: Arc<dyn Law>,
    features: Features,
}

impl Density {
    fn new(
        method: &'static str,
        origin: Precise,
        unit: f64,
        law: Arc<dyn Law>,
        features: Features,
    ) -> Self {
        let restored = |x: f64| (origin + unit * x).value();
        Self {
            method,
            mode: features.mode.map(restored),
            flat_top: features.flat_top,
            median: restored(features.median),
            interval: features.interval.map(restored),
            shortest: features.shortest.map(restored),
            error: unit * features.error,
            mode_error: unit * features.mode_error,
            origin,
            unit,
            law,
            features,
        }
    }

    fn reduced(&self, y: f64) -> f64 {
        (-self.origin + y).value() / self.unit
    }

    pub fn at(&self, y: f64) -> f64 {
        self.law.density(self.reduced(y)).max(0.0) / self.unit
    }

    pub fn cdf(&self, y: f64) -> f64 {
        self.law.cdf(self.reduced(y)).clamp(0.0, 1.0)
    }

    pub fn quantile(&self, probability: f64) -> f64 {
        self.precise_quantile(probability).value()
    }

    pub(crate) fn precise_quantile(&self, probability: f64) -> Precise {
        self.origin + self.unit * self.law.quantile(probability)
    }

    pub(crate) fn precise_mode(&self) -> Option<Precise> {
        self.features
            .mode
            .map(|mode| self.origin + self.unit * mode)
    }

    /// Points for a plot. Each is the average over its share of the range, so a spike stays finite.
    pub fn curve(&self, points: usize) -> Vec<(f64, f64)> {
        let [lower, upper] = plot_range(|p| self.law.quantile(p));
        let step = (upper - lower) / (points.max(2) - 1) as f64;
        let point = |index: usize| {
            let x = lower + step * index as f64;
            let (from, to) = ((x - 0.5 * step).max(lower), (x + 0.5 * step).min(upper));
            let average = (self.law.cdf(to) - self.law.cdf(from)) / (to - from);
            (
                (self.origin + self.unit * x).value(),
                average.max(0.0) / self.unit,
            )
        };
        (0..points).map(point).collect()
    }
}

/// The stretch worth plotting: nearly all of the mass, but not the whole of a heavy tail, and up to
/// a hard edge if one is near.
pub(crate) fn plot_range(quantile: impl Fn(f64) -> f64) -> [f64; 2] {
    let (median, spread) = (quantile(0.5), quantile(0.9) - quantile(0.1));
    let reach = if spread > 0.0 {
        2.5 * spread
    } else {
        f64::INFINITY
    };
    let lower = quantile(2e-4).max(median - reach);
    let upper = quantile(1.0 - 2e-4).min(median + reach);
    let near = |end: f64, edge: f64| {
        if (edge - end).abs() < 0.05 * (upper - lower) {
            edge
        } else {
            end
        }
    };
    [near(lower, quantile(0.0)), near(upper, quantile(1.0))]
}
