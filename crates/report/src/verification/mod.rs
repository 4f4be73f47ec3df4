//! What `verify` found.

mod document;
mod json;
mod text;
mod wording;

pub use document::{appendix_c_table, cases_table, error_bound, quadrature_table};

use crate::Format;
use momex_paper::Verification;

pub fn render(verification: &Verification, format: Format) -> String {
    match format {
        Format::Text => text::text(verification),
        Format::Json => json::document(verification),
        Format::Markdown | Format::Latex => document::document(verification, format),
    }
}
