//! Estimates in doubles: the joint moments of a small model, and the quantiles and the mode of a sum
//! of polynomials in one input each.

mod evaluator;
mod location;
mod moments;
mod separable;

pub use location::locate;
pub use moments::{JointMoments, joint_moments};

use crate::tape::Tape;
use crate::{DoubleDouble, Model};

/// The most inputs that nested quadrature takes.
pub const MOST_INPUTS: usize = 3;
/// Roughly how many nanoseconds of work one question may take. It is counted, not timed.
const WORK: f64 = 4e9;

/// What is asked of a model's first output.
#[derive(Clone, Copy, Debug)]
pub enum Question {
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
    Undecided(String),
}

fn undecided<T>(reason: impl Into<String>) -> Result<T, Failure> {
    Err(Failure::Undecided(reason.into()))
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
