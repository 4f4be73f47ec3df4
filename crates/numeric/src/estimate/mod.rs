//! Moments, quantiles and modes of a model's output, each with an error that a verdict can rest on.
//!
//! Quadrature cannot see a pole or a domain's edge a hundred σ away, so the model is first examined
//! over its whole support by interval arithmetic.

mod domain;
mod evaluator;
mod growth;
mod interval;
mod level;
mod location;
mod moments;
mod separable;

pub use moments::{JointMoments, joint_moments};

use crate::tape::Tape;
use crate::{DoubleDouble, Model};

/// The most inputs that nested quadrature takes.
pub const MOST_INPUTS: usize = 3;
/// The highest order of a moment.
pub const HIGHEST_ORDER: u32 = 64;
/// Roughly how many nanoseconds of work one question may take. It is counted, not timed.
const WORK: f64 = 4e9;

/// What is asked of a model's first output; `Covariance` and `Correlation` take its second too.
#[derive(Clone, Copy, Debug)]
pub enum Question {
    Raw(u32),
    Central(u32),
    Standardised(u32),
    Cumulant(u32),
    Sd,
    Covariance,
    Correlation,
    /// With the masses below and above it.
    Quantile([f64; 2]),
    Mode,
}

#[derive(Clone, Debug)]
pub struct Estimate {
    pub value: DoubleDouble,
    pub error: f64,
    pub method: &'static str,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Failure {
    /// Said only when it is certain.
    DoesNotExist(String),
    Undecided(String),
}

fn undecided<T>(reason: impl Into<String>) -> Result<T, Failure> {
    Err(Failure::Undecided(reason.into()))
}

pub fn estimate(model: &Model, question: Question) -> Result<Estimate, Failure> {
    let mut found = match question {
        Question::Quantile(_) | Question::Mode => location::estimate(model, question)?,
        _ => moments::estimate(model, question)?,
    };
    found.error += 1e-28 * found.value.value().abs();
    if !found.value.value().is_finite() {
        return undecided("it is beyond the range of doubles");
    } else if !found.error.is_finite() {
        return undecided("its error could not be bounded");
    }
    Ok(found)
}

/// The tape of a model that nested quadrature can take.
fn small_tape(model: &Model) -> Result<Tape, Failure> {
    if model.inputs.len() > MOST_INPUTS {
        let count = model.inputs.len();
        return undecided(format!(
            "quadrature takes at most {MOST_INPUTS} inputs, and this has {count}"
        ));
    }
    let normal = |input: usize| model.inputs[input].distribution.is_normal();
    if let Some(&(a, b, _)) = model
        .correlations
        .iter()
        .find(|&&(a, b, _)| !(normal(a) && normal(b)))
    {
        let (a, b) = (model.input_name(a), model.input_name(b));
        return undecided(format!(
            "it is not determined: the correlation of {a} and {b} fixes only their covariance"
        ));
    }
    Tape::new(model).or_else(|error| undecided(error.describe(model)))
}
