//! A density as cells, on each of which its weight and its distribution function are polynomials.
//! The chart gives each cell a unit stretch, and is 0 near the median.

use super::chebyshev::{self, Chebyshev, POINTS};
use super::survey::{Fit, Survey, is_negligible};
use super::{Tabulated, Untabulated, cumulative, identity, locate, tail_of};
use crate::distribution::{Distribution, Shape, Tail, chart};
use crate::quadrature::gauss;
use crate::random::Stream;
use crate::special::nearest;
use momex_ball::Ball;
use std::f64::consts::LN_2;

/// The most that the logarithm of the weight changes over a cell, so that both its ends keep their digits.
const STEEPEST: f64 = 4.0;

/// `u = anchor + direction × 2^(middle + half × y)`, which rises as y goes from −1 to 1.
#[derive(Clone, Debug)]
struct Cell {
    anchor: f64,
    direction: f64,
    middle: f64,
    half: f64,
    /// The share of the cell's probability per unit of y, and that share below y.
    weight: Chebyshev,
    below: Chebyshev,
    probability: f64,
    /// The logarithm of the weight at the upper end over that at the lower, and `expm1` of it.
    tilt: [f64; 2],
}

impl Cell {
    fn distance(&self, y: f64) -> f64 {
        libm::exp2(self.middle + self.half * y)
    }

    fn at(&self, y: f64) -> f64 {
        self.anchor + self.direction * self.distance(y)
    }

    /// Beyond ±1 for a point outside.
    fn place(&self, u: f64) -> f64 {
        (libm::log2((self.direction * (u - self.anchor)).max(0.0)) - self.middle) / self.half
    }

    /// By Newton's method, from the answer for an exponential weight.
    fn inverse(&self, share: f64) -> f64 {
        let [tilt, growth] = self.tilt;
        let mut y =
            2.0 * if tilt.abs() < 1e-6 {
                share
            } else {
                libm::log1p(share * growth) / tilt
            } - 1.0;
        let mut bracket = [-1.0, 1.0];
        for _ in 0..60 {
            let (excess, slope) = (self.below.at(y) - share, self.weight.at(y));
            let step = excess / slope;
            if step.abs() < 3e-8 {
                return (y - step).clamp(-1.0, 1.0);
            }
            bracket[usize::from(excess > 0.0)] = y;
            y = Some(y - step)
                .filter(|&next| bracket[0] < next && next < bracket[1])
                .unwrap_or(bracket[0].midpoint(bracket[1]));
        }
        y
    }
}

#[derive(Debug)]
struct Table {
    cells: Vec<Cell>,
    /// The `u` at which each cell ends.
    edges: Vec<f64>,
    boundaries: Vec<[f64; 2]>,
    /// The cell at which the chart is 0.
    central: f64,
    support: (f64, f64),
    kinks: Vec<f64>,
}

/// Cuts a fit into ranges of s, each with the weights at its Chebyshev points.
fn divide(
    fit: &Fit,
    range: [f64; 2],
    widths: &dyn Fn(f64) -> f64,
    depth: u32,
    parts: &mut Vec<([f64; 2], [f64; POINTS])>,
) {
    let (middle, half) = (range[0].midpoint(range[1]), 0.5 * (range[1] - range[0]));
    let places: [f64; POINTS] = std::array::from_fn(|k| middle + half * chebyshev::point(k));
    let levels = places.map(|s| {
        fit.level
            .at((2.0 * s - fit.range[0] - fit.range[1]) / (fit.range[1] - fit.range[0]))
    });
    if (0..POINTS).all(|k| is_negligible(levels[k], widths(places[k]))) {
        return;
    }
    let [least, most] =
        [f64::min, f64::max].map(|extreme| levels.into_iter().fold(levels[0], extreme));
    let weights = levels.map(libm::exp);
    let noise = 1e-14 * (1.0 + most.abs()) + 1e-15 * middle.abs() / half;
    if depth == 14
        || most - least <= STEEPEST
            && Chebyshev::through(&weights).error() <= noise * libm::exp(most)
    {
        return parts.push((range, weights));
    }
    divide(fit, [range[0], middle], widths, depth + 1, parts);
    divide(fit, [middle, range[1]], widths, depth + 1, parts);
}

pub(super) fn build(survey: Survey) -> Result<Tabulated, Untabulated> {
    let octave = libm::log2(survey.bulk.width).round();
    let scale = libm::exp2(octave);
    let reduced = |x: &Ball| x.minus(&survey.origin).to_f64() / scale;
    let mut cells = Vec::new();
    for ray in &survey.rays {
        let (mut parts, widths) = (
            Vec::new(),
            survey.bulk.distances(&ray.anchor, ray.direction),
        );
        ray.fits
            .iter()
            .for_each(|fit| divide(fit, fit.range, &widths, 0, &mut parts));
        if ray.direction < 0.0 {
            parts.reverse();
            parts.iter_mut().for_each(|part| part.1.reverse());
        }
        cells.extend(parts.into_iter().map(|(range, weights)| {
            let (weight, half) = (Chebyshev::through(&weights), 0.5 * (range[1] - range[0]));
            let (area, tilt) = (
                weight.integral().at(1.0),
                libm::log(weights[POINTS - 1] / weights[0]),
            );
            let weight = weight.times(1.0 / area);
            Cell {
                anchor: reduced(&ray.anchor),
                direction: ray.direction,
                middle: range[0].midpoint(range[1]) - octave,
                half: ray.direction * half,
                below: weight.integral(),
                weight,
                probability: area * half * LN_2,
                tilt: [tilt, libm::expm1(tilt)],
            }
        }));
    }
    let total: f64 = cells.iter().map(|cell| cell.probability).sum();
    if !(total.is_normal() && total > 0.0) {
        return Err(Untabulated::TooRough);
    }
    cells.iter_mut().for_each(|cell| cell.probability /= total);
    let boundaries = cumulative(&Vec::from_iter(cells.iter().map(|cell| cell.probability)));
    let [lower, upper] = survey
        .support
        .each_ref()
        .map(|end| end.as_ref().map(reduced));
    let support = (
        lower.unwrap_or(f64::NEG_INFINITY),
        upper.unwrap_or(f64::INFINITY),
    );
    // A whole line is cut at 0, where there may be a cusp.
    let kinks = survey
        .ends
        .iter()
        .chain([&survey.origin.integer_like(0)])
        .map(reduced)
        .filter(|&u| support.0 < u && u < support.1)
        .collect();
    let table = Table {
        edges: cells.iter().map(|cell| cell.at(1.0)).collect(),
        central: locate(&boundaries, [0.5; 2]).0 as f64,
        kinks: chart::ordered(kinks),
        cells,
        boundaries,
        support,
    };
    Ok(Tabulated {
        distribution: Distribution::of(nearest(&survey.origin), scale, table),
        total: survey.bulk.weight * total.into(),
    })
}

impl Table {
    /// The first cell that does not end before `u`, and the place of `u` in it.
    fn holding(&self, u: f64) -> (usize, f64) {
        let index = self
            .edges
            .partition_point(|&edge| edge < u)
            .min(self.cells.len() - 1);
        (index, self.cells[index].place(u))
    }

    fn inverse(&self, tails: [f64; 2]) -> f64 {
        let (index, [share, _]) = locate(&self.boundaries, tails);
        self.cells[index].at(self.cells[index].inverse(share))
    }
}

impl Shape for Table {
    fn density(&self, u: f64) -> f64 {
        let (index, y) = self.holding(u);
        let cell = &self.cells[index];
        let inside = y.clamp(-1.0, 1.0);
        // Cells stop just short of an anchor, and their ends are rounded.
        if (cell.at(inside) - u).abs() > 1e-12 * (1.0 + u.abs()) {
            return 0.0;
        }
        (cell.probability * cell.weight.at(inside)
            / (cell.distance(inside).max(1e-290) * cell.half.abs() * LN_2))
            .max(0.0)
    }

    fn support(&self) -> (f64, f64) {
        self.support
    }

    fn kinks(&self) -> Vec<f64> {
        self.kinks.clone()
    }

    fn tail(&self) -> Tail {
        tail_of(self)
    }

    fn mode(&self) -> Option<f64> {
        None
    }

    fn tails(&self, u: f64) -> Option<[f64; 2]> {
        let (index, y) = self.holding(u);
        let cell = &self.cells[index];
        let share = cell.below.at(y.clamp(-1.0, 1.0)).clamp(0.0, 1.0);
        Some([
            self.boundaries[index][0] + cell.probability * share,
            self.boundaries[index + 1][1] + cell.probability * (1.0 - share),
        ])
    }

    fn quantile(&self, tails: [f64; 2]) -> Option<f64> {
        Some(self.inverse(tails))
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        stream.uniform(out);
        out.iter_mut()
            .for_each(|p| *p = self.inverse([*p, 1.0 - *p]));
    }

    fn panels(&self) -> Vec<f64> {
        (0..=self.cells.len())
            .map(|index| index as f64 - self.central)
            .collect()
    }

    fn chart(&self, t: f64) -> (f64, f64) {
        let index = ((t.floor() + self.central) as usize).min(self.cells.len() - 1);
        let (cell, y) = (
            &self.cells[index],
            2.0 * (t - (index as f64 - self.central)) - 1.0,
        );
        (cell.at(y), 2.0 * cell.probability * cell.weight.at(y))
    }

    fn unchart(&self, u: f64) -> f64 {
        let (index, y) = self.holding(u);
        index as f64 - self.central + 0.5 * (y.clamp(-1.0, 1.0) + 1.0)
    }

    fn parameters(&self) -> Vec<f64> {
        identity(self)
    }

    fn cost(&self) -> f64 {
        150.0
    }

    fn nodes(&self) -> Option<Vec<(f64, f64)>> {
        let mut nodes = Vec::new();
        for cell in &self.cells {
            // One rule follows a power of the distance over two octaves.
            let parts = cell
                .half
                .abs()
                .min(if cell.middle + cell.half.abs() > -30.0 {
                    1000.0
                } else {
                    1.0
                })
                .ceil();
            let edge = |part: f64| 2.0 * part / parts - 1.0;
            let rule = (0..parts as u32)
                .map(f64::from)
                .flat_map(|part| gauss::nodes(edge(part), edge(part + 1.0)));
            nodes.extend(
                rule.map(|(y, weight)| (cell.at(y), weight * cell.probability * cell.weight.at(y))),
            );
        }
        Some(nodes)
    }
}
