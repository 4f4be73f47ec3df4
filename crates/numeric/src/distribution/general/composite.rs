//! A function of independent variables. It has draws and moments, but no quantiles, and its density
//! serves only for plots.

use super::formula::Formula;
use super::identity;
use crate::distribution::{Distribution, Nature, Shape};
use crate::random::Stream;
use crate::search::root;
use crate::special::normal_tails;
use momex_ball::Expression;
use std::sync::OnceLock;

/// A point of the product rule that adds less than this to a moment is left out.
const NEGLIGIBLE: f64 = 1e-24;

#[derive(Debug)]
struct Composite {
    variables: Vec<Distribution>,
    map: Formula,
    outline: OnceLock<Option<Outline>>,
}

/// The map along one variable, at each node of the others.
#[derive(Debug)]
struct Outline {
    free: usize,
    knots: Vec<f64>,
    slices: Vec<Slice>,
}

#[derive(Debug)]
struct Slice {
    point: Vec<f64>,
    weight: f64,
    /// At the knots.
    values: Vec<f64>,
}

pub(super) fn build(variables: Vec<Distribution>, map: &Expression) -> Distribution {
    Distribution::of(
        0.0,
        1.0,
        Composite {
            variables,
            map: Formula::new(map),
            outline: OnceLock::new(),
        },
    )
}

impl Composite {
    /// For one or two variables. The free one is on the whole line if one is, so that the integrand
    /// over the other has no step.
    fn outline(&self) -> Option<Outline> {
        let count = Some(self.variables.len()).filter(|&count| count <= 2)?;
        let free = (0..count)
            .filter(|&place| self.variables[place].nature() == Nature::Continuous)
            .min_by_key(|&place| self.variables[place].support().0.is_finite())?;
        let variable = &self.variables[free];
        let knot =
            |k: i32| variable.value_at(variable.reduced_quantile(normal_tails(f64::from(k) / 2.0)));
        let knots: Vec<f64> = (-13..=13).map(knot).collect();
        let others = match self.variables.get(1 - free) {
            Some(other) => Vec::from_iter(
                other
                    .nodes()
                    .into_iter()
                    .map(|(u, weight)| (other.value_at(u), weight)),
            ),
            None => vec![(0.0, 1.0)],
        };
        let slice = |(other, weight): (f64, f64)| {
            let mut point = vec![other; count];
            let value = |&z: &f64| {
                point[free] = z;
                self.map.at(&point)
            };
            let values = knots.iter().map(value).collect();
            Slice {
                point,
                weight,
                values,
            }
        };
        let slices = others
            .into_iter()
            .filter(|node| node.1 > 1e-11)
            .map(slice)
            .collect();
        Some(Outline {
            free,
            knots,
            slices,
        })
    }

    /// The product rule over the variables that `point` does not yet fix.
    fn for_each_point(
        &self,
        rules: &[Vec<(f64, f64)>],
        point: &mut Vec<f64>,
        [weight, importance]: [f64; 2],
        visit: &mut impl FnMut(&[f64], f64),
    ) {
        let Some(rule) = rules.get(point.len()) else {
            return visit(point, weight);
        };
        let variable = &self.variables[point.len()];
        for &(u, own) in rule {
            let square = 1.0 + u * u;
            let importance = importance * own * square * square;
            if importance > NEGLIGIBLE {
                point.push(variable.value_at(u));
                self.for_each_point(rules, point, [weight * own, importance], visit);
                point.pop();
            }
        }
    }
}

impl Shape for Composite {
    /// With the other variables held, one continuous one gives `u` at a root. The density is the mean,
    /// over the others, of that one's density there over the slope. Roots that lie close are missed.
    fn density(&self, u: f64) -> f64 {
        let (Some(outline), mut total) = (self.outline.get_or_init(|| self.outline()), 0.0) else {
            return f64::NAN;
        };
        let variable = &self.variables[outline.free];
        for slice in &outline.slices {
            let mut point = slice.point.clone();
            let mut excess = |z: f64| {
                point[outline.free] = z;
                self.map.at(&point) - u
            };
            for (ends, values) in outline.knots.windows(2).zip(slice.values.windows(2)) {
                let [a, b] = [0, 1].map(|side| (ends[side], values[side] - u));
                if a.1 <= 0.0 && b.1 > 0.0 || a.1 > 0.0 && b.1 <= 0.0 {
                    let step = 1e-4 * (b.0 - a.0);
                    let z = root(&mut excess, a, b, 1e-9 * step);
                    let slope = (excess(z + step) - excess(z - step)) / (2.0 * step);
                    total += slice.weight * variable.density(z) / slope.abs();
                }
            }
        }
        total
    }

    fn support(&self) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    fn mode(&self) -> Option<f64> {
        None
    }

    fn tails(&self, _: f64) -> Option<[f64; 2]> {
        Some([f64::NAN; 2])
    }

    fn quantile(&self, _: [f64; 2]) -> Option<f64> {
        Some(f64::NAN)
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        let count = self.variables.len();
        let mut points = vec![0.0; count * out.len()];
        for (place, variable) in self.variables.iter().enumerate() {
            variable.shape().sample(stream, out);
            points
                .chunks_mut(count)
                .zip(&*out)
                .for_each(|(point, &u)| point[place] = variable.value_at(u));
        }
        out.iter_mut()
            .zip(points.chunks(count))
            .for_each(|(out, point)| *out = self.map.at(point));
    }

    fn parameters(&self) -> Vec<f64> {
        identity(self)
    }

    fn nature(&self) -> Nature {
        Nature::Sampled
    }

    fn is_discrete(&self) -> bool {
        self.variables.iter().all(Distribution::is_discrete)
    }

    fn cost(&self) -> f64 {
        self.map.cost()
            + self
                .variables
                .iter()
                .map(|variable| variable.shape().cost())
                .sum::<f64>()
    }

    fn nodes(&self) -> Option<Vec<(f64, f64)>> {
        let rules = Vec::from_iter(self.variables.iter().map(Distribution::nodes));
        // There can be millions, and a list that grew would take twice their room.
        let mut count = 0;
        self.for_each_point(&rules, &mut Vec::new(), [1.0; 2], &mut |_, _| count += 1);
        let mut nodes = Vec::with_capacity(count);
        self.for_each_point(&rules, &mut Vec::new(), [1.0; 2], &mut |point, weight| {
            nodes.push((self.map.at(point), weight))
        });
        Some(nodes)
    }
}
