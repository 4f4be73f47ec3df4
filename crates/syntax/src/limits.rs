//! How much a text may ask for. docs/limits.md states these.

use crate::diagnostic::fault;
use crate::{Fallible, Span};

/// Brackets, signs and powers within one another. It bounds every recursion in this crate.
pub const MAX_NESTING: usize = 256;
/// The digits of one number.
pub const MAX_DIGITS: usize = 10_000;
/// The size of a number's decimal exponent.
pub const MAX_EXPONENT: i64 = 10_000;
/// Names, numbers and operators in one text.
pub const MAX_TOKENS: usize = 16_000_000;
/// The size of a Markdown text, whose parser takes up to 70 bytes for each of its own.
pub const MAX_MARKDOWN_BYTES: usize = 8 << 20;
/// Index variables in one text.
pub const MAX_INDICES: usize = 64;
/// The members of one family, and the values of one index.
pub const MAX_FAMILY: u64 = 1_000_000;
/// The size of a text with its sums and families written out, in operations.
pub const MAX_OPERATIONS: u64 = 32_000_000;
/// The work of writing them out, which includes the arithmetic of indices.
pub const MAX_STEPS: u64 = 200_000_000;

/// What a name, a claim or a number weighs in memory, in operations.
pub(crate) const NAME_WEIGHT: u64 = 12;

/// What a text has used of its limits.
#[derive(Default)]
pub(crate) struct Allowance {
    operations: u64,
    steps: u64,
}

impl Allowance {
    pub fn store(&mut self, operations: u64, span: Span) -> Fallible<()> {
        self.operations += operations;
        if self.operations > MAX_OPERATIONS {
            return too_large(span, MAX_OPERATIONS, "operations");
        }
        Ok(())
    }

    pub fn work(&mut self, steps: u64, span: Span) -> Fallible<()> {
        self.steps += steps;
        if self.steps > MAX_STEPS {
            return too_large(span, MAX_STEPS, "steps");
        }
        Ok(())
    }
}

#[cold]
pub(crate) fn too_large<T>(span: Span, limit: u64, things: &str) -> Fallible<T> {
    let millions = limit / 1_000_000;
    let message = format!("written out, this is over the limit of {millions} million {things}");
    fault(span, message, "use smaller families, or split the file")
}
