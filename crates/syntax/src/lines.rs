//! Finds the line that a byte of a text is on, without counting from the start each time.

const BLOCK: usize = 512;

/// The number of line breaks before each block of the text.
#[derive(Clone, Debug)]
pub(crate) struct Lines(Vec<u32>);

impl Lines {
    pub fn new(text: &str) -> Self {
        let totals = text.as_bytes().chunks(BLOCK).scan(0, |total, block| {
            *total += breaks(block) as u32;
            Some(*total)
        });
        Self(std::iter::once(0).chain(totals).collect())
    }

    /// Counted from 1.
    pub fn of(&self, text: &str, offset: usize) -> usize {
        let offset = offset.min(text.len());
        let block = offset / BLOCK;
        1 + self.0[block] as usize + breaks(&text.as_bytes()[block * BLOCK..offset])
    }
}

fn breaks(bytes: &[u8]) -> usize {
    bytes.iter().filter(|&&byte| byte == b'\n').count()
}

#[test]
fn every_byte_is_on_its_line() {
    let text = "abc\n".repeat(BLOCK);
    let lines = Lines::new(&text);
    assert!((0..=text.len()).all(|offset| lines.of(&text, offset) == 1 + offset / 4));
}
