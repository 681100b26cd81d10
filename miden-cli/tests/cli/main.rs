//! Tests of the `miden` binary.

mod analyze;
mod bad_input;
mod debug;
mod files;
mod fmt;
mod guest;
mod guest_crates;
mod guest_examples;
mod inspect;
#[cfg(unix)]
mod interrupt;
mod limits;
mod manual;
mod programs;
mod proofs;
mod released;
mod repl;
mod scripts;
mod segments;
#[cfg(unix)]
mod spoofing;
mod test;
mod variants;
mod verdict;

use std::{
    fs,
    io::Write,
    path::{Path, PathBuf},
    process::Command,
};

use assert_cmd::prelude::*;
use tempfile::TempDir;

/// A folder in which commands run.
struct Folder(TempDir);

impl Folder {
    fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Each file at the top of the folder, with its contents.
    fn snapshot(&self) -> Vec<(PathBuf, Option<Vec<u8>>)> {
        let paths = fs::read_dir(&self.0).unwrap().map(|entry| entry.unwrap().path());
        let mut files: Vec<_> = paths.map(|path| (path.clone(), fs::read(path).ok())).collect();
        files.sort();
        files
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_miden"));
        command.current_dir(&self.0).env_remove("MIDEN_LOG").args(line.split_whitespace());
        command
    }

    /// Runs a command that must succeed, and returns its standard output.
    #[track_caller]
    fn succeed(&self, line: &str) -> String {
        String::from_utf8(self.command(line).assert().success().get_output().stdout.clone())
            .unwrap()
    }

    /// Runs a command that must succeed on these lines of input, and returns all that it printed.
    #[track_caller]
    fn converse(&self, line: &str, input: &str) -> String {
        let [mut typed, printed] = [(); 2].map(|()| tempfile::NamedTempFile::new().unwrap());
        typed.write_all(input.as_bytes()).unwrap();
        let out = || printed.as_file().try_clone().unwrap();
        let mut command = self.command(line);
        let status = command.stdin(typed.reopen().unwrap()).stdout(out()).stderr(out()).status();
        let printed = fs::read_to_string(&printed).unwrap();
        assert!(status.unwrap().success(), "{line}:\n{printed}");
        printed
    }

    /// Runs a command that must fail, name `cause` and change no file. Returns its message.
    #[track_caller]
    fn fail(&self, line: &str, cause: &str) -> String {
        let before = self.snapshot();
        let output = self.command(line).output().unwrap();
        let message = String::from_utf8(output.stderr).unwrap();
        assert!(
            matches!(output.status.code(), Some(1 | 2)),
            "{line}: {}\n{message}",
            output.status
        );
        assert!(message.contains(cause), "{line}: no {cause:?} in\n{message}");
        assert!(self.snapshot() == before, "{line} changed a file");
        message
    }
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The files of a folder of the repository, by their paths in it.
fn files_in(folder: &str) -> impl Iterator<Item = String> {
    let entries = fs::read_dir(root().join(folder)).unwrap().map(Result::unwrap);
    let files = entries.filter(|entry| entry.path().is_file());
    files.map(move |file| format!("{folder}/{}", file.file_name().display()))
}

/// A folder with a copy of an example's program and inputs, as `p.masm` and `p.inputs`.
fn example(name: &str) -> Folder {
    let source = root().join("examples").join(name);
    let read = |extension| fs::read_to_string(source.with_extension(extension)).unwrap();
    Folder::with(&[("p.masm", &read("masm")), ("p.inputs", &read("inputs"))])
}

/// The first 64 hex digits in a row.
fn hash_in(text: &str) -> &str {
    text.split(|c: char| !c.is_ascii_hexdigit()).find(|word| word.len() == 64).unwrap()
}

/// A word as a file spells it, with only element 0 set.
fn hex_word(first: u8) -> String {
    format!("0x{first:02x}{:062}", 0)
}
