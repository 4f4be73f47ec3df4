//! Tables of moments.
