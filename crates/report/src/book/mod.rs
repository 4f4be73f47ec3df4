//! The derivations as one HTML page.
