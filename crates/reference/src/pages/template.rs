//! Fills in a page. A line that begins with `%` is a directive:
//!
//! | Directive | Gives |
//! |---|---|
//! | `% STATEMENT` | Nothing; later directives can use what it declares |
//! | `%define NAME = VALUE` | The definition, as written |
//! | `%show [LATEX ::] EXPRESSION` | The expression and its derived value |
//! | `%value [LATEX ::] EXPRESSION` | The same, as a decimal |
//! | `%check CLAIM` | The claim, as written, once it is proved |
//! | `%steps EXPRESSION` | The engine's working |
//! | `%why-not EXPRESSION` | The reason that it has no value |
//! | `%reproduce` | All the statements so far, and the commands that run them |
//!
//! Any other is one of the [`fragments`]. Equations on consecutive lines share a display.

use super::fragments;
use crate::error::GenerationError;
use momex_algebra::Formula;
use momex_number::format::round_to_digits;
use momex_paper::Verification;
use momex_prove::derivation::Shown;
use momex_prove::{AsFormula, Exact};
use momex_report::derivations::steps;
use momex_report::document::{Document, Equations};
use momex_report::{Format, conditions, typeset};
use momex_syntax::Source;

struct Page<'a> {
    name: &'a str,
    document: Document,
    equations: Equations,
    declarations: Vec<&'a str>,
    questions: Vec<String>,
}

pub(super) fn fill(
    name: &str,
    template: &str,
    verification: &Verification,
) -> Result<String, GenerationError> {
    let mut page = Page {
        name,
        document: Document::default(),
        equations: Equations::default(),
        declarations: Vec::new(),
        questions: Vec::new(),
    };
    for block in template.split("\n\n") {
        if !block.starts_with('%') {
            page.document.markdown(block);
            continue;
        }
        for line in block.lines() {
            let (directive, argument) = line.split_once(' ').unwrap_or((line, ""));
            page.run_directive(directive, argument, verification)
                .map_err(|cause| GenerationError::InPage {
                    page: name.to_owned(),
                    line: line.to_owned(),
                    cause: cause.into(),
                })?;
        }
        page.document.equations(std::mem::take(&mut page.equations));
    }
    Ok(page.document.render(Format::Markdown))
}

impl<'a> Page<'a> {
    fn run_directive(
        &mut self,
        directive: &str,
        argument: &'a str,
        verification: &Verification,
    ) -> Result<(), GenerationError> {
        match directive {
            "%" => self.declarations.push(argument),
            "%define" => {
                self.declarations.push(argument);
                self.as_written(&argument.replacen('=', "==", 1))?;
            }
            "%show" | "%value" => {
                let (left, expression) = match argument.split_once(" :: ") {
                    Some((left, expression)) => (left.to_owned(), expression),
                    None => (typeset::expression(argument)?.latex(), argument),
                };
                let shown = self.derive(expression, false)?;
                match shown.value.as_ref().and_then(Exact::value) {
                    Some(value) if directive == "%value" => self.equations.push_related(
                        &left,
                        r"\approx",
                        &Formula::Decimal(round_to_digits(value, 6)),
                        [],
                    ),
                    _ => {
                        let formula = shown
                            .value
                            .as_ref()
                            .ok_or(GenerationError::Missing("value"))?
                            .formula();
                        let remark = shown.condition.as_deref().map(conditions::remark);
                        self.equations.push_related(&left, "=", formula, remark);
                    }
                }
            }
            "%steps" => {
                let shown = self.derive(argument, true)?;
                steps(&mut self.document, &shown.steps);
            }
            "%why-not" => {
                let source = self.ask(format!("show {argument}"));
                let reason = momex_prove::derivation::derive(&source, false)?
                    .remove(0)
                    .reason;
                let reason = reason.ok_or(GenerationError::Missing("reason against a value"))?;
                self.document.paragraph(format!("Here {reason}."));
            }
            "%check" => {
                let source = self.ask(format!("check {argument}"));
                let claims = momex_prove::check::check(&source)?;
                if let Some(claim) = claims.into_iter().find(|claim| !claim.passed) {
                    return Err(GenerationError::Unproved(claim.into()));
                }
                self.as_written(argument)?;
            }
            "%reduced" => fragments::reduced(&mut self.equations)?,
            "%reproduce" => self.reproduce(),
            _ => fragments::insert(&mut self.document, directive, argument, verification)?,
        }
        Ok(())
    }

    /// The declarations with one question, which is kept for the page's end.
    fn ask(&mut self, question: String) -> Source {
        let source = Source::new(
            "page",
            format!("{}\n{question}", self.declarations.join("\n")),
        );
        if !self.questions.contains(&question) {
            self.questions.push(question);
        }
        source
    }

    fn derive(&mut self, expression: &str, steps: bool) -> Result<Shown, GenerationError> {
        let source = self.ask(format!("show {expression}"));
        let shown = momex_prove::derivation::derive(&source, steps)?.remove(0);
        shown
            .reason
            .clone()
            .map(GenerationError::NoValue)
            .map_or(Ok(shown), Err)
    }

    fn as_written(&mut self, comparison: &str) -> Result<(), GenerationError> {
        let [left, right] = typeset::sides(comparison, &str::to_owned)?;
        self.equations.push_formula(&left.latex(), &right);
        Ok(())
    }

    fn reproduce(&mut self) {
        let asks = |keyword| {
            self.questions
                .iter()
                .any(|question| question.starts_with(keyword))
        };
        let commands = [("show", "derive", " --steps"), ("check", "check", "")]
            .into_iter()
            .filter(|command| asks(command.0));
        let commands: Vec<_> = commands
            .map(|(_, command, flag)| format!("`momex {command} derivations/{}{flag}`", self.name))
            .collect();
        self.document.heading(2, "Reproduce it");
        self.document.markdown(format!(
            "Run {} on this page's own statements:",
            commands.join(" and ")
        ));
        self.document.markdown(format!(
            "```momex\n{}\n{}\n```",
            self.declarations.join("\n"),
            self.questions.join("\n")
        ));
    }
}
