//! Operators and operands.

use super::Parser;
use crate::diagnostic::fault;
use crate::lex::{Decimal, Kind, Token, superscript_digits};
use crate::limits::MAX_NESTING;
use crate::tree::{Expr, ExprId, List};
use crate::vocabulary::{foreign_constant, is_pi};
use crate::{Fallible, Function, Span};
use std::borrow::Cow;

impl<'a> Parser<'a> {
    pub(super) fn expression(&mut self) -> Fallible<ExprId> {
        let (start, base) = (self.peek().span, self.members.len());
        let mut term = self.product()?;
        loop {
            let sign = self.peek();
            let subtracted = match sign.kind {
                Kind::Plus => false,
                Kind::Minus => true,
                Kind::PlusMinus if self.adds_a_negative() => true,
                _ => return Ok(self.gather(Expr::Sum, base, term, start)),
            };
            self.advance();
            self.members.push(term);
            term = self.product()?;
            if subtracted {
                term = self.add(Expr::Negate(term), self.since(sign.span));
            }
        }
    }

    /// Tells `a+-2*b`, as programs write it, from an uncertainty such as `3 +- 0.1` or `3+-0.1`.
    fn adds_a_negative(&self) -> bool {
        let (sign, next) = (self.peek().span, self.tokens[self.at + 1]);
        let between_numbers = self.tokens[self.at - 1].kind == Kind::Number
            && next.kind == Kind::Number
            && matches!(self.kind_ahead(2), Kind::End | Kind::Comma)
            && !matches!(self.tokens[self.at.saturating_sub(2)].kind, Kind::Caret);
        self.tolerance_at != Some(self.nesting)
            && self.words(sign) == "+-"
            && sign.end == next.span.start
            && !between_numbers
    }

    /// An expression and its place, with any brackets around it.
    pub(super) fn placed_expression(&mut self) -> Fallible<(ExprId, Span)> {
        let start = self.peek().span;
        Ok((self.expression()?, self.since(start)))
    }

    fn product(&mut self) -> Fallible<ExprId> {
        let (start, base) = (self.peek().span, self.members.len());
        let mut factor = self.signed()?;
        while matches!(self.peek().kind, Kind::Times | Kind::Divide) {
            let operator = self.advance();
            self.members.push(factor);
            factor = self.signed()?;
            if operator.kind == Kind::Divide {
                factor = self.add(Expr::Divisor(factor), self.since(operator.span));
            }
        }
        Ok(self.gather(Expr::Product, base, factor, start))
    }

    fn gather(&mut self, make: fn(List) -> Expr, base: usize, last: ExprId, start: Span) -> ExprId {
        if self.members.len() == base {
            return last;
        }
        self.members.push(last);
        let list = self.close_list(base);
        self.add(make(list), self.since(start))
    }

    /// Every recursion passes through here.
    fn signed(&mut self) -> Fallible<ExprId> {
        let first = self.peek();
        if self.nesting > MAX_NESTING {
            let message = format!("this is nested deeper than the limit of {MAX_NESTING} levels");
            return fault(first.span, message, "give inner parts names of their own");
        }
        self.nesting += 1;
        let result = if self.accept(Kind::Plus) {
            self.signed()?
        } else if self.accept(Kind::Minus) {
            let operand = self.signed()?;
            self.add(Expr::Negate(operand), self.since(first.span))
        } else if self.accept(Kind::Root) {
            let operand = self.signed()?;
            self.add(Expr::Call(Function::Sqrt, operand), self.since(first.span))
        } else {
            self.power()?
        };
        self.nesting -= 1;
        Ok(result)
    }

    fn power(&mut self) -> Fallible<ExprId> {
        let start = self.peek().span;
        let base = self.operand()?;
        let exponent = match self.peek().kind {
            Kind::Caret => {
                self.advance();
                self.signed()?
            }
            Kind::Superscript => self.superscript()?,
            _ => return Ok(base),
        };
        Ok(self.add(Expr::Power(base, exponent), self.since(start)))
    }

    fn superscript(&mut self) -> Fallible<ExprId> {
        let span = self.advance().span;
        let signed = superscript_digits(self.words(span));
        let digits = signed.strip_prefix(['+', '-']).unwrap_or(&signed);
        if digits.is_empty() || digits.contains(['+', '-']) {
            return fault(
                span,
                "this raised text is no whole number",
                "write the power with `^`",
            );
        }
        let size = self.number(digits.to_owned().into(), span)?;
        Ok(if signed.starts_with('-') {
            self.add(Expr::Negate(size), span)
        } else {
            size
        })
    }

    fn operand(&mut self) -> Fallible<ExprId> {
        let token = self.peek();
        match token.kind {
            Kind::Number => {
                self.advance();
                self.number(self.words(token.span).into(), token.span)
            }
            Kind::Name | Kind::Path if self.kind_ahead(1) == Kind::Open => self.call(),
            Kind::Name => self.name(),
            Kind::Path => self.library_constant(),
            Kind::Open => {
                self.advance();
                let inner = self.expression()?;
                self.close(token)?;
                Ok(inner)
            }
            _ => Err(self.unexpected("a number, a name or `(`")),
        }
    }

    pub(super) fn number(&mut self, digits: Cow<'a, str>, span: Span) -> Fallible<ExprId> {
        let id = match self.number_ids.get(&digits) {
            Some(&id) => id,
            None => {
                let decimal = Decimal::read(&digits, span)?;
                self.allowance.store(8 + decimal.length() / 8, span)?;
                let id = self.tree.numbers.len() as u32;
                self.tree.numbers.push(decimal.value());
                self.number_ids.insert(digits, id);
                id
            }
        };
        Ok(self.add(Expr::Number(id), span))
    }

    fn name(&mut self) -> Fallible<ExprId> {
        let span = self.advance().span;
        let subscripts = self.subscripts()?;
        if subscripts.count == 0 && is_pi(self.words(span)) {
            return Ok(self.add(Expr::Pi, span));
        }
        if let (0, Some((function, digits))) =
            (subscripts.count, foreign_constant(self.words(span)))
        {
            return self.function_at(function, digits, span);
        }
        let name = self.intern(self.words(span));
        if subscripts.count == 0 && self.variable == Some(name) {
            return Ok(self.add(Expr::Variable, span));
        }
        Ok(self.add(Expr::Name(name, subscripts), self.since(span)))
    }

    pub(super) fn subscripts(&mut self) -> Fallible<List> {
        match self.peek().kind {
            Kind::OpenSquare => self.bracketed_list(),
            _ => Ok(List::default()),
        }
    }

    /// From an opening bracket: expressions split by commas, and the closing bracket.
    pub(super) fn bracketed_list(&mut self) -> Fallible<List> {
        let (open, base) = (self.advance(), self.members.len());
        loop {
            let member = self.expression()?;
            self.members.push(member);
            if !self.accept(Kind::Comma) || self.peek().kind == Kind::Close {
                self.close(open)?;
                return Ok(self.close_list(base));
            }
        }
    }

    pub(super) fn close(&mut self, open: Token) -> Fallible<()> {
        let (kind, what) = match open.kind {
            Kind::Open => (Kind::Close, "`)`"),
            _ => (Kind::CloseSquare, "`]`"),
        };
        if self.accept(kind) {
            return Ok(());
        }
        Err(self.unclosed(open, what))
    }
}
