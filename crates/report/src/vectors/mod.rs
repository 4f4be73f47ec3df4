//! Test vectors, and the report on statrs.
