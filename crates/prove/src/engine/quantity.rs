//! Means, variances and the other quantities of an expression in the inputs.

use super::{Engine, Outcome, Stop};
use momex_algebra::{Value, ratio};
use momex_derive::catalogue::STANDARDISED;
use momex_derive::{Failure, MAX_ORDER, Unknown};
use momex_syntax::{Diagnostic, Quantity, QuantityKind as Kind, Span};

impl Engine<'_> {
    pub(super) fn quantity(&mut self, quantity: Quantity, operands: &[Value]) -> Outcome<Value> {
        let (y, second) = (&operands[0], operands.get(1));
        let inputs: Vec<_> = operands
            .iter()
            .flat_map(|operand| self.ensemble.inputs_of(&self.field, operand))
            .collect();
        self.link(&inputs)?;
        let paired = matches!(quantity.kind, Kind::Cov | Kind::Corr);
        let order = match second {
            Some(probability) if quantity.kind == Kind::Quantile => {
                self.check_probability(probability).map(|()| 0)?
            }
            Some(order) if !paired => self.order(quantity.kind, order)?,
            _ => 0,
        };
        let outcome = match quantity.kind {
            Kind::Taylor => self.taylor(quantity.of, y, order),
            Kind::Median | Kind::Mode | Kind::Quantile if inputs.is_empty() => Ok(y.clone()),
            // What reduces to a polynomial, as `sqrt(X)^2` does, may still not be defined everywhere.
            _ if [Some(quantity.of), quantity.second]
                .into_iter()
                .flatten()
                .any(|node| self.has_partial_function(node)) =>
            {
                self.estimate(quantity)
            }
            kind => match self.moment(kind, y, second, order) {
                Err(Failure::NotPolynomial) => self.estimate(quantity),
                outcome => outcome
                    .map_err(Stop::from)
                    .and_then(|value| self.determined(value)),
            },
        };
        outcome.map_err(|stop| match stop {
            Stop::DoesNotExist(why) => Stop::DoesNotExist(format!(
                "the {} does not exist: {why}",
                described(quantity.kind, order)
            )),
            other => other,
        })
    }

    /// A quantity of a polynomial, which may hold symbols for moments that are not known.
    pub fn moment(
        &mut self,
        kind: Kind,
        y: &Value,
        other: Option<&Value>,
        order: u32,
    ) -> momex_derive::Result<Value> {
        let (ensemble, field) = (&mut self.ensemble, &mut self.field);
        match kind {
            Kind::Mean => ensemble.mean(field, y),
            Kind::Variance => ensemble.central(field, y, 2),
            Kind::Sd => ensemble.sd(field, y),
            Kind::Skewness => ensemble.standardised(field, y, 3),
            Kind::Kurtosis => ensemble.standardised(field, y, 4),
            Kind::ExcessKurtosis => {
                let kurtosis = ensemble.standardised(field, y, 4)?;
                Ok(field.sub(&kurtosis, &3.into())?)
            }
            Kind::Central => ensemble.central(field, y, order),
            Kind::Raw => ensemble.raw(field, y, order),
            Kind::Standardised => ensemble.standardised(field, y, order),
            Kind::Cumulant => ensemble.cumulant(field, y, order),
            Kind::Cov => ensemble.covariance(field, y, other.unwrap_or(y)),
            Kind::Corr => ensemble.correlation(field, y, other.unwrap_or(y)),
            Kind::Taylor | Kind::Median | Kind::Mode | Kind::Quantile => {
                Err(Failure::NotPolynomial)
            }
        }
    }

    /// The value, unless it rests on a moment that was not given or is not determined.
    pub fn determined(&self, value: Value) -> Outcome<Value> {
        let unknowns: Vec<_> = self
            .field
            .symbols(&value)
            .into_iter()
            .filter_map(|symbol| self.ensemble.unknown(symbol))
            .collect();
        if let Some(Unknown::NotDetermined(powers)) = unknowns
            .iter()
            .find(|unknown| matches!(unknown, Unknown::NotDetermined(_)))
        {
            let names: Vec<_> = powers
                .iter()
                .map(|entry| self.field.name(entry.0))
                .collect();
            let order: u32 = powers.iter().map(|entry| entry.1).sum();
            return Err(Stop::Undecided(format!(
                "not determined: it needs a joint moment of order {order} of {}, and `corr` between inputs that are not both normal fixes only their covariance",
                names.join(" and ")
            )));
        }
        let mut missing: Vec<_> = unknowns
            .iter()
            .filter_map(|unknown| {
                if let Unknown::NotGiven { input, order } = unknown {
                    Some((*input, *order))
                } else {
                    None
                }
            })
            .collect();
        missing.sort_unstable();
        let Some(&(input, _)) = missing.first() else {
            return Ok(value);
        };
        let orders: Vec<_> = missing
            .iter()
            .filter(|entry| entry.0 == input)
            .map(|entry| entry.1 as usize)
            .collect();
        let names: Vec<_> = orders
            .iter()
            .map(|&order| {
                STANDARDISED
                    .get(order - 3)
                    .map_or_else(|| format!("m{order}"), |&name| name.to_owned())
            })
            .collect();
        let help = match orders.iter().all(|order| order - 3 < STANDARDISED.len()) {
            true => format!("add `{}=…` to its `moments(…)`", names.join("=…, ")),
            false => "`moments` goes up to `m8`: use a distribution with a density".to_owned(),
        };
        let declared = &self.program.inputs[self.inputs[&input] as usize];
        let message = format!(
            "this needs `{}` of `{}`, which was not given",
            names.join("`, `"),
            declared.name
        );
        let place = self.program.declarations[declared.declaration as usize].span;
        Err(Stop::NotGiven(Box::new(
            Diagnostic::new(Span::default(), message)
                .related(place, "declared here")
                .help(help),
        )))
    }

    fn order(&self, kind: Kind, value: &Value) -> Outcome<u32> {
        let least = i64::from(kind == Kind::Cumulant);
        let Some(order) = value
            .as_rational()
            .filter(|order| order.is_integer() && **order >= ratio(least, 1))
        else {
            let help = "write one such as 4, or an index declared with `index n in 2..8`";
            return Err(Stop::bad(
                Span::default(),
                format!("the order must be a whole number from {least} up"),
                help,
            ));
        };
        let order = u32::try_from(order.numer())
            .ok()
            .filter(|&order| order <= MAX_ORDER);
        order.ok_or_else(|| {
            Stop::Limit(format!("the limit of {MAX_ORDER} on the order was reached"))
        })
    }

    fn check_probability(&mut self, probability: &Value) -> Outcome<()> {
        match self.field.to_f64(probability) {
            Some(number) if 0.0 < number && number < 1.0 => Ok(()),
            _ => Err(Stop::bad(
                Span::default(),
                "the probability must be a number between 0 and 1",
                "for the 95% point, write 0.95",
            )),
        }
    }
}

pub(crate) fn described(kind: Kind, order: u32) -> String {
    match kind {
        Kind::Central | Kind::Raw | Kind::Standardised => {
            format!("{} moment of order {order}", kind.name())
        }
        Kind::Cumulant => format!("cumulant of order {order}"),
        Kind::Cov => "covariance".to_owned(),
        Kind::Corr => "correlation".to_owned(),
        Kind::Taylor => "Taylor expansion".to_owned(),
        _ => kind.name().replace('_', " "),
    }
}
