//! The values of `show` statements, with their working.

mod working;

pub use momex_derive::{Equation, Step};

use crate::Exact;
use crate::engine::{Engine, Stop};
use crate::numerical::Numerics;
use crate::statement::{one_line, programs};
use momex_algebra::Field;
use momex_syntax::{Error, Node, NodeId, Program, QuantityKind, Refusal, Source, SourceContent};

/// One `show`, derived.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Shown {
    /// The label that it was given, or else its expression.
    pub label: String,
    pub expression: String,
    pub file: String,
    pub line: usize,
    /// `None` if it does not exist or is not determined, as `reason` says.
    pub value: Option<Exact>,
    pub reason: Option<String>,
    pub condition: Option<String>,
    pub method: String,
    /// The working of an input is given once, with the first `show` that needs it.
    pub steps: Vec<Step>,
}

pub fn derive(source: &Source, steps: bool) -> Result<Vec<Shown>, Error> {
    let mut all = Vec::new();
    for program in programs(source)? {
        let base = Engine::new(&program).map_err(|fault| Error::at(source, fault))?;
        let mut names = working::names(&program);
        let mut earlier = None;
        for show in &program.shows {
            let subject = subject_of_moment(&program, show.node)
                .filter(|_| !steps && !base.involves_open_range(&[show.node]));
            let same = earlier.take().filter(|(of, _)| subject == Some(*of));
            let mut engine = same.map_or_else(|| base.clone(), |(_, engine)| engine);
            engine.field.allow(Field::USUAL_WORK);
            engine.numerics = Numerics::estimating(Numerics::SHOWN_BITS);
            let expression = one_line(show.span.of(source.text()));
            let label = show.label.clone().unwrap_or_else(|| expression.clone());
            let mut known = names.clone();
            let mut prepared = Ok(());
            if engine.involves_open_range(&[show.node]) {
                engine.numerics = Numerics::EXACT;
                prepared = engine.assume_named_members().and_then(|needs| {
                    needs.iter().try_for_each(|need| {
                        Ok(engine
                            .field
                            .comparison(&need.value, need.relation)
                            .map(|needed| engine.add_caveat(needed))?)
                    })
                });
            }
            let worked = if let Err(stop) = prepared {
                Err(stop)
            } else if steps {
                working::steps(&mut engine, show.node, &mut known)
            } else {
                Ok(Vec::new())
            };
            let outcome = worked
                .clone()
                .and_then(|_| engine.evaluate(show.node))
                .and_then(|value| {
                    let value = engine.resolved(&value)?;
                    engine.field.allow(Field::USUAL_WORK);
                    engine.exact(&value)
                });
            let (value, reason) = match outcome {
                Ok(value) => (Some(value), None),
                Err(
                    Stop::DoesNotExist { reason, .. }
                    | Stop::NoClosedForm(reason)
                    | Stop::Undecided(reason),
                ) => (None, Some(reason)),
                Err(stop) => return Err(Error::at(source, stop.into_diagnostic(show.span))),
            };
            let condition = engine.condition().filter(|_| value.is_some());
            let method = engine.method().unwrap_or_else(|| "exact".to_owned());
            // A moment that was found exactly and on no condition leaves an engine fit for the next.
            earlier = subject
                .filter(|_| value.is_some() && condition.is_none() && engine.methods.is_empty())
                .map(|of| (of, engine));
            let steps = worked
                .ok()
                .filter(|_| value.is_some())
                .inspect(|_| names = known)
                .unwrap_or_default();
            let label = show
                .instance
                .iter()
                .fold(label, |label, instance| format!("{label} ({instance})"));
            all.push(Shown {
                label,
                expression,
                file: source.name().to_owned(),
                line: source.line_of(show.span),
                value,
                reason,
                condition,
                method,
                steps,
            });
        }
    }
    if all.is_empty() {
        return Err(
            Error::in_file(source.name(), "there is no `show` to derive")
                .with_help("add a line such as `show variance(X)`"),
        );
    }
    Ok(all)
}

/// What a node is a moment of, if it is no more than a moment of a written order.
fn subject_of_moment(program: &Program, node: NodeId) -> Option<NodeId> {
    use QuantityKind::{Corr, Cov, Entropy, Median, Mode, Quantile, Taylor};
    let Node::Quantity(index) = program.node(node) else {
        return None;
    };
    let quantity = program.quantities[index as usize];
    let is_moment = !matches!(
        quantity.kind,
        Cov | Corr | Taylor | Median | Mode | Quantile | Entropy
    );
    let is_written = |order| matches!(program.node(order), Node::Number(_));
    (is_moment && quantity.second.is_none_or(is_written)).then_some(quantity.of)
}
