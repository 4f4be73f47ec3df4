//! Worked derivations.
