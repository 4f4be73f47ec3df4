//! A distribution and its parameters.

use super::Parser;
use crate::diagnostic::fault;
use crate::lex::{Kind, Statements};
use crate::tree::{Distribution, List, Parameter, Pieces, StatementKind, Target, UNNAMED};
use crate::{Fallible, Span};

const EXAMPLE: &str = "name a distribution, such as `normal(mean=0, sd=1)`";

impl Parser<'_> {
    /// A text that is one distribution, and perhaps assumptions and definitions after it.
    pub fn lone_distribution(&mut self, whole: Span) -> Fallible<()> {
        let mut statements = Statements::new(self.text, whole);
        if !statements.read(&mut self.tokens)? {
            return fault(whole, "no distribution is given", EXAMPLE);
        }
        self.add_statement(Self::unnamed_input)?;
        while statements.read(&mut self.tokens)? {
            self.add_statement(|parser| match parser.statement()? {
                kind @ (StatementKind::Assume(_) | StatementKind::Definition(..)) => Ok(kind),
                _ => fault(
                    parser.statement_span(),
                    "only assumptions and definitions may follow the distribution",
                    "for anything more, write a `.mx` file",
                ),
            })?;
        }
        Ok(())
    }

    fn unnamed_input(&mut self) -> Fallible<StatementKind> {
        if self.kind_ahead(1) == Kind::Tilde {
            return self.statement();
        }
        let distribution = self.distribution()?;
        self.finish()?;
        let name = self.intern(UNNAMED);
        let target = Target {
            name,
            subscripts: List::default(),
            span: distribution.name_span,
        };
        Ok(StatementKind::Input(target, distribution))
    }

    pub(super) fn distribution(&mut self) -> Fallible<Distribution> {
        let name_span = self.peek().span;
        if !self.accept(Kind::Name) {
            return fault(
                name_span,
                "expected the name of a distribution here",
                EXAMPLE,
            );
        }
        let name = self.intern(self.words(name_span));
        let (mut parameters, mut piecewise) = (Vec::new(), None);
        let open = self.peek();
        if self.accept(Kind::Open) {
            if self.words(name_span) == "piecewise" {
                piecewise = Some(Box::new(self.pieces()?));
            } else {
                parameters = self.parameters()?;
            }
            self.close(open)?;
        }
        let span = self.since(name_span);
        Ok(Distribution {
            name,
            name_span,
            span,
            parameters,
            piecewise,
        })
    }

    fn parameters(&mut self) -> Fallible<Vec<Parameter>> {
        let mut parameters = Vec::with_capacity(2);
        while self.peek().kind != Kind::Close {
            let first = self.peek();
            let named = first.kind == Kind::Name && self.kind_ahead(1) == Kind::Assign;
            let name = named.then(|| self.intern(self.words(first.span)));
            self.at += 2 * usize::from(named);
            let value = self.expression()?;
            parameters.push(Parameter {
                name,
                value,
                span: self.since(first.span),
            });
            if named && self.is_decimal_comma(self.at) {
                return Err(self.unexpected("`)`"));
            }
            if !self.accept(Kind::Comma) {
                break;
            }
        }
        Ok(parameters)
    }

    fn pieces(&mut self) -> Fallible<Pieces> {
        const HELP: &str = "write it as in `piecewise(x: [-1, 0] => 1 + x, [0, 1] => 1 - x)`";
        if self.kind_ahead(1) != Kind::Colon {
            return fault(
                self.peek().span,
                "`piecewise` begins with its variable and a colon",
                HELP,
            );
        }
        let variable = self.new_name()?;
        self.advance();
        let mut pieces = Vec::new();
        loop {
            let start = self.peek().span;
            let ends = self.subscripts()?;
            let &[lower, upper] = self.tree.list(ends) else {
                return fault(
                    start,
                    "a piece begins with its two ends in square brackets",
                    HELP,
                );
            };
            self.expect(Kind::Arrow, "`=>`")?;
            self.variable = Some(variable.name);
            let density = self.expression();
            self.variable = None;
            pieces.push(([lower, upper, density?], self.since(start)));
            if !self.accept(Kind::Comma) || self.peek().kind == Kind::Close {
                return Ok(Pieces { variable, pieces });
            }
        }
    }
}
