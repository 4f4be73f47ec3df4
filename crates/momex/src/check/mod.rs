//! Proofs and refutations of claims.

mod claim;

pub use claim::{Claim, Counterexample, Verdict};
