//! The second-order formulas.
