//! The record of what momex wrote, so that it never removes anything else.
//!
//! Paths are only looked up in it, never taken from it, so it cannot lead outside the folders.

use std::collections::{BTreeMap, BTreeSet};

pub const PATH: &str = "reports/.manifest";

#[derive(Default)]
pub struct Manifest {
    /// Each generated file's checksum.
    written: BTreeMap<String, u64>,
    /// Files of the user's that were there at the time.
    pub kept: BTreeSet<String>,
}

impl Manifest {
    pub fn read(text: &str) -> Self {
        let mut manifest = Self::default();
        for (mark, path) in text.lines().filter_map(|line| line.split_once(' ')) {
            if mark == "kept" {
                manifest.kept.insert(path.to_owned());
            } else if let Ok(checksum) = u64::from_str_radix(mark, 16) {
                manifest.written.insert(path.to_owned(), checksum);
            }
        }
        manifest
    }

    pub fn record(&mut self, path: &str, content: &[u8]) {
        self.written.insert(path.to_owned(), checksum(content));
    }

    pub fn lists(&self, path: &str) -> bool {
        self.written.contains_key(path)
    }

    /// Whether this is a file just as momex wrote it.
    pub fn vouches_for(&self, path: &str, content: &[u8]) -> bool {
        self.written.get(path) == Some(&checksum(content))
    }

    pub fn text(&self) -> String {
        let written = self
            .written
            .iter()
            .map(|(path, checksum)| format!("{checksum:016x} {path}\n"));
        let kept = self.kept.iter().map(|path| format!("kept {path}\n"));
        let heading = "# What `momex regenerate` wrote. It removes no other file.\n";
        heading.to_owned() + &written.chain(kept).collect::<String>()
    }
}

/// FNV-1a, which unlike the standard hasher is the same in every release.
fn checksum(content: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    content.iter().fold(0xcbf2_9ce4_8422_2325, step)
}
