//! An input whose parameters differ from row to row.
//!
//! Its moments are derived once, as formulas in the columns. Where those cannot be trusted on a
//! row, the row's own numbers go through the exact engine, as those of a single model do.

use super::columns::Columns;
use super::formulas::Formulas;
use crate::limits;
use crate::variables::Located;
use momex_prove::inputs::{Inputs, Missing};
use momex_syntax::{Error, Node, Program, Refusal, Source};
use rustc_hash::FxHashMap;
use std::sync::{Mutex, PoisonError};

/// All that second order needs of an input.
#[derive(Clone, Copy)]
pub(super) struct Summary {
    pub located: Located,
    /// Standardised, by order.
    pub moments: [Result<f64, Missing>; 9],
}

pub(super) struct Law {
    file: String,
    /// `X ~ name(…)`.
    statement: String,
    /// The places of its columns.
    columns: Vec<usize>,
    pub formulas: Option<Formulas>,
    /// By the bits of its columns' values.
    derived: Mutex<FxHashMap<Vec<u64>, Summary>>,
}

impl Law {
    /// `None` if the input is the same on all rows.
    pub fn of(source: &Source, program: &Program, input: usize, columns: Columns) -> Option<Self> {
        let input = &program.inputs[input];
        let (mut pending, mut own) = (input.arguments.clone(), Vec::new());
        (input.body.iter()).for_each(|body| body.for_each_node(&mut |node| pending.push(node)));
        while let Some(id) = pending.pop() {
            if let Node::Symbol(symbol) = program.node(id) {
                own.extend(columns.place(&program.symbols[symbol as usize].name));
            }
            program.for_each_operand(id, |operand| pending.push(operand));
        }
        own.sort_unstable();
        own.dedup();
        if own.is_empty() {
            return None;
        }
        let declaration = program.declarations[input.declaration as usize].span;
        let declaration = declaration.of(source.text());
        let mut law = Self {
            file: source.name().to_owned(),
            statement: format!("{} ~ {declaration}", input.name),
            columns: own,
            formulas: None,
            derived: Mutex::default(),
        };
        let first = law.derive(columns, 0).ok();
        law.formulas = first.and_then(|first| Formulas::new(declaration, columns, &first));
        Some(law)
    }

    pub fn at(&self, columns: Columns, row: usize) -> Result<Summary, Error> {
        if let Some(summary) = (self.formulas.as_ref()).and_then(|f| f.at(columns, row)) {
            return Ok(summary);
        }
        let bits = |&column: &usize| columns.value(column, row).to_bits();
        let key: Vec<u64> = self.columns.iter().map(bits).collect();
        let derived = || self.derived.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(&summary) = derived().get(&key) {
            return Ok(summary);
        }
        let summary = self.derive(columns, row)?;
        let mut derived = derived();
        derived.insert(key, summary);
        if derived.len() > limits::DERIVED_ROWS {
            let message = format!(
                "the moments of `{}` have no formula that keeps its digits, and its different \
                 parameters are over the limit of {} that are derived one by one",
                self.statement,
                limits::DERIVED_ROWS
            );
            return Err(Error::in_file(&self.file, message).with_help(
                "give the input fixed parameters, and scale and shift it by arrays; or round them, so that they repeat",
            ));
        }
        Ok(summary)
    }

    fn derive(&self, columns: Columns, row: usize) -> Result<Summary, Error> {
        let source = columns.bind(&self.file, &self.statement, row);
        let at = |fault| Error::at(&source, fault);
        let program = momex_syntax::read(source.text()).map_err(at)?;
        super::outputs::refuse_symbols(&program).map_err(at)?;
        let inputs = Inputs::new(&program).map_err(at)?;
        let input = inputs.get(0);
        Ok(Summary {
            located: Located::of(input, program.inputs[0].span).map_err(at)?,
            moments: std::array::from_fn(|order| crate::variables::moment(input, order as u32)),
        })
    }
}
