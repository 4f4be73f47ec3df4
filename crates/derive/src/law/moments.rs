//! The moments of one input.

use super::density::Form;
use super::series::{Method, Series};
use super::{Law, Shape, shifted_moment};
use crate::integral::Ends;
use crate::ledger::{Ground, Ledger};
use crate::{Failure, MAX_INPUT_ORDER, Result};
use momex_algebra::{BigInt, Constraint, Field, Value};
use std::collections::BTreeMap;

/// A law with the moments derived so far. The caller sees to it that a moment exists before asking.
#[derive(Clone, Debug)]
pub struct Moments {
    pub law: Law,
    /// Once started.
    pub(super) about_zero: Option<Series>,
    pub(super) about_mean: Option<Series>,
    central: BTreeMap<u32, Value>,
    support: Option<Ends>,
}

impl Moments {
    pub fn new(law: Law) -> Self {
        Self {
            law,
            about_zero: None,
            about_mean: None,
            central: BTreeMap::new(),
            support: None,
        }
    }

    pub fn support(&mut self, field: &mut Field) -> Result<Ends> {
        if self.support.is_none() {
            self.support = Some(self.law.support(field)?);
        }
        Ok(self.support.clone().unwrap_or_default())
    }

    /// Narrows the domain to where the input `name` has a moment of this order.
    pub fn require(
        &mut self,
        field: &mut Field,
        ledger: &mut Ledger,
        order: u64,
        name: impl Fn(&Field) -> String,
    ) -> Result<()> {
        let needs =
            |field: &Field| format!("it needs the moment of order {order} of {}", name(field));
        let tail = match &self.law.shape {
            Shape::Density(density) => match &density.form {
                Form::Polynomial(_) => return Ok(()),
                Form::Pearson(recurrence) => Some(&recurrence.tail_index),
                Form::General => None,
            },
            Shape::Mixture(_) => None,
            _ => return Ok(()),
        };
        let Some(tail) = tail else {
            // The general rules find where an integral converges as they find its value.
            let order = u32::try_from(order)
                .ok()
                .filter(|&order| order <= MAX_INPUT_ORDER)
                .ok_or(Failure::OrderTooHigh)?;
            let found = self
                .about_zero(field)?
                .map(|series| series.moment(field, ledger, order))
                .transpose();
            return found.map(drop).map_err(|failure| match failure {
                Failure::DoesNotExist {
                    reason,
                    unless_zero,
                } => Failure::DoesNotExist {
                    reason: format!("{}, and {reason}", needs(field)),
                    unless_zero,
                },
                other => other,
            });
        };
        let Some(tail) = tail else { return Ok(()) };
        let room = field.sub(tail, &BigInt::from(order).into())?;
        if ledger.require(field, Constraint::positive(room), Ground::Necessary)? {
            return Ok(());
        }
        Err(Failure::does_not_exist(format!(
            "{}, which has moments only below order {}",
            needs(field),
            field.formula(tail)?
        )))
    }

    pub(super) fn standard_mean(
        &mut self,
        field: &mut Field,
        ledger: &mut Ledger,
    ) -> Result<Value> {
        self.about_zero(field)?.map_or(Ok(0.into()), |series| {
            Ok(series.up_to(field, ledger, 1)?[1].clone())
        })
    }

    pub fn mean(&mut self, field: &mut Field, ledger: &mut Ledger) -> Result<Value> {
        let offset = self.standard_mean(field, ledger)?;
        self.law.place(field, &offset)
    }

    /// `None` if the law does not give it.
    pub fn central(
        &mut self,
        field: &mut Field,
        ledger: &mut Ledger,
        n: u32,
    ) -> Result<Option<Value>> {
        if n < 2 {
            return Ok(Some(i64::from(n == 0).into()));
        } else if let Some(known) = self.central.get(&n) {
            return Ok(Some(known.clone()));
        } else if n > MAX_INPUT_ORDER {
            return Err(Failure::OrderTooHigh);
        }
        let mean = self.standard_mean(field, ledger)?;
        if let (Some(about_zero), None, false) =
            (&self.about_zero, &self.about_mean, mean.is_zero())
        {
            self.about_mean = about_zero.about(field, &mean)?;
        }
        let standard = match (&mut self.about_mean, &mut self.about_zero, &self.law.shape) {
            (Some(about_mean), ..) => about_mean.moment(field, ledger, n)?,
            (_, Some(about_zero), _) if mean.is_zero() => about_zero.moment(field, ledger, n)?,
            (_, Some(about_zero), _) => about_zero.shifted(field, ledger, n, &-&mean)?,
            (.., Shape::Given(given)) if let Some(Some(moment)) = given.get(n as usize) => {
                moment.clone()
            }
            _ => return Ok(None),
        };
        let scale = field.pow(&self.law.scale, n.into())?;
        let central = field.mul(&scale, &standard)?;
        self.central.insert(n, central.clone());
        Ok(Some(central))
    }

    /// `None` for a law with no density.
    pub fn raw(&mut self, field: &mut Field, ledger: &mut Ledger, n: u32) -> Result<Option<Value>> {
        let (location, scale) = (self.law.location.clone(), self.law.scale.clone());
        let Some(about_zero) = self.about_zero(field)? else {
            return Ok(None);
        };
        let mut scaled = Vec::with_capacity(n as usize + 1);
        for (k, moment) in (0..).zip(about_zero.up_to(field, ledger, n)?) {
            let power = field.pow(&scale, k)?;
            scaled.push(field.mul(&power, moment)?);
        }
        shifted_moment(field, &scaled, &location).map(Some)
    }

    /// Whether each of its moments is an integral of its own.
    pub(crate) fn is_integrated(&self) -> bool {
        matches!(
            &self.about_zero,
            Some(Series {
                method: Method::Integrals(_),
                ..
            })
        )
    }

    pub(super) fn about_zero(&mut self, field: &mut Field) -> Result<Option<&mut Series>> {
        if self.about_zero.is_none() {
            self.about_zero = Series::about_zero(field, &self.law.shape)?;
        }
        Ok(self.about_zero.as_mut())
    }
}
