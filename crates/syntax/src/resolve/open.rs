//! Indices over open ranges, and the sums over them.

use super::indices::{Set, members};
use super::{Binding, Element, Resolver, UNRESOLVED};
use crate::diagnostic::{fault, quoted};
use crate::open::{MAX_RANGES, Member, OpenSum, Range, as_slot, slot};
use crate::tree::{Expr, ExprId, List, NameId, StatementKind, SumRange, Target};
use crate::{Fallible, Node, NodeId, Relation, Span};
use num_traits::ToPrimitive;
use std::collections::BTreeMap;

/// No more members than this are kept apart for being named by number.
const MAX_WRITTEN: i32 = 8;
/// Stands for an index itself among the names of elements.
const INDEX: NameId = NameId::MAX;

impl Resolver<'_> {
    /// The number that was given for a symbol that ends a range.
    pub(super) fn length(&self, name: NameId) -> Option<i32> {
        let is_free =
            self.names[name as usize].declared.is_none() && !self.constants.contains_key(&name);
        self.lengths
            .iter()
            .find(|length| is_free && length.0 == self.tree.name(name))
            .map(|length| length.1)
    }

    /// The names in an expression that no statement declares.
    fn free_names(&self, id: ExprId, depth: usize, found: &mut Vec<NameId>) {
        match self.tree.bare_name(id) {
            Some(name) => match self.constants.get(&name) {
                Some(&value) if depth < 16 => self.free_names(value, depth + 1, found),
                None if self.length(name).is_none()
                    && !self.is_declared(name)
                    && !found.contains(&name) =>
                {
                    found.push(name)
                }
                _ => {}
            },
            None => self
                .tree
                .for_each_part(id, |part| self.free_names(part, depth, found)),
        }
    }

    fn is_declared(&self, name: NameId) -> bool {
        self.tree
            .statements
            .iter()
            .any(|statement| match &statement.kind {
                StatementKind::Input(target, _) | StatementKind::Definition(target, _) => {
                    target.name == name
                }
                StatementKind::Index { names, .. } => {
                    names.iter().any(|target| target.name == name)
                }
                _ => false,
            })
    }

    /// The open range that these indices run over, unless its end is a number.
    pub(super) fn open_range(
        &mut self,
        names: &[Target],
        first: ExprId,
        last: ExprId,
    ) -> Fallible<Option<usize>> {
        let mut free = Vec::new();
        self.free_names(last, 0, &mut free);
        let (tree, span) = (self.tree, self.tree.span(last));
        let length = match free[..] {
            [] => return Ok(None),
            [length] => tree.name(length).to_owned(),
            _ => {
                return fault(
                    span,
                    "the end of a range may have only one symbol",
                    "name the end, as in `index i in 1..n`",
                );
            }
        };
        let first = self.subscript(first)?;
        let ranges = &mut self.program.open.ranges;
        let is_same = |(range, &end): (&Range, &ExprId)| {
            range.first == first && tree.span(end).of(tree.text) == span.of(tree.text)
        };
        let place = ranges
            .iter()
            .zip(&self.open_ends)
            .position(is_same)
            .unwrap_or(ranges.len());
        if place == ranges.len() {
            if place == MAX_RANGES {
                return fault(
                    span,
                    format!("this is over the limit of {MAX_RANGES} ranges that end in a symbol"),
                    "use one range for several indices",
                );
            } else if ranges.iter().any(|range| range.length == length) {
                self.program.open.obstacle = Some("two different ranges end in the same symbol");
            }
            let is_subscript = |id: &ExprId| {
                if let Expr::Number(number) = tree.expr(*id) {
                    tree.numbers[number as usize].to_integer().to_i32()
                } else {
                    None
                }
            };
            let subscripts = tree.expressions.iter().filter_map(|expr| {
                if let Expr::Name(_, list) = expr {
                    Some(tree.list(*list))
                } else {
                    None
                }
            });
            let compared = tree.ranges.iter().map(|range| &range.compared[..]);
            let greatest = subscripts
                .chain(compared)
                .flatten()
                .filter_map(is_subscript)
                .max()
                .unwrap_or(first - 1)
                .max(first - 1);
            if greatest - first >= MAX_WRITTEN {
                return fault(
                    span,
                    format!(
                        "with a range that ends in {}, only its first {MAX_WRITTEN} members can be named by number",
                        quoted(&length)
                    ),
                    "name an earlier member, or give the range a number",
                );
            }
            ranges.push(Range {
                first,
                last: UNRESOLVED,
                length,
                names: Vec::new(),
                last_written: greatest,
            });
            self.open_ends.push(last);
        }
        ranges[place]
            .names
            .extend(names.iter().map(|target| tree.name(target.name).to_owned()));
        Ok(Some(place))
    }

    pub(super) fn finish_open_ranges(&mut self) {
        for (range, count) in self
            .indices
            .all
            .iter_mut()
            .filter_map(|index| index.slots.as_mut())
        {
            *count = self.program.open.ranges[*range].names.len() as u32;
        }
    }

    pub(super) fn open_ends(&mut self) -> Fallible<()> {
        for (place, end) in self.open_ends.clone().into_iter().enumerate() {
            self.program.open.ranges[place].last = self.expression(end)?;
        }
        Ok(())
    }

    pub(super) fn is_open(&self, set: Set) -> bool {
        !self.open_ends.is_empty() && members(set).any(|at| self.indices.all[at].slots.is_some())
    }

    /// Whether an expression depends on an index that is now at a slot, and so has no number.
    pub(super) fn is_at_slot(&self, id: ExprId) -> bool {
        !self.open_ends.is_empty()
            && members(self.indices.dependence(id) & self.indices.running)
                .any(|at| as_slot(self.indices.all[at].value).is_some())
    }

    pub(super) fn computes_with_slots(&self, subscripts: List) -> bool {
        !self.open_ends.is_empty()
            && self
                .tree
                .list(subscripts)
                .iter()
                .any(|&id| self.is_computed(id))
    }

    /// Whether a subscript is more than a lone index, and has a slot or an open range's end in it.
    fn is_computed(&self, id: ExprId) -> bool {
        let mut free = Vec::new();
        self.free_names(id, 0, &mut free);
        let has_length = free.iter().any(|&name| {
            self.program
                .open
                .ranges
                .iter()
                .any(|range| range.length == self.tree.name(name))
        });
        has_length || self.tree.bare_name(id).is_none() && self.is_open(self.indices.dependence(id))
    }

    pub(super) fn unsupported(&mut self, what: &'static str, span: Span) -> Fallible<Node> {
        self.allowance.store(1, span)?;
        self.program.open.sums.push(Err(what));
        Ok(Node::OpenSum(self.program.open.sums.len() as u32 - 1))
    }

    pub(super) fn note_member(&mut self, node: NodeId, Element(name, subscripts): &Element) {
        if !self.open_ends.is_empty() && !subscripts.is_empty() {
            let name = if *name == INDEX {
                ""
            } else {
                self.tree.name(*name)
            }
            .to_owned();
            self.program.open.members.insert(
                node,
                Member {
                    name,
                    subscripts: subscripts.to_vec(),
                },
            );
        }
    }

    /// An index as a number, which is a symbol at a slot.
    pub(super) fn index_node(&mut self, value: i64, span: Span) -> Fallible<NodeId> {
        let Some(value) = i32::try_from(value)
            .ok()
            .filter(|&value| !self.open_ends.is_empty() && as_slot(value).is_some())
        else {
            return self.whole_number_node(value, span);
        };
        let element = Element(INDEX, [value].into_iter().collect());
        if let Some(&Binding::Symbol(node)) = self.bindings.get(&element) {
            return Ok(node);
        }
        let node = self.symbol(self.program.open.spelling(value), span)?;
        if self.searching.is_none() {
            self.note_member(node, &element);
            self.bindings.insert(element, Binding::Symbol(node));
        }
        Ok(node)
    }

    /// The slots that these indices are at, in order of first use, leaving out those already `taken`.
    fn fresh_slots(&self, set: Set, taken: &[(usize, i32)]) -> Vec<i32> {
        let mut fresh = Vec::new();
        for value in members(set).map(|at| self.indices.all[at].value) {
            if as_slot(value).is_some()
                && !taken.iter().any(|entry| entry.1 == value)
                && !fresh.contains(&value)
            {
                fresh.push(value);
            }
        }
        fresh
    }

    /// Whether, within each range, these are the first slots that are not taken, in order.
    fn are_first_free(fresh: &[i32], taken: &[(usize, i32)]) -> bool {
        fresh.iter().enumerate().all(|(place, &value)| {
            let range = as_slot(value).map_or(0, |slot| slot.0);
            (slot(range, 0)..value).all(|earlier| {
                fresh[..place].contains(&earlier) || taken.iter().any(|entry| entry.1 == earlier)
            })
        })
    }

    /// As `for_each`, but only once for each way in which indices over open ranges can coincide.
    pub(super) fn for_each_case(
        &mut self,
        set: Set,
        span: Span,
        mut body: impl FnMut(&mut Self) -> Fallible<()>,
    ) -> Fallible<()> {
        let is_open = self.is_open(set);
        self.for_each(set, span, |resolver| {
            match !is_open || Self::are_first_free(&resolver.fresh_slots(set, &[]), &[]) {
                true => body(resolver),
                false => Ok(()),
            }
        })
    }

    /// Each index is a member that is named already, or else a new slot. The terms that use the same
    /// new slots are summed together.
    pub(super) fn open_sum(
        &mut self,
        set: Set,
        range: &SumRange,
        summand: ExprId,
        span: Span,
    ) -> Fallible<Node> {
        let outer = members(self.indices.running & !set).map(|at| self.indices.all[at].value);
        let mut taken: Vec<_> = outer
            .filter_map(|value| Some((as_slot(value)?.0, value)))
            .collect();
        for (place, open) in self.program.open.ranges.iter().enumerate() {
            taken.extend((open.first..=open.last_written).map(|value| (place, value)));
        }
        taken.sort_unstable();
        taken.dedup();
        let ordering = range
            .conditions
            .iter()
            .filter(|condition| condition.relation != Relation::NotEqual);
        let named = |id: ExprId| self.indices.named(self.tree, &[id]);
        let orders = ordering
            .map(|condition| named(condition.left) | named(condition.right))
            .filter(|&both| both.count_ones() == 2);
        let ordered = orders.fold(0, |all, both| all | both);
        let is_ordered = self.is_open(ordered);
        let passes_slots = is_ordered && taken.iter().any(|entry| as_slot(entry.1).is_some());
        if passes_slots || range.compared.iter().any(|&id| self.is_computed(id)) {
            return self.unsupported(
                "a sum's range depends on an outer index, or on arithmetic",
                span,
            );
        }
        let mut groups = BTreeMap::<Vec<i32>, Vec<NodeId>>::new();
        self.for_each(set, span, |resolver| {
            let mut fresh = resolver.fresh_slots(set, &taken);
            if is_ordered {
                fresh.sort_unstable();
            }
            if Self::are_first_free(&fresh, &taken) && resolver.holds(&range.conditions)? {
                fresh.sort_unstable();
                let term = resolver.expression(summand)?;
                groups.entry(fresh).or_default().push(term);
            }
            Ok(())
        })?;
        let base = self.terms.len();
        for (slots, terms) in groups
            .into_iter()
            .filter(|_| self.searching.is_none())
            .collect::<Vec<_>>()
        {
            self.allowance.store(terms.len() as u64, span)?;
            let within = self.terms.len();
            self.terms.extend(terms);
            if !slots.is_empty() {
                let summand = self.close_sum(within);
                let summand = self.add(summand, span)?;
                self.program.open.sums.push(Ok(OpenSum {
                    summand,
                    slots,
                    excluded: taken.clone(),
                    is_ordered,
                }));
                let sum = self.add(Node::OpenSum(self.program.open.sums.len() as u32 - 1), span)?;
                self.terms.push(sum);
            }
        }
        Ok(self.close_sum(base))
    }
}
