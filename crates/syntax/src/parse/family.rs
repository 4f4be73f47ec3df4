//! `distribution name(parameters) { … }`, and `use "file.mx"`.

use super::Parser;
use crate::diagnostic::{fault, quoted};
use crate::lex::Kind;
use crate::tree::{Family, StatementKind, Target};
use crate::{Fallible, Import, Span};

const HELP: &str =
    "write it as in `distribution power(a) { assume a > 0; X ~ density(x: [0, 1] => x^(a - 1)) }`";
/// The parser reads these in ways of their own.
const BUILT_IN: [&str; 9] = [
    "density",
    "mass",
    "piecewise",
    "truncated",
    "mixture",
    "moments",
    "dependent",
    "observations",
    "asymmetric",
];

impl Parser<'_> {
    pub(super) fn import(&mut self) -> StatementKind {
        self.advance();
        let span = self.peek().span;
        StatementKind::Use(Import {
            path: self.label().unwrap_or_default(),
            span,
        })
    }

    pub(super) fn family(&mut self) -> Fallible<StatementKind> {
        self.advance();
        let name = self.new_name()?;
        if BUILT_IN.contains(&self.words(name.span)) {
            return fault(
                name.span,
                format!("{} is part of the language", quoted(self.words(name.span))),
                "choose another name",
            );
        }
        let (open, mut parameters) = (self.peek(), Vec::<Target>::new());
        if self.accept(Kind::Open) {
            while self.peek().kind != Kind::Close {
                let parameter = self.new_name()?;
                if parameters.iter().any(|other| other.name == parameter.name) {
                    return fault(
                        parameter.span,
                        "this parameter is listed twice",
                        "remove one",
                    );
                }
                parameters.push(parameter);
                if !self.accept(Kind::Comma) {
                    break;
                }
            }
            self.close(open)?;
        }
        let block = self.peek().span;
        if !self.accept(Kind::Block) {
            return fault(
                block,
                "expected the distribution's statements here, in braces",
                HELP,
            );
        }
        let mut inner = Parser::new(self.text);
        inner.statements(Span {
            start: block.start + 1,
            end: block.end - 1,
        })?;
        let belongs = |kind: &StatementKind| {
            matches!(
                kind,
                StatementKind::Input(..)
                    | StatementKind::Definition(..)
                    | StatementKind::Assume { .. }
            )
        };
        if let Some(statement) = inner
            .tree
            .statements
            .iter()
            .find(|statement| !belongs(&statement.kind))
        {
            return fault(
                statement.span,
                "a distribution holds only inputs, definitions and assumptions",
                "move this after its closing brace",
            );
        }
        self.tree.families.push(Family {
            name,
            parameters,
            body: inner.tree,
        });
        Ok(StatementKind::Family(self.tree.families.len() as u32 - 1))
    }
}
