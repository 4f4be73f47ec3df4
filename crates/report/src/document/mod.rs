//! The one document model. A report says what it holds, and this writes it as text, Markdown, LaTeX
//! or HTML, escaping as it goes.

mod blocks;
mod columns;
mod equations;
pub(crate) mod html;
mod inline;
mod table;
mod tabular;
mod tex;
mod write;

pub use blocks::{Document, Panel};
pub use equations::Equations;
pub use inline::{Inline, Line};
pub use table::Table;
