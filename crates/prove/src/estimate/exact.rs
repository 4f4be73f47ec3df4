//! The first four moments of a model's outputs, where closed forms come cheaply.

use crate::engine::{Engine, Outcome};
use momex_algebra::Field;
use momex_syntax::{NodeId, Program, Quantity, QuantityKind as Kind};

/// The work for one output, and for all together. The first is a few hundredths of a second.
const EACH: u64 = Field::USUAL_WORK / 40;
const IN_ALL: u64 = 8 * EACH;

/// Derives them for a program whose parameters are numbers.
pub struct ExactMoments<'p> {
    program: &'p Program,
    work_left: u64,
}

impl<'p> ExactMoments<'p> {
    pub fn new(program: &'p Program) -> Self {
        Self {
            program,
            work_left: IN_ALL,
        }
    }

    /// The mean, sd, skewness and kurtosis, up to the first that was not found.
    pub fn of(&mut self, output: NodeId) -> Vec<f64> {
        if self.work_left < EACH {
            return Vec::new();
        }
        let mut engine = Engine::blank(self.program);
        engine.field.allow(EACH);
        let mut moment = |kind| -> Outcome<Option<f64>> {
            let y = engine.evaluate(output)?;
            let quantity = Quantity {
                kind,
                of: output,
                second: None,
            };
            let value = engine.quantity(quantity, &[y])?;
            let is_closed = engine.condition().is_none() && !engine.has_open_integral(&value);
            Ok(is_closed.then(|| engine.field.to_f64(&value)).flatten())
        };
        let found = [Kind::Mean, Kind::Sd, Kind::Skewness, Kind::Kurtosis]
            .into_iter()
            .map_while(|kind| moment(kind).ok()?.filter(|value| value.is_finite()))
            .collect();
        // Setting an engine up is not counted as work, so each output is charged for that too.
        self.work_left -= (EACH - engine.field.work_left().min(EACH)).max(EACH / 16);
        found
    }
}
