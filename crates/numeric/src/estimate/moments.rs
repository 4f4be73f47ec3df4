//! Moments of a model's outputs, by nested quadrature.

use super::evaluator::Evaluator;
use super::{Failure, WORK, small_tape, undecided};
use crate::quadrature::nested::{Nest, Sample};
use crate::tape::Tape;
use crate::{DoubleDouble, Model};
use std::cell::Cell;

/// Expectations of products of the outputs' deviations from their means.
#[derive(Clone, Debug)]
pub struct JointMoments {
    /// Each output's mean, with its error.
    pub means: Vec<(DoubleDouble, f64)>,
    /// Each output's mean absolute deviation, or thereabouts; 0 if it never varied.
    pub units: Vec<f64>,
    /// For each list of powers that was asked for, the moment in those units, with its error.
    pub moments: Vec<(f64, f64)>,
}

/// The joint moments with these powers of the outputs, whose existence the caller vouches for.
pub fn joint_moments(model: &Model, powers: &[Vec<u32>]) -> Result<JointMoments, Failure> {
    integrate(&small_tape(model)?, powers)
}

fn integrate(tape: &Tape, powers: &[Vec<u32>]) -> Result<JointMoments, Failure> {
    let outputs = tape.outputs.len();
    let Some(inner) = tape.sources.len().checked_sub(1) else {
        let means = tape
            .outputs
            .iter()
            .map(|output| (output.base, 0.0))
            .collect();
        return Ok(JointMoments {
            means,
            units: vec![0.0; outputs],
            moments: vec![(0.0, 0.0); powers.len()],
        });
    };
    let mut evaluator = Evaluator::new(tape, inner);
    let budget = Cell::new(WORK / (tape.cost() + 30.0));
    let mut expectations = |centres: &[f64], units: &[f64], powers: &[Vec<u32>]| {
        let mut nest = Nest::new(
            &Vec::from_iter(&tape.sources),
            powers.len(),
            [5e-14, 1e-11, 1e-9][inner],
            &budget,
        );
        nest.refine([32, 2, 1][inner]);
        let sums = nest.expectation(&mut |fixed, points, samples| {
            let registers = evaluator.along(fixed, points);
            for (powers, samples) in powers.iter().zip(samples.chunks_mut(points.len())) {
                for (point, sample) in samples.iter_mut().enumerate() {
                    let (mut value, mut error) = (1.0, 0.0);
                    for (output, &power) in
                        powers.iter().enumerate().filter(|(_, power)| **power > 0)
                    {
                        let register = registers[output * points.len() + point];
                        let (x, rounding) = (
                            (register - centres[output]) / units[output],
                            4e-16 * register.abs() / units[output],
                        );
                        for _ in 0..power {
                            (value, error) =
                                (value * x, error * x.abs() + rounding * f64::abs(value));
                        }
                    }
                    *sample = Sample {
                        value,
                        error,
                        size: value.abs(),
                    };
                }
            }
        });
        match sums {
            Some(sums) if sums.iter().all(|sum| sum.error <= 1e-5 * sum.size + 1e-300) => Ok(sums),
            None if budget.get() <= 0.0 => undecided("quadrature reached its limit on evaluations"),
            _ => undecided("quadrature did not converge, and the integral may diverge"),
        }
    };
    let firsts: Vec<Vec<u32>> = (0..outputs)
        .map(|one| (0..outputs).map(|other| u32::from(one == other)).collect())
        .collect();
    let plain = expectations(&vec![0.0; outputs], &vec![1.0; outputs], &firsts)?;
    let centres: Vec<f64> = plain.iter().map(|mean| mean.value).collect();
    let scales: Vec<f64> = plain
        .iter()
        .map(|mean| mean.size.max(f64::MIN_POSITIVE))
        .collect();
    let honest = |sum: &Sample| 4.0 * sum.error + 2e-14 * sum.size;
    let central = if powers.is_empty() {
        Vec::new()
    } else {
        expectations(&centres, &scales, powers)?
    };
    let outputs = || tape.outputs.iter().zip(&plain);
    let signed = |(powers, sum): (&Vec<u32>, &Sample)| {
        let flips: u32 = powers
            .iter()
            .zip(&tape.outputs)
            .filter(|(_, output)| output.factor < 0.0)
            .map(|(power, _)| power)
            .sum();
        (
            if flips % 2 == 1 {
                -sum.value
            } else {
                sum.value
            },
            honest(sum),
        )
    };
    Ok(JointMoments {
        means: outputs()
            .map(|(output, mean)| {
                (
                    output.restored(mean.value),
                    output.factor.abs() * honest(mean),
                )
            })
            .collect(),
        units: outputs()
            .map(|(output, mean)| output.factor.abs() * mean.size)
            .collect(),
        moments: powers.iter().zip(&central).map(signed).collect(),
    })
}
