//! Measured inputs, which are rewritten as inputs of the catalogue.
//!
//! | Written | Stands for |
//! |---|---|
//! | `observations(x₁, …, xₙ)` | `student_t(dof=n − 1, location=x̄, scale=s/√n)`, by JCGM 101 6.4.9 |
//! | `asymmetric(value=v, plus=p, minus=m)` | `v + (p + m)/2·Z + (p − m)/2·Z²`, in a standard normal input Z |

use super::{Resolver, UNRESOLVED};
use crate::diagnostic::{fault, quoted};
use crate::tree::{Distribution, Expr, ExprId, Parameter, UNNAMED};
use crate::{Assumption, Declaration, Fallible, Function, Node, NodeId, Parabola, Relation, Span};
use num_rational::BigRational;
use num_traits::Signed;

const OBSERVATIONS_HELP: &str = "list the readings, as in `observations(10.1, 10.3, 9.9)`";
const ASYMMETRIC_HELP: &str = "for 5 +1 −2, write `asymmetric(value=5, plus=1, minus=2)`";

#[derive(Clone, Copy)]
pub(super) enum Measured {
    Observations,
    Asymmetric,
}

impl Measured {
    pub fn named(name: &str) -> Option<Self> {
        match name {
            "observations" => Some(Self::Observations),
            "asymmetric" => Some(Self::Asymmetric),
            _ => None,
        }
    }

    /// What the catalogue is asked for.
    pub fn declaration(self, written: &Distribution) -> Declaration {
        let (family, parameters) = match self {
            Self::Observations => ("student_t", &["dof", "location", "scale"][..]),
            Self::Asymmetric => ("normal", &["mean", "sd"][..]),
        };
        let parameter = |&name: &&str| (name.to_owned(), written.span);
        Declaration {
            distribution: family.to_owned(),
            name_span: written.name_span,
            span: written.span,
            parameters: parameters.iter().map(parameter).collect(),
        }
    }
}

impl Resolver<'_> {
    /// The node that the input's name stands for. `values` are those of the written parameters.
    pub(super) fn measured_input(
        &mut self,
        measured: Measured,
        place: usize,
        written: &Distribution,
        values: &[NodeId],
    ) -> Fallible<NodeId> {
        if self.searching.is_some() {
            return Ok(UNRESOLVED);
        }
        let span = written.span;
        let arguments = match measured {
            Measured::Observations => {
                self.check_observations(written)?;
                self.student_arguments(values, span)?
            }
            Measured::Asymmetric => {
                vec![
                    self.whole_number_node(0, span)?,
                    self.whole_number_node(1, span)?,
                ]
            }
        };
        let node = self.add(Node::Input(place as u32), self.program.inputs[place].span)?;
        let input = &mut self.program.inputs[place];
        (input.node, input.arguments) = (node, arguments);
        if let Measured::Asymmetric = measured {
            let [value, plus, minus] = self.asymmetric_parameters(written)?.map(|at| values[at]);
            let parabola = self.parabola(node, value, [plus, minus], span)?;
            self.program.inputs[place].parabola = Some(Box::new(parabola));
        }
        Ok(self.program.inputs[place].value())
    }

    /// The number that an expression is, if it is no more than a number and a sign.
    fn literal(&self, id: ExprId) -> Option<BigRational> {
        match self.tree.expr(id) {
            Expr::Number(number) => Some(self.tree.numbers[number as usize].clone()),
            Expr::Negate(inner) => self.literal(inner).map(|number| -number),
            _ => None,
        }
    }

    fn check_observations(&self, written: &Distribution) -> Fallible<()> {
        let readings = &written.parameters;
        if let Some(named) = readings.iter().find(|reading| reading.name.is_some()) {
            return fault(named.span, "an observation has no name", OBSERVATIONS_HELP);
        }
        if readings.len() < 2 {
            let message = "a spread needs at least two observations";
            return fault(written.span, message, OBSERVATIONS_HELP);
        }
        let literal = |reading: &Parameter| self.literal(reading.value);
        let is_whole = |reading| literal(reading).is_some_and(|number| number.is_integer());
        let is_tight = |pair: &&[Parameter]| pair[0].span.end + 1 == pair[1].span.start;
        let mut tight = readings.windows(2).filter(is_tight);
        if !readings.windows(2).all(|pair| is_tight(&pair))
            && let Some(pair) = tight.find(|pair| pair.iter().all(is_whole))
        {
            let help =
                "write a decimal with a point; between two readings, put a space after the comma";
            let message = "this may be one reading with a decimal comma, or two";
            return fault(pair[0].span.to(pair[1].span), message, help);
        }
        let first = literal(&readings[0]);
        if first.is_some() && readings.iter().all(|reading| literal(reading) == first) {
            let help = "describe the instrument's resolution instead, as in `uniform(centre=…, half_width=…)`";
            let message = "these observations are all equal, so they show no spread";
            return fault(written.span, message, help);
        }
        Ok(())
    }

    /// n − 1, the mean, and the experimental standard deviation of the mean.
    fn student_arguments(&mut self, readings: &[NodeId], span: Span) -> Fallible<Vec<NodeId>> {
        let count = readings.len() as i64;
        let total = self.sum_of(readings, span)?;
        let mean = self.divided(total, count, span)?;
        let less_mean = self.add(Node::Negate(mean), span)?;
        let mut squares = Vec::with_capacity(readings.len());
        for &reading in readings {
            let deviation = self.sum_of(&[reading, less_mean], span)?;
            squares.push(self.add(Node::Multiply(deviation, deviation), span)?);
        }
        let squares = self.sum_of(&squares, span)?;
        let variance = self.divided(squares, count * (count - 1), span)?;
        let scale = self.add(Node::Call(Function::Sqrt, variance), span)?;
        Ok(vec![self.whole_number_node(count - 1, span)?, mean, scale])
    }

    /// The places of `value`, `plus` and `minus` among the written parameters.
    fn asymmetric_parameters(&self, written: &Distribution) -> Fallible<[usize; 3]> {
        const NAMES: [&str; 3] = ["value", "plus", "minus"];
        let is_lone = |name: &std::borrow::Cow<str>| name == UNNAMED;
        if self.tree.names.iter().any(is_lone) {
            let message =
                "`asymmetric` is a function of a normal input, not a distribution of the catalogue";
            let help = "declare it in a model, as `X ~ asymmetric(…)`, for `momex derive` or `momex propagate`";
            return fault(written.name_span, message, help);
        }
        let mut places = [None; 3];
        for (place, parameter) in written.parameters.iter().enumerate() {
            let name = parameter.name.map(|name| self.tree.name(name));
            let message = match (name, NAMES.iter().position(|&known| Some(known) == name)) {
                (None, _) => "this parameter has no name".to_owned(),
                (Some(name), None) => format!("`asymmetric` has no parameter {}", quoted(name)),
                (Some(name), Some(known)) if places[known].replace(place).is_some() => {
                    format!("`{name}` is given twice")
                }
                (Some(name), Some(1..))
                    if self
                        .literal(parameter.value)
                        .is_some_and(|size| size.is_negative()) =>
                {
                    format!("`{name}` is a size, and cannot be negative")
                }
                _ => continue,
            };
            return fault(parameter.span, message, ASYMMETRIC_HELP);
        }
        match places.iter().position(Option::is_none) {
            Some(lacking) => {
                let message = format!("`asymmetric` needs `{}`", NAMES[lacking]);
                fault(written.span, message, ASYMMETRIC_HELP)
            }
            None => Ok(places.map(Option::unwrap_or_default)),
        }
    }

    /// The parabola in `source` that is `value − minus`, `value` and `value + plus` at −1, 0 and 1.
    fn parabola(
        &mut self,
        source: NodeId,
        value: NodeId,
        sides @ [plus, minus]: [NodeId; 2],
        span: Span,
    ) -> Fallible<Parabola> {
        let zero = self.whole_number_node(0, span)?;
        self.program
            .assumptions
            .extend(sides.map(|side| Assumption {
                left: side,
                relation: Relation::GreaterOrEqual,
                right: zero,
                span,
            }));
        let square = self.add(Node::Multiply(source, source), span)?;
        let less_minus = self.add(Node::Negate(minus), span)?;
        let mut terms = vec![value];
        for (other_side, power) in [(minus, source), (less_minus, square)] {
            let twice = self.sum_of(&[plus, other_side], span)?;
            let coefficient = self.divided(twice, 2, span)?;
            terms.push(self.add(Node::Multiply(coefficient, power), span)?);
        }
        let node = self.sum_of(&terms, span)?;
        Ok(Parabola { node, sides })
    }

    fn sum_of(&mut self, terms: &[NodeId], span: Span) -> Fallible<NodeId> {
        self.allowance.store(terms.len() as u64, span)?;
        self.terms.extend(terms);
        let sum = self.close_sum(self.terms.len() - terms.len());
        self.add(sum, span)
    }

    fn divided(&mut self, node: NodeId, divisor: i64, span: Span) -> Fallible<NodeId> {
        let divisor = self.whole_number_node(divisor, span)?;
        self.add(Node::Divide(node, divisor), span)
    }
}
