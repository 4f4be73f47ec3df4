//! Makes correlated inputs from independent normals.
//!
//! An input that is not normal is its quantile function of a normal driver. That weakens a
//! correlation, so the drivers' own is tuned until the inputs have the one that was asked for.

use super::compiler::{Compiler, Form};
use crate::blocks::Blocks;
use crate::distribution::Tail;
use crate::linear_algebra::{Cholesky, dot};
use crate::search::root_between;
use crate::special::{normal_density, normal_tails};
use crate::{Distribution, Model, Nature, polynomial};
use std::collections::HashMap;

/// Why the correlations of a [`Model`] cannot be simulated. Inputs are counted in their order.
#[derive(Clone, Debug, PartialEq)]
pub enum CorrelationError {
    /// No joint distribution of these two has that correlation.
    Unreachable {
        first: usize,
        second: usize,
        requested: f64,
        least: f64,
        most: f64,
    },
    NoVariance {
        input: usize,
    },
    /// It is made of several random variables, so a driver cannot give its value.
    NoQuantiles {
        input: usize,
    },
    /// The matrix is not positive semi-definite: as given, or once it is tuned for the copula.
    NotPositive {
        tuned: bool,
    },
}

impl CorrelationError {
    pub fn describe(&self, model: &Model) -> String {
        match *self {
            Self::Unreachable {
                first,
                second,
                requested,
                least,
                most,
            } => format!(
                "{} and {} cannot have a correlation of {requested}: their distributions allow only {least:.4} to {most:.4}",
                model.input_name(first),
                model.input_name(second),
            ),
            Self::NoVariance { input } => {
                format!(
                    "{} has no variance, so it can have no correlation",
                    model.input_name(input)
                )
            }
            Self::NoQuantiles { input } => format!(
                "{} is correlated, and a copula needs its quantile function, which is not known; write it with `density(…)`, or as an expression in simpler inputs",
                model.input_name(input)
            ),
            Self::NotPositive { tuned: false } => {
                "the correlations are not positive semi-definite".into()
            }
            Self::NotPositive { tuned: true } => {
                "no Gaussian copula gives these inputs all of their correlations at once".into()
            }
        }
    }
}

/// How far a tuned correlation may miss.
const TOLERANCE: f64 = 1e-5;

/// Each input of the model, in terms of the compiler's sources.
pub(super) fn inputs(
    model: &Model,
    compiler: &mut Compiler,
) -> Result<Vec<Form>, CorrelationError> {
    let distribution = |input: usize| &model.inputs[input].distribution;
    let blocks = Blocks::new(model.inputs.len(), model.correlations.iter());
    let (mut tuner, mut entries) = (Tuner::default(), Vec::new());
    for &(first, second, requested) in &model.correlations {
        entries.push((first, second, tuner.tune(model, first, second, requested)?));
    }
    let mut forms = vec![Form::constant(0.0); model.inputs.len()];
    for (group, entries) in blocks.members.iter().zip(blocks.split(entries.iter())) {
        if let [input] = group[..] {
            forms[input] = compiler.source(distribution(input));
            continue;
        }
        let tuned = !group.iter().all(|&input| distribution(input).is_normal());
        let columns =
            Cholesky::of_correlations(group.len(), &entries, if tuned { TOLERANCE } else { 1e-9 })
                .ok_or(CorrelationError::NotPositive { tuned })?;
        let normals: Vec<Form> = columns
            .iter()
            .map(|_| compiler.source(&Distribution::standard_normal()))
            .collect();
        for (place, &input) in group.iter().enumerate() {
            let mut driver = Form::constant(0.0);
            for (column, normal) in columns
                .iter()
                .zip(&normals)
                .filter(|(column, _)| column[place] != 0.0)
            {
                driver = compiler.add(driver, normal.times(column[place]));
            }
            forms[input] = compiler.driven(distribution(input), driver);
        }
    }
    Ok(forms)
}

/// Whether some joint distribution of a model's inputs has its correlations. `None` if that was not
/// found: where a Gaussian copula fails, another may not, and the very limit is not told from its neighbours.
pub fn can_have_correlations(model: &Model) -> Option<Result<(), CorrelationError>> {
    let (mut tuner, mut entries) = (Tuner::default(), Vec::new());
    // The response to a driver is known only so far out, which is too little for the heaviest tails.
    let is_light = |input: &crate::model::Input| !matches!(input.distribution.shape().tail(), Tail::Algebraic { order } if order < 2.5);
    if model
        .inputs
        .iter()
        .any(|input| input.distribution.nature() != Nature::Continuous)
    {
        return None;
    }
    for &(first, second, requested) in &model.correlations {
        match tuner.tune(model, first, second, requested) {
            Ok(tuned) => {
                let [a, b] =
                    [first, second].map(|input| model.inputs[input].distribution.shape_key());
                entries.push((
                    first,
                    second,
                    if a == b && requested.abs() == 1.0 {
                        tuned
                    } else {
                        tuned * (1.0 + TOLERANCE)
                    },
                ));
            }
            Err(error) => return model.inputs.iter().all(is_light).then_some(Err(error)),
        }
    }
    Cholesky::of_correlations(model.inputs.len(), &entries, 1e-9).map(|_| Ok(()))
}

/// A standardised input as a function of its driver.
struct Response {
    /// On a grid, each times the square root of its probability.
    values: Vec<f64>,
    /// In orthonormal Hermite polynomials, from degree 0.
    coefficients: Vec<f64>,
}

impl Response {
    fn new(distribution: &Distribution) -> Self {
        const STEP: f64 = 1.0 / 128.0;
        let grid: Vec<f64> = (-1536..=1536).map(|k| f64::from(k) * STEP).collect();
        let roots: Vec<f64> = grid
            .iter()
            .map(|&z| (STEP * normal_density(z)).sqrt())
            .collect();
        let at = |(&z, root): (&f64, &f64)| root * distribution.reduced_quantile(normal_tails(z));
        let mut values: Vec<f64> = grid.iter().zip(&roots).map(at).collect();
        let mean = dot(&values, &roots);
        crate::linear_algebra::add_multiple(&mut values, -mean, &roots);
        let sd = dot(&values, &values).sqrt();
        values.iter_mut().for_each(|value| *value /= sd);
        let (mut previous, mut hermite) = (vec![0.0; grid.len()], roots);
        let coefficients = (0..256).map(f64::from).map(|degree| {
            let coefficient = dot(&values, &hermite);
            for (older, (z, newer)) in previous.iter_mut().zip(grid.iter().zip(&hermite)) {
                *older = (z * newer - degree.sqrt() * *older) / (degree + 1.0).sqrt();
            }
            std::mem::swap(&mut previous, &mut hermite);
            coefficient
        });
        Self {
            coefficients: coefficients.collect(),
            values,
        }
    }
}

#[derive(Default)]
struct Tuner(HashMap<(&'static str, Vec<u64>), Response>);

impl Tuner {
    /// The drivers' correlation. By Mehler's formula, the inputs' is a power series in it.
    fn tune(
        &mut self,
        model: &Model,
        first: usize,
        second: usize,
        requested: f64,
    ) -> Result<f64, CorrelationError> {
        let pair = [first, second].map(|input| &model.inputs[input].distribution);
        if pair.iter().all(|distribution| distribution.is_normal()) {
            return Ok(requested);
        }
        for (input, distribution) in [first, second].into_iter().zip(pair) {
            if distribution.nature() == Nature::Sampled {
                return Err(CorrelationError::NoQuantiles { input });
            } else if matches!(distribution.shape().tail(), Tail::Algebraic { order } if order <= 2.0)
            {
                return Err(CorrelationError::NoVariance { input });
            }
            self.0
                .entry(distribution.shape_key())
                .or_insert_with(|| Response::new(distribution));
        }
        let [a, b] = pair.map(|distribution| &self.0[&distribution.shape_key()]);
        let most = dot(&a.values, &b.values);
        let least = a
            .values
            .iter()
            .zip(b.values.iter().rev())
            .map(|(a, b)| a * b)
            .sum();
        if requested < least - TOLERANCE || requested > most + TOLERANCE {
            return Err(CorrelationError::Unreachable {
                first,
                second,
                requested,
                least,
                most,
            });
        } else if requested >= most - 1e-9 || requested <= least + 1e-9 {
            return Ok(requested.signum());
        }
        let series: Vec<f64> = a
            .coefficients
            .iter()
            .zip(&b.coefficients)
            .map(|(a, b)| a * b)
            .collect();
        Ok(root_between(
            |rho| polynomial::evaluate(&series, rho) - requested,
            -1.0,
            1.0,
            1e-12,
        ))
    }
}
