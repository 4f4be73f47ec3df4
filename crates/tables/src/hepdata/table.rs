//! A table as it was read, from YAML, JSON or CSV.

use super::layout::Layout;
use crate::decimal::{self, Amount, NotDecimal};
use crate::spelling::tidy;
use momex_number::DoubleDouble;
use rustc_hash::FxHashMap;
use std::borrow::Cow;

#[derive(Default)]
pub struct Table {
    pub layout: Layout,
    pub points: Vec<Measured>,
    pub labels: Labels,
    /// The first fault in the errors of a point that has no value.
    pub fault_without_value: Option<momex_syntax::Diagnostic>,
}

pub struct Measured {
    pub variable: usize,
    pub bin: usize,
    /// The number, or else the text that stands in its place.
    pub value: Result<DoubleDouble, Box<str>>,
    pub errors: Vec<Uncertainty>,
}

#[derive(Clone, Copy)]
pub struct Uncertainty {
    /// An index into [`Labels::names`].
    pub label: u32,
    /// The changes. A side that is left empty is `None`.
    pub plus: Option<Amount>,
    pub minus: Option<Amount>,
    /// Where it stands, if `minus` was written apart from `plus`, and so may lack its sign.
    pub pair: Option<u32>,
}

/// The different labels. That of an error without one is empty.
#[derive(Default)]
pub struct Labels {
    pub names: Vec<String>,
    /// By each spelling.
    places: FxHashMap<Box<str>, u32>,
}

impl Labels {
    pub fn place(&mut self, label: &str) -> u32 {
        if let Some(&place) = self.places.get(label) {
            return place;
        }
        let place = *self
            .places
            .entry(tidy(label).into())
            .or_insert_with_key(|name| {
                self.names.push(name.to_string());
                self.names.len() as u32 - 1
            });
        *self.places.entry(label.into()).or_insert(place)
    }
}

pub fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        text.trim().into()
    } else {
        decimal::plain(text).into()
    }
}

/// One side of an error, unless it is missing.
pub fn amount(text: &str) -> Result<Option<Amount>, NotDecimal> {
    match &*plain(text) {
        "" | "-" | "--" | "nan" | "NaN" | ".nan" | ".NaN" | "None" => Ok(None),
        text => Amount::parse(text).map(Some),
    }
}

pub const AMOUNT_HELP: &str = "write it like `0.4`, `-2E-03` or `4.4%`";
