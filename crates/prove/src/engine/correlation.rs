//! Declared correlations.

use super::{Engine, Outcome, Stop};
use momex_algebra::{Relation, Value, Var};
use momex_syntax::{Correlation, Diagnostic};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// The work allowed for putting it as conditions on symbols that their matrix is positive semi-definite.
const SYMBOLIC_ELIMINATION_WORK: u64 = 1_500_000;

impl Engine<'_> {
    /// Tells the ensemble of the correlations among these inputs.
    pub fn link(&mut self, inputs: &[Var]) -> Outcome<()> {
        let (program, table) = (self.program, self.shared.clone());
        let table = table.correlations_of.get_or_init(|| {
            let mut table = FxHashMap::<u32, Vec<usize>>::default();
            program
                .correlations
                .iter()
                .enumerate()
                .for_each(|(place, correlation)| {
                    table.entry(correlation.first).or_default().push(place)
                });
            table
        });
        let symbols: BTreeMap<u32, Var> = inputs
            .iter()
            .filter_map(|symbol| Some((*self.inputs.get(symbol)?, *symbol)))
            .collect();
        for &place in symbols
            .keys()
            .filter_map(|index| table.get(index))
            .flatten()
        {
            let correlation = program.correlations[place];
            let Some(&second) = symbols.get(&correlation.second) else {
                continue;
            };
            match self.linked.insert(place, false) {
                Some(false) => {
                    return Err(Stop::bad(
                        correlation.span,
                        "this correlation is defined by itself",
                        "give it as a number or a symbol",
                    ));
                }
                Some(true) => {}
                None => {
                    let value =
                        self.constant_at(correlation.value, "a correlation", correlation.span)?;
                    self.ensemble
                        .correlate(symbols[&correlation.first], second, value);
                }
            }
            self.linked.insert(place, true);
        }
        Ok(())
    }

    /// Narrows the domain to correlations that are positive semi-definite: Gaussian elimination
    /// must meet no negative pivot, and nothing beside a zero one.
    pub(super) fn require_consistent_correlations(&mut self) -> Result<(), Diagnostic> {
        let correlations = &self.program.correlations;
        let mut rows = BTreeMap::<u32, BTreeMap<u32, Value>>::new();
        for correlation in correlations {
            let value = self
                .correlation(correlation)
                .map_err(|stop| stop.into_diagnostic(correlation.span))?;
            self.keep_defined(correlation.span)?;
            let (low, high) = (
                correlation.first.min(correlation.second),
                correlation.first.max(correlation.second),
            );
            rows.entry(low)
                .or_default()
                .extend([(low, 1.into()), (high, value)]);
            rows.entry(high).or_default().insert(high, 1.into());
        }
        let has_symbols = rows
            .values()
            .flat_map(BTreeMap::values)
            .any(|entry| !self.field.symbols(entry).is_empty());
        let outside = self.field.snapshot();
        if has_symbols {
            self.field.allow(SYMBOLIC_ELIMINATION_WORK);
        }
        while let Some((input, row)) = rows.pop_first() {
            let span = || {
                correlations
                    .iter()
                    .rfind(|c| c.first == input || c.second == input)
                    .map(|c| c.span)
                    .unwrap_or_default()
            };
            let is_valid = self.eliminate(input, row, &mut rows);
            if has_symbols
                && (matches!(is_valid, Err(Stop::Limit(_))) || self.field.work_left() == 0)
            {
                self.field.restore(outside);
                self.defers_correlations = true;
                break;
            } else if !is_valid.map_err(|stop| stop.into_diagnostic(span()))? {
                let message = "no inputs can have these correlations: their matrix is not positive semi-definite";
                return Err(Diagnostic::new(span(), message)
                    .help("correct them; a pair that is not declared has correlation 0"));
            }
        }
        // The pivots that were divided by are not zero on the domain's interior, which is enough.
        self.field.take_requirements();
        Ok(())
    }

    fn correlation(&mut self, correlation: &Correlation) -> Outcome<Value> {
        for index in [correlation.first, correlation.second] {
            if self.law(index)?.shape == momex_derive::Shape::Dependent {
                let message = format!(
                    "`{}` is `dependent`, so its covariances are symbols of their own",
                    self.program.inputs[index as usize].name
                );
                return Err(Stop::bad(
                    correlation.span,
                    message,
                    "remove this line, or declare the input with `moments(mean=…, sd=…)`",
                ));
            }
        }
        let value = self.constant_at(correlation.value, "a correlation", correlation.span)?;
        for side in [-&value, value.clone()] {
            let room = self.field.add(&1.into(), &side)?;
            if !self.field.assume(&room, Relation::NonNegative)? {
                return Err(Stop::bad(
                    correlation.span,
                    "a correlation must lie between -1 and 1",
                    "give the correlation coefficient, not the covariance or a percentage",
                ));
            }
        }
        Ok(value)
    }

    /// Takes one row out of the upper triangle, and tells whether the matrix can still be valid.
    fn eliminate(
        &mut self,
        input: u32,
        mut row: BTreeMap<u32, Value>,
        rows: &mut BTreeMap<u32, BTreeMap<u32, Value>>,
    ) -> Outcome<bool> {
        let pivot = row.remove(&input).unwrap_or_else(|| 0.into());
        let field = &mut self.field;
        if pivot.is_zero() {
            for entry in row.values() {
                if !field.assume(entry, Relation::NonNegative)?
                    || !field.assume(&-entry, Relation::NonNegative)?
                {
                    return Ok(false);
                }
            }
            return Ok(true);
        }
        if !field.assume(&pivot, Relation::NonNegative)? {
            return Ok(false);
        }
        row.retain(|_, entry| !entry.is_zero());
        for (&first, entry) in &row {
            let (multiple, target) = (field.div(entry, &pivot)?, rows.entry(first).or_default());
            for (&second, other) in row.range(first..) {
                let (taken, own) = (
                    field.mul(&multiple, other)?,
                    target.entry(second).or_insert_with(|| 0.into()),
                );
                *own = field.sub(own, &taken)?;
            }
        }
        Ok(true)
    }
}
