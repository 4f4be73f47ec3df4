//! The distribution function of any output in a few inputs, and the quantiles and mode that it gives.
//!
//! Along the most influential source the crossings of a level are found as roots; the other sources
//! are integrated over. Each answer is a bracket that holds despite the errors of those integrals.

mod line;
mod mode;

use super::evaluator::Evaluator;
use super::{Failure, WORK, undecided};
use crate::quadrature::nested::{Nest, Sample};
use crate::random::Stream;
use crate::search::root;
use crate::tape::Tape;
use line::Line;
use std::cell::Cell;

const DRAWS: usize = 1 << 13;

pub(super) struct Levels<'a> {
    tape: &'a Tape,
    line: Line<'a>,
    /// Sorted draws of the output's register, which show where to look.
    draws: Vec<f64>,
    /// What the distribution function can be had to at a fair cost.
    tolerance: f64,
    budget: Cell<f64>,
}

impl<'a> Levels<'a> {
    pub fn new(tape: &'a Tape) -> Result<Self, Failure> {
        let sources = tape.sources.len();
        let mut stream = Stream::new(0, 0, Default::default());
        let mut columns = vec![vec![0.0; DRAWS]; sources];
        tape.sources
            .iter()
            .zip(&mut columns)
            .for_each(|(source, column)| source.shape().sample(&mut stream, column));
        let mut best: Option<(f64, usize)> = None;
        let mut draws = Vec::new();
        for inner in 0..sources {
            let mut evaluator = Evaluator::new(tape, inner);
            let mut pair = |draw: usize| {
                let fixed = Vec::from_iter(
                    (0..sources)
                        .filter(|&other| other != inner)
                        .map(|other| columns[other][draw]),
                );
                let values = evaluator.along(
                    &fixed,
                    &[columns[inner][draw], columns[inner][(draw + 1) % DRAWS]],
                );
                (values[0], (values[1] - values[0]).abs())
            };
            let mut changes: Vec<f64>;
            (draws, changes) = (0..DRAWS)
                .map(&mut pair)
                .filter(|(value, change)| (value + change).is_finite())
                .unzip();
            changes.sort_by(f64::total_cmp);
            if let Some(&influence) = changes
                .get(DRAWS * 3 / 4)
                .filter(|&&change| change > best.map_or(0.0, |best| best.0))
            {
                best = Some((influence, inner));
            }
        }
        let Some((_, inner)) = best else {
            return undecided(
                "it seems to be constant, or beyond the range of doubles, on most of its support",
            );
        };
        draws.sort_by(f64::total_cmp);
        let grid = [8192, 128, 48][sources - 1];
        Ok(Self {
            tape,
            line: Line::new(Evaluator::new(tape, inner), &tape.sources[inner], grid),
            draws,
            tolerance: [0.0, 1e-11, 1e-6][sources - 1],
            budget: Cell::new(WORK / (f64::from(grid + 30) * (tape.cost() + 10.0))),
        })
    }

    fn draw(&self, fraction: f64) -> f64 {
        self.draws[((fraction * self.draws.len() as f64) as usize).min(self.draws.len() - 1)]
    }

    /// The probability that the register is at most `level`, and its error.
    fn cdf(&mut self, level: f64, tolerance: f64) -> Result<(f64, f64), Failure> {
        let inner = self.line.evaluator.inner;
        let outer = Vec::from_iter(
            self.tape
                .sources
                .iter()
                .enumerate()
                .filter(|&(index, _)| index != inner)
                .map(|(_, source)| source),
        );
        let found = if outer.is_empty() {
            self.line.mass_below(&[], level)
        } else {
            let mut nest = Nest::new(&outer, 1, tolerance, &self.budget);
            nest.trim(1e-3 * tolerance);
            nest.refine([4, 1][outer.len() - 1]);
            let sums = nest.expectation(&mut |fixed, points, samples| {
                for (&u, sample) in points.iter().zip(samples) {
                    if let Some((value, error)) =
                        self.line.mass_below(&[fixed, &[u]].concat(), level)
                    {
                        *sample = Sample {
                            value,
                            error,
                            size: 1.0,
                        };
                    }
                }
            });
            sums.map(|sums| (sums[0].value, 2.0 * sums[0].error + 0.1 * tolerance))
        };
        match found {
            Some(found) => Ok(found),
            None if self.budget.get() <= 0.0 => {
                undecided("quadrature reached its limit on evaluations")
            }
            None => undecided("it turns too often for its distribution function to be found"),
        }
    }

    /// The register's quantile and its error.
    pub fn quantile(&mut self, probability: f64) -> Result<(f64, f64), Failure> {
        let tail = probability.min(1.0 - probability);
        let margin = 5.0 * (tail / DRAWS as f64).sqrt();
        let reach = (self.draw(probability + margin) - self.draw(probability - margin))
            .max(1e-6 * (self.draw(1.0) - self.draw(0.0)).min(self.draw(0.9) - self.draw(0.1)));
        let mut bracket = (self.draw(probability), reach.max(f64::MIN_POSITIVE));
        // A rough search is cheap, and leaves little for the fine one to do.
        for tolerance in [1e3 * self.tolerance * tail, self.tolerance * tail] {
            let ends = self.enclose(probability, bracket, tolerance)?;
            let noise = ends[0].2.max(ends[1].2);
            let mut failure = None;
            let mut excess = |level| match self.cdf(level, tolerance) {
                Ok((mass, error)) if (mass - probability).abs() > 0.1 * error => mass - probability,
                other => {
                    failure = other.err();
                    0.0
                }
            };
            let level = root(
                &mut excess,
                (ends[0].0, ends[0].1),
                (ends[1].0, ends[1].1),
                1e-16 * reach,
            );
            failure.map_or(Ok(()), Err)?;
            bracket = (
                level,
                2.0 * noise * (ends[1].0 - ends[0].0) / (ends[1].1 - ends[0].1),
            );
        }
        let ends = self.enclose(probability, bracket, self.tolerance * tail)?;
        if ends[1].1 - ends[0].1 > 0.02 * tail {
            return undecided("its distribution function jumps there, or is not known well enough");
        }
        Ok((
            bracket.0,
            (bracket.0 - ends[0].0).max(ends[1].0 - bracket.0),
        ))
    }

    /// Steps out from a guess until the probability is surely passed on each side. Each end is a
    /// level, the excess of the mass below it, and the error of that.
    fn enclose(
        &mut self,
        probability: f64,
        (guess, step): (f64, f64),
        tolerance: f64,
    ) -> Result<[(f64, f64, f64); 2], Failure> {
        let mut end = |side: f64| {
            let mut step = step.max(2.0 * f64::EPSILON * guess.abs());
            for _ in 0..60 {
                let (mass, error) = self.cdf(guess + side * step, tolerance)?;
                if side * (mass - probability) > error {
                    return Ok((guess + side * step, mass - probability, error));
                }
                step *= 4.0;
            }
            undecided("its distribution function is not known well enough so far out")
        };
        Ok([end(-1.0)?, end(1.0)?])
    }
}
