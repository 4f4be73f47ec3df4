//! The bit of a line that a message shows, so that an error need not keep its whole file.

use crate::{Source, SourceContent, Span};
use std::ops::Range;

/// The most bytes of a line that are shown.
pub(super) const WIDTH: usize = 160;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt {
    pub line: usize,
    pub column: usize,
    pub text: String,
    pub marked: Range<usize>,
    /// Empty for the place at fault.
    pub label: String,
}

impl Excerpt {
    /// Of a span over several lines, only the first is kept.
    pub fn new(source: &Source, span: Span, label: &str) -> Self {
        let (text, line) = (source.text(), source.line_of(span));
        let start = text.floor_char_boundary(span.start as usize);
        let (before, after) = text.split_at(start);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let after = after.split('\n').next().unwrap_or_default();
        let column = 1 + before.chars().count();

        let room_before = WIDTH.saturating_sub(after.len()).max(WIDTH / 2);
        let kept_before =
            &before[before.ceil_char_boundary(before.len().saturating_sub(room_before))..];
        let kept_after = &after[..after.floor_char_boundary(WIDTH - kept_before.len())];
        let length = kept_after.floor_char_boundary((span.end as usize).saturating_sub(start));
        let cut = |kept: &str, all: &str| if kept.len() < all.len() { "…" } else { "" };

        let mut text = cut(kept_before, before).to_owned() + &tamed(kept_before);
        let mark = text.len();
        text += &tamed(&kept_after[..length]);
        let marked = mark..text.len();
        text += &tamed(&kept_after[length..]);
        text += cut(kept_after, after);
        Self {
            line,
            column,
            text,
            marked,
            label: tamed(label),
        }
    }
}

/// One line that cannot steer a terminal or a CI runner, and is not too long to read.
pub(super) fn tamed(text: &str) -> String {
    const LONGEST: usize = 2000;
    let kept = &text[..text.floor_char_boundary(LONGEST)];
    let visible = |c: char| match c {
        '\t' | '\n' => ' ',
        '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '�',
        c if c.is_control() => '�',
        c => c,
    };
    let line: String = kept.chars().map(visible).collect();
    line.replace("##[", "## [") + if kept.len() < text.len() { "…" } else { "" }
}
