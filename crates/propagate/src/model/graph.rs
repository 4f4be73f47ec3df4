//! A model's nodes at the inputs' means: their values and their partial derivatives.

use super::elementary::{self, whole};
use super::series::{Around, Series};
use crate::second_order::distinct;
use momex_numeric::DoubleDouble;
use momex_prove::estimate::special_of_two;
use momex_syntax::{Diagnostic, Function2, Node, NodeId, Program, QuantityKind};
use rustc_hash::FxHashMap;

/// The degree of what is not a polynomial.
const UNBOUNDED: u8 = u8::MAX;

pub struct Graph<'a> {
    pub program: &'a Program,
    values: Vec<DoubleDouble>,
    /// An upper bound on each node's degree in the inputs: 0 if it has none in it.
    degrees: Vec<u8>,
    /// The series of each function call and fractional power, which are dear to compute.
    series: FxHashMap<NodeId, Series>,
    /// The same for each function of two arguments: the coefficients of p, q, p², pq and q².
    double_series: FxHashMap<NodeId, [DoubleDouble; 5]>,
}

/// A node's derivatives by its two operands, of which the second may be absent.
pub struct Partials {
    pub operands: [NodeId; 2],
    pub first: [DoubleDouble; 2],
    /// The coefficients of the operands' changes p², pq and q².
    pub second: [DoubleDouble; 3],
}

impl<'a> Graph<'a> {
    /// Evaluates the nodes that are marked as needed. `quantity` gives the value of `mean(X)` and its kin.
    pub fn new(
        program: &'a Program,
        needed: &[bool],
        mean: impl Fn(u32) -> DoubleDouble,
        quantity: impl Fn(NodeId) -> Result<DoubleDouble, Diagnostic>,
    ) -> Result<Self, Diagnostic> {
        let size = program.nodes.len();
        let mut graph = Self {
            program,
            values: vec![DoubleDouble::default(); size],
            degrees: vec![0; size],
            series: FxHashMap::default(),
            double_series: FxHashMap::default(),
        };
        let mut numbers = vec![None; program.numbers.len()];
        for id in (0..size as NodeId).filter(|&id| needed[id as usize]) {
            let value = match program.node(id) {
                Node::Number(index) => *numbers[index as usize]
                    .get_or_insert_with(|| DoubleDouble::from(&program.numbers[index as usize])),
                Node::Input(index) => mean(index),
                Node::Quantity(index)
                    if program.quantities[index as usize].kind == QuantityKind::Taylor =>
                {
                    return Err(Diagnostic::new(program.span(id), "`taylor(...)` cannot be part of an output")
                        .help("propagate the expression itself (`--output NAME` picks it), with `--order N` for its Taylor polynomial"));
                }
                Node::Quantity(_) | Node::Symbol(_) => quantity(id)?,
                operation => graph.operate(operation),
            };
            graph.values[id as usize] = value;
            graph.degrees[id as usize] = graph.degree_of(id);
            if !graph.varies(id) && !value.value().is_finite() {
                return Err(Diagnostic::new(
                    program.span(id),
                    "this constant is undefined, or over the limit of 1.8e308 for a double",
                )
                .help("look for a division by zero, or a function outside its domain"));
            }
            if let (Node::Call(function, operand), true) = (program.node(id), graph.varies(id)) {
                graph
                    .series
                    .insert(id, graph.around(id, operand).function(function));
            } else if let (Node::Call2(function, a, b), true) = (program.node(id), graph.varies(id))
            {
                let coefficient = graph.coefficients(function, [a, b], [1.0; 2], 2);
                let powers = [(1, 0), (0, 1), (2, 0), (1, 1), (0, 2)];
                graph
                    .double_series
                    .insert(id, powers.map(|(i, j)| coefficient(i, j)));
            }
        }
        Ok(graph)
    }

    pub fn value(&self, id: NodeId) -> DoubleDouble {
        self.values[id as usize]
    }

    pub fn varies(&self, id: NodeId) -> bool {
        self.degrees[id as usize] > 0
    }

    pub fn is_at_most_quadratic(&self, id: NodeId) -> bool {
        self.degrees[id as usize] <= 2
    }

    /// The inputs among the nodes, in ascending order.
    pub fn inputs_among(&self, nodes: &[NodeId]) -> Vec<u32> {
        distinct(nodes.iter().filter_map(|&id| match self.program.node(id) {
            Node::Input(input) => Some(input),
            _ => None,
        }))
    }

    fn operate(&self, operation: Node) -> DoubleDouble {
        let value = |id| self.value(id);
        match operation {
            Node::Pi => DoubleDouble::PI,
            Node::Sum { start, count } => {
                let terms = self.program.sum_terms(start, count).iter();
                terms
                    .map(|&term| value(term))
                    .fold(DoubleDouble::default(), DoubleDouble::add_cancelling)
            }
            Node::Negate(a) => -value(a),
            Node::Multiply(a, b) => value(a) * value(b),
            Node::Divide(a, b) => value(a) / value(b),
            Node::Power(a, b) => elementary::power(value(a), value(b)),
            Node::Call(function, a) => elementary::call(function, value(a)),
            Node::Atan2(y, x) => elementary::atan2(value(y), value(x)),
            Node::Call2(function, a, b) => special_of_two(function).precisely([value(a), value(b)]),
            Node::OpenSum(_) => f64::NAN.into(),
            Node::Number(_) | Node::Symbol(_) | Node::Input(_) | Node::Quantity(_) => {
                unreachable!("not an operation")
            }
        }
    }

    fn degree_of(&self, id: NodeId) -> u8 {
        let degree = |id: NodeId| self.degrees[id as usize];
        let mut highest = 0;
        self.program
            .for_each_operand(id, |operand| highest = highest.max(degree(operand)));
        match self.program.node(id) {
            Node::Input(_) => 1,
            Node::Quantity(_) => 0,
            _ if highest == 0 => 0,
            Node::Sum { .. } | Node::Negate(_) => highest,
            Node::Multiply(a, b) => degree(a).saturating_add(degree(b)),
            Node::Divide(a, b) if degree(b) == 0 => degree(a),
            Node::Power(a, b) if degree(b) == 0 => {
                let exponent = whole(self.value(b)).and_then(|n| u8::try_from(n).ok());
                exponent.map_or(UNBOUNDED, |n| degree(a).saturating_mul(n.max(1)))
            }
            _ => UNBOUNDED,
        }
    }

    /// A function of `operand` whose value is that of `id`, to second order.
    pub fn around(&self, id: NodeId, operand: NodeId) -> Around {
        Around {
            x: self.value(operand),
            value: self.value(id),
            step: DoubleDouble::from(1.0),
            order: 2,
        }
    }

    /// Gives the Taylor coefficient of sⁱtʲ, when the operands change by `steps` times s and t.
    /// It is not finite if there is no such series.
    pub fn coefficients(
        &self,
        function: Function2,
        operands: [NodeId; 2],
        steps: [f64; 2],
        order: usize,
    ) -> impl Fn(usize, usize) -> DoubleDouble + use<> {
        let steps = [0, 1].map(|k| {
            if self.varies(operands[k]) {
                steps[k]
            } else {
                0.0
            }
        });
        let table =
            special_of_two(function).taylor(operands.map(|id| self.value(id)), steps, order);
        move |i, j| match &table {
            Some(table) => table
                .get(i)
                .and_then(|row| row.get(j))
                .copied()
                .unwrap_or_default(),
            None => f64::NAN.into(),
        }
    }

    /// Of any node that varies, but a sum or an input. Those by a constant operand are zero.
    pub fn partials(&self, id: NodeId) -> Partials {
        let (zero, one, half) = (
            DoubleDouble::default(),
            DoubleDouble::from(1.0),
            DoubleDouble::from(0.5),
        );
        let value = self.value(id);
        let of_one = |a: NodeId, first: DoubleDouble, second: DoubleDouble| Partials {
            operands: [a, a],
            first: [first, zero],
            second: [second, zero, zero],
        };
        let (operands, first, second) = match self.program.node(id) {
            Node::Negate(a) => return of_one(a, -one, zero),
            Node::Call(_, a) => return of_one(a, self.series[&id][1], self.series[&id][2]),
            Node::Power(a, b) if !self.varies(b) && self.value(b) == DoubleDouble::from(2.0) => {
                return of_one(a, self.value(a) + self.value(a), one);
            }
            Node::Power(a, b) if !self.varies(b) => {
                let series = self.around(id, a).power(self.value(b));
                return of_one(a, series[1], series[2]);
            }
            Node::Divide(a, b) if !self.varies(b) => return of_one(a, one / self.value(b), zero),
            Node::Multiply(a, b) => ([a, b], [self.value(b), self.value(a)], [zero, one, zero]),
            Node::Divide(a, b) => {
                let inverse = one / self.value(b);
                (
                    [a, b],
                    [inverse, -value * inverse],
                    [zero, -inverse * inverse, value * inverse * inverse],
                )
            }
            Node::Power(a, b) => {
                let (x, y, log) = (self.value(a), self.value(b), elementary::log(self.value(a)));
                let second = [
                    half * y * (y - one) * value / x / x,
                    value / x * one.add_cancelling(y * log),
                    half * value * log * log,
                ];
                ([a, b], [y * value / x, value * log], second)
            }
            Node::Atan2(a, b) => {
                let size = DoubleDouble::from(self.value(a).value().hypot(self.value(b).value()));
                let (y, x) = (self.value(a) / size, self.value(b) / size);
                let (p, q) = (x / (x * x + y * y) / size, -y / (x * x + y * y) / size);
                (
                    [a, b],
                    [p, q],
                    [p * q, (q * q).add_cancelling(-(p * p)), -(p * q)],
                )
            }
            Node::Call2(_, a, b) => {
                let [p, q, second @ ..] = self.double_series[&id];
                ([a, b], [p, q], second)
            }
            _ => unreachable!("sums and leaves have no partials"),
        };
        let kept = |value: DoubleDouble, of: &[usize]| {
            if of.iter().all(|&i| self.varies(operands[i])) {
                value
            } else {
                zero
            }
        };
        Partials {
            operands,
            first: [kept(first[0], &[0]), kept(first[1], &[1])],
            second: [
                kept(second[0], &[0]),
                kept(second[1], &[0, 1]),
                kept(second[2], &[1]),
            ],
        }
    }

    /// Visits each operand that varies, with the node's derivative by it.
    pub fn for_each_slope(&self, id: NodeId, mut visit: impl FnMut(NodeId, DoubleDouble)) {
        let mut visit = |operand, slope| {
            if self.varies(operand) {
                visit(operand, slope);
            }
        };
        match self.program.node(id) {
            Node::Input(_) => {}
            Node::Sum { .. } => self
                .program
                .for_each_operand(id, |term| visit(term, DoubleDouble::from(1.0))),
            _ => {
                let Partials {
                    operands, first, ..
                } = self.partials(id);
                visit(operands[0], first[0]);
                if operands[1] != operands[0] || first[1].value() != 0.0 {
                    visit(operands[1], first[1]);
                }
            }
        }
    }
}
