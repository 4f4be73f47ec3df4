//! Calls to expressions. A function that only comes with pasted formulas is read as what it stands for.

use super::Parser;
use crate::tree::{Expr, ExprId, List};
use crate::vocabulary::Builtin;
use crate::{Fallible, Function, Function2, Span};

impl Parser<'_> {
    /// There are as many arguments as the function takes.
    pub(super) fn applied(
        &mut self,
        function: Builtin,
        arguments: &[ExprId],
        span: Span,
    ) -> Fallible<ExprId> {
        let x = arguments
            .first()
            .map_or_else(|| self.number("1".into(), span), |&x| Ok(x))?;
        let y = arguments.last().copied().unwrap_or(x);
        let expr = match function {
            Builtin::Function(Function::Zeta) if arguments.len() == 2 => {
                Expr::Call2(Function2::Zeta, x, y)
            }
            Builtin::Function(function) => Expr::Call(function, x),
            Builtin::Function2(function) => {
                let but_last = arguments[1..arguments.len() - 1]
                    .iter()
                    .fold(x, |so_far, &next| {
                        self.add(Expr::Call2(function, so_far, next), span)
                    });
                Expr::Call2(function, but_last, y)
            }
            Builtin::Quantity(kind) => Expr::Quantity(kind, x, arguments.get(1).copied()),
            Builtin::Atan2 => Expr::Atan2(x, y),
            Builtin::Factorial => Expr::Call(Function::Gamma, self.one_plus(x, span)?),
            Builtin::EulerGamma => Expr::Negate(self.add(Expr::Call(Function::Digamma, x), span)),
            Builtin::Pow => Expr::Power(x, y),
            Builtin::Square => Expr::Power(x, self.number("2".into(), span)?),
            Builtin::Inverse => self.reciprocal(x, span)?,
            Builtin::Hypot => {
                let two = self.number("2".into(), span)?;
                let squares = self.pair([Expr::Power(x, two), Expr::Power(y, two)], span);
                Expr::Call(Function::Sqrt, self.add(Expr::Sum(squares), span))
            }
            Builtin::Expm1 => {
                let one = self.number("1".into(), span)?;
                Expr::Sum(self.pair([Expr::Call(Function::Exp, x), Expr::Negate(one)], span))
            }
            Builtin::Log1p => Expr::Call(Function::Log, self.one_plus(x, span)?),
            Builtin::Log2 => {
                let divisor = Expr::Divisor(self.function_at(Function::Log, "2", span)?);
                Expr::Product(self.pair([Expr::Call(Function::Log, x), divisor], span))
            }
            Builtin::LogBeta => Expr::Call(
                Function::Log,
                self.add(Expr::Call2(Function2::Beta, x, y), span),
            ),
            Builtin::Regularised(function) => {
                let divisor = Expr::Divisor(self.add(Expr::Call(Function::Gamma, x), span));
                Expr::Product(self.pair([Expr::Call2(function, x, y), divisor], span))
            }
            Builtin::OfOrder(function, order) => {
                Expr::Call2(function, self.number(order.into(), span)?, x)
            }
            Builtin::NormalCdf => {
                let (root, two) = (
                    self.function_at(Function::Sqrt, "2", span)?,
                    self.number("2".into(), span)?,
                );
                let argument =
                    Expr::Product(self.pair([Expr::Negate(x), Expr::Divisor(root)], span));
                let argument = self.add(argument, span);
                Expr::Product(self.pair(
                    [Expr::Call(Function::Erfc, argument), Expr::Divisor(two)],
                    span,
                ))
            }
            Builtin::Logistic => {
                let negated = self.add(Expr::Negate(x), span);
                let decay = self.add(Expr::Call(Function::Exp, negated), span);
                self.one_plus(decay, span)
                    .and_then(|divisor| self.reciprocal(divisor, span))?
            }
        };
        Ok(self.add(expr, span))
    }

    fn one_plus(&mut self, x: ExprId, span: Span) -> Fallible<ExprId> {
        let one = self.number("1".into(), span)?;
        let terms = self.pair([self.tree.expr(one), self.tree.expr(x)], span);
        Ok(self.add(Expr::Sum(terms), span))
    }

    fn reciprocal(&mut self, x: ExprId, span: Span) -> Fallible<Expr> {
        let one = self.number("1".into(), span)?;
        Ok(Expr::Product(
            self.pair([self.tree.expr(one), Expr::Divisor(x)], span),
        ))
    }

    fn pair(&mut self, members: [Expr; 2], span: Span) -> List {
        let members = members.map(|expr| self.add(expr, span));
        self.members.extend(members);
        self.close_list(self.members.len() - 2)
    }
}
