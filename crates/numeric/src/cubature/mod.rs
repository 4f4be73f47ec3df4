//! Integrals and sums in two or three variables, by adaptive subdivision into boxes.
//!
//! A rule's nodes cannot see what lies between them, so each box is first examined by interval
//! arithmetic. An operation that could hide a feature there is frozen: it is replaced by its bounds
//! over the whole box. The rule then runs in interval arithmetic, and so its result carries what was
//! frozen, and all rounding and underflow; or in doubles, where nothing is frozen and intervals show how
//! little is rounded. Only the rule's own error is estimated and not bounded.

mod plan;
mod rule;

use momex_ball::{Expression, Interval, Meter, WideFloat};
use plan::Plan;
use std::cmp::Ordering;
use std::collections::BinaryHeap;

pub const MAX_AXES: usize = 3;
/// A box that is still unbounded after so many bisections lies about a singularity.
const SINGULAR_DEPTH: u32 = 100;

/// The range of one variable.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Axis {
    pub from: f64,
    pub to: f64,
    /// Whether it takes the whole numbers from one end to the other, both included.
    pub is_sum: bool,
    /// Whether the true range has no upper end. All of the upper half then counts as error.
    pub is_cut_off: bool,
}

/// A function, and the box of its variables. Its integral is known to converge absolutely.
pub struct Part {
    pub function: Expression,
    pub axes: Vec<Axis>,
}

struct Cell {
    part: usize,
    axes: Vec<Axis>,
    /// How often each axis has been cut.
    cuts: [u32; MAX_AXES],
    is_outermost: bool,
    value: Interval,
    error: WideFloat,
    /// An estimate of the integral of the absolute value.
    size: WideFloat,
    /// `None` until the rule has been tried.
    next_cut: Option<usize>,
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Cell {}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Cell {
    fn cmp(&self, other: &Self) -> Ordering {
        self.error
            .total_cmp(&other.error)
            .then(self.depth().cmp(&other.depth()))
    }
}

impl Cell {
    fn depth(&self) -> u32 {
        self.cuts.iter().sum()
    }
}

impl Axis {
    fn interval(self) -> Interval {
        Interval::between(self.from, self.to)
    }

    fn length(self) -> f64 {
        self.to - self.from + f64::from(u8::from(self.is_sum))
    }

    /// A long range from near 0 is cut at a geometric mean. `None` if it cannot be cut.
    fn halves(self) -> Option<[Self; 2]> {
        let is_long = self.to > 4.0 * self.from.max(1.0);
        let middle = if is_long {
            (self.from.max(1.0) * self.to)
                .log2()
                .mul_add(0.5, 0.0)
                .floor()
                .exp2()
        } else {
            0.5 * (self.from + self.to)
        };
        let (last, first) = if self.is_sum {
            (middle.floor(), middle.floor() + 1.0)
        } else {
            (middle, middle)
        };
        (self.from < first && last < self.to && last.abs() < 1e15).then_some([
            Self { to: last, ..self },
            Self {
                from: first,
                ..self
            },
        ])
    }
}

fn volume(axes: &[Axis]) -> Interval {
    axes.iter()
        .fold(Interval::ONE, |volume, axis| volume * axis.length().into())
}

fn bound(function: &Expression, axes: &[Axis]) -> Interval {
    function.over(&axes.iter().map(|axis| axis.interval()).collect::<Vec<_>>()) * volume(axes)
}

/// The total over all the parts, to `bits` bits of the integral of the absolute value if the work allows.
/// `None` if it is unbounded when the work runs out.
pub fn integrate(parts: &[Part], bits: u64, work: u64) -> Option<Interval> {
    let (meter, mut open, mut settled) = (Meter::start(), BinaryHeap::new(), Vec::new());
    let cell = |part: usize, axes: Vec<Axis>, cuts, is_outermost| {
        let value = bound(&parts[part].function, &axes);
        let value = if is_outermost {
            value.hull(Interval::ZERO) * 2.0.into()
        } else {
            value
        };
        Cell {
            part,
            axes,
            cuts,
            is_outermost,
            value,
            error: value.width(),
            size: value.abs().low,
            next_cut: None,
        }
    };
    for (index, part) in parts.iter().enumerate() {
        let mut inner = part.axes.clone();
        for place in (0..inner.len()).filter(|&place| part.axes[place].is_cut_off) {
            let (mut outer, middle) = (inner.clone(), 0.5 * inner[place].to);
            (inner[place].to, outer[place].from) =
                (middle - f64::from(u8::from(inner[place].is_sum)), middle);
            open.push(cell(index, outer, [0; MAX_AXES], true));
        }
        open.push(cell(index, inner, [0; MAX_AXES], false));
    }
    let mut next_review = 0;
    for round in 0.. {
        if round >= next_review {
            let total = |cells: &mut dyn Iterator<Item = &Cell>| {
                cells.fold([WideFloat::ZERO; 2], |[error, size], cell| {
                    [error + cell.error, size + cell.size]
                })
            };
            let ([error, size], [lost, kept]) =
                (total(&mut open.iter()), total(&mut settled.iter()));
            if error <= (size + kept).times_two_to(-(bits as i64)).max(lost) {
                break;
            }
            next_review = round + 1 + open.len() / 32;
        }
        let Some(mut worst) = (meter.reading() < work).then(|| open.pop()).flatten() else {
            break;
        };
        let function = &parts[worst.part].function;
        let Some(place) = worst.next_cut else {
            if examine(function, &mut worst) {
                settled.push(worst)
            } else {
                open.push(worst)
            }
            continue;
        };
        let Some(halves) = worst.axes[place].halves() else {
            settled.push(worst);
            continue;
        };
        worst.cuts[place] += 1;
        for half in halves {
            worst.axes[place] = half;
            open.push(cell(
                worst.part,
                worst.axes.clone(),
                worst.cuts,
                worst.is_outermost,
            ));
        }
    }
    Some(
        open.iter()
            .chain(&settled)
            .map(|cell| cell.value)
            .sum::<Interval>(),
    )
    .filter(|total| total.is_finite())
}

/// Applies the rule if that is worth it, and chooses the next cut. Tells whether no cut could help.
fn examine(function: &Expression, cell: &mut Cell) -> bool {
    let plan = Plan::new(function, &cell.axes);
    let at_centre = plan.at_centre() * volume(&cell.axes);
    let mut worst_axis = None;
    if !cell.is_outermost
        && at_centre.is_finite()
        && at_centre.width().times_two_to(3) <= cell.error
    {
        let sum = rule::apply(&plan);
        let estimated: WideFloat = sum.errors.iter().copied().sum();
        let value = sum.value + Interval::about_zero(estimated);
        if value.width() < cell.error {
            (cell.value, cell.error, cell.size) = (value, value.width(), sum.size);
        }
        if estimated > sum.value.width() {
            worst_axis =
                (0..cell.axes.len()).max_by(|&a, &b| sum.errors[a].total_cmp(&sum.errors[b]));
        } else if plan.frozen_axes == 0 {
            return true;
        }
    } else if !cell.error.is_finite() && cell.depth() >= SINGULAR_DEPTH {
        // The integral is known to converge, so a tiny box about a singular point holds little.
        let corner: Vec<_> = cell
            .axes
            .iter()
            .map(|axis| Interval::from(axis.from + 0.382 * (axis.to - axis.from)))
            .collect();
        cell.value = Interval::about_zero(
            (function.over(&corner) * volume(&cell.axes))
                .magnitude()
                .times_two_to(12),
        );
        cell.error = cell.value.width();
        return true;
    }
    cell.next_cut = worst_axis.or_else(|| best_cut(function, cell, plan.frozen_axes));
    cell.next_cut.is_none()
}

/// The axis whose halves have much narrower bounds, or else the one that has been cut least.
fn best_cut(function: &Expression, cell: &Cell, frozen_axes: u32) -> Option<usize> {
    let width = |place: usize| {
        let mut axes = cell.axes.clone();
        let halves = cell.axes[place].halves()?.map(|half| {
            axes[place] = half;
            bound(function, &axes).width()
        });
        Some((place, halves[0] + halves[1]))
    };
    let mut choices: Vec<_> = (0..cell.axes.len()).filter_map(width).collect();
    let whole = bound(function, &cell.axes).width();
    let narrowest = choices.iter().copied().min_by(|a, b| a.1.total_cmp(&b.1))?;
    if narrowest.1.times_two_to(2) < whole {
        return Some(narrowest.0);
    } else if choices
        .iter()
        .any(|choice| frozen_axes >> choice.0 & 1 == 1)
    {
        choices.retain(|choice| frozen_axes >> choice.0 & 1 == 1);
    }
    let is_telling = choices.iter().any(|choice| choice.1 < whole * 0.9.into());
    choices.retain(|choice| !is_telling || choice.1 < whole * 0.97.into());
    choices
        .into_iter()
        .max_by(|a, b| cell.axes[a.0].length().total_cmp(&cell.axes[b.0].length()))
        .map(|choice| choice.0)
}
