//! The files that `momex regenerate` writes.
