//! A shape's chart cut so finely that one Gauss rule integrates any part of a cell.
//!
//! This gives a distribution function and quantiles, good in both tails, to any shape.

use super::Shape;
use crate::quadrature::gauss;
use crate::search::root;

#[derive(Debug)]
pub(crate) struct Cells {
    /// Rising values of the chart's variable.
    pub edges: Vec<f64>,
    /// The masses below and above each edge.
    pub tails: Vec<[f64; 2]>,
}

fn mass(shape: &dyn Shape, from: f64, to: f64) -> f64 {
    gauss::nodes(from, to)
        .map(|(t, weight)| weight * shape.chart(t).1)
        .sum()
}

impl Cells {
    /// Each cell's mass is good to 13 digits or to `floor`.
    pub fn new(shape: &dyn Shape, floor: f64) -> Self {
        let panels = shape.panels();
        let (mut edges, mut masses) = (vec![panels[0]], Vec::new());
        for panel in panels.windows(2) {
            let mut pending = vec![(panel[0], panel[1], mass(shape, panel[0], panel[1]), 0)];
            while let Some((from, to, whole, depth)) = pending.pop() {
                let middle = from.midpoint(to);
                let (left, right) = (mass(shape, from, middle), mass(shape, middle, to));
                // Rounding in `t` itself limits what a narrow cell can reach.
                let tolerance = 2e-14 + 1e-15 * middle.abs() / (to - from);
                if depth < 48 && (left + right - whole).abs() > tolerance * whole + floor {
                    pending.push((middle, to, right, depth + 1));
                    pending.push((from, middle, left, depth + 1));
                } else {
                    edges.push(to);
                    masses.push(left + right);
                }
            }
        }
        let mut tails = vec![[0.0; 2]; edges.len()];
        for (forward, backward) in (0..masses.len()).zip((0..masses.len()).rev()) {
            tails[forward + 1][0] = tails[forward][0] + masses[forward];
            tails[backward][1] = tails[backward + 1][1] + masses[backward];
        }
        Self { edges, tails }
    }

    /// The mass below (`side` 0) or above (`side` 1) a point `t` of the cell.
    fn tail(&self, shape: &dyn Shape, cell: usize, side: usize, t: f64) -> f64 {
        self.tails[cell + side][side] + mass(shape, self.edges[cell + side], t).abs()
    }

    fn cell(&self, edges_before: usize) -> usize {
        edges_before.clamp(1, self.edges.len() - 1) - 1
    }

    pub fn tails(&self, shape: &dyn Shape, u: f64) -> [f64; 2] {
        let t = shape
            .unchart(u)
            .clamp(self.edges[0], self.edges[self.edges.len() - 1]);
        let cell = self.cell(self.edges.partition_point(|&edge| edge <= t));
        let side = usize::from(self.tails[cell][0] > self.tails[cell + 1][1]);
        let tail = self.tail(shape, cell, side, t).min(1.0);
        if side == 0 {
            [tail, 1.0 - tail]
        } else {
            [1.0 - tail, tail]
        }
    }

    pub fn quantile(&self, shape: &dyn Shape, [below, above]: [f64; 2]) -> f64 {
        let (side, target) = if below <= above {
            (0, below)
        } else {
            (1, above)
        };
        let passed = |tails: &[f64; 2]| {
            if side == 0 {
                tails[0] <= below
            } else {
                tails[1] > above
            }
        };
        let cell = self.cell(self.tails.partition_point(passed));
        let end = |edge: usize| (self.edges[edge], self.tails[edge][side] - target);
        let excess = |t| self.tail(shape, cell, side, t) - target;
        shape.chart(root(excess, end(cell), end(cell + 1), 0.0)).0
    }
}
