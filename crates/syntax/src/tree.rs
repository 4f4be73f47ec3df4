//! A text as it was written, before its names are resolved.

use crate::{Diagnostic, Function, Function2, QuantityKind, Relation, Span};
use num_rational::BigRational;
use std::borrow::Cow;
use std::ops::Range;

/// An index into [`Tree::expressions`]. An expression's parts come before it.
pub type ExprId = u32;
/// An index into [`Tree::names`].
pub type NameId = u32;

/// A stretch of [`Tree::lists`].
#[derive(Clone, Copy, Debug, Default)]
pub struct List {
    pub start: u32,
    pub count: u32,
}

/// Sums and products are flat, so that only nesting makes a tree deep.
#[derive(Clone, Copy, Debug)]
pub enum Expr {
    /// An index into [`Tree::numbers`].
    Number(u32),
    Pi,
    /// A name and its subscripts, which may be none.
    Name(NameId, List),
    /// The variable of the density that this stands in.
    Variable,
    Sum(List),
    Product(List),
    /// A factor that divides. It occurs only in a product, and not first.
    Divisor(ExprId),
    Negate(ExprId),
    Power(ExprId, ExprId),
    Call(Function, ExprId),
    Atan2(ExprId, ExprId),
    Call2(Function2, ExprId, ExprId),
    Quantity(QuantityKind, ExprId, Option<ExprId>),
    /// An index into [`Tree::ranges`], and the summand.
    SumOver(u32, ExprId),
}

/// What stands before the colon of a `sum`.
#[derive(Debug, Default)]
pub struct SumRange {
    /// Indices that stand alone: `sum(l, m: …)`.
    pub alone: Vec<ExprId>,
    /// The operands of comparisons, in order: `sum(l > m: …)`.
    pub compared: Vec<ExprId>,
    pub conditions: Vec<Condition>,
}

#[derive(Clone, Copy, Debug)]
pub struct Condition {
    pub left: ExprId,
    pub relation: Relation,
    pub right: ExprId,
    pub span: Span,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
    /// All of its expressions.
    pub expressions: Range<ExprId>,
}

#[derive(Debug)]
pub enum StatementKind {
    Input(Target, Distribution),
    Definition(Target, ExprId),
    Index {
        names: Vec<Target>,
        first: ExprId,
        last: ExprId,
    },
    Correlation {
        first: ExprId,
        second: ExprId,
        value: ExprId,
    },
    Assume {
        conditions: Vec<Condition>,
        /// What is to be whole.
        integers: Vec<ExprId>,
    },
    /// An index into [`Tree::families`].
    Family(u32),
    Use(crate::Import),
    Claim {
        refute: bool,
        label: Option<String>,
        body: Result<Box<Sides>, Box<Diagnostic>>,
    },
    Show {
        label: Option<String>,
        value: ExprId,
        span: Span,
    },
}

/// The name that a statement declares.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub name: NameId,
    pub subscripts: List,
    pub span: Span,
}

#[derive(Debug)]
pub struct Distribution {
    pub name: NameId,
    pub name_span: Span,
    pub span: Span,
    pub parameters: Vec<Parameter>,
    pub piecewise: Option<Box<Pieces>>,
    /// The distributions within it, each with its weight if it has one.
    pub components: Vec<(Option<ExprId>, Distribution)>,
}

#[derive(Debug)]
pub struct Family<'a> {
    pub name: Target,
    pub parameters: Vec<Target>,
    pub body: Tree<'a>,
}

#[derive(Debug)]
pub struct Parameter {
    pub name: Option<NameId>,
    pub value: ExprId,
    pub span: Span,
}

#[derive(Debug)]
pub struct Pieces {
    pub variable: Target,
    pub pieces: Vec<Piece>,
}

#[derive(Clone, Copy, Debug)]
pub struct Piece {
    /// One that is `None` is infinite.
    pub ends: [Option<ExprId>; 2],
    pub density: ExprId,
    pub span: Span,
}

#[derive(Debug)]
pub struct Sides {
    pub left: (ExprId, Span),
    pub right: (ExprId, Span),
    pub closeness: Closeness,
}

#[derive(Debug)]
pub enum Closeness {
    Identical,
    RoundsTo(BigRational),
    Within(ExprId),
    Close,
    Exists(Option<Vec<Condition>>),
}

#[derive(Debug, Default)]
pub struct Tree<'a> {
    pub text: &'a str,
    pub statements: Vec<Statement>,
    pub families: Vec<Family<'a>>,
    pub expressions: Vec<Expr>,
    pub spans: Vec<Span>,
    pub lists: Vec<ExprId>,
    pub ranges: Vec<SumRange>,
    pub names: Vec<Cow<'a, str>>,
    pub numbers: Vec<BigRational>,
}

/// Stands for the input of a lone distribution, and cannot be typed, so `X` stays free as a symbol.
pub const UNNAMED: &str = "";

impl Tree<'_> {
    pub fn expr(&self, id: ExprId) -> Expr {
        self.expressions[id as usize]
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.spans[id as usize]
    }

    pub fn list(&self, list: List) -> &[ExprId] {
        &self.lists[list.start as usize..][..list.count as usize]
    }

    pub fn name(&self, id: NameId) -> &str {
        match &*self.names[id as usize] {
            UNNAMED => "X",
            name => name,
        }
    }

    /// The name that `id` is, if it is one without subscripts.
    pub fn bare_name(&self, id: ExprId) -> Option<NameId> {
        match self.expr(id) {
            Expr::Name(name, List { count: 0, .. }) => Some(name),
            _ => None,
        }
    }

    /// Each use of a name in a statement.
    pub fn names_used(&self, statement: &Statement) -> impl Iterator<Item = NameId> {
        statement
            .expressions
            .clone()
            .filter_map(|id| match self.expr(id) {
                Expr::Name(name, _) => Some(name),
                _ => None,
            })
    }

    /// Visits the parts of an expression; of a `sum`, only the summand.
    pub fn for_each_part(&self, id: ExprId, mut visit: impl FnMut(ExprId)) {
        match self.expr(id) {
            Expr::Number(_) | Expr::Pi | Expr::Variable => {}
            Expr::Name(_, list) | Expr::Sum(list) | Expr::Product(list) => {
                self.list(list).iter().copied().for_each(visit)
            }
            Expr::Divisor(a) | Expr::Negate(a) | Expr::Call(_, a) | Expr::SumOver(_, a) => visit(a),
            Expr::Quantity(_, a, None) => visit(a),
            Expr::Power(a, b)
            | Expr::Atan2(a, b)
            | Expr::Call2(_, a, b)
            | Expr::Quantity(_, a, Some(b)) => {
                visit(a);
                visit(b);
            }
        }
    }
}
