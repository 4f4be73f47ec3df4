//! `--format hepdata`: one stream of tables, or a folder that holds a whole submission.

use crate::console;
use crate::files::{self, Staged};
use crate::output::Output;
use crate::status::Failure;
use momex::propagate::Propagation;
use momex_tables::hepdata::{FILE_LIMIT, MARK, Submission, SubmissionFile};
use std::fs::File;
use std::io::{self, BufWriter, Read, Write};
use std::path::{Path, PathBuf};

const INDEX: &str = "submission.yaml";

pub fn write(result: &Propagation, output: &Output) -> Result<(), Failure> {
    let submission = momex_propagate::submission(result);
    let is_folder =
        |path: &&Path| path.is_dir() || path.to_string_lossy().ends_with(std::path::is_separator);
    if let Some(folder) = output.path().filter(is_folder) {
        return write_folder(&submission, folder);
    }
    let mut largest = 0;
    output.stream(|out| submission.write_whole(out).map(|size| largest = size))?;
    if largest > FILE_LIMIT {
        let limit = FILE_LIMIT >> 20;
        console::warning(&format!(
            "a table is over HEPData's limit of {limit} MiB for a file; `--out FOLDER/` splits it into files that are within it"
        ));
    }
    Ok(())
}

fn is_ours(path: &Path) -> bool {
    let mut start = [0; MARK.len()];
    File::open(path)
        .and_then(|mut file| file.read_exact(&mut start))
        .is_ok()
        && start == MARK.as_bytes()
}

fn write_folder(submission: &Submission, folder: &Path) -> Result<(), Failure> {
    let parts = submission.files();
    let names = || parts.iter().map(|part| &*part.name).chain([INDEX]);
    if let Some(path) = names()
        .map(|name| folder.join(name))
        .find(|path| path.is_file() && !is_ours(path))
    {
        let cause = format!(
            "--out would replace {}, which is not an earlier result",
            path.display()
        );
        return Err(Failure::new(&cause, "name a new folder"));
    }
    std::fs::create_dir_all(folder).map_err(|cause| files::unwritable(folder, &cause))?;
    let stage = |name: &str, write: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
        Staged::new(&folder.join(name), |file| {
            let mut out = BufWriter::new(file);
            write(&mut out).and_then(|()| out.flush())
        })
    };
    let mut staged = vec![stage(INDEX, &|out| submission.write_index(&parts, out))?];
    for part in &parts {
        staged.push(stage(&part.name, &|out| submission.write_file(part, out))?);
    }
    // The validator refuses a file that the index does not list, as a larger run may have left.
    let present = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let is_left_over =
        |name: &String| SubmissionFile::is_name(name) && names().all(|written| written != name);
    let left_over = present
        .filter_map(|entry| entry.file_name().into_string().ok())
        .filter(is_left_over);
    let obsolete: Vec<PathBuf> = left_over
        .map(|name| folder.join(name))
        .filter(|path| is_ours(path))
        .collect();
    files::commit(staged, &obsolete)
}
