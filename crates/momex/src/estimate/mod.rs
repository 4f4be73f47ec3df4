//! Quantities that have no exact route: medians, modes, quantiles and non-polynomial moments.

mod compile;

pub(crate) use compile::compile;
