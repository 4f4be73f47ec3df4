//! HEPData tables.

/// What is needed to write a table again with new values.
#[doc(hidden)]
#[derive(Clone, Debug, Default)]
pub struct Layout {}
