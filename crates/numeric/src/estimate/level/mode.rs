//! The mode from a distribution function alone: zoom in on the heaviest bin while it stands out
//! from the errors.

use super::Levels;
use crate::estimate::location::NO_SINGLE_MODE;
use crate::estimate::{Failure, undecided};
use crate::linear_algebra::dot;

const SURVEY_BINS: usize = 24;
const ZOOM_BINS: usize = 8;

impl Levels<'_> {
    /// The register's mode and its error.
    pub fn mode(&mut self) -> Result<(f64, f64), Failure> {
        let edges: Vec<f64> = (0..=SURVEY_BINS)
            .map(|edge| self.draw(edge as f64 / SURVEY_BINS as f64))
            .collect();
        let densities = self.densities(&edges, (100.0 * self.tolerance).min(1e-5))?;
        let best = (0..SURVEY_BINS)
            .max_by(|&a, &b| densities[a].0.total_cmp(&densities[b].0))
            .unwrap_or(0);
        let rivals = (0..SURVEY_BINS).filter(|&bin| densities[bin].0 > 0.8 * densities[best].0);
        let rivals: Vec<usize> = rivals.collect();
        if !densities[best].0.is_finite() || rivals.windows(2).any(|pair| pair[1] > pair[0] + 1) {
            return undecided("its density has several peaks of about the same height");
        }
        let width = edges[best + 1] - edges[best];
        let outermost = [
            best.checked_sub(1)
                .map_or(edges[0] - width, |edge| edges[edge]),
            edges
                .get(best + 2)
                .copied()
                .unwrap_or(edges[SURVEY_BINS] + width),
        ];
        let [mut lower, mut upper] = outermost;
        while upper - lower > 1e-12 * (width + lower.abs()) {
            let edges: Vec<f64> = (0..=ZOOM_BINS)
                .map(|edge| lower + (upper - lower) * edge as f64 / ZOOM_BINS as f64)
                .collect();
            let densities = self.densities(&edges, self.tolerance)?;
            let surely = densities
                .iter()
                .map(|(density, error)| density - error)
                .fold(0.0, f64::max);
            let possible = |&(density, error): &(f64, f64)| density + error >= surely;
            let first = densities.iter().position(possible).unwrap_or(0).max(1) - 1;
            let last =
                (densities.iter().rposition(possible).unwrap_or(ZOOM_BINS) + 2).min(ZOOM_BINS);
            (lower, upper) = (edges[first], edges[last]);
            if last - first > ZOOM_BINS - 3 {
                break;
            }
        }
        if lower == outermost[0] || upper == outermost[1] {
            return undecided(NO_SINGLE_MODE);
        }
        let bracket = (lower.midpoint(upper), 0.5 * (upper - lower));
        Ok(self.polished(bracket, 0.2 * width).unwrap_or(bracket))
    }

    /// The average density between each pair of edges, and its error.
    fn densities(&mut self, edges: &[f64], tolerance: f64) -> Result<Vec<(f64, f64)>, Failure> {
        let masses = edges
            .iter()
            .map(|&edge| self.cdf(edge, tolerance))
            .collect::<Result<Vec<_>, _>>()?;
        let density = |(ends, masses): (&[f64], &[(f64, f64)])| {
            let width = ends[1] - ends[0];
            (
                (masses[1].0 - masses[0].0) / width,
                (masses[1].1 + masses[0].1) / width,
            )
        };
        Ok(edges
            .windows(2)
            .zip(masses.windows(2))
            .map(density)
            .collect())
    }

    /// A Newton step to where the density's slope is zero, kept only if two step sizes agree on it
    /// and on the curvature. They do on a smooth peak, and not on a corner.
    fn polished(&mut self, (centre, error): (f64, f64), step: f64) -> Option<(f64, f64)> {
        const SECOND: [f64; 7] = [2.0, -27.0, 270.0, -490.0, 270.0, -27.0, 2.0];
        const THIRD: [f64; 7] = [22.5, -180.0, 292.5, 0.0, -292.5, 180.0, -22.5];
        let mut shift = |step: f64| {
            let levels =
                (-3..=3).map(|k| self.cdf(centre + step * f64::from(k), self.tolerance).ok());
            let (masses, errors): (Vec<f64>, Vec<f64>) =
                levels.collect::<Option<Vec<_>>>()?.into_iter().unzip();
            let per_mass = step / dot(&THIRD, &masses);
            Some((
                -dot(&SECOND, &masses) * per_mass,
                dot(&SECOND.map(f64::abs), &errors) * per_mass.abs(),
                per_mass * step * step,
            ))
        };
        let ((coarse, _, wide), (fine, noise, narrow)) = (shift(step)?, shift(0.5 * step)?);
        let mismatch = (wide / narrow - 1.0).abs();
        let left =
            4.0 * ((coarse - fine).abs() + mismatch * fine.abs()) + noise + fine * fine / step;
        (mismatch < 0.02 && fine.abs() < error && left < 0.2 * error)
            .then_some((centre + fine, left))
    }
}
