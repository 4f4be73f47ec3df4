//! The verification report.
