//! Turns expressions of a [`Program`] into a [`Model`] for Monte Carlo or quadrature.

use momex_numeric::{Distribution, DoubleDouble, Function, Model, Value};
use momex_syntax::{self as syntax, Node, NodeId, Program, QuantityKind};

/// The model of these outputs, with the correlations among the inputs that they reach.
///
/// `constant` is asked for each largest node that is free of inputs.
pub fn compile(
    program: &Program,
    outputs: &[NodeId],
    distribution: &dyn Fn(u32) -> Result<Distribution, String>,
    constant: &dyn Fn(NodeId) -> Result<DoubleDouble, String>,
) -> Result<Model, String> {
    let count = outputs.iter().max().map_or(0, |&last| last + 1);
    let random = random_nodes(program, count);
    let mut needed = vec![false; count as usize];
    outputs.iter().for_each(|&id| needed[id as usize] = true);
    for id in (0..count).rev().filter(|&id| random[id as usize]) {
        if needed[id as usize] {
            program.for_each_operand(id, |operand| needed[operand as usize] = true);
        }
    }

    let mut model = Model::default();
    let mut values: Vec<Option<Value>> = vec![None; count as usize];
    for id in (0..count).filter(|&id| needed[id as usize]) {
        let value = |operand: NodeId| values[operand as usize].expect("operands come first");
        values[id as usize] = Some(match program.node(id) {
            Node::Number(_) | Node::Pi | Node::Symbol(_) => model.constant(constant(id)?),
            _ if !random[id as usize] => model.constant(constant(id)?),
            Node::Input(index) => {
                let input = model.input(distribution(index)?);
                model.label(input, &program.inputs[index as usize].name);
                input
            }
            Node::Sum { start, count } => {
                let terms = program.sum_terms(start, count).iter();
                model.sum(&terms.map(|&term| value(term)).collect::<Vec<_>>())
            }
            Node::Negate(a) => model.negate(value(a)),
            Node::Multiply(a, b) => model.multiply(value(a), value(b)),
            Node::Divide(a, b) => model.divide(value(a), value(b)),
            Node::Power(a, b) => model.power(value(a), value(b)),
            Node::Call(function, a) => model.call(
                numeric_function(function).ok_or_else(|| unsupported(function.name()))?,
                value(a),
            ),
            Node::Call2(function, ..) => return Err(unsupported(function.name())),
            Node::OpenSum(_) => {
                return Err("a range that ends in a symbol cannot be evaluated numerically".into());
            }
            Node::Atan2(y, x) => model.atan2(value(y), value(x)),
            Node::Quantity(_) => return Err("`taylor` cannot be evaluated numerically".into()),
        });
    }
    let reached = |input: u32| *values.get(program.inputs[input as usize].node as usize)?;
    for correlation in &program.correlations {
        if let (Some(first), Some(second)) =
            (reached(correlation.first), reached(correlation.second))
        {
            model.correlate(first, second, constant(correlation.value)?.value());
        }
    }
    outputs
        .iter()
        .filter_map(|&id| values[id as usize])
        .for_each(|value| model.output(value));
    Ok(model)
}

/// Whether each of the first `count` nodes varies with the inputs. A moment is only a number.
fn random_nodes(program: &Program, count: NodeId) -> Vec<bool> {
    let mut random: Vec<bool> = Vec::with_capacity(count as usize);
    for id in 0..count {
        let mut varies = false;
        program.for_each_operand(id, |operand| varies |= random[operand as usize]);
        random.push(match program.node(id) {
            Node::Input(_) => true,
            Node::Quantity(index) => {
                varies && program.quantities[index as usize].kind == QuantityKind::Taylor
            }
            _ => varies,
        });
    }
    random
}

fn unsupported(function: &str) -> String {
    format!("`{function}` of an input cannot be evaluated numerically")
}

fn numeric_function(function: syntax::Function) -> Option<Function> {
    Some(match function {
        syntax::Function::Sqrt => Function::Sqrt,
        syntax::Function::Exp => Function::Exp,
        syntax::Function::Log => Function::Log,
        syntax::Function::Log10 => Function::Log10,
        syntax::Function::Sin => Function::Sin,
        syntax::Function::Cos => Function::Cos,
        syntax::Function::Tan => Function::Tan,
        syntax::Function::Asin => Function::Asin,
        syntax::Function::Acos => Function::Acos,
        syntax::Function::Atan => Function::Atan,
        syntax::Function::Sinh => Function::Sinh,
        syntax::Function::Cosh => Function::Cosh,
        syntax::Function::Tanh => Function::Tanh,
        syntax::Function::Abs => Function::Abs,
        _ => return None,
    })
}
