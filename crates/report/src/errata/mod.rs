//! The paper's errata.
