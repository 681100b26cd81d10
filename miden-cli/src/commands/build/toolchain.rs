//! Finds the parts of Rust that a guest needs, and says how to install one that is missing.

use std::{
    env::{self, consts::EXE_SUFFIX},
    io,
    path::{Path, PathBuf},
    process::{Command, Stdio},
};

use super::sysroot::{LIBRARY, Sysroot};
use crate::error::Error;

/// Rust ships no compiled library for it, so each guest builds `std` from source.
pub const TARGET: &str = "riscv32im-risc0-zkvm-elf";

pub struct Toolchain {
    /// Where its programs run, since a `rust-toolchain.toml` there chooses them.
    folder: PathBuf,
    pub sysroot: Sysroot,
}

impl Toolchain {
    pub fn find(folder: &Path) -> Result<Self, Error> {
        let rustc = |argument| {
            let mut rustc = Command::new(env::var_os("RUSTC").unwrap_or("rustc".into()));
            output_of(rustc.arg(argument).current_dir(folder))
        };
        let own = PathBuf::from(rustc("--print=sysroot")?);
        let mut host = PathBuf::from(rustc("--print=target-libdir")?);
        host.pop();
        let sysroot = if has_std(&own.join(LIBRARY)) {
            Sysroot::Own(own)
        } else if let Some(library) = library_from_environment()? {
            Sysroot::Linked { host: host.clone(), library }
        } else {
            return Err(missing_rust_src(&rustc("--version")?));
        };
        check_linker(&host.join("bin"))?;
        Ok(Self { folder: folder.into(), sysroot })
    }

    pub fn cargo(&self) -> Command {
        let mut cargo = Command::new("cargo");
        // The variable lets a stable compiler build `std`.
        cargo.env("RUSTC_BOOTSTRAP", "1").current_dir(&self.folder);
        cargo
    }
}

fn has_std(library: &Path) -> bool {
    library.join("std/Cargo.toml").is_file()
}

fn library_from_environment() -> Result<Option<PathBuf>, Error> {
    let Some(path) = env::var_os("RUST_SRC_PATH").filter(|path| !path.is_empty()) else {
        return Ok(None);
    };
    let library = Path::new(&path).canonicalize().ok().filter(|library| has_std(library));
    let problem = "RUST_SRC_PATH must name the `library` folder of rust-src";
    library.map(Some).ok_or_else(|| Error::invalid(path.as_ref(), problem))
}

fn missing_rust_src(compiler: &str) -> Error {
    let version = compiler.split(' ').nth(1).unwrap_or("VERSION");
    Error::Missing {
        part: "rust-src, the source of Rust's standard library,".into(),
        advice: format!(
            "install it with `rustup component add rust-src`\n\
             or with `micromamba create -p DIR -c conda-forge --no-deps rust-src={version}`, \
             and set RUST_SRC_PATH to DIR/{LIBRARY}"
        ),
    }
}

/// Rustup always installs the linker among the compiler's `tools`, but distributions may not.
fn check_linker(tools: &Path) -> Result<(), Error> {
    let path = env::var_os("PATH").unwrap_or_default();
    let mut folders = env::split_paths(&path).chain([tools.into()]);
    if folders.any(|folder| folder.join(format!("rust-lld{EXE_SUFFIX}")).is_file()) {
        return Ok(());
    }
    Err(Error::Missing {
        part: "the linker rust-lld".into(),
        advice: "install a Rust that has it with `rustup toolchain install stable`".into(),
    })
}

/// Runs one of the toolchain's programs, and returns its standard output. The user sees the rest.
pub fn output_of(command: &mut Command) -> Result<String, Error> {
    let program = command.get_program().display().to_string();
    match command.stderr(Stdio::inherit()).output() {
        Ok(output) if output.status.success() => {
            Ok(String::from_utf8_lossy(&output.stdout).trim_end().into())
        }
        Ok(output) => Err(Error::Failed(format!("{program} failed ({})", output.status))),
        Err(error) if error.kind() == io::ErrorKind::NotFound => Err(Error::Missing {
            part: program,
            advice: "install rustup from https://rustup.rs, then run \
                     `rustup toolchain install stable --component rust-src`"
                .into(),
        }),
        Err(error) => Err(Error::Failed(format!("cannot start {program}: {error}"))),
    }
}
