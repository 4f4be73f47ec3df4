//! Internal to momex: the built-in distributions. Each is one file of `families/`, with its parameters,
//! their domain, its density and a source for that. None holds a moment.
//!
//! A file opens with comments: its title, then `Source: …`. These may follow: `Also: …` for each other
//! name, `SciPy: …` for the distributions there that are it or a special case of it, and `Example: …`
//! for each set of parameters to plot and to check.

mod cases;

pub use cases::Case;

use momex_syntax::Family;
use std::sync::{Arc, OnceLock};

include!(concat!(env!("OUT_DIR"), "/entries.rs"));

/// One file.
#[derive(Debug)]
pub struct Entry {
    pub name: &'static str,
    pub text: &'static str,
    forms: OnceLock<Vec<Arc<Family>>>,
}

/// In the order of their names.
pub fn entries() -> &'static [Entry] {
    &ENTRIES
}

/// By its name or by another that it has, with `generalized` read as `generalised`.
pub fn find(name: &str) -> Option<&'static Entry> {
    match ENTRIES.binary_search_by_key(&name, |entry| entry.name) {
        Ok(place) => Some(&ENTRIES[place]),
        Err(_) if name.contains("generalized") => find(&name.replace("generalized", "generalised")),
        Err(_) => ENTRIES
            .iter()
            .find(|entry| entry.aliases().any(|alias| alias == name)),
    }
}

impl Entry {
    const fn new(name: &'static str, text: &'static str) -> Self {
        Self {
            name,
            text,
            forms: OnceLock::new(),
        }
    }

    /// The ways of giving its parameters, the usual one first. The file is read when they are first needed.
    pub fn forms(&self) -> &[Arc<Family>] {
        self.forms.get_or_init(|| {
            momex_syntax::read(self.text)
                .map(|program| program.families)
                .unwrap_or_default()
        })
    }

    fn header(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.text.lines().map_while(|line| line.strip_prefix("# "))
    }

    pub fn title(&self) -> &'static str {
        self.header().next().unwrap_or(self.name)
    }

    /// A publication that gives its density.
    pub fn source(&self) -> &'static str {
        self.header()
            .find_map(|line| line.strip_prefix("Source: "))
            .unwrap_or_default()
    }

    pub fn scipy_names(&self) -> impl Iterator<Item = &'static str> + use<> {
        let lists = self
            .header()
            .filter_map(|line| line.strip_prefix("SciPy: "));
        lists.flat_map(|list| list.split(", "))
    }

    /// The comments on its first form, which say what the parameters mean.
    pub fn remarks(&self) -> impl Iterator<Item = &'static str> + use<> {
        let after_header = self
            .text
            .lines()
            .skip_while(|line| !line.is_empty())
            .skip(1);
        after_header.map_while(|line| line.strip_prefix("# "))
    }

    pub fn aliases(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.header().filter_map(|line| line.strip_prefix("Also: "))
    }
}

#[test]
fn every_file_names_one_family_and_its_source() {
    for entry in entries() {
        let program = momex_syntax::read(entry.text)
            .unwrap_or_else(|fault| panic!("{}: {fault:?}", entry.name));
        assert!(
            !program.families.is_empty()
                && program.families.iter().all(|form| form.name == entry.name),
            "{}",
            entry.name
        );
        assert!(
            program.inputs.is_empty() && !entry.source().is_empty(),
            "{}",
            entry.name
        );
        assert!(
            entry
                .aliases()
                .all(|alias| find(alias).is_some_and(|found| found.name == entry.name)),
            "{}",
            entry.name
        );
    }
}
