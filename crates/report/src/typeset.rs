//! Expressions as they were written, sums included, so that a claim can be shown as mathematics.

use momex_algebra::Formula;
use momex_syntax::tree::{Expr, ExprId, StatementKind, Tree};
use momex_syntax::{Diagnostic, Span};

/// The two sides of a comparison. `rename` gives the symbol to show for each name.
pub fn sides(
    comparison: &str,
    rename: &dyn Fn(&str) -> String,
) -> Result<[Formula; 2], Diagnostic> {
    let text = format!("check {comparison}");
    let tree = momex_syntax::parse(&text)?;
    match tree.statements.first().map(|statement| &statement.kind) {
        Some(StatementKind::Claim {
            body: Ok(sides), ..
        }) => {
            let writer = Writer {
                tree: &tree,
                text: &text,
                rename,
            };
            Ok([sides.left.0, sides.right.0].map(|side| writer.formula(side)))
        }
        _ => Err(Diagnostic::new(
            Span::default(),
            format!("`{comparison}` is no comparison"),
        )),
    }
}

pub fn expression(text: &str) -> Result<Formula, Diagnostic> {
    sides(&format!("{text} == 0"), &str::to_owned).map(|[left, _]| left)
}

struct Writer<'a> {
    tree: &'a Tree<'a>,
    text: &'a str,
    rename: &'a dyn Fn(&str) -> String,
}

impl Writer<'_> {
    fn source(&self, id: ExprId) -> &str {
        self.tree.span(id).of(self.text)
    }

    fn formula(&self, id: ExprId) -> Formula {
        let tree = self.tree;
        let all = |ids: &[ExprId]| ids.iter().map(|&id| self.formula(id)).collect::<Vec<_>>();
        match tree.expr(id) {
            Expr::Number(number) => match &tree.numbers[number as usize] {
                whole if whole.is_integer() => Formula::Integer(whole.to_integer()),
                decimal => {
                    Formula::Decimal(num_traits::ToPrimitive::to_f64(decimal).unwrap_or_default())
                }
            },
            Expr::Pi => Formula::Pi,
            Expr::Variable => Formula::name(self.source(id)),
            Expr::Name(name, subscripts) => {
                let subscripts: Vec<_> = tree
                    .list(subscripts)
                    .iter()
                    .map(|&id| self.source(id))
                    .collect();
                let name = (self.rename)(tree.name(name));
                Formula::Name(if subscripts.is_empty() {
                    name
                } else {
                    format!("{name}[{}]", subscripts.join(","))
                })
            }
            Expr::Sum(terms) => Formula::sum(all(tree.list(terms))),
            Expr::Product(factors) => self.product(tree.list(factors)),
            Expr::Divisor(divisor) => Formula::whole(1).over(self.formula(divisor)),
            Expr::Negate(inner) => Formula::Negative(self.formula(inner).into()),
            Expr::Power(base, exponent) => match self.source(exponent).parse() {
                Ok(power @ 2..) => self.formula(base).to_power(power),
                _ => Formula::Call("pow", all(&[base, exponent])),
            },
            Expr::Call(momex_syntax::Function::Sqrt, inner) => {
                Formula::Power(self.formula(inner).into(), 1, 2)
            }
            Expr::Call(function, inner) => Formula::Call(function.name(), all(&[inner])),
            Expr::Atan2(y, x) => Formula::Call("atan2", all(&[y, x])),
            Expr::Call2(function, a, b) => Formula::Call(function.name(), all(&[a, b])),
            Expr::Quantity(kind, of, second) => Formula::Call(
                kind.name(),
                all(&Vec::from_iter([of].into_iter().chain(second))),
            ),
            Expr::SumOver(_, summand) => {
                let range = self
                    .source(id)
                    .split_once("sum(")
                    .and_then(|parts| parts.1.split(':').next());
                Formula::Call(
                    "sum",
                    vec![
                        Formula::name(range.unwrap_or_default()),
                        self.formula(summand),
                    ],
                )
            }
        }
    }

    /// A divisor goes under all that precedes it, unless that is a Σ, which would be cramped.
    fn product(&self, factors: &[ExprId]) -> Formula {
        let mut parts = Vec::new();
        let mut is_negative = false;
        for &factor in factors {
            match (self.tree.expr(factor), &parts[..]) {
                (Expr::Negate(inner), []) => {
                    is_negative = true;
                    parts.push(self.formula(inner));
                }
                (Expr::Divisor(_), [.., Formula::Call("sum", _)]) => {
                    parts.insert(0, self.formula(factor))
                }
                (Expr::Divisor(divisor), _) => {
                    parts = vec![Formula::product(parts).over(self.formula(divisor))]
                }
                _ => parts.push(self.formula(factor)),
            }
        }
        let product = Formula::product(parts);
        if is_negative {
            Formula::Negative(product.into())
        } else {
            product
        }
    }
}

#[test]
fn a_claim_keeps_its_sums_and_its_order() {
    let claim = "variance(Y) == 2*sum(l != m: D[l]*D[m]^2)/4 - (a - b)/425.2";
    let rename = |name: &str| name.replace('D', "Δ̄");
    let [left, right] = sides(claim, &rename).unwrap().map(|side| side.latex());
    assert_eq!(left, r"\mathrm{Var}[Y]");
    assert_eq!(
        right,
        r"\frac{1}{4} \cdot 2 \sum_{l \neq m} \bar{\Delta}_{l} \bar{\Delta}_{m}^{2} - \frac{a - b}{425.2}"
    );
}
