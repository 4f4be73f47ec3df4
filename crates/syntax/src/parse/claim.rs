//! `check` and `refute`.

use super::Parser;
use crate::Fallible;
use crate::diagnostic::fault;
use crate::lex::{Decimal, Kind};
use crate::tree::{Closeness, Sides, StatementKind};

impl Parser<'_> {
    pub(super) fn claim(&mut self, refute: bool) -> StatementKind {
        let label = self.label();
        StatementKind::Claim {
            refute,
            label,
            body: self.sides().map(Box::new),
        }
    }

    pub(super) fn label(&mut self) -> Option<String> {
        let span = self.peek().span;
        if !self.accept(Kind::Label) {
            return None;
        }
        self.accept(Kind::Colon);
        let mut inner = self.words(span).chars();
        inner.next();
        let quote = inner.next_back()?;
        // Any other backslash stays, as labels often hold TeX.
        let parts = inner.as_str().split(r"\\");
        let parts = parts.map(|part| part.replace(&format!("\\{quote}"), &quote.to_string()));
        Some(parts.collect::<Vec<_>>().join("\\"))
    }

    fn sides(&mut self) -> Fallible<Sides> {
        let left = self.placed_expression()?;
        if self.accept_word("exists") {
            let iff = self
                .accept_word("iff")
                .then(|| self.conditions(None))
                .transpose()?;
            self.expect(
                Kind::End,
                if iff.is_some() {
                    "`and` or the end of the line"
                } else {
                    "`iff` or the end of the line"
                },
            )?;
            return Ok(Sides {
                left,
                right: left,
                closeness: Closeness::Exists(iff),
            });
        }
        let operator = self.peek();
        if operator.kind == Kind::Assign {
            let help = self
                .corrected(&[(operator.span, "==")])
                .unwrap_or("write `==`".into());
            return fault(
                operator.span,
                "a claim compares with `==` or `~=`, not `=`",
                help,
            );
        }
        let exact = self.accept(Kind::Identical);
        if !exact {
            self.expect(Kind::About, "`==` or `~=`")?;
            self.tolerance_at = Some(self.nesting);
        }
        let right_from = self.at;
        let right = self.placed_expression()?;
        let closeness = if exact {
            Closeness::Identical
        } else if self.accept(Kind::PlusMinus) {
            Closeness::Within(self.expression()?)
        } else {
            self.finish()?;
            self.rounding(right_from)?
        };
        self.finish()?;
        Ok(Sides {
            left,
            right,
            closeness,
        })
    }

    /// The tolerance that the digits of the right side imply.
    fn rounding(&self, from: usize) -> Fallible<Closeness> {
        let signed = matches!(self.tokens[from].kind, Kind::Plus | Kind::Minus);
        match self.tokens[from + usize::from(signed)..self.at] {
            [number] if number.kind == Kind::Number => {
                let decimal = Decimal::read(self.words(number.span), number.span)?;
                Ok(Closeness::RoundsTo(decimal.unit()))
            }
            _ => Ok(Closeness::Close),
        }
    }
}
