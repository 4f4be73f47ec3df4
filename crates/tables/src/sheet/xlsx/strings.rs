//! The text of a cell, which may come in runs of different fonts.

use super::error::{Quota, WorkbookError};
use super::xml::{XmlEvent, attribute, walk};
use crate::limits;

#[derive(Default)]
pub struct RichText {
    text: String,
}

impl RichText {
    /// A raised run gets a `^`, or 10³ would be read as 103.
    pub fn gather(&mut self, step: &XmlEvent) {
        match step {
            XmlEvent::Text("t" | "v", text) => self.text.push_str(text),
            XmlEvent::Open("vertAlign", tag) if attribute(tag, "val") == "superscript" => {
                self.text.push('^')
            }
            _ => {}
        }
    }

    /// The text so far, with each `_x000D_` as the character that it stands for.
    pub fn take(&mut self) -> String {
        let text = std::mem::take(&mut self.text);
        let (mut decoded, mut rest) = (String::new(), &*text);
        while let Some((before, after)) = rest.split_once("_x") {
            let code = after.get(..5).and_then(|code| code.strip_suffix('_'));
            let character =
                code.and_then(|code| char::from_u32(u32::from_str_radix(code, 16).ok()?));
            decoded += before;
            rest = match character {
                Some(character) => {
                    decoded.extend((character != '\r').then_some(character));
                    &after[5..]
                }
                None => {
                    decoded += "_x";
                    after
                }
            };
        }
        decoded + rest
    }
}

pub fn shared_strings(xml: &str) -> Result<Vec<String>, WorkbookError> {
    let (mut strings, mut string) = (Vec::new(), RichText::default());
    let mut quota = Quota::new("texts", limits::BUDGET_CELLS);
    walk(xml, |step| {
        string.gather(&step);
        if let XmlEvent::Close("si") = step {
            quota.take(1)?;
            strings.push(string.take());
        }
        Ok(())
    })?;
    Ok(strings)
}
