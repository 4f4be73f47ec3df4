//! Correlations, assumptions, claims and `show`, each once for every value of its free indices.

use super::Resolver;
use crate::diagnostic::{fault, quoted};
use crate::tree::{Closeness, ExprId, Sides, Statement, StatementKind};
use crate::{
    Assumption, Claim, Comparison, Correlation, Diagnostic, Fallible, Node, Show, Span, Test,
};
use rustc_hash::FxHashMap;

impl Resolver<'_> {
    pub(super) fn correlations(&mut self) -> Fallible<()> {
        let mut declared: FxHashMap<(u32, u32), Span> = FxHashMap::default();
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
            let before = declared.len();
            self.for_each(set, span, |resolver| {
                let (first, second) = (resolver.input_named(first)?, resolver.input_named(second)?);
                if first == second {
                    return Ok(());
                }
                match declared.insert((first.min(second), first.max(second)), span) {
                    None => {
                        resolver.allowance.store(3, span)?;
                        let value = resolver.expression(value)?;
                        resolver.program.correlations.push(Correlation {
                            first,
                            second,
                            value,
                            span,
                        });
                        Ok(())
                    }
                    Some(earlier) if earlier == span => Ok(()),
                    Some(earlier) => Err(resolver.correlated_twice([first, second], span, earlier)),
                }
            })?;
            if set == 0 && declared.len() == before {
                return fault(
                    span,
                    "an input's correlation with itself is always 1",
                    "name two different inputs",
                );
            }
        }
        Ok(())
    }

    fn correlated_twice(&self, pair: [u32; 2], span: Span, earlier: Span) -> Box<Diagnostic> {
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
            StatementKind::Assume(conditions) => conditions.iter().try_for_each(|condition| {
                let set = self
                    .indices
                    .free(self.tree, &[condition.left, condition.right]);
                let (relation, span) = (condition.relation, condition.span);
                self.for_each(set, span, |resolver| {
                    let left = resolver.expression(condition.left)?;
                    let right = resolver.expression(condition.right)?;
                    resolver.program.assumptions.push(Assumption {
                        left,
                        relation,
                        right,
                        span,
                    });
                    resolver.allowance.store(1, span)
                })
            }),
            &StatementKind::Show {
                ref label,
                value,
                span,
            } => {
                let set = self.indices.free(self.tree, &[value]);
                self.for_each(set, span, |resolver| {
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
        let claim = |instance, body| Claim {
            refute,
            label: label.clone(),
            instance,
            span,
            body,
        };
        let outcome = body.as_ref().map_err(Clone::clone).and_then(|sides| {
            let mut parts = vec![sides.left.0, sides.right.0];
            if let Closeness::Within(tolerance) = sides.closeness {
                parts.push(tolerance);
            }
            let set = self.indices.free(self.tree, &parts);
            super::declare::within_family_limit(self.indices.combinations(set), span)?;
            self.for_each(set, span, |resolver| {
                resolver.store_name(label.as_deref().unwrap_or_default(), span)?;
                let comparison = resolver.comparison(sides)?;
                resolver
                    .program
                    .claims
                    .push(claim(resolver.instance(set), Ok(comparison)));
                Ok(())
            })
        });
        if let Err(fault) = outcome {
            self.terms.clear();
            self.program.claims.push(claim(None, Err(*fault)));
        }
    }

    fn comparison(&mut self, sides: &Sides) -> Fallible<Comparison> {
        Ok(Comparison {
            left: self.expression(sides.left.0)?,
            right: self.expression(sides.right.0)?,
            left_span: sides.left.1,
            right_span: sides.right.1,
            test: match &sides.closeness {
                Closeness::Identical => Test::Identical,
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
