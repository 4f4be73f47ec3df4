//! Forward differentiation to second order, which writes each coefficient's formula on a tape.

use super::tape::{Slot, Tape, Unary};
use momex_numeric::DoubleDouble;
use momex_syntax::{Function, Node, NodeId, Program};
use std::collections::BTreeMap;

/// A tape's results take 1 kB for each instruction.
const MOST_INSTRUCTIONS: usize = 20_000;
const MOST_NODES: usize = 2_000;
/// The degree of what is not a polynomial.
const UNBOUNDED: u8 = u8::MAX;

/// A Taylor polynomial of second order in the standardised inputs.
#[derive(Clone)]
pub(super) struct Jet {
    pub value: Slot,
    pub linear: BTreeMap<u32, Slot>,
    /// The coefficient of each `Z_i Z_j`, with `i <= j`.
    pub square: BTreeMap<(u32, u32), Slot>,
    /// A bound on the degree of what it is the expansion of.
    pub degree: u8,
}

/// The jet of each needed node. `leaf` gives those of inputs and symbols. `None` if they are too
/// large, or have a function that the tape lacks.
pub(super) fn jets(
    tape: &mut Tape,
    program: &Program,
    needed: &[bool],
    mut leaf: impl FnMut(&mut Tape, Node) -> Option<Jet>,
) -> Option<BTreeMap<NodeId, Jet>> {
    let mut jets = BTreeMap::<NodeId, Jet>::new();
    for id in (0..needed.len() as NodeId).filter(|&id| needed[id as usize]) {
        let jet = match program.node(id) {
            Node::Number(index) => Jet::fixed(tape.constant(&program.numbers[index as usize])),
            Node::Pi => Jet::fixed(tape.constant(DoubleDouble::PI)),
            Node::Sum { start, count } => {
                let (first, rest) = program.sum_terms(start, count).split_first()?;
                (rest.iter()).fold(jets[first].clone(), |sum, term| sum.plus(tape, &jets[term]))
            }
            Node::Negate(a) => jets[&a].map(|slot| tape.apply(Unary::Negate, slot)),
            Node::Multiply(a, b) => jets[&a].times(tape, &jets[&b])?,
            Node::Divide(a, b) => jets[&a].over(tape, &jets[&b])?,
            Node::Power(a, b) => jets[&a].power(tape, &jets[&b])?,
            Node::Call(function, a) => jets[&a].call(tape, function)?,
            other => leaf(tape, other)?,
        };
        jets.insert(id, jet);
        if tape.size() > MOST_INSTRUCTIONS || jets.len() > MOST_NODES {
            return None;
        }
    }
    Some(jets)
}

fn accumulate<K: Ord>(tape: &mut Tape, terms: &mut BTreeMap<K, Slot>, key: K, term: Slot) {
    let add = |sum: &mut Slot| *sum = tape.add(*sum, term);
    terms.entry(key).and_modify(add).or_insert(term);
}

impl Jet {
    pub fn fixed(value: Slot) -> Self {
        Self {
            value,
            linear: BTreeMap::new(),
            square: BTreeMap::new(),
            degree: 0,
        }
    }

    pub fn input(input: u32, mean: Slot, sd: Slot) -> Self {
        Self {
            linear: [(input, sd)].into(),
            degree: 1,
            ..Self::fixed(mean)
        }
    }

    fn map(&self, mut change: impl FnMut(Slot) -> Slot) -> Self {
        let mut jet = self.clone();
        let terms = jet.linear.values_mut().chain(jet.square.values_mut());
        terms
            .chain([&mut jet.value])
            .for_each(|slot| *slot = change(*slot));
        jet
    }

    fn plus(mut self, tape: &mut Tape, other: &Self) -> Self {
        self.value = tape.add(self.value, other.value);
        self.degree = self.degree.max(other.degree);
        (other.linear.iter())
            .for_each(|(&key, &term)| accumulate(tape, &mut self.linear, key, term));
        (other.square.iter())
            .for_each(|(&key, &term)| accumulate(tape, &mut self.square, key, term));
        self
    }

    /// Adds `weight` times the product of the linear parts of two others.
    fn plus_product(mut self, tape: &mut Tape, weight: Slot, a: &Self, b: &Self) -> Option<Self> {
        if a.linear.len() * b.linear.len() > MOST_INSTRUCTIONS {
            return None;
        }
        for (&i, &first) in &a.linear {
            let first = tape.multiply(weight, first);
            for (&j, &second) in &b.linear {
                let term = tape.multiply(first, second);
                accumulate(tape, &mut self.square, (i.min(j), i.max(j)), term);
            }
        }
        Some(self)
    }

    fn times(&self, tape: &mut Tape, other: &Self) -> Option<Self> {
        let first = self.map(|slot| tape.multiply(slot, other.value));
        let second = other.map(|slot| tape.multiply(slot, self.value));
        let (value, one) = (first.value, tape.constant(1.0));
        let degree = self.degree.saturating_add(other.degree);
        Self {
            value,
            degree,
            ..first.plus(tape, &second)
        }
        .plus_product(tape, one, self, other)
    }

    fn over(&self, tape: &mut Tape, other: &Self) -> Option<Self> {
        other.apply(tape, Unary::Reciprocal)?.times(tape, self)
    }

    fn apply(&self, tape: &mut Tape, function: Unary) -> Option<Self> {
        let (x, value) = (self.value, tape.apply(function, self.value));
        if self.degree == 0 {
            return Some(Self::fixed(value));
        }
        // The second derivative is `factor` times the product of the pair.
        let one = tape.constant(1.0);
        let (slope, factor, [a, b]) = match function {
            Unary::Negate => (tape.constant(-1.0), 0.0, [one, one]),
            Unary::Exp => (value, 1.0, [value, one]),
            Unary::Sin => (tape.apply(Unary::Cos, x), -1.0, [value, one]),
            Unary::Cos => {
                let sin = tape.apply(Unary::Sin, x);
                (tape.apply(Unary::Negate, sin), -1.0, [value, one])
            }
            Unary::Reciprocal => {
                let square = tape.multiply(value, value);
                (tape.apply(Unary::Negate, square), 2.0, [square, value])
            }
            Unary::Log => {
                let inverse = tape.apply(Unary::Reciprocal, x);
                (inverse, -1.0, [inverse, inverse])
            }
            Unary::Sqrt => {
                let [inverse_root, inverse] =
                    [value, x].map(|slot| tape.apply(Unary::Reciprocal, slot));
                (
                    tape.scale(0.5, inverse_root),
                    -0.25,
                    [inverse_root, inverse],
                )
            }
            Unary::Atan => {
                let square = tape.multiply(x, x);
                let denominator = tape.add(one, square);
                let slope = tape.apply(Unary::Reciprocal, denominator);
                (slope, -2.0, [x, tape.multiply(slope, slope)])
            }
        };
        let product = tape.multiply(a, b);
        let weight = tape.scale(factor / 2.0, product);
        let scaled = self.map(|slot| tape.multiply(slope, slot));
        Self {
            value,
            degree: UNBOUNDED,
            ..scaled
        }
        .plus_product(tape, weight, self, self)
    }

    fn power(&self, tape: &mut Tape, exponent: &Self) -> Option<Self> {
        let constant = tape
            .exact_constant(exponent.value)
            .filter(|_| exponent.degree == 0);
        match constant.filter(|n| n.fract() == 0.0 && (1.0..=16.0).contains(&n.abs())) {
            Some(n) => {
                let power = (1..n.abs() as u8)
                    .try_fold(self.clone(), |power, _| power.times(tape, self))?;
                if n < 0.0 {
                    power.apply(tape, Unary::Reciprocal)
                } else {
                    Some(power)
                }
            }
            None => self
                .apply(tape, Unary::Log)?
                .times(tape, exponent)?
                .apply(tape, Unary::Exp),
        }
    }

    fn call(&self, tape: &mut Tape, function: Function) -> Option<Self> {
        match function {
            Function::Tan => {
                let cos = self.apply(tape, Unary::Cos)?;
                self.apply(tape, Unary::Sin)?.over(tape, &cos)
            }
            Function::Log10 => {
                let unit = Self::fixed(tape.constant(10.0)).apply(tape, Unary::Log)?;
                self.apply(tape, Unary::Log)?.over(tape, &unit)
            }
            Function::Sqrt => self.apply(tape, Unary::Sqrt),
            Function::Exp => self.apply(tape, Unary::Exp),
            Function::Log => self.apply(tape, Unary::Log),
            Function::Sin => self.apply(tape, Unary::Sin),
            Function::Cos => self.apply(tape, Unary::Cos),
            Function::Atan => self.apply(tape, Unary::Atan),
            _ => None,
        }
    }
}
