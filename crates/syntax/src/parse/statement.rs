//! Tells the kinds of statement apart, and reads the declarations.

use super::Parser;
use crate::Fallible;
use crate::diagnostic::{fault, quoted};
use crate::lex::{Kind, keyword, names_distribution};
use crate::tree::{Condition, ExprId, List, StatementKind, Target};
use crate::vocabulary::{foreign_constant, is_pi};

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> Fallible<StatementKind> {
        let keyword = keyword(self.text, &self.tokens);
        self.at = usize::from(keyword.is_some());
        let kind = match keyword {
            Some("check") => return Ok(self.claim(false)),
            Some("refute") => return Ok(self.claim(true)),
            Some("show") => {
                let label = self.label();
                let (value, span) = self.placed_expression()?;
                StatementKind::Show { label, value, span }
            }
            Some("assume") => self.assume()?,
            Some(_) => self.index()?,
            None if self.words(self.peek().span) == "corr" && self.kind_ahead(1) == Kind::Open => {
                self.correlation()?
            }
            None if names_distribution(self.text, &self.tokens) => self.family()?,
            None if self.words(self.peek().span) == "use" && self.kind_ahead(1) == Kind::Label => {
                self.import()
            }
            None => self.declaration()?,
        };
        self.finish()?;
        Ok(kind)
    }

    fn declaration(&mut self) -> Fallible<StatementKind> {
        let declares = matches!(
            self.kind_ahead(1),
            Kind::Tilde | Kind::Assign | Kind::OpenSquare
        );
        if self.peek().kind != Kind::Name || !declares {
            return Err(self.no_statement());
        }
        let mut target = self.new_name()?;
        target.subscripts = self.subscripts()?;
        target.span = self.since(target.span);
        if self.accept(Kind::Tilde) {
            return Ok(StatementKind::Input(target, self.distribution()?));
        }
        self.expect(Kind::Assign, "`=` or `~`")?;
        Ok(StatementKind::Definition(target, self.expression()?))
    }

    pub(super) fn new_name(&mut self) -> Fallible<Target> {
        let span = self.expect(Kind::Name, "a name")?.span;
        let words = self.words(span);
        let is_constant = is_pi(words) || foreign_constant(words).is_some();
        if is_constant && self.peek().kind != Kind::OpenSquare {
            let message = format!("{} is a constant, and cannot be declared", quoted(words));
            return fault(span, message, "remove this line, or choose another name");
        }
        Ok(Target {
            name: self.intern(words),
            subscripts: List::default(),
            span,
        })
    }

    fn assume(&mut self) -> Fallible<StatementKind> {
        let mut integers = Vec::new();
        let conditions = self.conditions(Some(&mut integers))?;
        Ok(StatementKind::Assume {
            conditions,
            integers,
        })
    }

    /// Comparisons joined by commas or `and`; and `integer(…)`, if there is a list for it.
    pub(super) fn conditions(
        &mut self,
        mut integers: Option<&mut Vec<ExprId>>,
    ) -> Fallible<Vec<Condition>> {
        let mut all = Vec::new();
        loop {
            if let Some(integers) = integers
                .as_mut()
                .filter(|_| self.kind_ahead(1) == Kind::Open)
                && self.accept_word("integer")
            {
                let list = self.bracketed_list()?;
                integers.extend(self.tree.list(list));
                if self.accept(Kind::Comma) || self.accept_word("and") {
                    continue;
                }
                return Ok(all);
            }
            let (_, conditions) = self.chain()?;
            if conditions.is_empty() {
                if matches!(self.peek().kind, Kind::Assign | Kind::Identical) {
                    let help = "to fix a value, define it on a line of its own: `a = 1`";
                    return fault(self.peek().span, "`assume` takes inequalities only", help);
                }
                let help = "compare each name by itself, as in `assume a > 0, b > 0`";
                if matches!(self.peek().kind, Kind::Comma | Kind::Name | Kind::End) {
                    return fault(self.peek().span, "expected a comparison here", help);
                }
                return Err(self.unexpected("`<`, `<=`, `>`, `>=` or `!=`"));
            }
            all.extend(conditions);
            if !self.accept(Kind::Comma) && !self.accept_word("and") {
                return Ok(all);
            }
        }
    }

    pub(super) fn accept_word(&mut self, word: &str) -> bool {
        self.words(self.peek().span) == word && self.accept(Kind::Name)
    }

    fn index(&mut self) -> Fallible<StatementKind> {
        const HELP: &str = "write it as in `index i, j in 1..4`";
        let mut names = vec![self.new_name()?];
        while self.accept(Kind::Comma) {
            names.push(self.new_name()?);
        }
        if !self.accept_word("in") {
            return fault(self.peek().span, "expected `in` and a range here", HELP);
        }
        let first = self.expression()?;
        if !self.accept(Kind::Range) {
            return fault(
                self.peek().span,
                "expected `..` and the last value here",
                HELP,
            );
        }
        Ok(StatementKind::Index {
            names,
            first,
            last: self.expression()?,
        })
    }

    fn correlation(&mut self) -> Fallible<StatementKind> {
        let start = self.advance().span;
        let pair = self.bracketed_list()?;
        let &[first, second] = self.tree.list(pair) else {
            return fault(
                self.since(start),
                "`corr` takes two inputs",
                "write `corr(X, Y) = 0.5`",
            );
        };
        self.expect(Kind::Assign, "`=`")?;
        Ok(StatementKind::Correlation {
            first,
            second,
            value: self.expression()?,
        })
    }
}
