//! Whether a model is defined, and free of poles, everywhere inside its inputs' support.
//!
//! Boxes are halved until each is clear. The very ends of the support are left out: quadrature
//! closes in on those, and sees for itself whether a singularity there can be integrated.

use super::interval::{Interval, bounds};
use super::{Failure, undecided};
use crate::model::Operation;
use crate::{Distribution, Function, Model, Value};
use std::collections::VecDeque;
use std::f64::consts::{FRAC_PI_2, PI};

/// How many operations may be bounded in all.
const WORK: usize = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Hazard {
    Pole,
    /// Each names the function and what is wrong with its argument.
    MaybeOutside(&'static str),
    Outside(&'static str),
}

/// The stretches of an input's reduced variable that hold mass, their ends pulled in a little.
fn stretches(input: &Distribution) -> Vec<[f64; 2]> {
    let (lower, upper) = input.shape().support();
    let edges = [
        vec![lower.max(-1e30)],
        input.shape().kinks(),
        vec![upper.min(1e30)],
    ]
    .concat();
    let mut stretches: Vec<[f64; 2]> = Vec::new();
    for pair in edges.windows(2) {
        let [below, above] = [pair[0], pair[1]].map(|u| input.reduced_tails(u));
        if above[0] > below[0] + 1e-15 || lower.is_infinite() || upper.is_infinite() {
            match stretches.last_mut() {
                Some(last) if last[1] == pair[0] => last[1] = pair[1],
                _ => stretches.push([pair[0], pair[1]]),
            }
        }
    }
    let offset = input.origin.value().abs() / input.scale;
    let inset = |u: f64, width: f64| (1e-13 * (1.0 + offset + u.abs())).min(1e-3 * width);
    stretches
        .into_iter()
        .map(|[a, b]| [a + inset(a, b - a), b - inset(b, b - a)])
        .collect()
}

fn bounds_over(model: &Model, region: &[[f64; 2]]) -> Vec<Interval> {
    let restored = |(ends, input): (&[f64; 2], &crate::model::Input)| {
        let [a, b] = ends.map(|u| input.distribution.restored(u).value());
        Interval::new(a, b)
    };
    bounds(
        model,
        &region
            .iter()
            .zip(&model.inputs)
            .map(restored)
            .collect::<Vec<_>>(),
    )
}

fn hazard(model: &Model, operation: Operation, bounds: &[Interval]) -> Option<Hazard> {
    let of = |value: Value| bounds[value.index()];
    let outside = |x: Interval, lower: f64, upper: f64, what| {
        // Well clear of the edge, so that rounding cannot have put it there.
        if x.upper < lower - 1e-9
            || x.lower > upper + 1e-9
            || (x.upper < 0.0 && lower == 0.0 && x.lower < 4.0 * x.upper)
        {
            Some(Hazard::Outside(what))
        } else {
            (x.lower < lower || x.upper > upper).then_some(Hazard::MaybeOutside(what))
        }
    };
    let pole = |present: bool| present.then_some(Hazard::Pole);
    match operation {
        Operation::Divide(_, b) => pole(of(b).holds(0.0)),
        Operation::Call(Function::Tan, a) => pole(of(a).holds_one_of(FRAC_PI_2, PI)),
        Operation::Call(Function::Sqrt, a) => outside(
            of(a),
            0.0,
            f64::INFINITY,
            "the square root of a negative number",
        ),
        Operation::Call(Function::Log | Function::Log10, a) => outside(
            of(a),
            0.0,
            f64::INFINITY,
            "the logarithm of a negative number",
        ),
        Operation::Call(Function::Asin | Function::Acos, a) => {
            outside(of(a), -1.0, 1.0, "the asin or acos of a number beyond ±1")
        }
        Operation::Power(a, b) => {
            let whole = model
                .constant_at(b)
                .is_some_and(|exponent| exponent.value().fract() == 0.0);
            let negative = outside(
                of(a),
                0.0,
                f64::INFINITY,
                "a fractional power of a negative number",
            );
            negative
                .filter(|_| !whole)
                .or(pole(of(b).lower < 0.0 && of(a).holds(0.0)))
        }
        _ => None,
    }
}

/// Fails unless the model is defined on its whole support and, if `poles_matter`, has none inside it.
/// `full_rank` says that the inputs' joint support is the product of their own.
pub(super) fn examine(model: &Model, poles_matter: bool, full_rank: bool) -> Result<(), Failure> {
    let supports: Vec<_> = model
        .inputs
        .iter()
        .map(|input| stretches(&input.distribution))
        .collect();
    let mut regions: VecDeque<(Vec<[f64; 2]>, usize)> = VecDeque::from([(Vec::new(), 0)]);
    for support in &supports {
        let extended = |(region, _): &(Vec<[f64; 2]>, usize)| {
            Vec::from_iter(
                support
                    .iter()
                    .map(|&ends| ([&region[..], &[ends]].concat(), 0)),
            )
        };
        regions = regions.iter().flat_map(extended).take(WORK + 1).collect();
    }
    let mut worst = None;
    for _ in 0..(WORK / model.operations.len()).max(1) {
        let Some((region, depth)) = regions.pop_front() else {
            return Ok(());
        };
        let bounds = bounds_over(model, &region);
        let hazards = model
            .operations
            .iter()
            .filter_map(|&operation| hazard(model, operation, &bounds));
        // The first, since what follows an undefined value means nothing.
        let found = hazards
            .filter(|&hazard| poles_matter || hazard != Hazard::Pole)
            .fold(None, |first, next| match first {
                Some(Hazard::Pole) | None => Some(next),
                earlier => earlier,
            });
        worst = worst.max(found);
        match found {
            None => continue,
            Some(Hazard::Outside(what)) if full_rank => {
                return Err(Failure::DoesNotExist(format!(
                    "it takes {what} on part of its inputs' support"
                )));
            }
            Some(_) if region.is_empty() => break,
            Some(_) => {}
        }
        let axis = depth % region.len();
        let [lower, upper] = region[axis];
        let middle =
            libm::sinh(libm::asinh(lower).midpoint(libm::asinh(upper))).clamp(lower, upper);
        for half in [[lower, middle], [middle, upper]] {
            let mut part = region.clone();
            part[axis] = half;
            regions.push_back((part, depth + 1));
        }
    }
    match worst {
        Some(Hazard::MaybeOutside(what) | Hazard::Outside(what)) => {
            undecided(format!("it may take {what} on part of its inputs' support"))
        }
        Some(Hazard::Pole) if full_rank && surely_diverges(model, &supports) => {
            Err(Failure::DoesNotExist(
                "it has a pole inside its inputs' support, so the integral diverges".into(),
            ))
        }
        Some(Hazard::Pole) => undecided(
            "it may have a pole inside its inputs' support, where the integral would diverge",
        ),
        None if regions.is_empty() => Ok(()),
        None => undecided("its inputs have too many pieces to examine"),
    }
}

/// What is known for certain of a node.
#[derive(Clone, Copy, Default)]
struct Facts {
    /// A bit for each input that it depends on.
    inputs: u32,
    /// Affine, with each input once, so that its bounds are reached.
    affine: bool,
    /// It passes through zero at least as fast as a straight line.
    vanishes: bool,
    /// It is not integrable near some point.
    diverges: bool,
}

/// Recognises an output that divides by something affine which changes sign, where nothing can cancel it.
fn surely_diverges(model: &Model, supports: &[Vec<[f64; 2]>]) -> bool {
    // Only a user's own density can be zero inside its support.
    if model
        .inputs
        .iter()
        .any(|input| input.distribution.shape().may_vanish_inside())
    {
        return false;
    }
    let whole = bounds_over(
        model,
        &Vec::from_iter(supports.iter().map(|support| support[0])),
    );
    let somewhere = model
        .inputs
        .iter()
        .map(|input| [input.distribution.reduced_quantile([0.6, 0.4]); 2]);
    let sample = bounds_over(model, &Vec::from_iter(somewhere));
    let nonzero =
        |value: Value| sample[value.index()].bounded() && !sample[value.index()].holds(0.0);
    let mut facts: Vec<Facts> = Vec::new();
    for (index, &operation) in model.operations.iter().enumerate() {
        let of = |value: Value| facts[value.index()];
        let both = |a: Value, b: Value| Facts {
            inputs: of(a).inputs | of(b).inputs,
            ..Facts::default()
        };
        let apart = |a: Value, b: Value| of(a).inputs & of(b).inputs == 0;
        let mut found = match operation {
            Operation::Constant(_) => Facts {
                affine: true,
                ..Facts::default()
            },
            Operation::Input(input) => Facts {
                inputs: 1 << input,
                affine: true,
                ..Facts::default()
            },
            Operation::Negate(a) => of(a),
            Operation::Add(a, b) if apart(a, b) => Facts {
                affine: of(a).affine && of(b).affine,
                diverges: of(a).diverges || of(b).diverges,
                ..both(a, b)
            },
            Operation::Multiply(a, b) if apart(a, b) && nonzero(a) && nonzero(b) => Facts {
                affine: of(a).affine && of(b).affine && (of(a).inputs == 0 || of(b).inputs == 0),
                vanishes: of(a).vanishes || of(b).vanishes,
                diverges: of(a).diverges || of(b).diverges,
                ..both(a, b)
            },
            Operation::Divide(a, b) if apart(a, b) && nonzero(a) => Facts {
                affine: of(a).affine && of(b).inputs == 0,
                diverges: of(a).diverges || of(b).vanishes,
                ..both(a, b)
            },
            Operation::Power(a, b) => {
                let exponent = model
                    .constant_at(b)
                    .map_or(0.0, |exponent| exponent.value());
                Facts {
                    vanishes: of(a).vanishes && exponent >= 1.0,
                    diverges: of(a).vanishes && exponent <= -1.0,
                    ..both(a, b)
                }
            }
            Operation::Add(a, b)
            | Operation::Multiply(a, b)
            | Operation::Divide(a, b)
            | Operation::Atan2(a, b) => both(a, b),
            Operation::Call(_, a) | Operation::Quadratic { of: a, .. } => both(a, a),
        };
        found.vanishes |= found.affine && whole[index].lower < 0.0 && whole[index].upper > 0.0;
        facts.push(found);
    }
    model
        .outputs
        .iter()
        .any(|output| facts[output.index()].diverges)
}
