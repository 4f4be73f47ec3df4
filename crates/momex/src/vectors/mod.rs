//! Correctly rounded test vectors for other libraries.
