//! Moments as functions in Rust, Python and C.
