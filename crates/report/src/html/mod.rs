//! A propagation as one HTML page.
