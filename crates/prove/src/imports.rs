//! `use "file.mx"`: the distributions that another file names.

use momex_syntax::{Diagnostic, Error, Import, Program, Refusal, Source};
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

const MAX_FILES: usize = 256;

/// Adds the families of the files that a program uses, and of those that they use. A path starts from
/// the folder of the file that it stands in.
pub fn read_imports(program: &mut Program, source: &Source) -> Result<(), Error> {
    if program.imports.is_empty() {
        return Ok(());
    }
    let mut seen: BTreeSet<PathBuf> = Path::new(source.name())
        .canonicalize()
        .into_iter()
        .collect();
    let mut pending = vec![(source.clone(), program.imports.clone())];
    while let Some((user, imports)) = pending.pop() {
        for Import { path, span } in imports {
            let refused = |message: String, help: &str| {
                Error::at(&user, Diagnostic::new(span, message).help(help))
            };
            let path = Path::new(user.name())
                .parent()
                .unwrap_or(Path::new(""))
                .join(path);
            let Some(canonical) = path.canonicalize().ok().filter(|path| path.is_file()) else {
                return Err(refused(
                    format!("there is no file `{}`", path.display()),
                    "give its path from the folder of this file",
                ));
            };
            if !seen.insert(canonical) {
                continue;
            } else if seen.len() > MAX_FILES {
                return Err(refused(
                    format!("this is over the limit of {MAX_FILES} files in use"),
                    "gather the distributions in fewer files",
                ));
            }
            let used = Source::read(&path)?;
            let read = momex_syntax::read(used.text()).map_err(|fault| Error::at(&used, fault))?;
            if read.families.is_empty() && read.imports.is_empty() {
                return Err(refused(
                    format!("`{}` names no distribution", path.display()),
                    "`use` takes only a file's `distribution` statements",
                ));
            }
            program.families.extend(read.families);
            pending.push((used, read.imports));
        }
    }
    Ok(())
}
