//! The moments of one input.

use super::series::Series;
use super::{Law, Shape, shifted_moment};
use crate::{Failure, MAX_INPUT_ORDER, Result};
use momex_algebra::{Field, Value};
use std::collections::BTreeMap;

/// A law with the moments derived so far. The caller sees to it that a moment exists before asking.
#[derive(Clone, Debug)]
pub struct Moments {
    pub law: Law,
    /// About zero and about the mean, once started.
    pub(super) series: Option<[Series; 2]>,
    central: BTreeMap<u32, Value>,
}

impl Moments {
    pub fn new(law: Law) -> Self {
        Self {
            law,
            series: None,
            central: BTreeMap::new(),
        }
    }

    pub fn mean(&mut self, field: &mut Field) -> Result<Value> {
        let offset = match self.series(field)? {
            Some([about_zero, _]) => about_zero.up_to(field, 1)?[1].clone(),
            None => 0.into(),
        };
        self.law.place(field, &offset)
    }

    /// `None` if the law does not give it.
    pub fn central(&mut self, field: &mut Field, n: u32) -> Result<Option<Value>> {
        if n < 2 {
            return Ok(Some(i64::from(n == 0).into()));
        }
        if let Some(known) = self.central.get(&n) {
            return Ok(Some(known.clone()));
        }
        if n > MAX_INPUT_ORDER {
            return Err(Failure::OrderTooHigh);
        }
        let standard = match self.series(field)? {
            Some([_, about_mean]) => Some(about_mean.moment(field, n)?),
            None => match &self.law.shape {
                Shape::Given(given) => given.get(n as usize).cloned().flatten(),
                _ => None,
            },
        };
        let Some(standard) = standard else {
            return Ok(None);
        };
        let scale = field.pow(&self.law.scale, n.into())?;
        let central = field.mul(&scale, &standard)?;
        self.central.insert(n, central.clone());
        Ok(Some(central))
    }

    /// `None` for a law with no density.
    pub fn raw(&mut self, field: &mut Field, n: u32) -> Result<Option<Value>> {
        let (location, scale) = (self.law.location.clone(), self.law.scale.clone());
        let Some([about_zero, _]) = self.series(field)? else {
            return Ok(None);
        };
        let mut scaled = Vec::with_capacity(n as usize + 1);
        for (k, moment) in (0..).zip(about_zero.up_to(field, n)?) {
            let power = field.pow(&scale, k)?;
            scaled.push(field.mul(&power, moment)?);
        }
        shifted_moment(field, &scaled, &location).map(Some)
    }

    pub(super) fn series(&mut self, field: &mut Field) -> Result<Option<&mut [Series; 2]>> {
        if self.series.is_none()
            && let Some(mut about_zero) = Series::about_zero(field, &self.law.shape)?
        {
            let mean = about_zero.up_to(field, 1)?[1].clone();
            let about_mean = about_zero.about(field, &mean)?;
            self.series = Some([about_zero, about_mean]);
        }
        Ok(self.series.as_mut())
    }
}
