//! A text to work on, with the name that messages give it. All input is decoded here.

use crate::lines::Lines;
use crate::{Error, Refusal, Span};
use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::OnceLock;

const MAX_BYTES: usize = 256 << 20;

/// A text and its name.
#[derive(Clone, Debug)]
pub struct Source {
    name: String,
    text: String,
    /// The bytes of an xlsx file, which has no text.
    workbook: Option<Vec<u8>>,
    guessed_encoding: Option<&'static str>,
    lines: OnceLock<Lines>,
}

impl Source {
    /// A text held in memory. The name appears in messages, and its ending tells the kind of file.
    pub fn new(name: impl Into<String>, text: impl Into<String>) -> Self {
        let mut text = text.into();
        let marks = text.len() - text.trim_start_matches('\u{feff}').len();
        text.drain(..marks);
        // DOS tools end a file with Ctrl-Z.
        text.truncate(text.trim_end_matches('\u{1a}').len());
        if text.contains('\r') {
            text = text.replace("\r\n", "\n").replace('\r', "\n");
        }
        Self {
            name: name.into(),
            text,
            workbook: None,
            guessed_encoding: None,
            lines: OnceLock::new(),
        }
    }

    /// Reads a file of up to 256 MiB, and decodes it as [`Source::from_bytes`] does.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let name = path.display().to_string();
        if path.is_dir() {
            return Err(Error::in_file(&name, "this is a folder, not a file")
                .with_help("name a file inside it"));
        }
        let file = File::open(path).map_err(|cause| unreadable(&name, &cause))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        if size > MAX_BYTES as u64 {
            return Err(too_large(&name));
        }
        Self::read_with_capacity(name, file, size as usize)
    }

    /// Reads a stream of up to 256 MiB, such as standard input, and decodes it as
    /// [`Source::from_bytes`] does.
    pub fn from_reader(name: impl Into<String>, reader: impl Read) -> Result<Self, Error> {
        Self::read_with_capacity(name.into(), reader, 0)
    }

    fn read_with_capacity(name: String, reader: impl Read, size: usize) -> Result<Self, Error> {
        let mut bytes = Vec::with_capacity(size);
        (reader.take(MAX_BYTES as u64 + 1).read_to_end(&mut bytes))
            .map_err(|cause| unreadable(&name, &cause))?;
        Self::from_bytes(name, bytes)
    }

    /// Decodes a file's contents: UTF-8, UTF-16, UTF-32 or a Windows code page, with any line
    /// endings, or an xlsx workbook. Other binary data is refused.
    pub fn from_bytes(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Result<Self, Error> {
        let (name, bytes) = (name.into(), bytes.into());
        if bytes.len() > MAX_BYTES {
            return Err(too_large(&name));
        }
        if bytes.starts_with(b"PK\x03\x04") {
            return Ok(Self {
                workbook: Some(bytes),
                ..Self::new(name, "")
            });
        }
        if let Some((kind, help)) = known_binary(&bytes) {
            return Err(Error::in_file(&name, format!("this is {kind}, not text")).with_help(help));
        }
        match decode(bytes) {
            Ok((text, guessed_encoding)) if !looks_binary(&text) => Ok(Self {
                guessed_encoding,
                ..Self::new(name, text)
            }),
            Ok(_) => Err(Error::in_file(&name, "this is binary data, not text")
                .with_help("save the file as plain text in UTF-8")),
            Err(fault) => Err(fault.in_file(&name)),
        }
    }

    /// The name that messages use.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The code page that was guessed, if the bytes were not Unicode. A wrong guess garbles
    /// accented letters, so it is worth telling the user.
    pub fn guessed_encoding(&self) -> Option<&str> {
        self.guessed_encoding
    }

    /// The decoded text, with `\n` ending each line. It is empty for a workbook.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// What the readers need of a [`Source`]. It is a trait so that it stays out of the public API.
pub trait SourceContent {
    /// The line on which a span starts, counted from 1.
    fn line_of(&self, span: Span) -> usize;
    fn workbook(&self) -> Option<&[u8]>;
}

impl SourceContent for Source {
    fn line_of(&self, span: Span) -> usize {
        let lines = self.lines.get_or_init(|| Lines::new(&self.text));
        lines.of(&self.text, span.start as usize)
    }

    fn workbook(&self) -> Option<&[u8]> {
        self.workbook.as_deref()
    }
}

fn unreadable(name: &str, cause: &io::Error) -> Error {
    match cause.kind() {
        io::ErrorKind::NotFound => Error::in_file(name, "there is no such file")
            .with_help("check the name, and the folder that the command runs in"),
        _ => Error::in_file(name, format!("the file cannot be read: {cause}")),
    }
}

fn too_large(name: &str) -> Error {
    let limit = MAX_BYTES >> 20;
    Error::in_file(
        name,
        format!("the file's size is over the limit of {limit} MiB"),
    )
    .with_help("split it into smaller files")
}

fn known_binary(bytes: &[u8]) -> Option<(&'static str, &'static str)> {
    match bytes {
        [0xd0, 0xcf, 0x11, 0xe0, ..] => Some((
            "an old or password-protected Office file",
            "save it as xlsx or CSV, without a password",
        )),
        [0x1f, 0x8b, ..] => Some(("a gzip archive", "unpack it first")),
        [b'%', b'P', b'D', b'F', b'-', ..] => Some(("a PDF", "copy its content to a text file")),
        _ => None,
    }
}

enum Undecodable {
    DamagedWide,
    MixedEncodings { line: usize },
}

impl Undecodable {
    fn in_file(self, name: &str) -> Error {
        let cause = match self {
            Self::DamagedWide => {
                "the file starts as UTF-16 or UTF-32, but is cut short or damaged".into()
            }
            Self::MixedEncodings { line } => {
                format!("the file looks like UTF-8, but line {line} is in another encoding")
            }
        };
        Error::in_file(name, cause).with_help("save it again as UTF-8")
    }
}

/// The text, and the name of its encoding if that was a guess.
fn decode(bytes: Vec<u8>) -> Result<(String, Option<&'static str>), Undecodable> {
    let wide = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] => Some(decode_utf32(&bytes, u32::from_le_bytes)),
        [0, 0, 0xfe, 0xff, ..] => Some(decode_utf32(&bytes, u32::from_be_bytes)),
        _ => utf16_order(&bytes).map(|order| {
            let text = order.decode_without_bom_handling_and_without_replacement(&bytes);
            text.map(String::from)
        }),
    };
    if let Some(text) = wide {
        return Ok((text.ok_or(Undecodable::DamagedWide)?, None));
    }
    let fault = match String::from_utf8(bytes) {
        Ok(text) => return Ok((text, None)),
        Err(fault) => fault,
    };
    let bytes = fault.as_bytes();
    if is_mostly_utf8(bytes) {
        let valid = &bytes[..fault.utf8_error().valid_up_to()];
        let line = 1 + valid.iter().filter(|&&byte| byte == b'\n').count();
        return Err(Undecodable::MixedEncodings { line });
    }
    let code_page = guess_code_page(bytes);
    let text = code_page.decode_without_bom_handling(bytes).0;
    Ok((text.into_owned(), Some(code_page.name())))
}

fn decode_utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else {
        return None;
    };
    units.iter().map(|&u| char::from_u32(unit(u))).collect()
}

/// Without a mark, UTF-16 shows itself by the zero half of each ASCII character.
fn utf16_order(bytes: &[u8]) -> Option<&'static Encoding> {
    if let Some((encoding, _)) = Encoding::for_bom(bytes) {
        return (encoding != UTF_8).then_some(encoding);
    }
    let (pairs, _) = bytes[..bytes.len().min(4096)].as_chunks::<2>();
    let mostly_zero = |half: usize| {
        let ascii = pairs.iter().filter(|p| p[half] == 0 && p[1 - half] != 0);
        3 * ascii.count() > pairs.len()
    };
    match (mostly_zero(0), mostly_zero(1)) {
        (true, false) => Some(UTF_16BE),
        (false, true) => Some(UTF_16LE),
        _ => None,
    }
}

/// Whether the file is UTF-8 with a few stray bytes, which no code page would read rightly.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let (mut valid, mut stray) = (0, 0);
    for chunk in bytes.utf8_chunks() {
        valid += chunk.valid().bytes().filter(|b| !b.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    bytes.starts_with(b"\xef\xbb\xbf") || valid > 2 * stray
}

fn guess_code_page(bytes: &[u8]) -> &'static Encoding {
    // Signs such as ±, µ, ° and × say nothing of the language, and mislead the detector.
    const SIGNS: &[u8] =
        b"\x80\x85\x89\x91\x92\x93\x94\x96\x97\xa0\xa7\xb0\xb1\xb2\xb3\xb5\xb7\xd7";
    let words = bytes.split(|byte| byte.is_ascii_whitespace() || b",;".contains(byte));
    let telling = words.filter(|word| word.iter().any(|b| !b.is_ascii() && !SIGNS.contains(b)));
    let sample = telling.take(10_000).collect::<Vec<_>>().join(&b' ');
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample[..sample.len().min(1 << 18)], false);
    detector.feed(b" ", true);
    let guess = detector.guess(None, Utf8Detection::Deny);
    match guess.name() {
        "ISO-8859-2" => encoding_rs::WINDOWS_1250,
        "ISO-8859-7" => encoding_rs::WINDOWS_1253,
        "Shift_JIS" | "GBK" | "Big5" | "EUC-KR" => guess,
        name if name.starts_with("windows") => guess,
        _ => WINDOWS_1252,
    }
}

fn looks_binary(text: &str) -> bool {
    let start = &text.as_bytes()[..text.len().min(4096)];
    let controls = start
        .iter()
        .filter(|b| matches!(b, 1..=8 | 14..=25 | 28..=31));
    text.contains('\0') || controls.count() > 4 + start.len() / 50
}

#[cfg(test)]
mod tests {
    use super::*;

    const CLEAN: &str = "source,up\nrésolution,±0.05\n";

    fn text_of(bytes: impl Into<Vec<u8>>) -> String {
        Source::from_bytes("a.csv", bytes).unwrap().text
    }

    #[test]
    fn every_encoding_and_line_ending_gives_the_same_text() {
        for mark in ["", "\u{feff}"] {
            for ending in ["\n", "\r\n", "\r"] {
                let text = format!("{mark}{}", CLEAN.replace('\n', ending));
                assert_eq!(text_of(text.as_bytes()), CLEAN);
                for order in [u16::to_le_bytes, u16::to_be_bytes] {
                    let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
                    assert_eq!(text_of(bytes), CLEAN);
                }
            }
        }
    }

    #[test]
    fn code_pages_are_read_and_the_guess_is_kept() {
        for (code_page, text) in [
            (WINDOWS_1252, CLEAN),
            (WINDOWS_1252, "a,±0.05\nb,3\u{a0}%\n"),
            (encoding_rs::WINDOWS_1251, "температура,±0.05\n"),
            (encoding_rs::WINDOWS_1253, "θερμοκρασία,0.05\n"),
        ] {
            let source = Source::from_bytes("a.csv", code_page.encode(text).0).unwrap();
            assert_eq!(source.text(), text);
            assert_eq!(source.guessed_encoding(), Some(code_page.name()));
        }
    }

    #[test]
    fn what_is_not_text_is_refused() {
        let message = |bytes: &[u8]| Source::from_bytes("a", bytes).unwrap_err().to_string();
        assert!(message(&[0; 100]).contains("binary"));
        assert!(message(b"\x1f\x8b\x08").contains("gzip"));
        assert!(message(b"\xff\xfea\0b").contains("cut short"));
        assert!(message(b"\xef\xbb\xbfa\n\xe9").contains("line 2"));
    }

    #[test]
    fn an_endless_stream_meets_the_size_limit() {
        let error = Source::from_reader("-", io::repeat(b'1')).unwrap_err();
        assert!(error.message().contains("256 MiB"));
    }
}
