//! The language, the command line and the output formats.
