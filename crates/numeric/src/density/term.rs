//! A polynomial in one input of any shape, and its characteristic function.

use super::extent::{Extent, SERIES};
use super::inversion::{Complex, forward};
use crate::Distribution;
use crate::distribution::{Cells, Tail};
use crate::polynomial::{evaluate, turning_points};
use crate::quadrature::gauss;
use std::f64::consts::PI;

/// A polynomial in the input's reduced variable, from the constant up.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub input: Distribution,
    pub coefficients: Vec<f64>,
}

impl Term {
    /// The input's reduced values with this mass beyond each.
    pub fn within(&self, tail: f64) -> [f64; 2] {
        [[tail, 1.0 - tail], [1.0 - tail, tail]].map(|tails| self.input.reduced_quantile(tails))
    }

    /// How far the term ranges, but for this mass of its input at each end.
    pub fn width(&self, tail: f64) -> f64 {
        let [lower, upper] = self.within(tail);
        let [least, most] = range(&self.coefficients, lower, upper);
        most - least
    }

    pub fn heavy_tailed(&self) -> bool {
        matches!(
            self.input.shape().tail(),
            Tail::Algebraic { .. } | Tail::Exponential { power: 0.0 }
        )
    }
}

/// No polynomial that a model gives turns further out than this.
const FAR: f64 = 1e30;

/// The least and the most of a polynomial between two bounds, which may be infinite.
pub(super) fn range(coefficients: &[f64], lower: f64, upper: f64) -> [f64; 2] {
    let leading = coefficients.iter().rposition(|&c| c != 0.0).unwrap_or(0);
    let at = |u: f64| {
        coefficients[..leading]
            .iter()
            .rfold(coefficients[leading], |sum, c| sum * u + c)
    };
    let turns = turning_points(coefficients, lower.max(-FAR), upper.min(FAR));
    let values = turns.into_iter().chain([lower, upper]).map(at);
    values.fold([f64::INFINITY, f64::NEG_INFINITY], |[least, most], y| {
        [least.min(y), most.max(y)]
    })
}

/// The values of the polynomial at which its density is not smooth.
pub(super) fn landmarks(input: &Distribution, coefficients: &[f64]) -> Vec<f64> {
    let (lower, upper) = input.shape().support();
    let turns = turning_points(coefficients, lower.max(-FAR), upper.min(FAR));
    let places = turns
        .into_iter()
        .chain([lower, upper])
        .chain(input.shape().kinks());
    places
        .filter(|u| u.is_finite())
        .map(|u| evaluate(coefficients, u))
        .collect()
}

/// A shape as weighted points, with the far end of each tail gathered at the place where it is cut.
pub(super) struct Nodes {
    edges: Vec<f64>,
    /// (u, probability): [`gauss::ORDER`] for each cell, then the two cuts.
    points: Vec<(f64, f64)>,
}

impl Nodes {
    pub fn new(input: &Distribution, cut: f64) -> Self {
        let shape = input.shape();
        let cells = Cells::new(shape, 1e-3 * cut.min(1e-10));
        let last_edge = cells.edges.len() - 1;
        let first = cells.tails.partition_point(|tails| tails[0] <= cut).max(1) - 1;
        let last = cells
            .tails
            .partition_point(|tails| tails[1] > cut)
            .min(last_edge);
        let mut edges = cells.edges[first..=last].to_vec();
        let mut masses = [0.0; 2];
        for (side, (place, edge)) in [(0, first), (last - first, last)].into_iter().enumerate() {
            if edge != side * last_edge {
                let tails = if side == 0 { [cut, 1.0] } else { [1.0, cut] };
                (edges[place], masses[side]) = (shape.unchart(cells.quantile(shape, tails)), cut);
            }
        }
        let weighted = |(t, weight): (f64, f64)| {
            let (u, density) = shape.chart(t);
            (u, weight * density)
        };
        let inside = edges
            .windows(2)
            .flat_map(|cell| gauss::nodes(cell[0], cell[1]))
            .map(weighted);
        let cuts = [edges[0], edges[last - first]].map(|t| shape.chart(t).0);
        let mut points: Vec<_> = inside.chain(cuts.into_iter().zip(masses)).collect();
        let total: f64 = points.iter().map(|point| point.1).sum();
        points.iter_mut().for_each(|point| point.1 /= total);
        Self { edges, points }
    }

    fn cuts(&self) -> &[(f64, f64)] {
        &self.points[self.points.len() - 2..]
    }
}

/// A term with what the spectrum needs to know of it.
pub(super) struct Measured<'a> {
    pub term: &'a Term,
    nodes: &'a Nodes,
    pub extent: Extent,
    /// The centred term's norm of order [`SERIES`].
    pub size: f64,
    /// The Taylor coefficients of the centred term's cumulant function, in units of `size`.
    pub series: [f64; SERIES + 1],
}

impl<'a> Measured<'a> {
    pub fn new(term: &'a Term, nodes: &'a Nodes) -> Self {
        let at = |u: f64| evaluate(&term.coefficients, u);
        let mean: f64 = nodes.points.iter().map(|&(u, weight)| weight * at(u)).sum();
        let likely =
            range(&term.coefficients, nodes.cuts()[0].0, nodes.cuts()[1].0).map(|y| y - mean);
        let reach = likely[1].max(-likely[0]).max(f64::MIN_POSITIVE);
        let mut moments = [0.0; SERIES + 1];
        for &(u, weight) in &nodes.points {
            let (x, mut power) = ((at(u) - mean) / reach, weight);
            for moment in &mut moments {
                *moment += power;
                power *= x;
            }
        }
        let sd = reach * moments[2].sqrt();
        let norm = libm::pow(moments[SERIES], 1.0 / SERIES as f64).max(1e-20);
        let mut divisor = 1.0;
        for (order, moment) in moments.iter_mut().enumerate().skip(1) {
            divisor *= norm * order as f64;
            *moment /= divisor;
        }
        // The logarithm of the power series.
        let mut series = [0.0; SERIES + 1];
        for order in 2..=SERIES {
            let lower: f64 = (2..order)
                .map(|k| k as f64 * series[k] * moments[order - k])
                .sum();
            series[order] = moments[order] - lower / order as f64;
        }
        let (lower, upper) = term.input.shape().support();
        let support = range(&term.coefficients, lower, upper).map(|y| y - mean);
        Self {
            term,
            nodes,
            extent: Extent {
                mean,
                sd,
                likely,
                support,
            },
            size: reach * norm,
            series,
        }
    }

    /// Multiplies `spectrum` by the centred term's characteristic function at multiples of
    /// 2π/`period`: its mass is spread on a grid by splines, whose known transform is divided out.
    pub fn apply(&self, period: f64, spectrum: &mut [Complex]) {
        // Never coarse, since the splines' small errors add up over many terms.
        let size = (4 * spectrum.len()).max(1024);
        let position =
            |u| (evaluate(&self.term.coefficients, u) - self.extent.mean) / period * size as f64;
        let mut grid = vec![0.0; size];
        self.nodes
            .cuts()
            .iter()
            .for_each(|&(u, mass)| spread(&mut grid, position(u), mass));
        for (cell, points) in self
            .nodes
            .edges
            .windows(2)
            .zip(self.nodes.points.chunks(gauss::ORDER))
        {
            let along: Vec<_> = gauss::nodes(0.0, 1.0)
                .zip(points)
                .map(|((x, _), &(u, _))| (x, position(u)))
                .collect();
            let slopes = along
                .windows(2)
                .map(|pair| (pair[1].1 - pair[0].1).abs() / (pair[1].0 - pair[0].0));
            // One rule can follow the fastest wave over about seven steps of the grid.
            let parts = (slopes.fold(0.0, f64::max) / 7.0) as usize + 1;
            let edge = |part: usize| cell[0] + (cell[1] - cell[0]) * (part as f64 / parts as f64);
            for (t, weight) in (0..parts).flat_map(|part| gauss::nodes(edge(part), edge(part + 1)))
            {
                let (u, density) = self.term.input.shape().chart(t);
                spread(&mut grid, position(u), weight * density);
            }
        }
        let transform = forward(grid);
        for (k, (value, wave)) in spectrum.iter_mut().zip(&transform).enumerate().skip(1) {
            let angle = PI * k as f64 / size as f64;
            let ratio = angle / libm::sin(angle);
            let cube = ratio * ratio * ratio;
            *value *= wave.conj() * (cube * cube / transform[0].re);
        }
    }
}

/// Adds a mass to the six nearest points of a periodic grid, by the quintic B-spline.
fn spread(grid: &mut [f64], position: f64, mass: f64) {
    let whole = position.floor();
    let side = |x: f64| {
        let [a, b, c] = [x, x + 1.0, x + 2.0].map(|y| (y * y) * (y * y) * y * (mass / 120.0));
        [a, b - 6.0 * a, c - 6.0 * b + 15.0 * a]
    };
    let (below, above) = (side(1.0 - (position - whole)), side(position - whole));
    let (start, mask) = ((whole as i64 - 2) as usize, grid.len() - 1);
    for step in 0..3 {
        grid[start.wrapping_add(step) & mask] += below[step];
        grid[start.wrapping_add(5 - step) & mask] += above[step];
    }
}
