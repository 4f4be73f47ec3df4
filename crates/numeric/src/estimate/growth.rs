//! Catches the exponentials that quadrature would get wrong: one that overtakes a density only
//! beyond the end of its chart, and one so steep that a peak could fall between two nodes.

use super::interval::{Interval, bounds};
use super::{Failure, undecided};
use crate::distribution::Tail;
use crate::model::Operation;
use crate::{Function, Model, Value};

/// Bounds never underflow to zero, so one below this may stand for it.
const TINY: f64 = 1e-150;

#[derive(Clone, Copy)]
struct Growth {
    /// It grows at most as this power of its inputs.
    degree: f64,
    /// Its slowest input's density falls as exp(−c |x|^decay).
    decay: f64,
    /// It may rise, or fall to zero, faster than the density falls.
    soars: bool,
    plunges: bool,
}

const STEADY: Growth = Growth {
    degree: 0.0,
    decay: f64::INFINITY,
    soars: false,
    plunges: false,
};

impl Growth {
    fn with(self, other: Self, degree: f64) -> Self {
        Self {
            degree,
            decay: self.decay.min(other.decay),
            soars: self.soars || other.soars,
            plunges: self.plunges || other.plunges,
        }
    }

    /// Where the rates are equal, the integrand at the end of the chart shows which wins.
    fn exponential(self, argument: Interval) -> Self {
        let fast = self.degree > self.decay || self.degree.is_infinite();
        let (rises, falls) = (argument.upper > 700.0, argument.lower < -700.0);
        Self {
            degree: f64::INFINITY,
            soars: fast && rises,
            plunges: fast && falls,
            ..self
        }
    }

    fn reciprocal(self, bounds: Interval) -> Self {
        let clear = bounds.lower > TINY || bounds.upper < -TINY;
        Self {
            degree: if clear { 0.0 } else { f64::INFINITY },
            soars: self.plunges && !clear,
            plunges: self.soars,
            ..self
        }
    }

    fn logarithm(self, bounds: Interval) -> Self {
        // More than any constant, and less than any power.
        let slight = if self.degree.is_finite() && bounds.lower > TINY {
            1e-3
        } else {
            f64::INFINITY
        };
        Self {
            degree: slight,
            ..self
        }
    }
}

fn bounds_between(model: &Model, tail: f64) -> Vec<Interval> {
    let inputs = model.inputs.iter().map(|input| &input.distribution);
    bounds(
        model,
        &Vec::from_iter(inputs.map(|d| Interval::new(d.quantile(tail), d.quantile(1.0 - tail)))),
    )
}

/// Fails if an output's tail might make an integral diverge unseen.
pub(super) fn examine_tails(model: &Model) -> Result<(), Failure> {
    let bounds = bounds_between(model, 0.0);
    let mut growths: Vec<Growth> = Vec::new();
    for (&operation, own) in model.operations.iter().zip(&bounds) {
        let (of, range) = (
            |value: Value| growths[value.index()],
            |value: Value| bounds[value.index()],
        );
        let product = |a: Growth, b: Growth| a.with(b, a.degree + b.degree);
        let mut growth = match operation {
            Operation::Constant(_) | Operation::Atan2(..) => STEADY,
            Operation::Input(input) => {
                match model.inputs[input as usize].distribution.shape().tail() {
                    Tail::Bounded => STEADY,
                    Tail::Exponential { power } => Growth {
                        degree: 1.0,
                        decay: power,
                        ..STEADY
                    },
                    Tail::Algebraic { .. } => Growth {
                        degree: 1.0,
                        decay: 0.0,
                        ..STEADY
                    },
                }
            }
            Operation::Add(a, b) => of(a).with(of(b), of(a).degree.max(of(b).degree)),
            Operation::Multiply(a, b) => product(of(a), of(b)),
            Operation::Quadratic { of: a, .. } => product(of(a), of(a)),
            Operation::Divide(a, b) => product(of(a), of(b).reciprocal(range(b))),
            Operation::Power(a, b) if range(b).bounded() => {
                let base = if range(b).lower < 0.0 {
                    product(of(a), of(a).reciprocal(range(a)))
                } else {
                    of(a)
                };
                Growth {
                    degree: base.degree * range(b).magnitude().max(f64::MIN_POSITIVE),
                    ..base
                }
            }
            Operation::Power(a, b) => {
                let logarithm = range(a).call(Function::Log);
                let of_logarithm = if logarithm.magnitude() < -libm::log(TINY) {
                    STEADY
                } else {
                    of(a).logarithm(range(a))
                };
                product(of_logarithm, of(b)).exponential(logarithm.times(range(b)))
            }
            Operation::Call(Function::Exp, a) => of(a).exponential(range(a)),
            Operation::Call(Function::Sinh | Function::Cosh, a) => {
                of(a).exponential(Interval::new(0.0, range(a).magnitude()))
            }
            Operation::Call(Function::Log | Function::Log10, a) => of(a).logarithm(range(a)),
            Operation::Call(Function::Sqrt, a) => Growth {
                degree: 0.5 * of(a).degree,
                ..of(a)
            },
            Operation::Call(Function::Tan, a) => Growth {
                degree: f64::INFINITY,
                ..of(a)
            },
            Operation::Negate(a) | Operation::Call(_, a) => of(a),
        };
        if own.magnitude() < 1.0 / TINY {
            growth = Growth {
                plunges: growth.plunges,
                ..STEADY
            };
        }
        growths.push(growth);
    }
    if model
        .outputs
        .iter()
        .any(|output| growths[output.index()].soars)
    {
        return undecided(
            "it may grow faster than its inputs' density falls, so that the integral diverges",
        );
    }
    Ok(())
}

/// Fails if the argument of an exponential or a wave sweeps too far across the bulk of the inputs.
pub(super) fn examine_sharpness(model: &Model) -> Result<(), Failure> {
    let limit = if model.inputs.len() == 1 { 1e6 } else { 2e3 };
    let bounds = bounds_between(model, 0.05);
    let sweep = |operation: &Operation| match *operation {
        Operation::Call(
            Function::Exp
            | Function::Sinh
            | Function::Cosh
            | Function::Tanh
            | Function::Sin
            | Function::Cos,
            a,
        ) => Some(bounds[a.index()])
            .filter(|range| range.bounded())
            .map(|range| range.upper - range.lower),
        _ => None,
    };
    if model
        .operations
        .iter()
        .filter_map(sweep)
        .any(|sweep| sweep > limit)
    {
        return undecided("it varies too sharply for quadrature to be trusted");
    }
    Ok(())
}
