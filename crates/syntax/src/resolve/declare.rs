//! Gives every index, input and definition its place, before any is resolved.

use super::indices::Index;
use super::measured::Measured;
use super::{Binding, Element, Item, Resolver, UNRESOLVED};
use crate::diagnostic::{fault, quoted};
use crate::limits::{MAX_FAMILY, MAX_INDICES};
use crate::tree::{Distribution, Expr, ExprId, List, NameId, Statement, StatementKind, Target};
use crate::{Declaration, Definition, Diagnostic, Fallible, Input, Span};

impl<'t> Resolver<'t> {
    pub(super) fn declare(&mut self) -> Fallible<()> {
        let tree = self.tree;
        self.indices.of_name = vec![0; tree.names.len()];
        for statement in &tree.statements {
            if let StatementKind::Definition(target, value) = &statement.kind
                && target.subscripts.count == 0
            {
                self.constants.insert(target.name, *value);
            }
        }
        for statement in &tree.statements {
            if let StatementKind::Index { names, first, last } = &statement.kind {
                self.declare_indices(names, *first, *last)?;
            }
        }
        self.finish_open_ranges();
        self.indices.survey(tree);
        for statement in &tree.statements {
            match &statement.kind {
                StatementKind::Input(target, distribution) => {
                    self.program
                        .declarations
                        .push(self.declaration(distribution));
                    self.declare_family(statement, target)?;
                }
                StatementKind::Definition(target, _) => self.declare_family(statement, target)?,
                &StatementKind::Correlation {
                    first,
                    second,
                    value,
                } => self.note_symmetry(first, second, value),
                _ => {}
            }
        }
        Ok(())
    }

    fn declare_indices(&mut self, names: &[Target], first: ExprId, last: ExprId) -> Fallible<()> {
        let span = self.tree.span(first).to(self.tree.span(last));
        let open = self.open_range(names, first, last)?;
        let (first, last) = match open {
            Some(range) => self.program.open.ranges[range].written_values(),
            None => (self.subscript(first)?, self.subscript(last)?),
        };
        if last < first && open.is_none() {
            return fault(span, "this range is empty", "put the lower end first");
        }
        within_family_limit(u64::from(last.abs_diff(first)) + 1, span)?;
        for &Target { name, span, .. } in names {
            if let Some((earlier, _)) = self.names[name as usize].declared.replace((span, 0)) {
                return Err(twice(self.tree.name(name), span, earlier));
            }
            if self.indices.all.len() == MAX_INDICES {
                let message = format!("this is over the limit of {MAX_INDICES} indices");
                return fault(span, message, "one index can serve many sums");
            }
            self.indices.of_name[name as usize] = 1 << self.indices.all.len();
            self.indices.all.push(Index {
                name,
                first,
                last,
                value: first,
                slots: open.map(|range| (range, 0)),
            });
        }
        Ok(())
    }

    pub(super) fn declaration(&self, distribution: &Distribution) -> Declaration {
        if let Some(measured) = Measured::named(self.tree.name(distribution.name)) {
            return measured.declaration(distribution);
        }
        let spell = |name| self.tree.name(name).to_owned();
        let parameters = distribution.parameters.iter();
        Declaration {
            distribution: spell(distribution.name),
            name_span: distribution.name_span,
            span: distribution.span,
            parameters: parameters
                .map(|p| (p.name.map(spell).unwrap_or_default(), p.span))
                .collect(),
        }
    }

    fn declare_family(&mut self, statement: &'t Statement, target: &Target) -> Fallible<()> {
        let &Target {
            name,
            subscripts,
            span,
        } = target;
        let list = self.tree.list(subscripts);
        let set = self.indices.free(self.tree, list);
        let size = self.indices.combinations(set);
        within_family_limit(size, span)?;
        let is_input = matches!(statement.kind, StatementKind::Input(..));
        let spans_all = self.indices.named(self.tree, list).count_ones() == subscripts.count;
        let known = &mut self.names[name as usize];
        known.closed |= is_input || spans_all;
        known.unresolved += size as u32;
        let (earlier, count) = *known.declared.get_or_insert((span, subscripts.count));
        if count != subscripts.count || self.indices.of_name[name as usize] != 0 {
            return Err(twice(self.tree.name(name), span, earlier));
        }
        self.for_each(set, span, |resolver| {
            let element = resolver.element(name, subscripts)?;
            let name = resolver.spelling(&element);
            resolver.store_name(&name, span)?;
            let item = Binding::Item(resolver.items.len() as u32);
            if let Some(Binding::Item(earlier)) = resolver.bindings.insert(element, item) {
                return Err(twice(&name, span, resolver.item_name(earlier).1));
            }
            let place = resolver.reserve(is_input, name, span);
            let values = resolver.indices.values(set);
            let (node, wanted_by) = (UNRESOLVED, u32::MAX);
            resolver.items.push(Item {
                statement,
                values,
                place,
                node,
                waiting: false,
                wanted_by,
            });
            Ok(())
        })
    }

    /// Adds an input or a definition whose node is still to come, so that both keep the text's order.
    fn reserve(&mut self, is_input: bool, name: String, span: Span) -> u32 {
        let (program, node) = (&mut self.program, UNRESOLVED);
        if !is_input {
            program.definitions.push(Definition {
                name,
                span,
                node,
                used: false,
            });
            return program.definitions.len() as u32 - 1;
        }
        let declaration = program.declarations.len() as u32 - 1;
        program.inputs.push(Input {
            name,
            span,
            node,
            declaration,
            arguments: Vec::new(),
            body: None,
            parabola: None,
        });
        program.inputs.len() as u32 - 1
    }

    pub(super) fn item_name(&self, item: u32) -> (&str, Span) {
        let Item {
            statement, place, ..
        } = self.items[item as usize];
        if let StatementKind::Input(..) = statement.kind {
            let input = &self.program.inputs[place as usize];
            return (&input.name, input.span);
        }
        let definition = &self.program.definitions[place as usize];
        (&definition.name, definition.span)
    }

    pub(super) fn element(&mut self, name: NameId, subscripts: List) -> Fallible<Element> {
        let mut element = Element(name, Default::default());
        for &subscript in self.tree.list(subscripts) {
            element.1.push(self.subscript(subscript)?);
        }
        Ok(element)
    }

    /// After `corr(X[l], X[m]) = rho[l,m]`, `rho[2,1]` must be the same symbol as `rho[1,2]`.
    fn note_symmetry(&mut self, first: ExprId, second: ExprId, value: ExprId) {
        let tree = self.tree;
        if let [Expr::Name(x, l), Expr::Name(y, m), Expr::Name(rho, pair)] =
            [first, second, value].map(|id| tree.expr(id))
            && (x, l.count, m.count, pair.count) == (y, 1, 1, 2)
        {
            let [l, m, pair] = [l, m, pair].map(|list| self.indices.named(tree, tree.list(list)));
            self.names[rho as usize].symmetric |= pair.count_ones() == 2 && pair == l | m;
        }
    }
}

pub(super) fn within_family_limit(size: u64, span: Span) -> Fallible<()> {
    if size <= MAX_FAMILY {
        return Ok(());
    }
    let message = format!("this is over the limit of {MAX_FAMILY} members for a family");
    fault(
        span,
        message,
        "use a shorter range; four inputs prove a second-order formula for any number",
    )
}

fn twice(name: &str, span: Span, earlier: Span) -> Box<Diagnostic> {
    let fault = Diagnostic::new(span, format!("{} is declared twice", quoted(name)));
    let fault = fault.related(earlier, "also declared here");
    fault
        .help("a name has one meaning in the whole file: rename one of them")
        .into()
}
