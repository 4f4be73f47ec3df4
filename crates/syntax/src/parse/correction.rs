//! Shows a pasted line as it should be written.

use super::Parser;
use crate::lex::{Kind, keyword};
use crate::vocabulary::{Builtin, builtin};
use crate::{Diagnostic, Span};

/// A longer statement is not repeated in a message.
const LONGEST: u32 = 400;

pub(super) const CONDITIONAL_HELP: &str =
    "an expression has no conditions: claim each case by itself, under its own `assume`";

impl Parser<'_> {
    /// The statement with these replacements, which are in order, as advice.
    pub(super) fn corrected(&self, edits: &[(Span, &str)]) -> Option<String> {
        let Span { mut start, end } = self.statement_span();
        if end - start > LONGEST {
            return None;
        }
        let mut line = String::new();
        for &(span, replacement) in edits {
            line.extend([
                self.text.get(start as usize..span.start as usize)?,
                replacement,
            ]);
            start = span.end;
        }
        line.push_str(self.words(Span { start, end }));
        let lines: Vec<_> = line.lines().map(str::trim).collect();
        Some(format!("write `{}`", lines.join(" ")))
    }

    pub(super) fn missing_operator(&self) -> Diagnostic {
        let (before, token) = (self.tokens[self.at - 1], self.peek());
        let owner = if before.kind == Kind::Superscript {
            self.tokens[self.at - 2]
        } else {
            before
        };
        let name = self.words(owner.span);
        let help = if matches!(builtin(name), Some((Builtin::Function(_), _))) {
            format!(
                "put a function's argument in brackets, and any power after them: `{name}(x)^2`"
            )
        } else if self.words(token.span) == "if" {
            CONDITIONAL_HELP.into()
        } else if (before.kind, token.kind) == (Kind::Number, Kind::Number) {
            "write a number without spaces or marks between its thousands".into()
        } else {
            self.with_products()
                .unwrap_or("write a product with `*`".into())
        };
        Diagnostic::new(before.span.to(token.span), "an operator is missing here").help(help)
    }

    /// The statement with a `*` wherever two operands stand side by side.
    pub(super) fn with_products(&self) -> Option<String> {
        if self.tokens.len() > LONGEST as usize {
            return None;
        }
        let empty = |at: u32| Span { start: at, end: at };
        let mut edits = Vec::new();
        let first = usize::from(keyword(self.text, &self.tokens).is_some());
        for at in first..self.tokens.len() - 1 {
            let (left, right) = (self.tokens[at], self.tokens[at + 1]);
            if !left.kind.ends_operand() || !right.kind.starts_operand() || self.is_called(at) {
                continue;
            }
            if let Some(noise) = self.cast_or_return(at) {
                edits.push((
                    Span {
                        end: right.span.start,
                        ..noise
                    },
                    "",
                ));
                continue;
            }
            let is_coefficient = left.kind == Kind::Number && self.is_tight(at);
            if is_coefficient
                && self.words(left.span).contains('.')
                && matches!(self.words(right.span), "f" | "F" | "L" | "f0")
            {
                edits.push((right.span, ""));
                continue;
            }
            edits.push((
                Span {
                    start: left.span.end,
                    end: right.span.start,
                },
                "*",
            ));
            // As in Julia, `1/2x` is 1/(2x).
            if is_coefficient
                && matches!(
                    self.tokens[at.saturating_sub(1)].kind,
                    Kind::Divide | Kind::Caret
                )
            {
                edits.push((empty(left.span.start), "("));
                edits.push((empty(self.tokens[self.end_of_power(at + 1)].span.end), ")"));
            }
        }
        edits.sort_by_key(|edit| (edit.0.start, edit.0.end, edit.1 != ")"));
        self.corrected(&edits)
    }

    /// A `return`, or a cast such as `(double)`, that ends with the token at `at`.
    fn cast_or_return(&self, at: usize) -> Option<Span> {
        let last = self.tokens[at].span;
        let last_three = self.tokens[at.saturating_sub(2)].span.to(last);
        let is_noise = |span: &Span| matches!(self.words(*span), "return" | "(double)" | "(float)");
        [last, last_three].into_iter().find(is_noise)
    }

    /// Whether the token at `at` names a function or a distribution, with its bracket after it.
    fn is_called(&self, at: usize) -> bool {
        let name = self.unqualified(self.tokens[at]).unwrap_or_default();
        let is_distribution = self.tokens[at.saturating_sub(1)].kind == Kind::Tilde;
        self.tokens[at + 1].kind == Kind::Open
            && (is_distribution || name == "sum" || builtin(&name).is_some())
    }

    /// The last token of the operand, with its powers, that starts at `at`.
    fn end_of_power(&self, mut at: usize) -> usize {
        let mut depth = 0;
        while at + 2 < self.tokens.len() {
            depth += self.tokens[at].kind.depth();
            let next = self.tokens[at + 1].kind;
            let goes_on = matches!(next, Kind::Caret | Kind::Superscript | Kind::OpenSquare);
            if depth <= 0 && self.tokens[at].kind.ends_operand() && !goes_on && !self.is_called(at)
            {
                break;
            }
            at += 1;
        }
        at
    }
}
