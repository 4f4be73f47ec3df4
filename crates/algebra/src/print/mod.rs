//! From a value to what a person would write.

mod arrange;
mod latex;
mod terms;
mod text;
