//! Open ranges, which end in a symbol, as `1..n` does.
//!
//! An index over one takes a few generic values, called slots, which stand for any different members.
//! A family has a member for each slot, and a sum over the range says which slots it runs over.

use crate::NodeId;
use rustc_hash::FxHashMap;

/// A symbol that ends a range, and a number for it.
pub type Length = (String, i32);

/// Subscripts from here up are slots. They are above every written subscript, as a generic member is.
const FIRST_SLOT: i32 = i32::MAX - 4096;
const SLOTS_PER_RANGE: i32 = 256;
pub(crate) const MAX_RANGES: usize = 8;

/// The subscript that stands for a generic member of a range.
pub fn slot(range: usize, number: u32) -> i32 {
    FIRST_SLOT + range as i32 * SLOTS_PER_RANGE + number as i32
}

/// The range and the number of a slot, or `None` for a written subscript.
pub fn as_slot(subscript: i32) -> Option<(usize, u32)> {
    let offset = subscript
        .checked_sub(FIRST_SLOT)
        .filter(|&offset| offset >= 0)?;
    Some((
        (offset / SLOTS_PER_RANGE) as usize,
        (offset % SLOTS_PER_RANGE) as u32,
    ))
}

#[derive(Clone, Debug)]
pub struct Range {
    pub first: i32,
    pub last: NodeId,
    /// The symbol that it ends in.
    pub length: String,
    /// Its indices. There is a slot for each.
    pub names: Vec<String>,
    /// The members up to here are named by number somewhere, so they are kept apart from the slots.
    pub last_written: i32,
}

impl Range {
    pub(crate) fn written_values(&self) -> (i32, i32) {
        (self.first, self.last_written)
    }
}

/// The sum over all ways of giving some slots different members, none of which is an `excluded` one.
#[derive(Clone, Debug)]
pub struct OpenSum {
    pub summand: NodeId,
    pub slots: Vec<i32>,
    pub excluded: Vec<(usize, i32)>,
    /// Whether the members must rise with the slots.
    pub is_ordered: bool,
}

/// A symbol or an input with subscripts.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Member {
    /// It is empty for an index itself, as a number.
    pub name: String,
    pub subscripts: Vec<i32>,
}

#[derive(Clone, Debug, Default)]
pub struct Open {
    pub ranges: Vec<Range>,
    /// An `Err` stands for something that only a written-out range can express, and says what.
    pub sums: Vec<Result<OpenSum, &'static str>>,
    pub members: FxHashMap<NodeId, Member>,
    /// Why nothing in the program can be derived for every length at once.
    pub obstacle: Option<&'static str>,
}

impl Open {
    /// A subscript as it is shown: a number, or an index for a slot.
    pub fn spelling(&self, subscript: i32) -> String {
        let slot = as_slot(subscript)
            .and_then(|(range, number)| Some((&self.ranges.get(range)?.names, number as usize)));
        match slot {
            Some((names, number)) => names
                .get(number)
                .cloned()
                .unwrap_or_else(|| format!("{}{number}", names[0])),
            None => subscript.to_string(),
        }
    }
}
