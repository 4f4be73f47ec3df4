//! Proofs and refutations of claims.

mod approximate;
mod claim;
mod hint;
mod identity;

pub use claim::{Claim, Counterexample, Verdict};

use crate::engine::{Engine, Stop};
use crate::statement::{one_line, programs};
use momex_algebra::{Field, Value};
use momex_syntax::{Comparison, Error, Node, Refusal, Source, SourceContent, Test};
use rayon::prelude::*;

/// Decides each `check` and `refute` of a source, in order. A source whose name ends in `.md` or
/// `.markdown` is read for its fenced `momex` blocks.
///
/// A fault within one claim is that claim's [`Claim::error`]; any other fault, or a source with no
/// claim, is an [`Error`].
pub fn check(source: &Source) -> Result<Vec<Claim>, Error> {
    let mut claims = Vec::new();
    for program in programs(source)? {
        let engine = Engine::new(&program).map_err(|fault| Error::at(source, fault))?;
        claims.par_extend(
            program
                .claims
                .par_iter()
                .with_min_len(2)
                .map(|written| decide(source, &engine, written)),
        );
    }
    if claims.is_empty() {
        let help = "add a line such as `check variance(X) == sd^2`; in Markdown, within a fenced `momex` block";
        return Err(Error::in_file(source.name(), "there is no claim to check").with_help(help));
    }
    Ok(claims)
}

fn decide(source: &Source, engine: &Engine, written: &momex_syntax::Claim) -> Claim {
    let start = written
        .body
        .as_ref()
        .map_or(written.span.start, |comparison| comparison.left_span.start);
    let statement = one_line(
        momex_syntax::Span {
            start,
            ..written.span
        }
        .of(source.text()),
    );
    let keyword = if written.refute { "refute " } else { "check " };
    let statement = statement
        .strip_prefix(keyword)
        .unwrap_or(&statement)
        .to_owned();
    let label = written.label.clone().unwrap_or_else(|| statement.clone());
    let mut claim = Claim {
        label: written
            .instance
            .iter()
            .fold(label, |label, instance| format!("{label} ({instance})")),
        statement,
        file: source.name().to_owned(),
        line: source.line_of(written.span),
        refute: written.refute,
        verdict: Verdict::Undecided,
        passed: false,
        method: "exact".to_owned(),
        derived: None,
        residual: None,
        counterexample: None,
        condition: None,
        hint: None,
        off_in_last_digit: false,
        reason: None,
        error: None,
    };
    let outcome = match &written.body {
        Ok(comparison) => compare(engine.clone(), comparison, source.text(), &mut claim),
        Err(fault) => Err(Stop::Bad(Box::new(fault.clone()))),
    };
    if let Err(stop) = outcome {
        claim.reason = Some(stop.reason().to_owned());
        if let Stop::Bad(fault) | Stop::NotGiven(fault) = stop.at(written.span) {
            claim.error = Some(Error::at(source, *fault));
        }
    }
    claim.passed = match claim.verdict {
        Verdict::Proved | Verdict::Agrees => !claim.refute,
        Verdict::Refuted | Verdict::Disagrees => claim.refute,
        Verdict::Undecided => false,
    };
    claim
}

/// The two sides of a claim, once both have values.
struct Sides<'a> {
    comparison: &'a Comparison,
    left: Value,
    right: Value,
    /// Whether only the right side asks for a quantity.
    derived_on_right: bool,
}

impl Sides<'_> {
    /// The derived side and the claimed one.
    fn roles(&self) -> (&Value, &Value) {
        if self.derived_on_right {
            (&self.right, &self.left)
        } else {
            (&self.left, &self.right)
        }
    }
}

fn compare(
    mut engine: Engine,
    comparison: &Comparison,
    text: &str,
    claim: &mut Claim,
) -> Result<(), Stop> {
    let identical = matches!(comparison.test, Test::Identical);
    engine.may_estimate = !identical;
    let (left, right) = match [comparison.left, comparison.right].map(|node| engine.evaluate(node))
    {
        [Ok(left), Ok(right)] => (left, right),
        [Err(fault @ (Stop::Bad(_) | Stop::NotGiven(_))), _] => return Err(fault),
        [left @ Err(Stop::DoesNotExist(_)), right]
        | [left @ Ok(_), right @ Err(Stop::DoesNotExist(_))] => {
            claim.reason = left
                .as_ref()
                .and(right.as_ref())
                .err()
                .map(|stop| stop.reason().to_owned());
            claim.hint = hint::for_constant_argument(&engine, comparison).or(claim.reason.clone());
            claim.counterexample = Some(identity::where_missing(
                &mut engine,
                [left.ok(), right.ok()],
            )?);
            claim.verdict = if identical {
                Verdict::Refuted
            } else {
                Verdict::Disagrees
            };
            return Ok(());
        }
        [_, Err(stop @ (Stop::Bad(_) | Stop::NotGiven(_)))] | [Err(stop), _] | [_, Err(stop)] => {
            return Err(stop);
        }
    };
    let asks = |node| {
        engine
            .subgraph(node, false)
            .into_iter()
            .any(|node| matches!(engine.program.node(node), Node::Quantity(_)))
    };
    let sides = Sides {
        comparison,
        left,
        right,
        derived_on_right: !asks(comparison.left) && asks(comparison.right),
    };
    let outcome = match identical {
        true => identity::decide(&mut engine, &sides, claim),
        false => approximate::decide(&mut engine, &sides, text, claim),
    };
    engine.field.allow(Field::USUAL_WORK / 4);
    claim.hint = hint::for_constant_argument(&engine, comparison).or(claim.hint.take());
    claim.condition = engine.condition();
    claim.derived = engine.exact(sides.roles().0).ok();
    outcome
}
