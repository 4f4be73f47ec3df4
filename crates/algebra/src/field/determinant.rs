//! Determinants of small matrices.

use super::Field;
use crate::fault::Result;
use crate::value::Value;
use std::collections::BTreeMap;

impl Field {
    /// By minors, which needs no division and so requires nothing of the symbols. At most 64 rows.
    pub fn determinant(&mut self, matrix: &[Vec<Value>]) -> Result<Value> {
        let mut minors = BTreeMap::from([(0u64, Value::from(1))]);
        for row in matrix {
            let mut terms = BTreeMap::<u64, Vec<Value>>::new();
            for (columns, minor) in minors.iter().filter(|minor| !minor.1.is_zero()) {
                for (column, entry) in row
                    .iter()
                    .enumerate()
                    .filter(|(column, entry)| columns >> column & 1 == 0 && !entry.is_zero())
                {
                    let term = self.mul(minor, entry)?;
                    let odd = (columns >> column).count_ones() % 2 == 1;
                    terms
                        .entry(columns | 1 << column)
                        .or_default()
                        .push(if odd { -&term } else { term });
                }
            }
            minors = terms
                .iter()
                .map(|(&columns, terms)| Ok((columns, self.sum(terms)?)))
                .collect::<Result<_>>()?;
        }
        Ok(minors.into_values().next().unwrap_or_else(|| 0.into()))
    }
}
