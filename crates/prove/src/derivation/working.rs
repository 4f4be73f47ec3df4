//! The steps behind each quantity of an expression.

use crate::engine::{Engine, Outcome};
use momex_algebra::{Formula, Value};
use momex_derive::{Equation, Failure, Step};
use momex_syntax::{Node, NodeId, Quantity, QuantityKind as Kind};
use std::collections::BTreeSet;

/// The densities of no more inputs than this are worked through.
const MAX_EXPLAINED_INPUTS: usize = 6;

/// The inputs whose densities have been worked through.
#[derive(Default)]
pub(super) struct Explained(BTreeSet<String>);

pub(super) fn steps(
    engine: &mut Engine,
    root: NodeId,
    explained: &mut Explained,
) -> Outcome<Vec<Step>> {
    let mut steps = Vec::new();
    for node in engine.subgraph(root, true) {
        let (Node::Quantity(index), Some(value)) =
            (engine.program.node(node), engine.known(node).cloned())
        else {
            continue;
        };
        let quantity = engine.program.quantities[index as usize];
        let Some(y) = engine.known(quantity.of).cloned() else {
            continue;
        };
        let second = quantity.second.and_then(|node| engine.known(node).cloned());
        let mut arguments = vec![named(engine, quantity.of, &y)?];
        if let (Some(node), Some(second)) = (quantity.second, &second) {
            arguments.push(named(engine, node, second)?);
        }
        let sentence = match quantity.kind {
            _ if engine.field.is_estimate(&value) => {
                "This has no exact route, so it is found numerically."
            }
            Kind::Taylor => {
                "Differentiate at the inputs' means, and keep the terms up to the order asked for."
            }
            Kind::Median | Kind::Mode | Kind::Quantile => "The expression is constant.",
            _ => {
                let order = second.as_ref().and_then(Value::as_integer).unwrap_or(0) as u32;
                let (orders, sentence) = recipe(quantity.kind, order);
                let paired = second
                    .as_ref()
                    .filter(|_| matches!(quantity.kind, Kind::Cov | Kind::Corr));
                for (expression, name) in [&y].into_iter().chain(paired).zip(&arguments) {
                    steps.extend(moments(
                        engine, quantity, expression, name, &orders, explained,
                    )?);
                }
                sentence
            }
        };
        let result = Equation::new(
            Formula::Call(quantity.kind.name(), arguments),
            engine.field.formula(&value)?,
        );
        match steps.last().and_then(|step: &Step| step.equations.last()) {
            Some(last)
                if last.right == result.right
                    && matches!(quantity.kind, Kind::Mean | Kind::Central) => {}
            _ => steps.push(Step::new(sentence, vec![result])),
        }
    }
    Ok(steps)
}

/// A definition by its name, and anything else by its value.
fn named(engine: &mut Engine, node: NodeId, value: &Value) -> Outcome<Formula> {
    match engine
        .program
        .definitions
        .iter()
        .find(|definition| definition.node == node)
    {
        Some(definition) => Ok(Formula::name(&definition.name)),
        None => Ok(engine.field.formula(value)?),
    }
}

/// The central moments that a quantity is made from, and how.
fn recipe(kind: Kind, order: u32) -> (Vec<u32>, &'static str) {
    match kind {
        Kind::Variance => (vec![2], "The variance is the second central moment."),
        Kind::Sd => (
            vec![2],
            "The sd is the root of the second central moment, with the sign of each factor settled from the domain.",
        ),
        Kind::Skewness => (
            vec![2, 3],
            "The skewness is the third central moment over the second to the power 3/2.",
        ),
        Kind::Kurtosis => (
            vec![2, 4],
            "The kurtosis is the fourth central moment over the square of the second.",
        ),
        Kind::ExcessKurtosis => (
            vec![2, 4],
            "The excess kurtosis is the fourth central moment over the square of the second, less 3.",
        ),
        Kind::Central => (vec![order], "This is the central moment."),
        Kind::Standardised => (
            BTreeSet::from([2, order]).into_iter().collect(),
            "Divide the central moment by that power of the sd.",
        ),
        Kind::Raw => (
            (2..=order).collect(),
            "The binomial theorem moves the moments to the origin.",
        ),
        Kind::Cumulant => (
            (2..=order).collect(),
            "The cumulant is the central moment less what the lower cumulants account for.",
        ),
        Kind::Cov => (
            Vec::new(),
            "The covariance is the mean of the product of the two deviations, taken term by term.",
        ),
        Kind::Corr => (
            vec![2],
            "The correlation is the mean of the product of the two deviations, over both sds.",
        ),
        _ => (Vec::new(), "This is the mean."),
    }
}

fn moments(
    engine: &mut Engine,
    quantity: Quantity,
    y: &Value,
    name: &Formula,
    orders: &[u32],
    explained: &mut Explained,
) -> Outcome<Vec<Step>> {
    let (ensemble, field) = (&mut engine.ensemble, &mut engine.field);
    let inputs = ensemble.inputs_of(field, y);
    let mut steps = Vec::new();
    for &input in &inputs {
        if explained.0.len() < MAX_EXPLAINED_INPUTS && explained.0.insert(field.name(input)) {
            steps.extend(ensemble.working_of_input(field, input)?);
        }
    }
    if !matches!(inputs[..], [input] if *y == Value::variable(input)) {
        match ensemble.working(field, y, name, orders) {
            Err(Failure::NotPolynomial) => {}
            working => steps.extend(working?),
        }
        return Ok(steps);
    }
    let mut equations = Vec::new();
    if matches!(quantity.kind, Kind::Mean | Kind::Raw) {
        let mean = ensemble.mean(field, y)?;
        equations.push(Equation::new(
            Formula::Call("mean", vec![name.clone()]),
            field.formula(&mean)?,
        ));
    }
    for &order in orders {
        let central = ensemble.central(field, y, order)?;
        equations.push(Equation::new(
            Formula::Call("central", vec![name.clone(), Formula::whole(order)]),
            field.formula(&central)?,
        ));
    }
    if !equations.is_empty() {
        steps.push(Step::new("Put in each order, and restore the location and scale: a central moment takes the scale to the power of its order.", equations));
    }
    Ok(steps)
}
