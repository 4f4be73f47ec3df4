//! The language, the command line and the output formats.

mod check;
mod code;
mod compare;
mod documents;
mod files;
mod hostile;
mod limits;
mod messages;
mod regenerate;
mod shipped;
mod vectors;
