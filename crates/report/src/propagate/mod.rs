//! The results of a propagation.
