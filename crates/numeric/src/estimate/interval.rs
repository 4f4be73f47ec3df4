//! Bounds on every node of a model over a box of inputs.

use crate::model::Operation;
use crate::{Function, Model, Value};
use std::f64::consts::{FRAC_PI_2, PI, TAU};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Interval {
    pub lower: f64,
    pub upper: f64,
}

const EVERYTHING: Interval = Interval {
    lower: f64::NEG_INFINITY,
    upper: f64::INFINITY,
};

impl Interval {
    pub fn new(a: f64, b: f64) -> Self {
        if a.is_nan() || b.is_nan() {
            EVERYTHING
        } else {
            Self {
                lower: a.min(b),
                upper: a.max(b),
            }
        }
    }

    pub fn holds(self, x: f64) -> bool {
        self.lower <= x && x <= self.upper
    }

    /// Whether it holds `first` plus a whole number of periods.
    pub fn holds_one_of(self, first: f64, period: f64) -> bool {
        !self.bounded() || first + period * ((self.lower - first) / period).ceil() <= self.upper
    }

    pub fn magnitude(self) -> f64 {
        self.upper.max(-self.lower)
    }

    pub fn bounded(self) -> bool {
        self.magnitude().is_finite()
    }

    fn map(self, monotone: impl Fn(f64) -> f64) -> Self {
        Self::new(monotone(self.lower), monotone(self.upper))
    }

    fn within(self, lower: f64, upper: f64) -> Self {
        self.map(|x| x.clamp(lower, upper))
    }

    /// Keeps a result that cannot be zero from underflowing to it.
    fn nonzero_if(self, nonzero: bool) -> Self {
        match (nonzero, self.lower < 0.0 || self.upper.is_sign_negative()) {
            (false, _) => self,
            (true, false) => self.within(f64::MIN_POSITIVE, f64::INFINITY),
            (true, true) => self.within(f64::NEG_INFINITY, -f64::MIN_POSITIVE),
        }
    }

    fn abs(self) -> Self {
        if self.holds(0.0) {
            Self::new(0.0, self.magnitude())
        } else {
            self.map(f64::abs)
        }
    }

    fn plus(self, other: Self) -> Self {
        Self::new(self.lower + other.lower, self.upper + other.upper)
    }

    pub fn times(self, other: Self) -> Self {
        let product = |a: f64, b: f64| if a == 0.0 || b == 0.0 { 0.0 } else { a * b };
        let [a, b] = [self.lower, self.upper].map(|x| other.map(|y| product(x, y)));
        Self::new(a.lower.min(b.lower), a.upper.max(b.upper))
            .nonzero_if(!self.holds(0.0) && !other.holds(0.0))
    }

    fn reciprocal(self) -> Self {
        if self.lower >= 0.0 {
            self.map(|x| 1.0 / x.abs()).nonzero_if(true)
        } else if self.upper <= 0.0 {
            self.map(|x| -1.0 / x.abs()).nonzero_if(true)
        } else {
            EVERYTHING
        }
    }

    fn power(self, exponent: f64) -> Self {
        let base = match exponent.abs() % 2.0 {
            0.0 => self.abs(),
            1.0 => self,
            _ => self.within(0.0, f64::INFINITY),
        };
        let power = base
            .map(|x| libm::pow(x, exponent.abs()))
            .nonzero_if(!base.holds(0.0));
        if exponent < 0.0 {
            power.reciprocal()
        } else {
            power
        }
    }

    /// Over the part of the interval that lies in the function's domain.
    pub fn call(self, function: Function) -> Self {
        let f = function.evaluator();
        let wave = |crest: f64| {
            let ends = self.map(f);
            let lower = if self.holds_one_of(crest + PI, TAU) {
                -1.0
            } else {
                ends.lower
            };
            Self::new(
                lower,
                if self.holds_one_of(crest, TAU) {
                    1.0
                } else {
                    ends.upper
                },
            )
        };
        match function {
            Function::Sqrt | Function::Log | Function::Log10 => {
                self.within(0.0, f64::INFINITY).map(f)
            }
            Function::Asin | Function::Acos => self.within(-1.0, 1.0).map(f),
            Function::Exp => self.map(f).nonzero_if(true),
            Function::Atan | Function::Sinh | Function::Tanh => self.map(f),
            Function::Abs | Function::Cosh => self.abs().map(f),
            Function::Sin => wave(FRAC_PI_2),
            Function::Cos => wave(0.0),
            Function::Tan if self.holds_one_of(FRAC_PI_2, PI) => EVERYTHING,
            Function::Tan => self.map(f),
        }
    }
}

/// The bounds of each operation, given those of each input.
pub(super) fn bounds(model: &Model, inputs: &[Interval]) -> Vec<Interval> {
    let mut bounds: Vec<Interval> = Vec::with_capacity(model.operations.len());
    for &operation in &model.operations {
        let of = |value: Value| bounds[value.index()];
        bounds.push(match operation {
            Operation::Constant(value) => Interval::new(value.value(), value.value()),
            Operation::Input(index) => inputs[index as usize],
            Operation::Add(a, b) => of(a).plus(of(b)),
            Operation::Negate(a) => of(a).map(|x| -x),
            Operation::Multiply(a, b) if a == b => of(a).power(2.0),
            Operation::Multiply(a, b) => of(a).times(of(b)),
            Operation::Divide(a, b) => of(a).times(of(b).reciprocal()),
            Operation::Power(a, b) => match model.constant_at(b) {
                Some(exponent) => of(a).power(exponent.value()),
                None => of(a).call(Function::Log).times(of(b)).call(Function::Exp),
            },
            Operation::Call(function, a) => of(a).call(function),
            Operation::Atan2(y, x) if of(x).lower > 0.0 => {
                of(y).times(of(x).reciprocal()).call(Function::Atan)
            }
            Operation::Atan2(..) => Interval::new(-PI, PI),
            Operation::Quadratic {
                of: x,
                linear,
                quadratic,
            } => of(x).times(of(x).map(|x| linear + quadratic * x)),
        });
    }
    bounds
}
