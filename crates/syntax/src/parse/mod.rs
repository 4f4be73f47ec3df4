//! Tokens to a tree, by recursive descent.

mod call;
mod claim;
mod correction;
mod distribution;
mod expression;
mod family;
mod spellings;
mod statement;
mod unexpected;

use crate::lex::{Kind, Statements, Token};
use crate::limits::Allowance;
use crate::tree::{Expr, ExprId, List, NameId, Statement, StatementKind, Tree};
use crate::vocabulary::normalised;
use crate::{Fallible, Span};
use rustc_hash::FxHashMap;
use std::borrow::Cow;

pub(crate) struct Parser<'a> {
    pub tree: Tree<'a>,
    text: &'a str,
    /// The statement in hand. Its last token is `End`, which is never passed.
    tokens: Vec<Token>,
    at: usize,
    nesting: usize,
    /// The depth at which `+-` ends an expression, while one may.
    tolerance_at: Option<usize>,
    /// The variable of the density in hand.
    variable: Option<NameId>,
    /// The members of the lists that are being read, the innermost last.
    members: Vec<ExprId>,
    name_ids: FxHashMap<Cow<'a, str>, NameId>,
    number_ids: FxHashMap<Cow<'a, str>, u32>,
    /// Long numbers are stored as they are read, before the resolver can count them.
    allowance: Allowance,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Self {
        Self {
            tree: Tree {
                text,
                ..Tree::default()
            },
            text,
            tokens: Vec::new(),
            at: 0,
            nesting: 0,
            tolerance_at: None,
            variable: None,
            members: Vec::new(),
            name_ids: FxHashMap::default(),
            number_ids: FxHashMap::default(),
            allowance: Allowance::default(),
        }
    }

    /// Adds the statements in a part of the text to the tree.
    pub fn statements(&mut self, span: Span) -> Fallible<()> {
        let mut statements = Statements::new(self.text, span);
        while statements.read(&mut self.tokens)? {
            self.add_statement(Self::statement)?;
        }
        self.tokens = Vec::new();
        Ok(())
    }

    fn add_statement(&mut self, read: fn(&mut Self) -> Fallible<StatementKind>) -> Fallible<()> {
        (self.at, self.nesting, self.tolerance_at) = (0, 0, None);
        self.members.clear();
        let first = self.tree.expressions.len() as ExprId;
        let kind = read(self)?;
        let span = self.statement_span();
        self.allowance.store(crate::limits::NAME_WEIGHT, span)?;
        let expressions = first..self.tree.expressions.len() as ExprId;
        self.tree.statements.push(Statement {
            kind,
            span,
            expressions,
        });
        Ok(())
    }

    fn statement_span(&self) -> Span {
        self.tokens[0]
            .span
            .to(self.tokens[self.tokens.len() - 1].span)
    }

    fn peek(&self) -> Token {
        self.tokens[self.at]
    }

    fn kind_ahead(&self, distance: usize) -> Kind {
        self.tokens
            .get(self.at + distance)
            .map_or(Kind::End, |token| token.kind)
    }

    fn advance(&mut self) -> Token {
        let token = self.peek();
        self.at += usize::from(token.kind != Kind::End);
        token
    }

    fn accept(&mut self, kind: Kind) -> bool {
        let found = self.peek().kind == kind;
        if found {
            self.advance();
        }
        found
    }

    fn expect(&mut self, kind: Kind, what: &str) -> Fallible<Token> {
        if self.peek().kind != kind {
            return Err(self.unexpected(what));
        }
        Ok(self.advance())
    }

    fn finish(&mut self) -> Fallible<()> {
        self.expect(Kind::End, "an operator or the end of the line")
            .map(drop)
    }

    /// From `start` to the last token that was read.
    fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at - 1].span)
    }

    fn words(&self, span: Span) -> &'a str {
        span.of(self.text)
    }

    fn add(&mut self, expr: Expr, span: Span) -> ExprId {
        self.tree.expressions.push(expr);
        self.tree.spans.push(span);
        self.tree.expressions.len() as ExprId - 1
    }

    /// Makes a list of the members that came after the first `base`.
    fn close_list(&mut self, base: usize) -> List {
        let start = self.tree.lists.len() as u32;
        let count = (self.members.len() - base) as u32;
        self.tree.lists.extend(self.members.drain(base..));
        List { start, count }
    }

    fn intern(&mut self, name: &'a str) -> NameId {
        let names = &mut self.tree.names;
        *self
            .name_ids
            .entry(normalised(name))
            .or_insert_with_key(|name| {
                names.push(name.clone());
                names.len() as NameId - 1
            })
    }
}
