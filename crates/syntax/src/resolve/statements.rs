//! Correlations, assumptions, claims and `show`, each once for every value of its free indices.

use super::Resolver;
use crate::diagnostic::{fault, quoted};
use crate::tree::{Closeness, Condition, ExprId, Sides, Statement, StatementKind};
use crate::{
    Assumption, Claim, Comparison, Correlation, Diagnostic, Fallible, Node, Show, Span, Test,
};
use rustc_hash::FxHashMap;
use std::collections::hash_map::Entry;

impl Resolver<'_> {
    pub(super) fn correlations(&mut self) -> Fallible<()> {
        // For each input, a bit for each later one that it is correlated with: by any statement, and by the last.
        let mut declared: FxHashMap<(u32, u32), (u64, u64, Span)> = FxHashMap::default();
        for Statement { kind, span, .. } in &self.tree.statements {
            let (
                &StatementKind::Correlation {
                    first,
                    second,
                    value,
                },
                span,
            ) = (kind, *span)
            else {
                continue;
            };
            let set = self.indices.free(self.tree, &[first, second]);
            let before = self.program.correlations.len();
            let is_one_member = set.count_ones() == 1 && [first, second].into_iter().all(|id| self.indices.free(self.tree, &[id]) == set && !matches!(self.tree.expr(id), crate::tree::Expr::Name(_, subscripts) if self.computes_with_slots(subscripts)));
            if self.is_open(set) && !is_one_member {
                self.program.open.obstacle = Some("different members are correlated");
                continue;
            }
            let mut sides = [first, second].map(|id| {
                (
                    id,
                    self.indices.free(self.tree, &[id]),
                    FxHashMap::default(),
                )
            });
            self.for_each(set, span, |resolver| {
                // A side with one index is named anew for each value of the other's.
                let mut named = |side: usize| match &mut sides[side] {
                    (id, own, known) if own.count_ones() == 1 => {
                        match known.entry(resolver.indices.all[own.ilog2() as usize].value) {
                            Entry::Occupied(entry) => Ok(*entry.get()),
                            Entry::Vacant(entry) => {
                                resolver.input_named(*id).map(|input| *entry.insert(input))
                            }
                        }
                    }
                    (id, ..) => resolver.input_named(*id),
                };
                let (first, second) = (named(0)?, named(1)?);
                if first == second {
                    return Ok(());
                }
                let (row, column) = (first.min(second), first.max(second));
                let (by_any, by_last, last) =
                    declared.entry((row, column / 64)).or_insert((0, 0, span));
                if std::mem::replace(last, span) != span {
                    *by_last = 0;
                }
                let bit = 1 << (column % 64);
                if *by_last & bit != 0 {
                    return Ok(());
                } else if *by_any & bit != 0 {
                    return Err(resolver.correlated_twice([first, second], span));
                }
                (*by_any, *by_last) = (*by_any | bit, *by_last | bit);
                resolver.allowance.store(3, span)?;
                let value = resolver.expression(value)?;
                resolver.program.correlations.push(Correlation {
                    first,
                    second,
                    value,
                    span,
                });
                Ok(())
            })?;
            if set == 0 && self.program.correlations.len() == before {
                return fault(
                    span,
                    "an input's correlation with itself is always 1",
                    "name two different inputs",
                );
            }
        }
        Ok(())
    }

    fn correlated_twice(&self, pair: [u32; 2], span: Span) -> Box<Diagnostic> {
        let is_same =
            |other: &&Correlation| pair.contains(&other.first) && pair.contains(&other.second);
        let earlier = self
            .program
            .correlations
            .iter()
            .find(is_same)
            .map_or(span, |other| other.span);
        let [first, second] = pair.map(|input| quoted(&self.program.inputs[input as usize].name));
        Diagnostic::new(
            span,
            format!("the correlation of {first} and {second} is declared twice"),
        )
        .related(earlier, "also declared here")
        .help("keep one of them")
        .into()
    }

    fn input_named(&mut self, id: ExprId) -> Fallible<u32> {
        let node = self.expression(id)?;
        match self.program.node(node) {
            Node::Input(input) => Ok(input),
            _ if (self.program.inputs.iter()).any(|input| input.value() == node) => fault(
                self.tree.span(id),
                "an `asymmetric` input cannot be given a correlation",
                "write its parabola out in a normal input Z, as `5 + 1.5*Z - 0.5*Z^2` for 5 +1 −2, and correlate Z",
            ),
            _ => fault(
                self.tree.span(id),
                "this is not an input, so its correlation cannot be declared",
                "name an input, which is declared with `~`",
            ),
        }
    }

    pub(super) fn assumption_or_show(&mut self, statement: &Statement) -> Fallible<()> {
        match &statement.kind {
            StatementKind::Assume {
                conditions,
                integers,
            } => {
                for &id in integers {
                    let (set, span) = (self.indices.free(self.tree, &[id]), self.tree.span(id));
                    self.for_each(set, span, |resolver| {
                        let node = resolver.expression(id)?;
                        resolver.program.integers.push((node, span));
                        resolver.allowance.store(1, span)
                    })?;
                }
                conditions.iter().try_for_each(|condition| {
                    let set = self
                        .indices
                        .free(self.tree, &[condition.left, condition.right]);
                    self.for_each(set, condition.span, |resolver| {
                        let assumption = resolver.assumption(condition)?;
                        resolver.program.assumptions.push(assumption);
                        Ok(())
                    })
                })
            }
            &StatementKind::Show {
                ref label,
                value,
                span,
            } => {
                let set = self.indices.free(self.tree, &[value]);
                self.for_each_case(set, span, |resolver| {
                    resolver.store_name(label.as_deref().unwrap_or_default(), span)?;
                    let (instance, node) = (resolver.instance(set), resolver.expression(value)?);
                    resolver.program.shows.push(Show {
                        label: label.clone(),
                        instance,
                        span,
                        node,
                    });
                    Ok(())
                })
            }
            _ => Ok(()),
        }
    }

    fn assumption(
        &mut self,
        &Condition {
            left,
            relation,
            right,
            span,
        }: &Condition,
    ) -> Fallible<Assumption> {
        self.allowance.store(1, span)?;
        Ok(Assumption {
            left: self.expression(left)?,
            relation,
            right: self.expression(right)?,
            span,
        })
    }

    /// A fault ends the claim's instances, and is reported once.
    pub(super) fn claim(&mut self, statement: &Statement) {
        let StatementKind::Claim {
            refute,
            label,
            body,
        } = &statement.kind
        else {
            return;
        };
        let (refute, span) = (*refute, statement.span);
        let claim = |instance, indices, body| Claim {
            indices,
            refute,
            label: label.clone(),
            instance,
            span,
            body,
        };
        let outcome = body.as_ref().map_err(Clone::clone).and_then(|sides| {
            let mut parts = vec![sides.left.0, sides.right.0];
            match &sides.closeness {
                Closeness::Within(tolerance) => parts.push(*tolerance),
                Closeness::Exists(Some(conditions)) => parts.extend(
                    conditions
                        .iter()
                        .flat_map(|condition| [condition.left, condition.right]),
                ),
                _ => {}
            }
            let set = self.indices.free(self.tree, &parts);
            super::declare::within_family_limit(self.indices.combinations(set), span)?;
            self.for_each_case(set, span, |resolver| {
                resolver.store_name(label.as_deref().unwrap_or_default(), span)?;
                let comparison = resolver.comparison(sides)?;
                resolver.program.claims.push(claim(
                    resolver.instance(set),
                    resolver.indices.values(set).to_vec(),
                    Ok(comparison),
                ));
                Ok(())
            })
        });
        if let Err(fault) = outcome {
            self.terms.clear();
            self.program
                .claims
                .push(claim(None, Vec::new(), Err(*fault)));
        }
    }

    fn comparison(&mut self, sides: &Sides) -> Fallible<Comparison> {
        let left = self.expression(sides.left.0)?;
        Ok(Comparison {
            left,
            right: if sides.right.0 == sides.left.0 {
                left
            } else {
                self.expression(sides.right.0)?
            },
            left_span: sides.left.1,
            right_span: sides.right.1,
            test: match &sides.closeness {
                Closeness::Identical => Test::Identical,
                Closeness::Close => Test::Close,
                Closeness::Exists(iff) => Test::Exists {
                    iff: iff
                        .as_ref()
                        .map(|iff| {
                            iff.iter()
                                .map(|condition| self.assumption(condition))
                                .collect()
                        })
                        .transpose()?,
                },
                Closeness::RoundsTo(unit) => {
                    let bits = unit.numer().bits() + unit.denom().bits();
                    self.allowance.store(bits / 128, sides.right.1)?;
                    Test::RoundsTo { unit: unit.clone() }
                }
                &Closeness::Within(tolerance) => Test::Within {
                    tolerance: self.expression(tolerance)?,
                },
            },
        })
    }
}
