//! Index variables: their ranges, their arithmetic, and loops over them.

use super::{Resolver, Values};
use crate::diagnostic::{fault, quoted};
use crate::limits::{MAX_NESTING, MAX_OPERATIONS, too_large};
use crate::open::slot;
use crate::tree::{Expr, ExprId, NameId, Tree};
use crate::{Fallible, Span};
use num_traits::ToPrimitive;

/// A set of indices, with a bit for each.
pub(super) type Set = u64;

pub(super) struct Index {
    pub name: NameId,
    pub first: i32,
    pub last: i32,
    pub value: i32,
    /// For an open range, its number and how many slots follow the values from `first` to `last`.
    pub slots: Option<(usize, u32)>,
}

impl Index {
    fn count(&self) -> u64 {
        (i64::from(self.last) - i64::from(self.first) + 1) as u64
            + self.slots.map_or(0, |slots| slots.1.into())
    }

    fn nth(&self, place: u64) -> i32 {
        let written = self.count() - self.slots.map_or(0, |slots| slots.1.into());
        match self.slots {
            Some((range, _)) if place >= written => slot(range, (place - written) as u32),
            _ => (i64::from(self.first) + place as i64) as i32,
        }
    }

    fn next(&self) -> Option<i32> {
        match self.slots {
            _ if self.value < self.last => Some(self.value + 1),
            Some((range, _)) if self.value == self.last => Some(slot(range, 0)),
            Some((range, count)) => Some(self.value + 1).filter(|&next| next < slot(range, count)),
            None => None,
        }
    }
}

#[derive(Default)]
pub(super) struct Indices {
    pub all: Vec<Index>,
    /// For each name, the index that it is, as a set.
    pub of_name: Vec<Set>,
    /// Those that have a value now.
    pub running: Set,
    /// For each expression, those that its value can depend on. Empty if there are no indices.
    depends_on: Vec<Set>,
    /// For each expression, whether it only adds and multiplies indices and whole numbers.
    arithmetic: Vec<bool>,
    /// For each expression, the one such part through which it depends on indices, if there is one.
    hinges: Vec<Option<ExprId>>,
}

pub(super) fn members(mut set: Set) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}

impl Indices {
    pub fn survey(&mut self, tree: &Tree) {
        if self.all.is_empty() {
            return;
        }
        for id in 0..tree.expressions.len() as ExprId {
            let (mut set, mut whole_parts) = (self.named(tree, &[id]), true);
            let (mut varying, mut hinge) = (0, None);
            tree.for_each_part(id, |part| {
                if self.depends_on[part as usize] != 0 {
                    (varying, hinge) = (varying + 1, self.hinges[part as usize]);
                }
                set |= self.depends_on[part as usize];
                whole_parts &= self.arithmetic[part as usize];
            });
            self.arithmetic.push(match tree.expr(id) {
                Expr::Number(number) => tree.numbers[number as usize].is_integer(),
                Expr::Name(..) => self.named(tree, &[id]) != 0,
                Expr::Sum(_) | Expr::Product(_) | Expr::Negate(_) => whole_parts,
                _ => false,
            });
            self.hinges.push(match tree.expr(id) {
                _ if self.is_arithmetic(id) => Some(id),
                Expr::Name(..) | Expr::SumOver(..) | Expr::Quantity(..) => None,
                _ => hinge.filter(|_| varying == 1),
            });
            if let Expr::SumOver(range, _) = tree.expr(id) {
                let range = &tree.ranges[range as usize];
                let compared = range
                    .compared
                    .iter()
                    .map(|&id| self.depends_on[id as usize]);
                set = compared.fold(set, |all, set| all | set) & !self.named(tree, &range.alone);
            }
            self.depends_on.push(set);
        }
    }

    /// Those of these expressions that are nothing but an index.
    pub fn named(&self, tree: &Tree, expressions: &[ExprId]) -> Set {
        let names = expressions.iter().filter_map(|&id| tree.bare_name(id));
        names.fold(0, |set, name| set | self.of_name[name as usize])
    }

    /// Whether an expression can change as the running indices do.
    pub fn varies(&self, id: ExprId) -> bool {
        self.running != 0 && self.depends_on[id as usize] & self.running != 0
    }

    /// The indices that an expression's value can depend on.
    pub fn dependence(&self, id: ExprId) -> Set {
        self.depends_on.get(id as usize).copied().unwrap_or(0)
    }

    pub fn is_arithmetic(&self, id: ExprId) -> bool {
        self.arithmetic[id as usize]
    }

    /// The part whose value settles that of an expression in several indices, as `l - m` does in
    /// `exp(-abs(l - m))`.
    pub fn hinge(&self, id: ExprId) -> Option<ExprId> {
        self.hinges[id as usize].filter(|_| self.depends_on[id as usize].count_ones() > 1)
    }

    /// The indices in these expressions that no `sum` runs over.
    pub fn free(&self, tree: &Tree, expressions: &[ExprId]) -> Set {
        if self.all.is_empty() {
            return 0;
        }
        let mut set = self.named(tree, expressions);
        for &id in expressions {
            let mut inner = 0;
            tree.for_each_part(id, |part| inner |= self.free(tree, &[part]));
            if let Expr::SumOver(range, _) = tree.expr(id) {
                let range = &tree.ranges[range as usize];
                inner |= self.free(tree, &range.compared);
                inner &= !(self.named(tree, &range.alone) | self.named(tree, &range.compared));
            }
            set |= inner;
        }
        set
    }

    /// How many combinations of values these have.
    pub fn combinations(&self, set: Set) -> u64 {
        members(set)
            .map(|at| self.all[at].count())
            .fold(1, u64::saturating_mul)
    }

    pub fn values(&self, set: Set) -> Values {
        members(set).map(|at| self.all[at].value).collect()
    }

    pub fn set_values(&mut self, set: Set, values: &[i32]) {
        members(set)
            .zip(values)
            .for_each(|(at, &value)| self.all[at].value = value);
    }

    /// Moves to the next combination, the last index fastest, unless there is none.
    fn step(&mut self, mut set: Set) -> bool {
        while let Some(highest) = set.checked_ilog2() {
            let index = &mut self.all[highest as usize];
            if let Some(next) = index.next() {
                index.value = next;
                return true;
            }
            index.value = index.nth(0);
            set ^= 1 << highest;
        }
        false
    }
}

impl Resolver<'_> {
    /// Runs `body` for each combination of the indices in `set`; once, if it is empty.
    pub(super) fn for_each(
        &mut self,
        set: Set,
        span: Span,
        mut body: impl FnMut(&mut Self) -> Fallible<()>,
    ) -> Fallible<()> {
        let combinations = self.indices.combinations(set);
        if combinations > MAX_OPERATIONS {
            return too_large(span, MAX_OPERATIONS, "operations");
        }
        self.allowance.work(combinations, span)?;
        let (outer, outer_values) = (self.indices.running, self.indices.values(set));
        self.indices.running |= set;
        members(set).for_each(|at| self.indices.all[at].value = self.indices.all[at].nth(0));
        let mut result = body(self);
        while result.is_ok() && self.indices.step(set) {
            result = body(self);
        }
        self.indices.running = outer;
        self.indices.set_values(set, &outer_values);
        result
    }

    /// The values of these indices, as in `i = 2, j = 1`.
    pub(super) fn instance(&self, set: Set) -> Option<String> {
        let describe = |index: &Index| match (
            self.tree.name(index.name),
            self.program.open.spelling(index.value),
        ) {
            (name, value) if name == value => format!("any {name}"),
            (name, value) => format!("{name} = {value}"),
        };
        let parts: Vec<String> = members(set)
            .map(|at| describe(&self.indices.all[at]))
            .collect();
        (set != 0).then(|| parts.join(", "))
    }

    /// The value of the index that `name` is, if it is one.
    pub(super) fn index_value(&self, name: NameId, span: Span) -> Fallible<Option<i64>> {
        let set = self.indices.of_name[name as usize];
        if set & !self.indices.running != 0 {
            let name = self.tree.name(name);
            let help = format!(
                "sum over it, as in `sum({name}: …)`, or put it on the left: `Y[{name}] = …`"
            );
            return fault(
                span,
                format!("the index {} has no value here", quoted(name)),
                help,
            );
        }
        Ok(members(set)
            .next()
            .map(|at| self.indices.all[at].value.into()))
    }

    /// A subscript or the end of a range.
    pub(super) fn subscript(&mut self, id: ExprId) -> Fallible<i32> {
        match self.whole_number(id, 0)?.map(i32::try_from) {
            Some(Ok(value)) => Ok(value),
            _ => fault(
                self.tree.span(id),
                "this is over the limit of ±2147483647 for an index",
                "count from 1",
            ),
        }
    }

    /// The value of arithmetic on indices and whole numbers, unless it overflows.
    pub(super) fn whole_number(&mut self, id: ExprId, depth: usize) -> Fallible<Option<i64>> {
        let (tree, span) = (self.tree, self.tree.span(id));
        self.allowance.work(1, span)?;
        let mut fold = |list, start: i64, join: fn(i64, i64) -> Option<i64>| {
            tree.list(list)
                .iter()
                .try_fold(Some(start), |total, &part| {
                    let part = self.whole_number(part, depth + 1)?;
                    Ok(total.zip(part).and_then(|(total, part)| join(total, part)))
                })
        };
        match tree.expr(id) {
            Expr::Number(number) if tree.numbers[number as usize].is_integer() => {
                Ok(tree.numbers[number as usize].numer().to_i64())
            }
            Expr::Sum(list) => fold(list, 0, i64::checked_add),
            Expr::Product(list) => fold(list, 1, i64::checked_mul),
            Expr::Negate(part) => Ok(self
                .whole_number(part, depth + 1)?
                .and_then(i64::checked_neg)),
            Expr::Name(name, subscripts) if subscripts.count == 0 => {
                if let Some(value) = self.index_value(name, span)? {
                    return Ok(Some(value));
                }
                match self.constants.get(&name) {
                    None if let Some(length) = self.length(name) => Ok(Some(length.into())),
                    Some(&value) if depth < MAX_NESTING => self.whole_number(value, depth + 1),
                    _ => self.no_index(name, span),
                }
            }
            _ => fault(
                span,
                "an index must be a whole number",
                "use indices, whole numbers, `+`, `-` and `*`",
            ),
        }
    }

    pub(super) fn no_index<T>(&self, name: NameId, span: Span) -> Fallible<T> {
        let help = match self.names[name as usize].declared {
            Some(_) => "square brackets hold indices; for an expectation, write `mean(X)`".into(),
            None => format!(
                "declare it, as in `index {0} in 1..4` or `{0} = 4`",
                self.tree.name(name)
            ),
        };
        let name = quoted(self.tree.name(name));
        fault(
            span,
            format!("{name} is neither an index nor a whole number"),
            help,
        )
    }
}
