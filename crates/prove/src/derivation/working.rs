//! The steps behind each quantity of an expression.

use crate::engine::{Engine, Outcome};
use momex_algebra::{Formula, Value};
use momex_derive::{Equation, Names, Step};
use momex_syntax::{Node, NodeId, Program, QuantityKind as Kind};

/// The names that a working may bring in are none of the program's.
pub(super) fn names(program: &Program) -> Names {
    let inputs = program.inputs.iter().map(|input| &*input.name);
    Names::avoiding(
        inputs
            .chain(program.symbols.iter().map(|symbol| &*symbol.name))
            .chain(
                program
                    .definitions
                    .iter()
                    .map(|definition| &*definition.name),
            ),
    )
}

/// Evaluates each quantity under a node, and tells what the engine did for it.
pub(super) fn steps(engine: &mut Engine, root: NodeId, names: &mut Names) -> Outcome<Vec<Step>> {
    let mut steps = Vec::new();
    engine.ensemble.keep_notes();
    for node in engine.subgraph(root, true) {
        let Node::Quantity(index) = engine.program.node(node) else {
            continue;
        };
        let (quantity, value) = (
            engine.program.quantities[index as usize],
            engine.evaluate(node)?,
        );
        let mut subjects = Vec::new();
        for node in [quantity.of].into_iter().chain(quantity.second) {
            let value = engine.evaluate(node)?;
            subjects.push((value.clone(), named(engine, node, &value)?));
        }
        steps.extend(engine.ensemble.working(&engine.field, names, &subjects));
        if engine.has_open_integral(&value) {
            continue;
        }
        let sentence = match quantity.kind {
            kind if kind != Kind::Taylor
                && subjects
                    .iter()
                    .any(|subject| engine.has_random_sum(&subject.0)) =>
            {
                "Multiply out in sums over the members. The members are independent, so a joint cumulant of those sums keeps only the terms in which they share a member."
            }
            _ if engine.field.is_estimate(&value) => {
                "This has no closed form, so it is found numerically."
            }
            Kind::Taylor => {
                "Differentiate at the inputs' means, and keep the terms up to the order asked for."
            }
            _ if !engine.is_random(&subjects[0].0) => "The expression is constant.",
            kind => conclusion(kind),
        };
        let arguments = subjects.into_iter().map(|subject| subject.1).collect();
        let result = Equation::new(
            Formula::Call(quantity.kind.name(), arguments),
            engine.field.formula(&value)?,
        );
        match steps.last().and_then(|step: &Step| step.equations.last()) {
            Some(last) if last.left == result.left => {}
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

/// How a quantity follows from what was found for it.
fn conclusion(kind: Kind) -> &'static str {
    match kind {
        Kind::Mean => "This is the mean.",
        Kind::Variance => "The variance is the second central moment.",
        Kind::Sd => {
            "The sd is the root of the second central moment, with the sign of each factor settled from the domain."
        }
        Kind::Skewness => {
            "The skewness is the third central moment over the second to the power 3/2."
        }
        Kind::Kurtosis => {
            "The kurtosis is the fourth central moment over the square of the second."
        }
        Kind::ExcessKurtosis => {
            "The excess kurtosis is the fourth central moment over the square of the second, less 3."
        }
        Kind::Central => "This is the central moment.",
        Kind::Standardised => "Divide the central moment by that power of the sd.",
        Kind::Raw => "This is the moment about the origin.",
        Kind::Cumulant => "This is the cumulant.",
        Kind::Cov => "The covariance is the mean of the product of the two deviations.",
        Kind::Corr => {
            "The correlation is the mean of the product of the two deviations, over both sds."
        }
        Kind::Median | Kind::Mode | Kind::Quantile | Kind::Entropy | Kind::Taylor => "So:",
    }
}
