//! Adaptive quadrature of several integrands at once, nested over independent variables.
//!
//! The crates behind [`super::Rule`] take one scalar at a time and never look at the ends of a
//! stretch, where a kink of the user's expression can hide. This rule takes a block of points, and
//! judges a stretch by its last Legendre coefficients and by a probe just inside each end.

use super::{gauss, open_ends};
use crate::Distribution;
use crate::distribution::Shape;
use crate::linear_algebra::dot;
use std::cell::Cell;
use std::sync::LazyLock;

const ORDER: usize = 20;
/// The nodes, then the two probes.
const POINTS: usize = ORDER + 2;
/// How far inside a stretch its probes lie, relative to its width.
const INSET: f64 = 1e-9;

/// A value, a bound on its error, and the magnitude against which that error is judged.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Sample {
    pub value: f64,
    pub error: f64,
    pub size: f64,
}

/// Given the outer variables and a block of the innermost, all reduced, fills in the samples of each
/// component in turn.
pub(crate) type Integrand<'a> = dyn FnMut(&[f64], &[f64], &mut [Sample]) + 'a;

/// On [0, 1].
struct Rule {
    places: [f64; POINTS],
    weights: [f64; ORDER],
    /// Weights that give the last two Legendre coefficients.
    trailing: [[f64; ORDER]; 2],
    /// Weights that extrapolate to each probe.
    probes: [[f64; ORDER]; 2],
}

static RULE: LazyLock<Rule> = LazyLock::new(|| {
    let rule = gauss::rule::<ORDER>();
    let mut places = [INSET; POINTS];
    places[..ORDER].copy_from_slice(&rule.map(|(x, _)| 0.5 * (1.0 + x)));
    places[ORDER + 1] = 1.0 - INSET;
    let legendre = |degree: usize, x: f64| {
        let next = |(older, newer): (f64, f64), n: f64| {
            (newer, ((2.0 * n + 1.0) * x * newer - n * older) / (n + 1.0))
        };
        (0..degree).map(|n| n as f64).fold((0.0, 1.0), next).1
    };
    let lagrange = |node: usize, x: f64| {
        let others = (0..ORDER).filter(|&other| other != node);
        others
            .map(|other| (x - places[other]) / (places[node] - places[other]))
            .product()
    };
    Rule {
        places,
        weights: rule.map(|(_, weight)| 0.5 * weight),
        trailing: [ORDER - 2, ORDER - 1]
            .map(|n| rule.map(|(x, weight)| (n as f64 + 0.5) * weight * legendre(n, x))),
        probes: [INSET, 1.0 - INSET].map(|x| std::array::from_fn(|node| lagrange(node, x))),
    }
});

struct Stretch {
    from: f64,
    to: f64,
    /// For each component: the integral with what its samples' errors add, and the rule's own error.
    parts: Vec<(Sample, f64)>,
    divisible: bool,
}

/// A nest of integrals, the outermost first.
pub(crate) struct Nest<'a> {
    levels: Vec<(&'a dyn Shape, Vec<f64>)>,
    components: usize,
    tolerance: f64,
    /// How many more points may be evaluated.
    budget: &'a Cell<f64>,
}

impl<'a> Nest<'a> {
    pub fn new(
        variables: &[&'a Distribution],
        components: usize,
        tolerance: f64,
        budget: &'a Cell<f64>,
    ) -> Self {
        let levels = variables
            .iter()
            .map(|variable| (variable.shape(), variable.shape().panels()));
        Self {
            levels: levels.collect(),
            components,
            tolerance,
            budget,
        }
    }

    /// Cuts each panel into equal parts, so that narrower features are seen.
    pub fn refine(&mut self, parts: u32) {
        for (_, panels) in &mut self.levels {
            let cut = |pair: &[f64]| {
                let (from, width) = (pair[0], pair[1] - pair[0]);
                (0..parts).map(move |part| from + width * f64::from(part) / f64::from(parts))
            };
            *panels = panels
                .windows(2)
                .flat_map(cut)
                .chain(panels.last().copied())
                .collect();
        }
    }

    /// The expectation of each component. `None` if one is not finite, or the budget ran out.
    pub fn expectation(&self, integrand: &mut Integrand) -> Option<Vec<Sample>> {
        self.level(&mut Vec::new(), 1.0, integrand)
    }

    fn level(
        &self,
        outer: &mut Vec<f64>,
        importance: f64,
        integrand: &mut Integrand,
    ) -> Option<Vec<Sample>> {
        let (shape, panels) = &self.levels[outer.len()];
        let tolerance = (self.tolerance * (1e-3 / importance).max(1.0).sqrt()).min(1e-2);
        let most = panels.len() + [2500, 250, 80][self.levels.len().min(3) - 1];
        let mut sample = |from, to| self.stretch(from, to, outer, importance, integrand);
        let mut stretches = panels
            .windows(2)
            .map(|pair| sample(pair[0], pair[1]))
            .collect::<Option<Vec<_>>>()?;
        let total =
            |stretches: &[Stretch], component: usize, part: &dyn Fn(&(Sample, f64)) -> f64| {
                stretches
                    .iter()
                    .map(|stretch| part(&stretch.parts[component]))
                    .sum::<f64>()
            };
        while stretches.len() < most {
            // The inner levels' errors look like roughness to this one, which cannot mend them.
            let allowed = |c| {
                total(&stretches, c, &|(sample, _)| {
                    tolerance * sample.size + sample.error
                }) + f64::MIN_POSITIVE
            };
            let excess = |c| (c, total(&stretches, c, &|part| part.1) / allowed(c));
            let (worst, excess) = (0..self.components)
                .map(excess)
                .max_by(|a, b| a.1.total_cmp(&b.1))?;
            let candidates = stretches
                .iter()
                .enumerate()
                .filter(|(_, stretch)| stretch.divisible);
            let roughest =
                candidates.max_by(|a, b| a.1.parts[worst].1.total_cmp(&b.1.parts[worst].1));
            let worth_it = |(_, stretch): &(usize, &Stretch)| {
                excess > 1.0 && stretch.parts[worst].1 > 1e-4 * excess * allowed(worst)
            };
            let Some((index, &Stretch { from, to, .. })) = roughest.filter(worth_it) else {
                break;
            };
            let middle = from.midpoint(to);
            match (sample(from, middle), sample(middle, to)) {
                (Some(left), Some(right)) => {
                    stretches[index] = left;
                    stretches.push(right);
                }
                // Rounding has put a node on a singular end.
                _ if to - from < 1e-4 * (panels[panels.len() - 1] - panels[0]) => {
                    stretches[index].divisible = false
                }
                _ => return None,
            }
        }
        let sum = |c| Sample {
            value: total(&stretches, c, &|part| part.0.value),
            error: total(&stretches, c, &|part| part.0.error + part.1),
            size: total(&stretches, c, &|part| part.0.size),
        };
        let mut sums: Vec<Sample> = (0..self.components).map(sum).collect();
        for (end, width) in open_ends(*shape, panels) {
            let (u, weight) = shape.chart(end);
            for (sum, last) in
                sums.iter_mut()
                    .zip(self.samples(&[u], &[weight], outer, importance, integrand))
            {
                sum.error += width * weight * last.size;
            }
        }
        let sound =
            self.budget.get() > 0.0 && sums.iter().all(|sum| (sum.size + sum.error).is_finite());
        sound.then_some(sums)
    }

    /// The integrand, or the integral of the levels within, at each point.
    fn samples(
        &self,
        points: &[f64],
        weights: &[f64],
        outer: &mut Vec<f64>,
        importance: f64,
        integrand: &mut Integrand,
    ) -> Vec<Sample> {
        let unknown = Sample {
            value: f64::NAN,
            error: f64::NAN,
            size: f64::NAN,
        };
        let mut samples = vec![unknown; points.len() * self.components];
        if self.budget.get() <= 0.0 {
            return samples;
        } else if outer.len() + 1 == self.levels.len() {
            self.budget.set(self.budget.get() - points.len() as f64);
            integrand(outer, points, &mut samples);
            return samples;
        }
        for (point, (&u, weight)) in points.iter().zip(weights).enumerate() {
            outer.push(u);
            let inner = self.level(outer, importance * weight.min(1.0), integrand);
            outer.pop();
            for (component, sample) in inner.into_iter().flatten().enumerate() {
                samples[component * points.len() + point] = sample;
            }
        }
        samples
    }

    fn stretch(
        &self,
        from: f64,
        to: f64,
        outer: &mut Vec<f64>,
        importance: f64,
        integrand: &mut Integrand,
    ) -> Option<Stretch> {
        let (rule, width, shape) = (&*RULE, to - from, self.levels[outer.len()].0);
        let chart = rule
            .places
            .map(|x| shape.chart((from + width * x).max(from.next_up()).min(to.next_down())));
        let densities = chart.map(|(_, density)| density);
        let samples = self.samples(
            &chart.map(|(u, _)| u),
            &densities,
            outer,
            importance,
            integrand,
        );
        let part = |samples: &[Sample]| {
            let weighted = |field: fn(&Sample) -> f64| -> [f64; POINTS] {
                std::array::from_fn(|k| field(&samples[k]) * densities[k])
            };
            let values = weighted(|sample| sample.value);
            let integral = |values: &[f64]| width * dot(&rule.weights, values);
            let trailing: f64 = rule
                .trailing
                .iter()
                .map(|weights| dot(weights, &values).abs())
                .sum();
            let missed = rule
                .probes
                .iter()
                .zip(&values[ORDER..])
                .map(|(weights, probe)| (dot(weights, &values) - probe).abs());
            let hidden = rule.places[0] * missed.filter(|gap| gap.is_finite()).sum::<f64>();
            let sample = Sample {
                value: integral(&values),
                error: integral(&weighted(|s| s.error)),
                size: integral(&weighted(|s| s.size)),
            };
            sample
                .size
                .is_finite()
                .then_some((sample, width * (0.25 * trailing + hidden)))
        };
        let parts = samples.chunks(POINTS).map(part).collect::<Option<_>>()?;
        Some(Stretch {
            from,
            to,
            parts,
            divisible: width > 1e-13 * from.abs().max(to.abs()).max(1e-250),
        })
    }
}
