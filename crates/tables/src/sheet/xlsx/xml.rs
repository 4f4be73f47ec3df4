//! As much of XML as a workbook needs.

use super::error::WorkbookError;
use quick_xml::XmlVersion;
use quick_xml::events::{BytesStart, Event};

/// Names are without their namespace.
pub enum XmlEvent<'a> {
    Open(&'a str, &'a BytesStart<'a>),
    /// The element that was last opened, and a piece of its text.
    Text(&'a str, &'a str),
    Close(&'a str),
}

pub fn walk(
    xml: &str,
    mut visit: impl FnMut(XmlEvent) -> Result<(), WorkbookError>,
) -> Result<(), WorkbookError> {
    let mut reader = quick_xml::Reader::from_str(xml);
    reader.config_mut().expand_empty_elements = true;
    let mut open = String::new();
    loop {
        match reader.read_event()? {
            // A phonetic guide repeats the cell's text in another script.
            Event::Start(tag) if tag.local_name().as_ref() == "rPh" => {
                reader.read_to_end(tag.name())?;
            }
            Event::Start(tag) => {
                tag.local_name().as_ref().clone_into(&mut open);
                visit(XmlEvent::Open(&open, &tag))?;
            }
            Event::End(tag) => {
                open.clear();
                visit(XmlEvent::Close(tag.local_name().as_ref()))?;
            }
            Event::Text(text) => visit(XmlEvent::Text(&open, &text))?,
            Event::CData(text) => visit(XmlEvent::Text(&open, &text))?,
            Event::GeneralRef(name) => {
                let reference = format!("&{};", &*name);
                let text =
                    quick_xml::escape::unescape(&reference).map_err(quick_xml::Error::from)?;
                visit(XmlEvent::Text(&open, &text))?;
            }
            Event::Eof => return Ok(()),
            _ => {}
        }
    }
}

/// The value of an attribute, or nothing.
pub fn attribute(tag: &BytesStart, name: &str) -> String {
    let mut attributes = tag.attributes();
    let mut attributes = attributes.with_checks(false).map_while(Result::ok);
    let found = attributes.find(|attribute| attribute.key.local_name().as_ref() == name);
    let value = found.and_then(|found| found.normalized_value(XmlVersion::Implicit1_0).ok());
    value.unwrap_or_default().into_owned()
}

/// A boolean attribute, if it is there.
pub fn is_set(tag: &BytesStart, name: &str) -> Option<bool> {
    match &*attribute(tag, name) {
        "" => None,
        value => Some(matches!(value, "1" | "true")),
    }
}
