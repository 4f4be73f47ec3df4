//! Plain text, fitted to the width of a terminal.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

pub const WIDTH: usize = 120;

/// Breaks a line at spaces, outside backquotes where it can. Further lines are indented.
pub fn wrapped(line: &str) -> String {
    let (mut units, mut start, mut is_quoted) = (Vec::new(), 0, false);
    for (at, character) in line.char_indices() {
        is_quoted ^= character == '`';
        if character == ' ' && (!is_quoted || at - start > WIDTH / 2) {
            units.push(&line[start..at]);
            start = at + 1;
        }
    }
    units.push(&line[start..]);
    let (mut out, mut used) = (units[0].to_owned(), units[0].width());
    for unit in &units[1..] {
        // A CI runner would obey a line that starts with `::`.
        if used + 1 + unit.width() > WIDTH && !unit.is_empty() && !unit.starts_with("::") {
            out += "\n ";
            used = 1;
        }
        out.extend([" ", unit]);
        used += 1 + unit.width();
    }
    out
}

/// At most so wide. The middle goes, as names differ most at their ends.
pub fn shortened(text: &str, width: usize) -> String {
    if text.width() <= width {
        return text.to_owned();
    }
    let within = |room: usize| {
        let mut used = 0;
        move |character: &char| {
            used += character.width().unwrap_or(0);
            used <= room
        }
    };
    let head: String = text.chars().take_while(within(2 * width / 5)).collect();
    let tail: Vec<char> = text
        .chars()
        .rev()
        .take_while(within(width - 1 - 2 * width / 5))
        .collect();
    head + "…" + &String::from_iter(tail.into_iter().rev())
}

#[test]
fn long_text_is_broken_or_cut() {
    let line = format!("{} `a b` end", "x".repeat(WIDTH - 3));
    assert!(wrapped(&line).ends_with("x\n  `a b` end"));
    assert_eq!(shortened("abcdefghijklmnop", 10), "abcd…lmnop");
}
