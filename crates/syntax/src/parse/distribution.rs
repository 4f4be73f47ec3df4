//! A distribution and its parameters.

use super::Parser;
use crate::diagnostic::fault;
use crate::lex::{Kind, Statements, names_distribution};
use crate::tree::{
    Distribution, ExprId, List, Parameter, Piece, Pieces, StatementKind, Target, UNNAMED,
};
use crate::{Fallible, Span};

const MAX_COMPONENT_NESTING: usize = 16;
const EXAMPLE: &str = "name a distribution, such as `normal(mean=0, sd=1)`";

impl Parser<'_> {
    /// A text that is one distribution, and perhaps assumptions and definitions after it.
    pub fn lone_distribution(&mut self, whole: Span) -> Fallible<()> {
        let (mut statements, mut is_found) = (Statements::new(self.text, whole), false);
        while statements.read(&mut self.tokens)? {
            let is_import =
                self.words(self.tokens[0].span) == "use" && self.tokens[1].kind == Kind::Label;
            if !is_found && !is_import && !names_distribution(self.text, &self.tokens) {
                is_found = true;
                self.add_statement(Self::unnamed_input)?;
                continue;
            }
            self.add_statement(|parser| match parser.statement()? {
                kind @ (StatementKind::Assume { .. }
                | StatementKind::Definition(..)
                | StatementKind::Family(_)
                | StatementKind::Use(_)) => Ok(kind),
                _ => fault(
                    parser.statement_span(),
                    "only assumptions and definitions may follow the distribution",
                    "for anything more, write a `.mx` file",
                ),
            })?;
        }
        if is_found {
            Ok(())
        } else {
            fault(whole, "no distribution is given", EXAMPLE)
        }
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
        let mut found = Distribution {
            name,
            name_span,
            span: name_span,
            parameters: Vec::new(),
            piecewise: None,
            components: Vec::new(),
        };
        let open = self.peek();
        if self.accept(Kind::Open) {
            match self.words(name_span) {
                kind @ ("piecewise" | "density" | "mass") => {
                    found.piecewise = Some(Box::new(self.pieces(kind)?))
                }
                "truncated" => self.truncated(&mut found)?,
                "mixture" => self.mixture(&mut found)?,
                _ => found.parameters = self.parameters(false)?,
            }
            self.close(open)?;
        }
        Ok(Distribution {
            span: self.since(name_span),
            ..found
        })
    }

    fn component(&mut self) -> Fallible<Distribution> {
        self.nesting += 1;
        if self.nesting > MAX_COMPONENT_NESTING {
            let message = format!(
                "this is over the limit of {MAX_COMPONENT_NESTING} distributions within one another"
            );
            return fault(
                self.peek().span,
                message,
                "write one mixture with all the components",
            );
        }
        let component = self.distribution()?;
        self.nesting -= 1;
        Ok(component)
    }

    fn truncated(&mut self, whole: &mut Distribution) -> Fallible<()> {
        if self.kind_ahead(1) != Kind::Open {
            let help = "write it as in `truncated(normal(mean=0, sd=1), lower=-1, upper=2)`";
            return fault(
                self.peek().span,
                "`truncated` begins with a distribution",
                help,
            );
        }
        whole.components.push((None, self.component()?));
        if self.accept(Kind::Comma) {
            whole.parameters = self.parameters(true)?;
        }
        Ok(())
    }

    fn mixture(&mut self, whole: &mut Distribution) -> Fallible<()> {
        loop {
            let start = self.peek().span;
            if !self.tokens[self.at..]
                .iter()
                .any(|token| token.kind == Kind::Arrow)
            {
                let help = "write it as in `mixture(p => normal(mean=0, sd=1), 1 - p => laplace(location=0, scale=2))`";
                return fault(
                    start,
                    "each part of a `mixture` is a weight, `=>` and a distribution",
                    help,
                );
            }
            let weight = self.expression()?;
            self.expect(Kind::Arrow, "`=>`")?;
            whole.components.push((Some(weight), self.component()?));
            if !self.accept(Kind::Comma) || self.peek().kind == Kind::Close {
                return Ok(());
            }
        }
    }

    /// An end of a range, or `None` for infinity on its own side.
    fn end(&mut self, is_lower: bool) -> Fallible<Option<ExprId>> {
        let (start, signed) = (
            self.peek(),
            usize::from(matches!(self.peek().kind, Kind::Plus | Kind::Minus)),
        );
        let word = self.tokens[self.at + signed];
        let word = self
            .unqualified(word)
            .filter(|_| matches!(word.kind, Kind::Name | Kind::Path))
            .unwrap_or(self.words(word.span).into());
        let stands_alone = matches!(
            self.kind_ahead(signed + 1),
            Kind::Comma | Kind::Close | Kind::CloseSquare
        );
        if !stands_alone
            || !matches!(
                &*word,
                "inf" | "Inf" | "infinity" | "Infinity" | "INFINITY" | "oo" | "∞"
            )
        {
            return self.expression().map(Some);
        }
        self.at += signed + 1;
        if (start.kind == Kind::Minus) != is_lower {
            return fault(
                self.since(start.span),
                "this leaves the range empty",
                "the lower end may be `-inf`, and the upper end `inf`",
            );
        }
        Ok(None)
    }

    /// If they are `ends`, an infinite one is left out.
    fn parameters(&mut self, are_ends: bool) -> Fallible<Vec<Parameter>> {
        let mut parameters = Vec::with_capacity(2);
        while self.peek().kind != Kind::Close {
            let first = self.peek();
            let named = first.kind == Kind::Name && self.kind_ahead(1) == Kind::Assign;
            let name = named.then(|| self.intern(self.words(first.span)));
            self.at += 2 * usize::from(named);
            let value = match self.words(first.span) {
                end @ ("lower" | "upper") if are_ends && named => self.end(end == "lower")?,
                _ => Some(self.expression()?),
            };
            parameters.extend(value.map(|value| Parameter {
                name,
                value,
                span: self.since(first.span),
            }));
            if named && self.is_decimal_comma(self.at) {
                return Err(self.unexpected("`)`"));
            }
            if !self.accept(Kind::Comma) {
                break;
            }
        }
        Ok(parameters)
    }

    fn pieces(&mut self, kind: &str) -> Fallible<Pieces> {
        let help = match kind {
            "density" => "write it as in `density(x: [0, inf] => x*exp(-x))`",
            "mass" => "write it as in `mass(k: [0, inf] => l^k/factorial(k))`",
            _ => "write it as in `piecewise(x: [-1, 0] => 1 + x, [0, 1] => 1 - x)`",
        };
        if self.kind_ahead(1) != Kind::Colon {
            return fault(
                self.peek().span,
                format!("`{kind}` begins with its variable and a colon"),
                help,
            );
        }
        let variable = self.new_name()?;
        self.advance();
        let mut pieces = Vec::new();
        loop {
            let start = self.peek().span;
            let Some(ends) = self.ends(kind != "piecewise")? else {
                return fault(
                    start,
                    "a piece begins with its two ends in square brackets",
                    help,
                );
            };
            self.expect(Kind::Arrow, "`=>`")?;
            self.variable = Some(variable.name);
            let density = self.expression();
            self.variable = None;
            pieces.push(Piece {
                ends,
                density: density?,
                span: self.since(start),
            });
            if !self.accept(Kind::Comma) || self.peek().kind == Kind::Close {
                return Ok(Pieces { variable, pieces });
            }
        }
    }

    fn ends(&mut self, may_be_infinite: bool) -> Fallible<Option<[Option<ExprId>; 2]>> {
        let (open, mut ends) = (self.peek(), Vec::new());
        if !self.accept(Kind::OpenSquare) {
            return Ok(None);
        }
        loop {
            ends.push(if may_be_infinite && ends.len() < 2 {
                self.end(ends.is_empty())?
            } else {
                Some(self.expression()?)
            });
            if !self.accept(Kind::Comma) {
                self.close(open)?;
                return Ok(ends.try_into().ok());
            }
        }
    }
}
