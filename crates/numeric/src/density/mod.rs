//! The density of a sum of independent one-input polynomials, and the paper's four-cumulant one.

mod convolution;
mod error;
mod extent;
mod features;
mod form;
mod four_cumulants;
mod gaussian;
mod inversion;
mod route;
mod single;
mod solution;
mod spectrum;
mod term;

pub use error::DensityError;
pub use four_cumulants::FourCumulants;

use crate::blocks::MatrixEntry;
use crate::polynomial::substitute;
use crate::{Distribution, DoubleDouble, Nature};
use features::{Features, Law};
use solution::{Goal, Solved, Terms};
use std::sync::Arc;
use term::Term;

/// A constant plus polynomials, each in an independent input of its own.
#[derive(Clone, Debug)]
pub struct Sum {
    constant: DoubleDouble,
    terms: Terms,
    /// The place among the Gaussian terms of the one that gathers all that are linear.
    straight: Option<usize>,
}

impl Sum {
    pub fn new(constant: impl Into<DoubleDouble>) -> Self {
        Self {
            constant: constant.into(),
            terms: Terms::default(),
            straight: None,
        }
    }

    /// Adds `linear × Z + quadratic × Z²` for a standard normal `Z`.
    pub fn add_gaussian(&mut self, linear: f64, quadratic: f64) {
        let gaussians = &mut self.terms.gaussians;
        if quadratic != 0.0 {
            gaussians.push((linear, quadratic));
        } else if let Some(place) = self.straight {
            gaussians[place].0 = libm::hypot(gaussians[place].0, linear);
        } else if linear != 0.0 {
            self.straight = Some(gaussians.len());
            gaussians.push((linear, 0.0));
        }
    }

    /// Adds `Σ linear[i] Z_i + Σ c Z_i Z_j`, over the `products` (i, j, c) as they are listed, for
    /// standard normals with these `correlations`.
    pub fn add_gaussian_form(
        &mut self,
        linear: &[f64],
        products: &[MatrixEntry],
        correlations: &[MatrixEntry],
    ) -> Result<(), DensityError> {
        for (linear, quadratic) in form::principal_axes(linear, products, correlations)? {
            self.add_gaussian(linear, quadratic);
        }
        Ok(())
    }

    /// Adds a polynomial in the input, given by its coefficients from the first power up.
    pub fn add(&mut self, input: &Distribution, coefficients: &[f64]) {
        let exact = std::iter::once(0.0)
            .chain(coefficients.iter().copied())
            .map(DoubleDouble::from);
        let mut reduced: Vec<DoubleDouble> = exact.collect();
        substitute(&mut reduced, &input.origin, &input.scale.into());
        self.add_reduced(input, &reduced);
    }

    /// Adds a polynomial in the input's reduced variable, from its constant up.
    pub(crate) fn add_reduced(&mut self, input: &Distribution, coefficients: &[DoubleDouble]) {
        self.constant = self.constant + coefficients[0];
        let mut coefficients: Vec<f64> = coefficients.iter().map(|c| c.value()).collect();
        coefficients[0] = 0.0;
        while coefficients.pop_if(|last| *last == 0.0).is_some() {}
        match coefficients[..] {
            [] => {}
            [_, linear] if input.is_normal() => self.add_gaussian(linear, 0.0),
            [_, linear, quadratic] if input.is_normal() => self.add_gaussian(linear, quadratic),
            _ => self.terms.others.push(Term {
                input: input.clone(),
                coefficients,
            }),
        }
    }

    /// The density, with its quantiles good to 10⁻⁵ σ, or why that cannot be had.
    pub fn density(&self, coverage: f64) -> Result<Density, DensityError> {
        let density = self.resolve(Goal {
            coverage,
            tolerance: 2e-6,
            peak_frequencies: 1 << 13,
            most_frequencies: 1 << 18,
        })?;
        if density.features.error > 1e-5 * density.law.spread() {
            return Err(DensityError::Inaccurate);
        }
        Ok(density)
    }

    /// The density as finely as it can be had, whatever errors remain.
    pub(crate) fn finest_density(
        &self,
        coverage: f64,
        for_mode: bool,
    ) -> Result<Density, DensityError> {
        self.resolve(Goal {
            coverage,
            tolerance: 1e-9,
            peak_frequencies: if for_mode { 1 << 18 } else { 0 },
            most_frequencies: 1 << 20,
        })
    }

    fn resolve(&self, goal: Goal) -> Result<Density, DensityError> {
        if self
            .terms
            .others
            .iter()
            .any(|term| term.input.nature() != Nature::Continuous)
        {
            return Err(DensityError::NotContinuous);
        }
        let coefficients = (self.terms.gaussians.iter().flat_map(|&(a, b)| [a, b])).chain(
            self.terms
                .others
                .iter()
                .flat_map(|term| term.coefficients.iter().copied()),
        );
        if !coefficients
            .chain([self.constant.value()])
            .all(f64::is_finite)
        {
            return Err(DensityError::Overflow);
        }
        Ok(Density::new(self.constant, self.terms.solve(goal)?))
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
    /// The same for the mode, which converges more slowly at a corner.
    pub mode_error: f64,
    /// The law is that of `(y − origin)/unit`.
    origin: DoubleDouble,
    unit: f64,
    law: Arc<dyn Law>,
    features: Features,
}

impl Density {
    fn new(
        constant: DoubleDouble,
        Solved {
            method,
            placed,
            features,
            ..
        }: Solved,
    ) -> Self {
        let (origin, unit, law) = (constant + placed.origin, placed.unit, placed.law.into());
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

    pub(crate) fn precise_quantile(&self, probability: f64) -> DoubleDouble {
        self.origin + self.unit * self.law.quantile(probability)
    }

    /// The error of the median, or of the end of the interval on this side of it.
    pub(crate) fn quantile_error(&self, probability: f64) -> f64 {
        let place = usize::from(probability >= 0.5) + usize::from(probability > 0.5);
        // The subtraction may round away a little.
        self.error * (1.0 + 1e-15) - self.unit * self.features.slack[place]
    }

    pub(crate) fn precise_mode(&self) -> Option<DoubleDouble> {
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
