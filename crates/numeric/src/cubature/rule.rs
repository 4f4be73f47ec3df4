//! The Gauss–Kronrod rule of 7 and 15 points, nested over the axes of a box, and cut at its kinks.

use super::MAX_AXES;
use super::plan::{FEW_TERMS, Plan};
use crate::search::root_between;
use momex_ball::{Interval, Slot, WideFloat};

/// Each node that is not negative, with its weight in Kronrod's rule and in Gauss's.
const NODES: [[f64; 3]; 8] = [
    [0.0, 0.209_482_141_084_727_83, 0.417_959_183_673_469_4],
    [0.207_784_955_007_898_47, 0.204_432_940_075_298_89, 0.0],
    [
        0.405_845_151_377_397_2,
        0.190_350_578_064_785_41,
        0.381_830_050_505_118_9,
    ],
    [0.586_087_235_467_691_1, 0.169_004_726_639_267_9, 0.0],
    [
        0.741_531_185_599_394_4,
        0.140_653_259_715_525_92,
        0.279_705_391_489_276_67,
    ],
    [0.864_864_423_359_769_1, 0.104_790_010_322_250_18, 0.0],
    [
        0.949_107_912_342_758_5,
        0.063_092_092_629_978_55,
        0.129_484_966_168_869_7,
    ],
    [0.991_455_371_120_812_6, 0.022_935_322_010_529_225, 0.0],
];

#[derive(Clone, Copy)]
pub(super) struct Sum {
    pub value: Interval,
    pub size: WideFloat,
    /// The estimated error of the rule along each axis.
    pub errors: [WideFloat; MAX_AXES],
}

impl Sum {
    const ZERO: Self = Self {
        value: Interval::ZERO,
        size: WideFloat::ZERO,
        errors: [WideFloat::ZERO; MAX_AXES],
    };

    fn add(&mut self, other: &Self, weight: f64) {
        self.value = self.value + other.value * weight.into();
        self.size = self.size + other.size * weight.into();
        self.errors
            .iter_mut()
            .zip(other.errors)
            .for_each(|(own, error)| *own = *own + error * weight.into());
    }
}

struct Nest<'a> {
    plan: &'a Plan<'a>,
    /// For each depth, the operations that can be done once its axis has a value.
    steps: Vec<Vec<Slot>>,
    values: Vec<Interval>,
    /// Kinks are sought in values of their own.
    trial: Vec<Interval>,
    point: [Interval; MAX_AXES],
    /// The values and the trial ones, where the plan allows doubles. They are many times quicker.
    doubles: Option<[Vec<f64>; 2]>,
}

pub(super) fn apply(plan: &Plan) -> Sum {
    let mut steps = vec![Vec::new(); plan.order.len()];
    for slot in plan.ancestors(plan.bounds.len() - 1) {
        let depth = plan
            .order
            .iter()
            .rposition(|place| plan.function.variables_of(slot) >> place & 1 == 1);
        steps[depth.unwrap_or(0)].push(slot);
    }
    let middles: Vec<_> = plan
        .bounds
        .iter()
        .map(|bounds| bounds.midpoint().to_f64())
        .collect();
    let mut nest = Nest {
        plan,
        steps,
        values: plan.bounds.clone(),
        trial: plan.bounds.clone(),
        point: [Interval::ZERO; MAX_AXES],
        doubles: plan.suits_doubles().then(|| [middles.clone(), middles]),
    };
    if nest.doubles.is_some() {
        let rounded = nest.over_in_doubles(0, [0.0; MAX_AXES]);
        if rounded.size.is_finite() && rounded.size > 1e-280 {
            let rounding = plan.rounding() * super::volume(plan.axes).high
                + WideFloat::from(rounded.size).times_two_to(-50);
            return Sum {
                value: Interval::from(rounded.value) + Interval::about_zero(rounding),
                size: rounded.size.into(),
                errors: rounded.errors.map(WideFloat::from),
            };
        }
        nest.doubles = None;
    }
    nest.over(0)
}

/// A [`Sum`] in doubles.
#[derive(Default)]
struct Rounded {
    value: f64,
    size: f64,
    errors: [f64; MAX_AXES],
}

impl Rounded {
    fn add(&mut self, other: &Self, weight: f64) {
        self.value += other.value * weight;
        self.size += other.size * weight;
        self.errors
            .iter_mut()
            .zip(other.errors)
            .for_each(|(own, error)| *own += error * weight);
    }
}

/// Each node of a stretch, with its weight in Kronrod's rule, and that less its weight in Gauss's.
fn nodes(ends: &[f64]) -> impl Iterator<Item = [f64; 3]> {
    let (middle, half) = (0.5 * (ends[0] + ends[1]), 0.5 * (ends[1] - ends[0]));
    let sides = NODES
        .iter()
        .map(|node| (1.0, node))
        .chain(NODES[1..].iter().map(|node| (-1.0, node)));
    sides.map(move |(side, &[node, kronrod, gauss])| {
        [
            middle + side * half * node,
            half * kronrod,
            half * (kronrod - gauss),
        ]
    })
}

impl Nest<'_> {
    fn at_in_doubles(&mut self, depth: usize, mut point: [f64; MAX_AXES], x: f64) -> Rounded {
        let Some([values, _]) = &mut self.doubles else {
            return Rounded::default();
        };
        point[self.plan.order[depth]] = x;
        self.plan
            .function
            .in_doubles(&self.steps[depth], &point, values);
        let value = values[values.len() - 1];
        if depth + 1 < self.steps.len() {
            self.point[self.plan.order[depth]] = x.into();
            return self.over_in_doubles(depth + 1, point);
        }
        Rounded {
            value,
            size: value.abs(),
            ..Rounded::default()
        }
    }

    fn over_in_doubles(&mut self, depth: usize, point: [f64; MAX_AXES]) -> Rounded {
        let (place, mut total) = (self.plan.order[depth], Rounded::default());
        let axis = self.plan.axes[place];
        if axis.is_sum {
            (0..axis.length() as u32).for_each(|step| {
                total.add(
                    &self.at_in_doubles(depth, point, axis.from + f64::from(step)),
                    1.0,
                )
            });
            return total;
        }
        for ends in self.cuts(depth).windows(2) {
            let mut difference = 0.0;
            for [x, weight, excess] in nodes(ends) {
                let inner = self.at_in_doubles(depth, point, x);
                total.add(&inner, weight);
                difference += inner.value * excess;
            }
            total.errors[place] += difference.abs();
        }
        total
    }

    /// With the axis at this depth at a value.
    fn at(&mut self, depth: usize, x: Interval) -> Sum {
        self.point[self.plan.order[depth]] = x;
        self.plan
            .evaluate(&self.steps[depth], &self.point, &mut self.values);
        if depth + 1 < self.steps.len() {
            return self.over(depth + 1);
        }
        let value = self.values[self.values.len() - 1];
        Sum {
            value,
            size: value.abs().low,
            ..Sum::ZERO
        }
    }

    fn over(&mut self, depth: usize) -> Sum {
        let (place, mut total) = (self.plan.order[depth], Sum::ZERO);
        let axis = self.plan.axes[place];
        if axis.is_sum && axis.length() > FEW_TERMS {
            total.add(&self.at(depth, axis.interval()), axis.length());
        } else if axis.is_sum {
            (0..axis.length() as u32).for_each(|step| {
                total.add(&self.at(depth, (axis.from + f64::from(step)).into()), 1.0)
            });
        }
        for ends in self.cuts(depth).windows(2).filter(|_| !axis.is_sum) {
            let mut difference = WideFloat::ZERO;
            for [x, weight, excess] in nodes(ends) {
                let inner = self.at(depth, Interval::between(x.next_down(), x.next_up()));
                total.add(&inner, weight);
                difference = difference + inner.value.midpoint() * excess.into();
            }
            total.errors[place] = total.errors[place]
                + if difference.is_nan() {
                    WideFloat::INFINITY
                } else {
                    difference.abs()
                };
        }
        total
    }

    /// The ends of an axis, and where each kink crosses an edge of what is left of the box.
    fn cuts(&mut self, depth: usize) -> Vec<f64> {
        let (plan, place) = (self.plan, self.plan.order[depth]);
        let axis = plan.axes[place];
        let mut cuts = vec![axis.from, axis.to];
        for steps in plan.kinks.iter().filter(|_| !axis.is_sum) {
            let uses = |place: usize| {
                steps
                    .last()
                    .is_some_and(|&slot| plan.function.variables_of(slot) >> place & 1 == 1)
            };
            let inner: Vec<_> = plan.order[depth + 1..]
                .iter()
                .copied()
                .filter(|&other| uses(other))
                .collect();
            // It is monotonic only along its innermost axis.
            let parts = if inner.is_empty() { 1 } else { 6 };
            for corner in (0..1 << inner.len()).filter(|_| uses(place)) {
                let mut point = self.point;
                for (bit, &other) in inner.iter().enumerate() {
                    point[other] = if corner >> bit & 1 == 0 {
                        plan.axes[other].from
                    } else {
                        plan.axes[other].to
                    }
                    .into();
                }
                let (last, rounded) =
                    (steps[steps.len() - 1], point.map(|x| x.midpoint().to_f64()));
                let (scale, trial) = (
                    plan.bounds[last].magnitude(),
                    std::cell::RefCell::new((&mut self.trial, &mut self.doubles)),
                );
                let argument = |x: f64| match &mut *trial.borrow_mut() {
                    (_, Some([_, values])) => {
                        plan.function.in_doubles(
                            steps,
                            &std::array::from_fn::<_, MAX_AXES, _>(|axis| {
                                if axis == place { x } else { rounded[axis] }
                            }),
                            values,
                        );
                        values[last]
                    }
                    (values, None) => (plan
                        .evaluate(
                            steps,
                            &std::array::from_fn::<_, MAX_AXES, _>(|axis| {
                                if axis == place { x.into() } else { point[axis] }
                            }),
                            values,
                        )
                        .midpoint()
                        / scale)
                        .to_f64(),
                };
                let samples: Vec<_> = (0..=parts)
                    .map(|part| {
                        axis.from + (axis.to - axis.from) * f64::from(part) / f64::from(parts)
                    })
                    .map(|x| (x, argument(x)))
                    .collect();
                for pair in samples
                    .windows(2)
                    .filter(|pair| (pair[0].1 < 0.0) != (pair[1].1 < 0.0))
                {
                    let sign = if pair[0].1 < 0.0 { 1.0 } else { -1.0 };
                    cuts.push(root_between(
                        |x| sign * argument(x),
                        pair[0].0,
                        pair[1].0,
                        1e-15 * (axis.to - axis.from),
                    ));
                }
            }
        }
        cuts.sort_by(f64::total_cmp);
        cuts.dedup_by(|later, earlier| *later - *earlier <= 1e-14 * (axis.to - axis.from));
        cuts
    }
}
