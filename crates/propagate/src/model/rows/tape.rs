//! Arithmetic in doubles on a block of rows, with a running bound on each value's rounding error
//! (Higham, *Accuracy and Stability of Numerical Algorithms*, §3.3).

use super::columns::Columns;
use momex_numeric::DoubleDouble;
use rustc_hash::FxHashMap;

pub(super) const BLOCK: usize = 64;
/// The relative error of an arithmetic operation, and of one of `libm`'s functions.
const ROUNDING: f64 = f64::EPSILON / 2.0;
const FUNCTION_ROUNDING: f64 = 2.0 * f64::EPSILON;
/// Below this, a value or its error may have underflowed.
const TINY: f64 = 1e-280;

/// The place of an instruction, and so of its result.
pub(super) type Slot = usize;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Unary {
    Negate,
    Reciprocal,
    Sqrt,
    Exp,
    Log,
    Sin,
    Cos,
    Atan,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Instruction {
    Column(usize),
    /// The bits of its value and of its error.
    Constant(u64, u64),
    Add(Slot, Slot),
    Multiply(Slot, Slot),
    Apply(Unary, Slot),
}

#[derive(Clone, Copy, Default)]
pub(super) struct Bounded {
    pub value: f64,
    /// Infinite or NaN if nothing is known.
    pub error: f64,
}

#[derive(Default)]
pub(super) struct Tape {
    instructions: Vec<Instruction>,
    slots: FxHashMap<Instruction, Slot>,
}

impl Tape {
    pub fn size(&self) -> usize {
        self.instructions.len()
    }

    fn push(&mut self, instruction: Instruction) -> Slot {
        *self.slots.entry(instruction).or_insert_with(|| {
            self.instructions.push(instruction);
            self.instructions.len() - 1
        })
    }

    pub fn column(&mut self, column: usize) -> Slot {
        self.push(Instruction::Column(column))
    }

    pub fn constant(&mut self, number: impl Into<DoubleDouble>) -> Slot {
        let number = number.into();
        let error = (number - DoubleDouble::from(number.value())).value().abs();
        self.push(Instruction::Constant(
            number.value().to_bits(),
            error.to_bits(),
        ))
    }

    /// Its value, if that is a double that is the same on every row.
    pub fn exact_constant(&self, slot: Slot) -> Option<f64> {
        match self.instructions[slot] {
            Instruction::Constant(value, 0) => Some(f64::from_bits(value)),
            Instruction::Apply(Unary::Negate, inner) => Some(-self.exact_constant(inner)?),
            _ => None,
        }
    }

    pub fn add(&mut self, a: Slot, b: Slot) -> Slot {
        self.push(Instruction::Add(a, b))
    }

    pub fn multiply(&mut self, a: Slot, b: Slot) -> Slot {
        match [a, b].map(|slot| self.exact_constant(slot)) {
            [Some(1.0), _] => b,
            [_, Some(1.0)] => a,
            _ => self.push(Instruction::Multiply(a.min(b), a.max(b))),
        }
    }

    pub fn scale(&mut self, factor: f64, a: Slot) -> Slot {
        let factor = self.constant(factor);
        self.multiply(factor, a)
    }

    pub fn apply(&mut self, function: Unary, a: Slot) -> Slot {
        self.push(Instruction::Apply(function, a))
    }

    /// Fills `results` for the block that starts at this row. The last row stands in for any beyond it.
    pub fn run(&self, columns: Columns, first: usize, results: &mut Vec<[Bounded; BLOCK]>) {
        use std::array::from_fn;
        results.clear();
        for &instruction in &self.instructions {
            let block = match instruction {
                Instruction::Column(column) => from_fn(|lane| Bounded {
                    value: columns.value(column, (first + lane).min(columns.rows() - 1)),
                    error: 0.0,
                }),
                Instruction::Constant(value, error) => {
                    let [value, error] = [value, error].map(f64::from_bits);
                    [Bounded { value, error }; BLOCK]
                }
                Instruction::Add(a, b) => from_fn(|lane| results[a][lane].plus(results[b][lane])),
                Instruction::Multiply(a, b) => {
                    from_fn(|lane| results[a][lane].times(results[b][lane]))
                }
                Instruction::Apply(function, a) => from_fn(|lane| results[a][lane].apply(function)),
            };
            results.push(block);
        }
    }
}

impl Bounded {
    /// Whether its error is within this share of it.
    pub fn is_within(self, share: f64) -> bool {
        self.value.is_finite() && self.error <= share * self.value.abs()
    }

    /// `may_vanish` says that a result of 0 is no underflow.
    fn rounded(value: f64, inherited: f64, rounding: f64, may_vanish: bool) -> Self {
        let is_in_range = value.abs() >= TINY || may_vanish;
        let error = if is_in_range {
            inherited + rounding * value.abs()
        } else {
            f64::INFINITY
        };
        Self { value, error }
    }

    fn is_zero(self) -> bool {
        self.value == 0.0 && self.error == 0.0
    }

    fn plus(self, other: Self) -> Self {
        let value = self.value + other.value;
        Self::rounded(value, self.error + other.error, ROUNDING, value == 0.0)
    }

    fn times(self, other: Self) -> Self {
        let inherited =
            self.error * (other.value.abs() + other.error) + self.value.abs() * other.error;
        Self::rounded(
            self.value * other.value,
            inherited,
            ROUNDING,
            self.is_zero() || other.is_zero(),
        )
    }

    fn apply(self, function: Unary) -> Self {
        let Self { value: x, error } = self;
        // A bound on how far `log|x|` and `exp(x)` can move, while the error is small.
        let amplified = |change: f64| {
            if change < 1e-3 {
                1.01 * change
            } else {
                f64::INFINITY
            }
        };
        let relative = |value: f64, change: f64, rounding| {
            Self::rounded(value, value.abs() * amplified(change), rounding, false)
        };
        let absolute =
            |value: f64, change: f64| Self::rounded(value, change, FUNCTION_ROUNDING, value == 0.0);
        match function {
            Unary::Negate => Self { value: -x, error },
            Unary::Reciprocal => relative(1.0 / x, error / x.abs(), ROUNDING),
            Unary::Sqrt => relative(x.sqrt(), error / x.abs(), ROUNDING),
            Unary::Exp => relative(libm::exp(x), error, FUNCTION_ROUNDING),
            Unary::Log => absolute(libm::log(x), amplified(error / x.abs())),
            Unary::Sin => absolute(libm::sin(x), error),
            Unary::Cos => absolute(libm::cos(x), error),
            Unary::Atan => absolute(libm::atan(x), error),
        }
    }
}
