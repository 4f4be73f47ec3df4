//! Power sums as a reader would write them.

use super::sums::{coincidences, factorial};
use super::{FIRST_BOUND, Meaning, Slot, number_of, range_of};
use crate::engine::{Engine, Outcome};
use momex_algebra::{Formula, Value};
use rustc_hash::FxHashMap;

const LETTERS: [&str; 10] = ["i", "j", "k", "l", "m", "p", "q", "u", "v", "w"];

impl Engine<'_> {
    /// A bound slot has one of its range's own names if one is left, and otherwise one that the program does not use.
    pub(super) fn index_name(&mut self, subscript: i32) -> String {
        let program = self.program;
        let Some(place) = number_of(subscript).checked_sub(FIRST_BOUND) else {
            return program.open.spelling(subscript);
        };
        if let Some(name) = program.open.ranges[range_of(subscript)]
            .names
            .get(place as usize)
            .filter(|_| place < 8)
            .or(self.open.index_names.get(&subscript))
        {
            return name.clone();
        }
        let declared = program
            .symbols
            .iter()
            .map(|symbol| &symbol.name)
            .chain(program.inputs.iter().map(|input| &input.name))
            .chain(
                program
                    .definitions
                    .iter()
                    .map(|definition| &definition.name),
            );
        let taken = declared
            .chain(program.open.ranges.iter().flat_map(|range| &range.names))
            .chain(self.open.index_names.values());
        let taken: Vec<_> = taken.filter_map(|name| name.split('[').next()).collect();
        let mut candidates = LETTERS
            .map(str::to_owned)
            .into_iter()
            .chain((1..).map(|number| format!("i{number}")));
        let name = candidates
            .find(|name| !taken.contains(&&**name))
            .unwrap_or_default();
        self.open.index_names.insert(subscript, name.clone());
        name
    }

    /// `joint` stands between the indices.
    pub(super) fn sum_formula(
        &mut self,
        bound: &[Slot],
        joint: &str,
        summand: &Value,
    ) -> Outcome<Formula> {
        let names: Vec<_> = bound.iter().map(|&slot| self.index_name(slot)).collect();
        let mut parts = Vec::from_iter((joint != ", ").then(|| names.join(joint)));
        for (&slot, name) in bound.iter().zip(names) {
            let range = &self.program.open.ranges[range_of(slot)];
            if range.last_written >= range.first {
                parts.push(format!("{name} > {}", range.last_written));
            } else if joint == ", " {
                parts.push(name);
            }
        }
        Ok(Formula::Call(
            "sum",
            vec![
                Formula::name(parts.join(", ")),
                self.field.formula(summand)?,
            ],
        ))
    }

    /// The value with each sum over several indices taken over different members, and in order if its term is symmetric.
    /// A family that was given for one order only then needs neither its diagonal nor, mostly, its other half.
    pub(crate) fn with_different_indices(&mut self, value: &Value) -> Outcome<Value> {
        self.with_spare_slots(|engine| {
            engine.split_by_coincidence(value, &mut FxHashMap::default())
        })
    }

    fn split_by_coincidence(
        &mut self,
        value: &Value,
        shown: &mut FxHashMap<Value, Value>,
    ) -> Outcome<Value> {
        let mut images = Vec::new();
        for symbol in self.field.symbols(value) {
            let Some(sum) = self.open.power_sum(symbol) else {
                continue;
            };
            if sum.bound.len() == 1
                || sum
                    .bound
                    .iter()
                    .any(|&slot| range_of(slot) != range_of(sum.bound[0]))
            {
                self.note_mirrored(&sum.summand);
                continue;
            }
            let (spare, mut terms) = (
                Self::spare_slots(&sum.bound, &mut sum.free.clone())?,
                Vec::new(),
            );
            let summand = self.renamed(&sum.summand, &spare)?;
            for (renaming, blocks) in
                coincidences(&spare.iter().map(|entry| entry.1).collect::<Vec<_>>())
            {
                let merged = self.renamed(&summand, &renaming)?;
                let free_sum = self.summed(
                    &merged,
                    &blocks.iter().map(|block| block.0).collect::<Vec<_>>(),
                )?;
                let own = free_sum
                    .unscaled()
                    .as_variable()
                    .and_then(|symbol| self.open.power_sum(symbol))
                    .filter(|own| own.bound.len() == blocks.len());
                terms.push(match own {
                    _ if free_sum.is_zero() || blocks.len() == 1 => free_sum,
                    Some(own) => {
                        if !shown.contains_key(&own.summand) {
                            shown.insert(
                                own.summand.clone(),
                                self.over_different(&own.bound, &own.summand)?,
                            );
                        }
                        shown[&own.summand].scaled(free_sum.coefficient())
                    }
                    // Merging took the sum apart, so it is left whole.
                    None => break,
                });
            }
            if terms.len() == coincidences(&sum.bound).len() {
                images.push((symbol, self.field.sum(&terms)?));
            } else {
                self.note_mirrored(&sum.summand);
            }
        }
        let image = self.field.substitute(value, &images)?;
        Ok(image)
    }

    fn over_different(&mut self, bound: &[Slot], summand: &Value) -> Outcome<Value> {
        let is_symmetric = self.is_symmetric(summand, bound)?;
        if !is_symmetric {
            self.note_mirrored(summand);
        }
        let label = self.sum_formula(bound, if is_symmetric { " < " } else { " != " }, summand)?;
        Ok(
            Value::variable(self.field.labelled_symbol(label)).scaled(&factorial(
                if is_symmetric { bound.len() as i64 } else { 1 },
            )),
        )
    }

    /// Says so if a summand reads a triangular family both ways round.
    fn note_mirrored(&mut self, summand: &Value) {
        for symbol in self.field.symbols(summand) {
            if let Some(Meaning::Member(member)) = self.open.meanings.get(&symbol)
                && self.open.triangular.contains_key(&member.name)
                && member.subscripts[0] != member.subscripts[1]
            {
                self.add_caveat(format!("{0}[j,i] stands for {0}[i,j]", member.name));
            }
        }
    }
}
