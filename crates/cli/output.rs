//! Where a command's results go: standard output or `--out`.

use crate::files::{self, Staged};
use crate::status::Failure;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

#[derive(clap::Args, Default)]
pub struct Output {
    /// Write the results to a file, which is replaced only when they are complete
    #[arg(long, short, value_name = "FILE")]
    out: Option<PathBuf>,
}

impl Output {
    /// The file of `--out`, unless the results go to standard output.
    pub fn path(&self) -> Option<&Path> {
        self.out.as_deref().filter(|path| *path != Path::new("-"))
    }

    /// Whether the results go to a terminal, and `NO_COLOR` is not set.
    pub fn takes_colour(&self) -> bool {
        self.path().is_none()
            && anstream::AutoStream::choice(&io::stdout()) != anstream::ColorChoice::Never
    }

    pub fn write(&self, text: &str) -> Result<(), Failure> {
        self.stream(|out| out.write_all(text.as_bytes()))
    }

    /// Gives `write` a buffered stream. A reader that stops early is no fault.
    pub fn stream(
        &self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let result = match self.path() {
            None => buffered(io::stdout().lock(), write),
            Some(path) if files::is_stream(path) => {
                let file = std::fs::File::options().append(true).open(path);
                file.and_then(|file| buffered(file, write))
            }
            Some(path) => {
                let staged = Staged::new(path, |file| buffered(file, write));
                return files::commit(vec![staged?], &[]);
            }
        };
        match result {
            Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => Err(files::unwritable(
                self.path().unwrap_or("standard output".as_ref()),
                &cause,
            )),
            _ => Ok(()),
        }
    }

    /// Refuses to write the results over an input.
    pub fn spare(&self, input: &Path) -> Result<(), Failure> {
        let real = |path: &Path| path.canonicalize().ok().filter(|path| path.is_file());
        if self
            .path()
            .and_then(real)
            .is_some_and(|out| Some(out) == real(input))
        {
            let cause = format!("--out would replace the input {}", input.display());
            return Err(Failure::new(&cause, "give the results another name"));
        }
        Ok(())
    }
}

fn buffered(
    out: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut out = BufWriter::with_capacity(1 << 16, out);
    write(&mut out)?;
    out.flush()
}
