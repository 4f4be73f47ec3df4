//! The conditions that a result is printed with.

use super::{Engine, Outcome};
use momex_algebra::{Constraint, Relation};
use momex_derive::Ground;

/// A condition is compared with no more of the others than this.
const MAX_COMPARED: usize = 24;

impl Engine<'_> {
    /// The conditions with these grounds, without those that the domain and the others imply.
    pub fn conditions(&mut self, wanted: impl Fn(Ground) -> bool) -> Vec<Constraint> {
        let mut kept: Vec<Constraint> = Vec::new();
        for condition in self
            .ensemble
            .ledger
            .conditions
            .iter()
            .filter(|condition| wanted(condition.ground))
        {
            kept.extend(
                (!kept
                    .iter()
                    .rev()
                    .take(MAX_COMPARED)
                    .any(|known| *known == condition.constraint))
                .then(|| condition.constraint.clone()),
            );
        }
        let (mut place, base) = (0, self.shared.clone());
        while place < kept.len() {
            let symbols = self.field.symbols(&kept[place].value);
            let near = (place + 1..kept.len())
                .take(MAX_COMPARED)
                .chain((0..place).rev().take(MAX_COMPARED));
            let others: Vec<_> = near
                .filter(|&other| {
                    symbols
                        .iter()
                        .any(|&symbol| self.field.depends_on(&kept[other].value, symbol))
                })
                .collect();
            let is_implied = self.field.within(&base.domain, |field| {
                others
                    .iter()
                    .for_each(|&other| _ = field.assume(&kept[other].value, kept[other].relation));
                field.holds(&kept[place].value, kept[place].relation)
            });
            if is_implied {
                _ = kept.remove(place)
            } else {
                place += 1
            }
        }
        kept
    }

    /// Where the results so far hold, if that is only part of the domain.
    pub fn condition(&mut self) -> Option<String> {
        let conditions = self.conditions(|_| true).into_iter();
        let mut written: Vec<_> = conditions
            .map(|Constraint { value, relation }| {
                self.field
                    .comparison(&value, relation)
                    .unwrap_or_else(|_| "a condition too long to write".to_owned())
            })
            .collect();
        written.extend_from_slice(&self.ensemble.ledger.caveats);
        written.dedup();
        (!written.is_empty()).then(|| written.join(" and "))
    }

    /// Notes something that is assumed, and that is no comparison.
    pub fn add_caveat(&mut self, caveat: impl Into<String>) {
        let (caveat, caveats) = (caveat.into(), &mut self.ensemble.ledger.caveats);
        if !caveats.contains(&caveat) {
            caveats.push(caveat);
        }
    }

    /// An assumption, or a condition of `exists iff`, as a comparison with zero.
    pub fn constraint(&mut self, assumption: &momex_syntax::Assumption) -> Outcome<Constraint> {
        let [left, right] = [assumption.left, assumption.right]
            .map(|node| self.constant_at(node, "an assumption", assumption.span));
        let relation = match assumption.relation {
            momex_syntax::Relation::Greater => Relation::Positive,
            momex_syntax::Relation::GreaterOrEqual => Relation::NonNegative,
            momex_syntax::Relation::NotEqual => Relation::NonZero,
        };
        Ok(Constraint {
            value: self.field.sub(&left?, &right?)?,
            relation,
        })
    }
}
