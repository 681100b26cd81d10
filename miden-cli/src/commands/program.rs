//! The arguments that name a program.

use std::{
    path::{Path, PathBuf},
    time::Instant,
};

use clap::{ArgGroup, Args};
use septet::{Assembler, Guest, GuestConfig, Kernel, Library, Program, Source, compiled};

use super::{build, limits::SourceLimits};
use crate::{error::Error, files};

/// A program, with or without `-a`.
#[derive(Args)]
#[command(group = ArgGroup::new("subject").required(true))]
pub struct ProgramArgs {
    /// The program: a .masm file, a RISC-V ELF file, or a .masb file from `compile`
    #[arg(value_name = "PROGRAM", group = "subject")]
    program: Option<PathBuf>,
    /// The program, as an option
    #[arg(short, long, value_name = "PROGRAM", group = "subject")]
    assembly: Option<PathBuf>,
    /// A guest's configuration [default: openvm.toml beside the ELF file, if there is one]
    #[arg(long, value_name = "FILE")]
    config: Option<PathBuf>,
    #[command(flatten)]
    pub link: LinkArgs,
}

/// A program for either core.
pub enum Loaded {
    Assembly(Program),
    Guest(Guest),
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

    /// Builds the guest crate that is named, or else that of the current folder, and takes its ELF
    /// file for the program.
    pub fn build_crate(&mut self) -> Result<(), Error> {
        let folder = match self.given() {
            Some(path) if build::is_crate(path) => path,
            None if build::is_in_guest_folder() => Path::new("."),
            _ => return Ok(()),
        };
        self.program = Some(build::build(folder)?);
        Ok(())
    }

    /// All the files that [`Self::load`] reads.
    pub fn files(&self) -> Vec<PathBuf> {
        let linked = self.link.libraries.iter().chain(&self.link.kernel).cloned();
        linked
            .chain(config_file(self.path(), self.config.as_deref()))
            .chain([self.path().into()])
            .collect()
    }

    pub fn load(&self) -> Result<Loaded, Error> {
        self.load_from(files::read_bytes(self.path())?)
    }

    /// For a caller that has read the file, which a pipe allows only once.
    pub fn load_from(&self, bytes: Vec<u8>) -> Result<Loaded, Error> {
        let (path, start) = (self.path(), Instant::now());
        let is_linked = !self.link.libraries.is_empty() || self.link.kernel.is_some();
        let refuse = |problem| Err(Error::invalid(path, problem));
        let (is_elf, is_compiled_guest) =
            (Guest::is_elf(&bytes), bytes.starts_with(compiled::GUEST_MAGIC));
        let damaged = |error| Error::invalid(path, error);
        let loaded = if is_linked && (is_elf || is_compiled_guest) {
            return refuse("a guest takes no libraries and no kernel");
        } else if is_elf {
            Loaded::Guest(load_elf(path, bytes, self.config.as_deref())?)
        } else if self.config.is_some() {
            return refuse("only an ELF file takes `--config`");
        } else if is_compiled_guest {
            Loaded::Guest(compiled::decode_guest(&bytes).map_err(damaged)?)
        } else if !bytes.starts_with(compiled::MAGIC) {
            let source = Source::new(path.to_string_lossy(), files::decode_text(path, bytes)?);
            Loaded::Assembly(self.link.assembler()?.assemble(source)?)
        } else if is_linked {
            return refuse("a compiled program already holds its libraries and its kernel");
        } else {
            Loaded::Assembly(compiled::decode(&bytes).map_err(damaged)?)
        };
        log::info!("loaded {} in {:.1?}", path.display(), start.elapsed());
        Ok(loaded)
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

/// A guest with the given configuration, or else the one beside it.
pub fn load_elf(path: &Path, bytes: Vec<u8>, config: Option<&Path>) -> Result<Guest, Error> {
    let guest = Guest::from_elf(bytes).map_err(|error| Error::Elf { path: path.into(), error })?;
    let Some(path) = config_file(path, config) else { return Ok(guest) };
    let config = GuestConfig::from_toml(&files::read_text(&path)?);
    Ok(guest.with_config(config.map_err(|error| Error::invalid(&path, error))?))
}

fn config_file(elf: &Path, given: Option<&Path>) -> Option<PathBuf> {
    let beside = elf.with_file_name("openvm.toml");
    given.map(Path::to_owned).or_else(|| beside.symlink_metadata().is_ok().then_some(beside))
}

/// A folder of sources is a library with the folder's name.
fn read_library(path: &Path) -> Result<Library, Error> {
    if path.is_dir() {
        return Ok(Library::from_dir(&files::folder_name(path)?, "0.0.0", path)?);
    }
    let library = Library::from_bytes(&files::read_bytes(path)?);
    library.map_err(|error| Error::LibraryFile { path: path.into(), error })
}
