//! Verdicts on claims.
