//! Internal to momex: the language, from text to a resolved [`Program`].

mod diagnostic;
mod program;

pub use diagnostic::{Diagnostic, Span};
pub use program::*;
