//! Keeps users' text as text in each output format.

mod latex;

pub use latex::latex;

use std::borrow::Cow;

/// One line for a terminal: controls, and marks that reorder text, are spelled out.
pub fn terminal(text: &str) -> Cow<'_, str> {
    let hidden = |c: char| {
        c.is_control()
            || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{fffe}' | '\u{ffff}')
    };
    if !text.contains(hidden) && !text.contains("##[") {
        return text.into();
    }
    let mut out = String::new();
    for c in text.chars() {
        match c {
            '\t' | '\n' | '\r' => out.push(' '),
            c if hidden(c) => out.extend(c.escape_unicode()),
            c => out.push(c),
        }
    }
    // CI runners obey `##[error]` anywhere in a line.
    out.replace("##[", "## [").into()
}

/// As [`terminal`], for text that begins a line, where a CI runner would obey `::error::`.
pub fn line_start(text: &str) -> Cow<'_, str> {
    let text = terminal(text);
    if text.trim_start().starts_with("::") {
        format!("\"{text}\"").into()
    } else {
        text
    }
}

/// The content of an element or a quoted attribute in HTML, SVG or XML. Line breaks are kept.
pub fn xml(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for (number, line) in text.split('\n').enumerate() {
        if number > 0 {
            out.push('\n');
        }
        for c in terminal(line).chars() {
            match c {
                '&' => out.push_str("&amp;"),
                '<' => out.push_str("&lt;"),
                '>' => out.push_str("&gt;"),
                '"' => out.push_str("&quot;"),
                '\'' => out.push_str("&#39;"),
                c => out.push(c),
            }
        }
    }
    out
}

/// Running text or a table cell in Markdown.
pub fn markdown(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for c in terminal(text).chars() {
        match c {
            '<' => out.push_str("&lt;"),
            '>' => out.push_str("&gt;"),
            '&' => out.push_str("&amp;"),
            '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '$' | '~' | '#' => out.extend(['\\', c]),
            c => out.push(c),
        }
    }
    out
}

/// A Markdown code span, outside a table.
pub fn markdown_code(text: &str) -> String {
    let text = terminal(text);
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest + 1);
    let pad = if longest > 0 { " " } else { "" };
    format!("{fence}{pad}{text}{pad}{fence}")
}

/// A CSV field of text. An apostrophe goes before what a spreadsheet would run as a formula.
pub fn csv(text: &str) -> String {
    let text = terminal(text);
    let formula = text.trim_start().starts_with(['=', '+', '-', '@']);
    if formula && text.parse::<f64>().is_err() {
        csv_quoted(&format!("'{text}"))
    } else {
        csv_quoted(&text)
    }
}

/// A CSV field that momex computed, such as `-7/216`: quoted if need be, and otherwise unchanged.
pub fn csv_quoted(text: &str) -> String {
    // Spreadsheets in many countries split at semicolons.
    if text.contains([',', ';', '"', '\n', '\r']) || text.trim() != text {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.to_owned()
    }
}

/// The message of a GitHub annotation. Line breaks are kept.
pub fn github_message(text: &str) -> String {
    let lines = text.lines().map(|line| terminal(line).replace('%', "%25"));
    lines.collect::<Vec<_>>().join("%0A")
}

/// A property of a GitHub annotation, such as its file or title.
pub fn github_property(text: &str) -> String {
    github_message(text).replace(':', "%3A").replace(',', "%2C")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn markup_is_disarmed() {
        assert_eq!(terminal("a\x1b[2J\nb\u{202e}"), "a\\u{1b}[2J b\\u{202e}");
        assert_eq!(line_start("::error::"), "\"::error::\"");
        assert_eq!(xml("<b a='1'>&\0"), "&lt;b a=&#39;1&#39;&gt;&amp;\\u{0}");
        assert_eq!(markdown("a|b <i> [x]_"), "a\\|b &lt;i&gt; \\[x\\]\\_");
        assert_eq!(markdown_code("a`b"), "`` a`b ``");
        assert_eq!(github_message("50%\n::error::"), "50%25%0A::error::");
        assert_eq!(github_property("a,b::c"), "a%2Cb%3A%3Ac");
    }

    #[test]
    fn spreadsheets_run_no_formula() {
        assert_eq!(csv("=cmd()"), "'=cmd()");
        assert_eq!(csv("\t@a,\"b\""), "\"' @a,\"\"b\"\"\"");
        assert_eq!(csv("-1.5e-3"), "-1.5e-3");
        assert_eq!(csv("plain"), "plain");
    }
}
