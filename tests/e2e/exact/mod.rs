//! Derivations, proofs and the audit of the paper.
