//! The arguments that name a program.

use std::{
    path::{Path, PathBuf},
    time::Instant,
};

use clap::{ArgGroup, Args};
use septet::{Assembler, Kernel, Library, Program, Source, compiled};

use super::limits::SourceLimits;
use crate::{error::Error, files};

/// A program, with or without `-a`.
#[derive(Args)]
#[command(group = ArgGroup::new("subject").required(true))]
pub struct ProgramArgs {
    /// The program: a .masm file, or a .masb file from `compile`
    #[arg(value_name = "PROGRAM", group = "subject")]
    program: Option<PathBuf>,
    /// The program, as an option
    #[arg(short, long, value_name = "PROGRAM", group = "subject")]
    assembly: Option<PathBuf>,
    #[command(flatten)]
    pub link: LinkArgs,
}

/// What a program is linked with, and the limits on its source.
#[derive(Args)]
pub struct LinkArgs {
    /// A .masl library, or a folder of sources, to link; may be repeated
    #[arg(short, long, value_name = "PATH")]
    libraries: Vec<PathBuf>,
    /// The .masm module whose exports `syscall` reaches
    #[arg(short, long, value_name = "FILE")]
    kernel: Option<PathBuf>,
    #[command(flatten)]
    source_limits: SourceLimits,
}

impl ProgramArgs {
    /// # Panics
    /// If the command lets something else stand for the program, and that was given.
    pub fn path(&self) -> &Path {
        self.given().expect("clap requires a program")
    }

    pub fn given(&self) -> Option<&Path> {
        self.program.as_deref().or(self.assembly.as_deref())
    }

    /// All the files that [`Self::load`] reads.
    pub fn files(&self) -> Vec<&Path> {
        let linked = self.link.libraries.iter().chain(&self.link.kernel).map(PathBuf::as_path);
        linked.chain([self.path()]).collect()
    }

    pub fn load(&self) -> Result<Program, Error> {
        self.load_from(files::read_bytes(self.path())?)
    }

    /// For a caller that has read the file, which a pipe allows only once.
    pub fn load_from(&self, bytes: Vec<u8>) -> Result<Program, Error> {
        let (path, start) = (self.path(), Instant::now());
        let program = if !bytes.starts_with(compiled::MAGIC) {
            let text = files::decode_text(path, bytes)?;
            self.link.assembler()?.assemble(Source::new(path.to_string_lossy(), text))?
        } else if self.link.libraries.is_empty() && self.link.kernel.is_none() {
            compiled::decode(&bytes).map_err(|error| Error::invalid(path, error))?
        } else {
            let problem = "a compiled program already holds its libraries and its kernel";
            return Err(Error::invalid(path, problem));
        };
        log::info!("loaded {} in {:.1?}", path.display(), start.elapsed());
        Ok(program)
    }

    /// The kernel alone, for a program of which only the hash is known.
    pub fn load_kernel(&self) -> Result<Kernel, Error> {
        Ok(self.link.assembler()?.assemble("begin nop end")?.kernel().clone())
    }
}

impl LinkArgs {
    /// The standard library, then those that were named.
    pub fn libraries(&self) -> Result<Vec<Library>, Error> {
        let named = self.libraries.iter().map(|path| read_library(path));
        [Ok(septet::tools::standard_library())].into_iter().chain(named).collect()
    }

    pub fn assembler(&self) -> Result<Assembler, Error> {
        let libraries = self.libraries()?.into_iter();
        let mut assembler = libraries
            .fold(Assembler::new().with_limits(self.source_limits.get()), Assembler::with_library);
        if let Some(path) = &self.kernel {
            let text = files::read_text(path)?;
            assembler = assembler.with_kernel(Source::new(path.to_string_lossy(), text));
        }
        Ok(assembler)
    }
}

/// A folder of sources is a library with the folder's name.
fn read_library(path: &Path) -> Result<Library, Error> {
    if path.is_dir() {
        return Ok(Library::from_dir(&files::folder_name(path)?, "0.0.0", path)?);
    }
    let library = Library::from_bytes(&files::read_bytes(path)?);
    library.map_err(|error| Error::LibraryFile { path: path.into(), error })
}
