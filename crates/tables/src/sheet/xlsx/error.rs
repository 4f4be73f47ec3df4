//! Why a file cannot be read as a workbook.

use crate::limits;
use std::fmt;

/// It displays as a clause about the file.
#[derive(Debug)]
pub enum WorkbookError {
    DamagedArchive,
    OtherFormat(&'static str),
    MissingPart(String),
    DamagedPart(String),
    DamagedXml(quick_xml::Error),
    MissingString,
    CellsOutOfPlace { row: u32 },
    TooManyBytes,
    TooMany { things: &'static str, limit: usize },
}

impl From<quick_xml::Error> for WorkbookError {
    fn from(fault: quick_xml::Error) -> Self {
        Self::DamagedXml(fault)
    }
}

impl fmt::Display for WorkbookError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::DamagedArchive => f.write_str("it is cut short or damaged"),
            Self::OtherFormat(format) => write!(f, "it is {format}"),
            Self::MissingPart(path) => write!(f, "it has no readable {path}"),
            Self::DamagedPart(path) => write!(f, "{path} is damaged"),
            Self::DamagedXml(fault) => write!(f, "its XML is damaged ({fault})"),
            Self::MissingString => f.write_str("a cell names a string that is missing"),
            Self::CellsOutOfPlace { row } => write!(f, "the cells of row {row} are out of place"),
            Self::TooManyBytes => {
                let limit = limits::WORKBOOK_BYTES >> 20;
                write!(f, "unpacked, it is over the limit of {limit} MiB")
            }
            Self::TooMany { things, limit } => {
                write!(f, "it is over the limit of {limit} {things}")
            }
        }
    }
}

/// What is left of a limit.
pub struct Quota {
    things: &'static str,
    limit: usize,
    used: usize,
}

impl Quota {
    pub fn new(things: &'static str, limit: usize) -> Self {
        Self {
            things,
            limit,
            used: 0,
        }
    }

    pub fn take(&mut self, count: usize) -> Result<(), WorkbookError> {
        self.used += count;
        let (things, limit) = (self.things, self.limit);
        (self.used <= limit)
            .then_some(())
            .ok_or(WorkbookError::TooMany { things, limit })
    }
}
