//! Resolves each input and definition after those that it needs.
//!
//! A chain of definitions can be far deeper than the call stack, so this keeps a stack of its own.

use super::measured::Measured;
use super::{Binding, Element, Resolver, UNRESOLVED};
use crate::diagnostic::{fault, quoted};
use crate::tree::{self, Distribution, Pieces, StatementKind};
use crate::{Body, Component, Diagnostic, Fallible, Node, NodeId, Piece, Piecewise, Span};
use rustc_hash::FxHashSet;

impl Resolver<'_> {
    pub(super) fn resolve_items(&mut self) -> Fallible<()> {
        let mut stack: Vec<u32> = (0..self.items.len() as u32).rev().collect();
        let mut waiting = Vec::new();
        while let Some(&top) = stack.last() {
            let item = &mut self.items[top as usize];
            if item.node != UNRESOLVED {
                stack.pop();
            } else if item.waiting {
                self.items[top as usize].node = self.resolve_item(top)?;
                waiting.pop();
            } else {
                item.waiting = true;
                waiting.push(top);
                self.find_needs(top)?;
                while let Some((needed, span)) = self.needed.pop() {
                    if self.items[needed as usize].waiting {
                        return Err(self.circle(&waiting, needed, span));
                    }
                    stack.push(needed);
                }
            }
        }
        self.in_definition = false;
        self.indices.running = 0;
        Ok(())
    }

    fn find_needs(&mut self, item: u32) -> Fallible<()> {
        let statement = self.items[item as usize].statement;
        self.allowance
            .work(statement.expressions.len() as u64 / 4, statement.span)?;
        if self
            .tree
            .names_used(statement)
            .any(|name| self.names[name as usize].unresolved > 0)
        {
            self.searching = Some(item);
            self.resolve_item(item)?;
            self.searching = None;
        }
        Ok(())
    }

    fn resolve_item(&mut self, id: u32) -> Fallible<NodeId> {
        let item = &self.items[id as usize];
        let (statement, place) = (item.statement, item.place as usize);
        let (StatementKind::Input(target, _) | StatementKind::Definition(target, _)) =
            &statement.kind
        else {
            unreachable!("only inputs and definitions are items")
        };
        self.indices.running = self
            .indices
            .free(self.tree, self.tree.list(target.subscripts));
        self.indices.set_values(self.indices.running, &item.values);
        self.names[target.name as usize].unresolved -= u32::from(self.searching.is_none());
        self.in_definition = matches!(statement.kind, StatementKind::Definition(..));
        match &statement.kind {
            StatementKind::Input(_, distribution) => {
                let value = self.input(place, distribution)?;
                if self.searching.is_none() && !self.program.open.ranges.is_empty() {
                    let element = self.element(target.name, target.subscripts)?;
                    self.note_member(self.program.inputs[place].node, &element);
                }
                Ok(value)
            }
            StatementKind::Definition(_, value) => {
                self.program.definitions[place].node = self.expression(*value)?;
                Ok(self.program.definitions[place].node)
            }
            _ => unreachable!("only inputs and definitions are items"),
        }
    }

    fn input(&mut self, place: usize, distribution: &Distribution) -> Fallible<NodeId> {
        let values = distribution
            .parameters
            .iter()
            .map(|p| self.expression(p.value));
        let arguments: Vec<NodeId> = values.collect::<Fallible<_>>()?;
        self.allowance
            .store(arguments.len() as u64 / 4, distribution.span)?;
        if let Some(measured) = Measured::named(self.tree.name(distribution.name)) {
            return self.measured_input(measured, place, distribution, &arguments);
        }
        self.program.inputs[place].body = self.body(distribution)?;
        let node = self.add(Node::Input(place as u32), self.program.inputs[place].span)?;
        let input = &mut self.program.inputs[place];
        (input.node, input.arguments) = (node, arguments);
        Ok(node)
    }

    fn body(&mut self, distribution: &Distribution) -> Fallible<Option<Box<Body>>> {
        if let Some(pieces) = &distribution.piecewise {
            return Ok(Some(Box::new(Body::Pieces(self.piecewise(pieces)?))));
        }
        let mut components = Vec::new();
        for (weight, written) in &distribution.components {
            self.allowance.store(4, written.span)?;
            if Measured::named(self.tree.name(written.name)).is_some() {
                return fault(
                    written.name_span,
                    "a measured input cannot be part of another distribution",
                    "write it as a `student_t` or a `normal`",
                );
            }
            let weight = weight.map(|weight| self.expression(weight)).transpose()?;
            let arguments = written
                .parameters
                .iter()
                .map(|parameter| self.expression(parameter.value))
                .collect::<Fallible<_>>()?;
            components.push(Component {
                weight,
                declaration: self.declaration(written),
                arguments,
                body: self.body(written)?,
            });
        }
        Ok((!components.is_empty()).then(|| Box::new(Body::Components(components))))
    }

    fn piecewise(&mut self, Pieces { variable, pieces }: &Pieces) -> Fallible<Piecewise> {
        let name = self.tree.name(variable.name);
        let mut piecewise = Piecewise {
            variable: self.program.symbols.len() as u32,
            pieces: Vec::new(),
        };
        self.variable = self.symbol(name.to_owned(), variable.span)?;
        for &tree::Piece {
            ends,
            density,
            span,
        } in pieces
        {
            self.allowance.store(1, span)?;
            let [lower, upper] = ends.map(|end| end.map(|end| self.expression(end)).transpose());
            let ends = [lower?, upper?];
            let density = self.expression(density)?;
            piecewise.pieces.push(Piece {
                ends,
                density,
                span,
            });
            if let Some(&Binding::Symbol(namesake)) = self
                .bindings
                .get(&Element(variable.name, Default::default()))
                && self.searching.is_none()
                && self.reaches(
                    ends.into_iter().flatten().chain([density]).collect(),
                    namesake,
                    span,
                )?
            {
                let message = format!("this piece uses {} from outside the density", quoted(name));
                return fault(
                    span,
                    message,
                    "only the text after `=>` sees the variable: write the formula there",
                );
            }
        }
        self.variable = UNRESOLVED;
        Ok(piecewise)
    }

    fn reaches(&mut self, mut stack: Vec<NodeId>, goal: NodeId, span: Span) -> Fallible<bool> {
        let mut seen = FxHashSet::default();
        while let Some(node) = stack.pop() {
            self.allowance.work(4, span)?;
            if node > goal && seen.insert(node) {
                self.program
                    .for_each_operand(node, |operand| stack.push(operand));
            } else if node == goal {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn circle(&self, waiting: &[u32], needed: u32, span: Span) -> Box<Diagnostic> {
        let circle = waiting
            .iter()
            .skip_while(|&&item| item != needed)
            .chain([&needed]);
        let mut names: Vec<&str> = circle.map(|&item| self.item_name(item).0).collect();
        if names.len() > 8 {
            names.splice(4..names.len() - 3, ["…"]);
        }
        let (name, declared) = self.item_name(needed);
        Diagnostic::new(span, format!("circular definition: {}", names.join(" → ")))
            .related(declared, format!("{} is declared here", quoted(name)))
            .help("a name cannot depend on itself: give the new value a new name")
            .into()
    }
}
