//! Long output, formatted on all cores.

use rayon::prelude::*;
use std::io::{self, Write};

/// Writes many pieces in order. They are formatted on all cores, a batch at a time.
pub fn write_pieces(
    out: &mut dyn Write,
    count: usize,
    piece: impl Fn(usize, &mut Vec<u8>) -> io::Result<()> + Sync,
) -> io::Result<()> {
    let mut buffers = vec![Vec::new(); count.min(32)];
    for start in (0..count).step_by(32) {
        let batch = &mut buffers[..(count - start).min(32)];
        batch
            .par_iter_mut()
            .enumerate()
            .try_for_each(|(offset, buffer)| {
                buffer.clear();
                piece(start + offset, buffer)
            })?;
        batch.iter().try_for_each(|buffer| out.write_all(buffer))?;
    }
    Ok(())
}
