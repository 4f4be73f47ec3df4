//! The probability that an output lies below a level, along one source with the others fixed.

use crate::Distribution;
use crate::estimate::evaluator::Evaluator;
use crate::search::{maximum, root};
use crate::special::normal_tails;

pub(super) struct Line<'a> {
    pub evaluator: Evaluator<'a>,
    source: &'a Distribution,
    /// Reduced values, crowded towards the ends.
    grid: Vec<f64>,
    /// (u, output less the level), kept to save allocations.
    points: Vec<(f64, f64)>,
}

impl<'a> Line<'a> {
    pub fn new(evaluator: Evaluator<'a>, source: &'a Distribution, size: u32) -> Self {
        let place = |k: u32| {
            let x = 2.0 * f64::from(k) / f64::from(size) - 1.0;
            source.reduced_quantile(normal_tails(x * (3.0 + 5.5 * x * x)))
        };
        let mut grid: Vec<f64> = (0..=size).map(place).filter(|u| u.is_finite()).collect();
        grid.dedup();
        Self {
            evaluator,
            source,
            grid,
            points: Vec::new(),
        }
    }

    /// The mass below the level, and the most that rounding can have moved it. `None` if the output
    /// turns too often for the grid, or is undefined.
    pub fn mass_below(&mut self, fixed: &[f64], level: f64) -> Option<(f64, f64)> {
        let Self {
            evaluator,
            source,
            grid,
            points,
        } = self;
        let values = grid.iter().zip(evaluator.along(fixed, grid));
        points.clear();
        points.extend(
            values
                .filter(|(_, value)| !value.is_nan())
                .map(|(&u, value)| (u, value - level)),
        );
        let mut excess = |u: f64| evaluator.along(fixed, &[u])[0] - level;

        // Two crossings can hide between neighbours only where the output turns towards the level.
        let (count, mut turns) = (points.len(), 0);
        for index in 1..count.checked_sub(1)? {
            let [before, here, after] = [points[index - 1], points[index], points[index + 1]];
            let (rise, fall) = (here.1 - before.1, here.1 - after.1);
            if (rise > 0.0 && fall >= 0.0) || (rise < 0.0 && fall <= 0.0) {
                turns += 1;
                let sign = rise.signum();
                if (here.1 > 0.0) != (sign > 0.0) {
                    let (u, height) = maximum(|u| sign * excess(u), before.0, after.0, 36);
                    points.push((u, sign * height));
                }
            }
        }
        if 8 * turns > count || 2 * count < grid.len() {
            return None;
        } else if points.len() > count {
            points.sort_by(|a, b| a.0.total_cmp(&b.0));
        }

        let (mut mass, mut error) = (f64::from(points[points.len() - 1].1 <= 0.0), 1e-15);
        for pair in points
            .windows(2)
            .filter(|pair| (pair[0].1 <= 0.0) != (pair[1].1 <= 0.0))
        {
            // The level itself counts as below it.
            let strict = |value: f64| {
                if value == 0.0 {
                    -f64::MIN_POSITIVE
                } else {
                    value
                }
            };
            let [from, to] = [pair[0], pair[1]].map(|(u, value)| (u, strict(value)));
            let crossing = root(|u| strict(excess(u)), from, to, 1e-16 * (to.0 - from.0));
            let below = source.reduced_tails(crossing)[0];
            mass += if from.1 < 0.0 { below } else { -below };
            error += 2e-15;
        }
        Some((mass, error))
    }
}
