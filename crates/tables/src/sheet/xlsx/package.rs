//! The parts of a workbook, found through their relationships (ECMA-376 Part 2, Open Packaging
//! Conventions). No part has a fixed name.

use super::error::WorkbookError;
use super::xml::{XmlEvent, attribute, walk};
use crate::limits;
use momex_syntax::Source;
use rustc_hash::FxHashMap;
use std::io::{Cursor, Read};
use zip::ZipArchive;

pub struct Package<'a> {
    archive: ZipArchive<Cursor<&'a [u8]>>,
    /// Each part's place in the archive, by its [`key`].
    parts: FxHashMap<String, usize>,
    bytes_left: u64,
}

pub struct Relationship {
    pub id: String,
    /// The last word of its type, which is the same in strict and transitional files.
    pub kind: String,
    pub path: String,
}

impl<'a> Package<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, WorkbookError> {
        let archive = ZipArchive::new(Cursor::new(bytes)).or(Err(WorkbookError::DamagedArchive))?;
        let name = |index| Some((key(&archive.name_for_index(index)?.ok()?), index));
        Ok(Self {
            parts: (0..archive.len()).filter_map(name).collect(),
            archive,
            bytes_left: limits::WORKBOOK_BYTES,
        })
    }

    pub fn spend(&mut self, bytes: usize) -> Result<(), WorkbookError> {
        let left = self.bytes_left.checked_sub(bytes as u64);
        self.bytes_left = left.ok_or(WorkbookError::TooManyBytes)?;
        Ok(())
    }

    pub fn text(&mut self, path: &str) -> Result<String, WorkbookError> {
        let index = self.parts.get(&key(path));
        let part = index.and_then(|&index| self.archive.by_index(index).ok());
        let part = part.ok_or_else(|| WorkbookError::MissingPart(path.into()))?;
        let (mut bytes, damaged) = (Vec::new(), || WorkbookError::DamagedPart(path.into()));
        let unpacked = part.take(self.bytes_left + 1).read_to_end(&mut bytes);
        unpacked.map_err(|_| damaged())?;
        self.spend(bytes.len())?;
        match bytes[..] {
            // A part may be in UTF-16 too.
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => Source::from_bytes(path, bytes)
                .map(|source| source.text().to_owned())
                .map_err(|_| damaged()),
            _ => String::from_utf8(bytes).map_err(|_| damaged()),
        }
    }

    /// Those of the part at `path`, or of the package itself if that is empty.
    pub fn relationships(&mut self, path: &str) -> Result<Vec<Relationship>, WorkbookError> {
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
        let mut all = Vec::new();
        walk(
            &self.text(&resolve(folder, &format!("_rels/{name}.rels")))?,
            |step| {
                if let XmlEvent::Open("Relationship", tag) = step
                    && attribute(tag, "TargetMode") != "External"
                {
                    all.push(Relationship {
                        id: attribute(tag, "Id"),
                        kind: attribute(tag, "Type")
                            .rsplit('/')
                            .next()
                            .unwrap_or("")
                            .into(),
                        path: resolve(folder, &attribute(tag, "Target")),
                    });
                }
                Ok(())
            },
        )?;
        Ok(all)
    }

    /// The path of the workbook's own part.
    pub fn main_part(&mut self) -> Result<String, WorkbookError> {
        if self.parts.contains_key("content.xml") {
            return Err(WorkbookError::OtherFormat("an OpenDocument file"));
        }
        let all = self.relationships("").unwrap_or_default();
        match all.into_iter().find(|link| link.kind == "officeDocument") {
            Some(link) if link.path.ends_with(".bin") => {
                Err(WorkbookError::OtherFormat("a binary workbook (xlsb)"))
            }
            Some(link) => Ok(link.path),
            None => Ok("xl/workbook.xml".into()),
        }
    }
}

/// The path of a target, which is relative to `folder` unless it starts with a slash.
fn resolve(folder: &str, target: &str) -> String {
    let base = if target.starts_with(['/', '\\']) {
        ""
    } else {
        folder
    };
    let mut segments = Vec::new();
    for segment in base.split('/').chain(target.split(['/', '\\'])) {
        match segment {
            "" | "." => {}
            ".." => drop(segments.pop()),
            _ => segments.push(segment),
        }
    }
    segments.join("/")
}

/// A path as it is compared: without regard to case or to percent-encoding.
fn key(path: &str) -> String {
    let path = resolve("", path);
    let mut pieces = path.split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or(""));
    for piece in pieces {
        match piece
            .get(..2)
            .and_then(|code| u8::from_str_radix(code, 16).ok())
        {
            Some(byte) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            None => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).to_lowercase()
}
