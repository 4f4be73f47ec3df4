//! Messages on standard error. If that is closed there is no one to tell, so faults are ignored.

use momex_report::escape;
use std::fmt::Display;
use std::io::Write;

/// Prints a message that begins with `error:`.
pub fn error(message: &dyn Display) {
    let message = message.to_string();
    say(31, "error", message.trim_start_matches("error: "));
}

pub fn warning(message: &str) {
    say(33, "warning", &escape::terminal(message));
}

pub fn note(message: &str) {
    say(36, "note", &escape::terminal(message));
}

/// The stream drops the colour off a terminal, and under `NO_COLOR`.
fn say(colour: u8, kind: &str, message: &str) {
    let line = format!("\x1b[1;{colour}m{kind}\x1b[0m: {message}\n");
    anstream::stderr().write_all(line.as_bytes()).ok();
}
