//! What interval arithmetic shows of one box: which operations are frozen, and which kinks can be
//! followed. A kink is followed where its argument is monotonic along an axis, as in Saye's method
//! (SIAM Journal on Scientific Computing 37 (2015) A993).

use super::{Axis, MAX_AXES};
use momex_ball::{Expression, Function, Interval, Operation, Slot, WideFloat};

/// A sum of no more terms than this is added up term by term.
pub(super) const FEW_TERMS: f64 = 24.0;

pub(super) struct Plan<'a> {
    pub function: &'a Expression,
    pub axes: &'a [Axis],
    /// Each operation's bounds over the box.
    pub bounds: Vec<Interval>,
    is_frozen: Vec<bool>,
    /// A bit for each axis that something frozen depends on.
    pub frozen_axes: u32,
    /// The axes, from the outermost in.
    pub order: Vec<usize>,
    /// For each argument whose sign changes, the operations that compute it, in order.
    pub kinks: Vec<Vec<Slot>>,
}

/// By how many factors of e the size varies. It is infinite if the interval holds 0.
fn spread(range: Interval) -> f64 {
    if range.contains_zero() {
        f64::INFINITY
    } else {
        range.magnitude().ln() - range.abs().low.ln()
    }
}

/// Whether a function is so smooth over its arguments' bounds that the nodes will see all that it does.
fn is_gentle(function: Function, first: Interval, last: Interval) -> bool {
    let (width, spread) = (last.width().to_f64(), spread(last));
    match function {
        Function::Abs | Function::Step => true,
        Function::Exp | Function::Expm1 => width <= 24.0,
        Function::Sin | Function::Cos => width <= 8.0,
        Function::Sqrt | Function::Log => spread <= 5.0,
        Function::Log1p => self::spread(last + Interval::ONE) <= 5.0,
        Function::Asin => self::spread(Interval::ONE - last.abs()) <= 5.0,
        Function::Atan => width <= 24.0 || spread <= 5.0,
        Function::Atan2 => self::spread(first.abs() + last.abs()) <= 3.0,
        Function::Erf | Function::Erfc => width <= 6.0,
        _ => width <= 8.0 && spread <= 3.0 && first.width().to_f64() <= 8.0,
    }
}

fn operands(operation: &Operation) -> Option<[Slot; 2]> {
    match *operation {
        Operation::Constant(..) | Operation::Variable(_) => None,
        Operation::WholePower(a, _) => Some([a, a]),
        Operation::Add(a, b) | Operation::Multiply(a, b) | Operation::Call(_, a, b) => Some([a, b]),
    }
}

impl<'a> Plan<'a> {
    pub fn new(function: &'a Expression, axes: &'a [Axis]) -> Self {
        let (operations, region): (_, Vec<_>) = (
            function.operations(),
            axes.iter().map(|axis| axis.interval()).collect(),
        );
        let count = operations.len();
        let mut plan = Self {
            function,
            axes,
            bounds: vec![Interval::ZERO; count],
            is_frozen: vec![false; count],
            frozen_axes: 0,
            order: Vec::new(),
            kinks: Vec::new(),
        };
        let continuous = (0..).zip(axes).fold(0, |mask, (place, axis)| {
            mask | u32::from(!axis.is_sum) << place
        });
        // Whether an operation has a kink or something frozen within it.
        let (mut is_rough, mut candidates) = (vec![false; count], Vec::new());
        for (slot, operation) in operations.iter().enumerate() {
            plan.bounds[slot] = function.bound(slot, &region, &plan.bounds);
            let bounds = &plan.bounds;
            let straddles =
                |at: Slot| bounds[at].low.is_negative() && bounds[at].high.is_positive();
            let (is_smooth, kink) = match *operation {
                Operation::Variable(place) => (
                    !axes[place].is_sum || axes[place].length() <= FEW_TERMS,
                    None,
                ),
                _ if function.variables_of(slot) & continuous == 0 => (true, None),
                Operation::WholePower(a, power) if !(0..=16).contains(&power) => (
                    power.abs() as f64 * spread(bounds[a]) <= if power < 0 { 8.0 } else { 24.0 },
                    None,
                ),
                Operation::Call(called, a, b) => {
                    let has_kink = matches!(called, Function::Abs | Function::Step)
                        || called == Function::Atan2 && bounds[b].low.is_negative();
                    (
                        is_gentle(called, bounds[a], bounds[b]),
                        (has_kink && straddles(a)).then_some(a),
                    )
                }
                _ => (true, None),
            };
            if !is_smooth || kink.is_some_and(|argument| is_rough[argument]) {
                plan.freeze(slot);
            } else if let Some(argument) = kink {
                candidates.push((slot, plan.ancestors(argument)));
            }
            is_rough[slot] = plan.is_frozen[slot]
                || kink.is_some()
                || operands(operation).is_some_and(|[a, b]| is_rough[a] || is_rough[b]);
        }
        plan.follow(candidates);
        plan
    }

    fn freeze(&mut self, slot: Slot) {
        self.is_frozen[slot] = true;
        self.frozen_axes |= self.function.variables_of(slot);
    }

    /// The operations that a slot is computed from, itself included, in order.
    pub fn ancestors(&self, slot: Slot) -> Vec<Slot> {
        let mut is_needed = vec![false; slot + 1];
        is_needed[slot] = true;
        for later in (0..=slot).rev() {
            if is_needed[later] && !self.is_frozen[later] {
                operands(&self.function.operations()[later])
                    .into_iter()
                    .flatten()
                    .for_each(|operand| is_needed[operand] = true);
            }
        }
        (0..=slot)
            .filter(|&earlier| {
                is_needed[earlier]
                    && !self.is_frozen[earlier]
                    && self.function.variables_of(earlier) != 0
            })
            .collect()
    }

    /// Chooses the order of the axes in which most kinks can be followed, and freezes the others.
    fn follow(&mut self, candidates: Vec<(Slot, Vec<Slot>)>) {
        let count = self.axes.len();
        let mut best: Option<Vec<bool>> = None;
        for turn in 0..if candidates.is_empty() { 1 } else { count } {
            let mut order: Vec<_> = (0..count).map(|place| (place + turn) % count).collect();
            order.sort_by_key(|&place| !self.axes[place].is_sum);
            let followed: Vec<_> = candidates
                .iter()
                .map(|candidate| self.is_monotonic(&candidate.1, &order))
                .collect();
            let score =
                |followed: &[bool]| followed.iter().filter(|&&is_followed| is_followed).count();
            if best
                .as_ref()
                .is_none_or(|best| score(&followed) > score(best))
            {
                (self.order, best) = (order, Some(followed));
            }
        }
        for ((slot, steps), is_followed) in candidates.into_iter().zip(best.unwrap_or_default()) {
            if is_followed {
                self.kinks.push(steps)
            } else {
                self.freeze(slot)
            }
        }
    }

    /// Whether an argument has about one slope along the innermost of its axes, on a grid of lines.
    fn is_monotonic(&self, steps: &[Slot], order: &[usize]) -> bool {
        let variables = steps
            .last()
            .map_or(0, |&slot| self.function.variables_of(slot));
        let own: Vec<_> = order
            .iter()
            .copied()
            .filter(|place| variables >> place & 1 == 1)
            .collect();
        let Some((&along, across)) = own.split_last() else {
            return false;
        };
        let (mut values, mut point) = (self.bounds.clone(), [Interval::ZERO; MAX_AXES]);
        let at = |place: usize, part: f64| {
            Interval::from(
                self.axes[place].from + part * (self.axes[place].to - self.axes[place].from),
            )
        };
        (0..3usize.pow(across.len() as u32)).all(|line| {
            for (digit, &place) in (0..).zip(across) {
                point[place] = at(place, (line / 3usize.pow(digit) % 3) as f64 / 2.0);
            }
            let samples = [0.0, 0.23, 0.5, 0.77, 1.0].map(|part| {
                point[along] = at(along, part);
                self.evaluate(steps, &point, &mut values)
            });
            let rises = samples
                .windows(2)
                .map(|pair| pair[1] - pair[0])
                .reduce(Interval::hull);
            rises.is_some_and(|rises| spread(rises) <= 3.0)
        })
    }

    /// Computes these operations at a point, and gives the last.
    pub fn evaluate(
        &self,
        steps: &[Slot],
        point: &[Interval],
        values: &mut [Interval],
    ) -> Interval {
        for &slot in steps {
            values[slot] = self.function.bound(slot, point, values);
        }
        steps.last().map_or(Interval::ZERO, |&slot| values[slot])
    }

    /// Whether nothing is frozen, and no operation comes near the limits of doubles.
    pub fn suits_doubles(&self) -> bool {
        let is_moderate = |bounds: &Interval| {
            (1e-140..1e140).contains(&bounds.magnitude().to_f64()) || *bounds == Interval::ZERO
        };
        !self.is_frozen.contains(&true)
            && self.bounds.iter().all(is_moderate)
            && self
                .axes
                .iter()
                .all(|axis| !axis.is_sum || axis.length() <= FEW_TERMS)
    }

    /// The most that rounding changes the function by, at a point near each corner of the box.
    pub fn rounding(&self) -> WideFloat {
        let (mut values, steps) = (self.bounds.clone(), self.ancestors(self.bounds.len() - 1));
        let width = |corner: usize| {
            let near = |(place, axis): (usize, &Axis)| match [0.13, 0.89][corner >> place & 1]
                * (axis.to - axis.from)
                + axis.from
            {
                x if axis.is_sum => Interval::from(x.round()),
                x => Interval::between(x.next_down(), x.next_up()),
            };
            self.evaluate(
                &steps,
                &self.axes.iter().enumerate().map(near).collect::<Vec<_>>(),
                &mut values,
            )
            .width()
        };
        (0..1 << self.axes.len())
            .map(width)
            .fold(WideFloat::ZERO, WideFloat::max)
    }

    /// The function at the middle of the box, with what is frozen.
    pub fn at_centre(&self) -> Interval {
        let middle = |axis: &Axis| {
            Interval::from(if axis.is_sum {
                (0.5 * (axis.from + axis.to)).floor()
            } else {
                0.47 * axis.from + 0.53 * axis.to
            })
        };
        let (mut values, last) = (self.bounds.clone(), self.bounds.len() - 1);
        self.evaluate(
            &self.ancestors(last),
            &self.axes.iter().map(middle).collect::<Vec<_>>(),
            &mut values,
        );
        values[last]
    }
}
