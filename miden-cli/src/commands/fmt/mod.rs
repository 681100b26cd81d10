//! `miden fmt`

mod layout;
mod lines;

use std::{
    io::{self, Read},
    path::{Path, PathBuf},
};

use septet::{AssemblyLimits, Source, tools::syntax};

use super::sources;
use crate::{
    error::Error,
    files,
    printable::{inline, printable},
    terminal,
};

#[derive(clap::Args)]
pub struct Fmt {
    /// Files, folders of .masm files, or `-` to format standard input to standard output
    #[arg(value_name = "PATH", default_value = ".")]
    paths: Vec<PathBuf>,
    /// Change nothing; name the files that would change, and fail if there are any
    #[arg(long)]
    check: bool,
}

/// What became of a text.
enum Outcome {
    Done,
    WouldChange,
}

impl Fmt {
    pub fn execute(self) -> Result<(), Error> {
        let paths = sources::find(&self.paths)?;
        let (mut refused, mut untidy) = (0, 0);
        for path in &paths {
            match self.format_path(path) {
                Ok(Outcome::Done) => {}
                Ok(Outcome::WouldChange) => untidy += 1,
                Err(error) if paths.len() == 1 => return Err(error),
                Err(error) => {
                    terminal::complain(&error.report());
                    refused += 1;
                }
            }
        }
        let problem = match (refused, untidy) {
            _ if paths.is_empty() => "found no .masm file".to_owned(),
            (0, 0) => return Ok(()),
            (0, _) => format!("`miden fmt` would change {untidy} of {} files", paths.len()),
            _ => format!("could not format {refused} of {} files", paths.len()),
        };
        Err(Error::Failed(problem))
    }

    fn format_path(&self, path: &Path) -> Result<Outcome, Error> {
        let is_stdin = path == Path::new("-");
        let path = if is_stdin { Path::new("<stdin>") } else { path };
        let text = if is_stdin { read_stdin(path)? } else { files::read_text(path)? };
        let source = Source::new(path.to_string_lossy(), text);
        let formatted = format(&source)?;
        let differs = formatted != source.text();
        if self.check && differs {
            let same = source.text().bytes().zip(formatted.bytes()).take_while(|(a, b)| a == b);
            let line = 1 + same.filter(|&(byte, _)| byte == b'\n').count();
            terminal::print(&format!("{}:{line}: not formatted", inline(path.display())))?;
            return Ok(Outcome::WouldChange);
        } else if is_stdin && !self.check {
            print_whole(path, &formatted)?;
        } else if differs {
            let report = format!("Formatted {}", inline(path.display()));
            files::deliver(&report, &[(path, formatted.as_bytes())])?;
        }
        Ok(Outcome::Done)
    }
}

/// The same tokens and comments, laid out in the standard way.
fn format(source: &Source) -> Result<String, Error> {
    let module = syntax::parse(source, &AssemblyLimits::default())?;
    let formatted = lines::render(&layout::lay_out(source, &module));
    // The hash depends on nothing but the tokens.
    if !token_texts(source).eq(token_texts(&Source::from(&formatted))) {
        let problem = "formatting would change more than white space, which is a bug in `fmt`";
        return Err(Error::invalid(Path::new(source.name()), problem));
    }
    Ok(formatted)
}

fn token_texts(source: &Source) -> impl Iterator<Item = &str> {
    syntax::tokens(source).map(|span| source.text()[span.range()].trim_end())
}

fn read_stdin(name: &Path) -> Result<String, Error> {
    let limit = u64::from(AssemblyLimits::default().source_bytes);
    let mut bytes = Vec::new();
    let read = io::stdin().take(limit + 1).read_to_end(&mut bytes);
    if read.map_err(|cause| Error::Read { path: name.into(), cause })? as u64 > limit {
        return Err(Error::invalid(name, format!("it is over the limit of {limit} bytes")));
    }
    files::decode_text(name, bytes)
}

/// An editor replaces its text with what is printed, so no character may be masked.
fn print_whole(name: &Path, text: &str) -> Result<(), Error> {
    if printable(text) != text {
        let problem = "a comment holds a control character; format the file by its name instead";
        return Err(Error::invalid(name, problem));
    }
    text.strip_suffix('\n').map_or(Ok(()), terminal::print)
}
