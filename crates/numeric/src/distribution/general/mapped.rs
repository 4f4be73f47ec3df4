//! A function of one variable that rises or falls throughout. It keeps the variable's chart.

use super::formula::Formula;
use super::{identity, tail_of};
use crate::distribution::{Distribution, Nature, Shape, Tail, chart};
use crate::random::Stream;
use crate::search::root;
use crate::special::normal_tails;
use momex_ball::Expression;

#[derive(Debug)]
struct Mapped {
    variable: Distribution,
    map: Formula,
    slope: Formula,
    /// 1 or −1.
    direction: f64,
    /// Reduced values of the variable, with the map's rising values there. They bracket its inverse.
    knots: Vec<(f64, f64)>,
    /// The least and the most that the map is evaluated at.
    interior: [f64; 2],
    support: (f64, f64),
}

pub(super) fn build(
    variable: Distribution,
    map: &Expression,
    slope: &Expression,
    rises: bool,
) -> Distribution {
    let ((lower, upper), map) = (variable.support(), Formula::new(map));
    let (first, last) = if rises {
        (lower, upper)
    } else {
        (upper, lower)
    };
    let limit = |x: f64, far: f64| Some(map.at(&[x])).filter(|y| !y.is_nan()).unwrap_or(far);
    let is_continuous = variable.nature() == Nature::Continuous;
    let mut mapped = Mapped {
        support: if is_continuous {
            (limit(first, f64::NEG_INFINITY), limit(last, f64::INFINITY))
        } else {
            (f64::NEG_INFINITY, f64::INFINITY)
        },
        // A value within rounding of an end must not land on a pole of the map.
        interior: if is_continuous {
            [lower.next_up(), upper.next_down()]
        } else {
            [lower, upper]
        },
        direction: if rises { 1.0 } else { -1.0 },
        slope: Formula::new(slope),
        knots: Vec::new(),
        variable,
        map,
    };
    let knot = |k: i32| {
        mapped
            .variable
            .reduced_quantile(normal_tails(mapped.direction * f64::from(k) / 4.0))
    };
    mapped.knots = (-52..=52).map(knot).map(|v| (v, mapped.at(v))).collect();
    Distribution::of(0.0, 1.0, mapped)
}

impl Mapped {
    fn argument(&self, v: f64) -> f64 {
        self.variable
            .value_at(v)
            .max(self.interior[0])
            .min(self.interior[1])
    }

    fn at(&self, v: f64) -> f64 {
        self.map.at(&[self.argument(v)])
    }

    /// The variable's reduced value that gives `u`, unless that is beyond the knots.
    fn inverse(&self, u: f64) -> Result<f64, usize> {
        match self.knots.partition_point(|knot| knot.1 <= u) {
            0 => Err(0),
            next if next == self.knots.len() => Err(next - 1),
            next => {
                let [a, b] = [self.knots[next - 1], self.knots[next]].map(|(v, y)| (v, y - u));
                Ok(root(|v| self.at(v) - u, a, b, 1e-17 * (b.0 - a.0).abs()))
            }
        }
    }

    fn oriented(&self, [below, above]: [f64; 2]) -> [f64; 2] {
        if self.direction > 0.0 {
            [below, above]
        } else {
            [above, below]
        }
    }
}

impl Shape for Mapped {
    fn density(&self, u: f64) -> f64 {
        // An end of the support lies just beyond the outermost knot.
        let near = |knot: usize| {
            ((self.knots[knot].1 - u).abs() <= 1e-12 * (1.0 + u.abs()))
                .then_some(self.knots[knot].0)
        };
        let density = |v: f64| {
            self.variable.reduced_density(v)
                / (self.variable.scale * self.slope.at(&[self.argument(v)]).abs())
        };
        self.inverse(u)
            .map_or_else(near, Some)
            .map(density)
            .filter(|density| !density.is_nan())
            .unwrap_or(0.0)
    }

    fn support(&self) -> (f64, f64) {
        self.support
    }

    fn kinks(&self) -> Vec<f64> {
        chart::ordered(
            self.variable
                .shape()
                .kinks()
                .into_iter()
                .map(|v| self.at(v))
                .collect(),
        )
    }

    fn tail(&self) -> Tail {
        tail_of(self)
    }

    fn mode(&self) -> Option<f64> {
        None
    }

    fn tails(&self, u: f64) -> Option<[f64; 2]> {
        // An atom that the root misses by rounding still counts as below.
        let nudge = if self.nature() == Nature::Continuous {
            0.0
        } else {
            1e-9 * self.direction
        };
        Some(match self.inverse(u) {
            Ok(v) => self.oriented(self.variable.reduced_tails(v + nudge)),
            Err(0) => [0.0, 1.0],
            Err(_) => [1.0, 0.0],
        })
    }

    fn quantile(&self, tails: [f64; 2]) -> Option<f64> {
        Some(self.at(self.variable.reduced_quantile(self.oriented(tails))))
    }

    fn sample(&self, stream: &mut Stream, out: &mut [f64]) {
        self.variable.shape().sample(stream, out);
        out.iter_mut().for_each(|v| *v = self.at(*v));
    }

    fn panels(&self) -> Vec<f64> {
        chart::ordered(
            self.variable
                .shape()
                .panels()
                .into_iter()
                .map(|t| self.direction * t)
                .collect(),
        )
    }

    fn chart(&self, t: f64) -> (f64, f64) {
        let (v, weight) = self.variable.shape().chart(self.direction * t);
        (self.at(v), weight)
    }

    fn unchart(&self, u: f64) -> f64 {
        self.direction
            * self
                .variable
                .shape()
                .unchart(self.inverse(u).unwrap_or_else(|knot| self.knots[knot].0))
    }

    fn parameters(&self) -> Vec<f64> {
        identity(self)
    }

    fn nature(&self) -> Nature {
        self.variable.nature()
    }

    fn is_discrete(&self) -> bool {
        self.variable.is_discrete()
    }

    fn cost(&self) -> f64 {
        self.variable.shape().cost() + self.map.cost()
    }

    /// Doubles cannot come close to an end other than 0, which matters if the map is steep there.
    fn least_resolved_mass(&self) -> f64 {
        let usual = self
            .slope
            .at(&[self.argument(self.knots[self.knots.len() / 2].0)])
            .abs();
        let is_steep = |end: &f64| {
            (1e-300..1e300).contains(&end.abs()) && !(self.slope.at(&[*end]).abs() / usual).lt(&1e8)
        };
        let own = if self.interior.iter().any(is_steep) {
            1e-13
        } else {
            0.0
        };
        self.variable.shape().least_resolved_mass().max(own)
    }

    fn nodes(&self) -> Option<Vec<(f64, f64)>> {
        Some(
            self.variable
                .nodes()
                .into_iter()
                .map(|(v, weight)| (self.at(v), weight))
                .collect(),
        )
    }
}
