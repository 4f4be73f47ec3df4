//! Hands a quantity with no exact route to quadrature.

use super::{Engine, Outcome, Stop};
use crate::estimate::{Failure, estimate};
use crate::inputs::Numbers;
use momex_algebra::Value;
use momex_syntax::{Quantity, QuantityKind as Kind};
use num_rational::BigRational;
use std::cell::RefCell;

impl Engine<'_> {
    /// An interval that holds the quantity, so that a verdict allows for its error.
    pub(super) fn estimate(&mut self, quantity: Quantity) -> Outcome<Value> {
        let what = match quantity.kind {
            Kind::Median | Kind::Mode | Kind::Quantile => format!("a {}", quantity.kind.name()),
            _ => "a moment of an expression that is no polynomial in the inputs".to_owned(),
        };
        if !self.may_estimate {
            return Err(Stop::Undecided(format!(
                "{what} has no exact route: compare it with `~=` and numeric parameters, or expand it with `taylor`"
            )));
        }
        let (numbers, fault) = (RefCell::new(Numbers::new(self.clone())), RefCell::new(None));
        let noted = |stop: Stop| fault.borrow_mut().insert(stop).reason().to_owned();
        let input = |index| numbers.borrow_mut().input(index).map_err(noted);
        let constant = |node| {
            match self.known(node) {
            Some(value) if self.field.is_estimate(value) => Err(
                "it has another numerical result within it, whose error cannot be carried through: write that one as a number".to_owned(),
            ),
            _ => numbers.borrow_mut().constant(node).map_err(noted),
        }
        };
        let found = estimate(self.program, quantity, &input, &constant);
        let found = found.map_err(|failure| match (fault.take(), failure) {
            (Some(stop), _) => stop,
            (_, Failure::DoesNotExist(why)) => Stop::DoesNotExist(why),
            (_, Failure::Undecided(why)) => {
                Stop::Undecided(format!("{what} needs quadrature, and {why}"))
            }
        })?;
        let error = BigRational::from_float(found.error)
            .ok_or_else(|| Stop::Undecided(format!("the error of {what} is not known")))?;
        if !self.estimates.contains(&found.method) {
            self.estimates.push(found.method);
        }
        Ok(self.field.estimate(found.value, error))
    }
}
