//! `miden build`

mod init_file;
mod package;
mod sysroot;
mod toolchain;

use std::{
    fs,
    path::{Path, PathBuf},
};

use serde::Deserialize;

use self::{
    package::{MANIFEST, Package},
    sysroot::LIBRARY,
    toolchain::{TARGET, Toolchain},
};
use super::{
    program,
    report::{Format, Report},
};
use crate::{error::Error, files, protected::Protected, terminal};

/// What the `openvm` crate expects of the compiler.
const GUEST_FLAGS: [&str; 5] = [
    // There is one thread, and no atomic instruction.
    "-Cpasses=lower-atomic",
    // The stack lies below the code.
    "-Clink-arg=-Ttext=0x00200800",
    // Otherwise a missing entry point is only a warning.
    "-Clink-arg=--fatal-warnings",
    "-Cpanic=abort",
    "--cfg=getrandom_backend=\"custom\"",
];

/// Keeps the ELF header out of memory, and so out of the program hash. It holds offsets that move
/// with the length of the debug information.
const UNLOADED_HEADER: &str = "-Clink-arg=--nmagic";

const CARGO_FLAGS: [&str; 9] = [
    "--release",
    "--message-format=json-render-diagnostics",
    "-Zbuild-std=alloc,core,proc_macro,panic_abort,std",
    "-Zbuild-std-features=compiler-builtins-mem",
    // Build scripts get flags of their own.
    "-Zhost-config",
    "-Ztarget-applies-to-host",
    // Panic messages hold paths, and the program hash covers them. Cargo hides the crate's folder
    // without a flag that names it, so guests can share what is compiled.
    "-Ztrim-paths",
    "--config=profile.release.trim-paths='all'",
    // A failure names its source line.
    "--config=profile.release.debug='line-tables-only'",
];

#[derive(clap::Args)]
pub struct Build {
    /// The folder of the guest's Cargo.toml
    #[arg(value_name = "FOLDER", default_value = ".")]
    folder: PathBuf,
    #[command(flatten)]
    format: Format,
}

impl Build {
    pub fn execute(self) -> Result<(), Error> {
        let path = build(&self.folder)?;
        let guest = program::load_elf(&path, files::read_bytes(&path)?, None)?;
        let report = Report::default()
            .line(format!("Built {}", path.display()))
            .path("program", Some(&path))
            .hash(guest.hash());
        terminal::print(&report.text(self.format))
    }
}

pub fn is_crate(folder: &Path) -> bool {
    folder.join(MANIFEST).is_file()
}

/// Whether the current folder holds a crate that looks like a guest.
pub fn is_in_guest_folder() -> bool {
    is_crate(Path::new("."))
        && files::read_text(Path::new(MANIFEST)).is_ok_and(|manifest| manifest.contains("openvm"))
}

/// Compiles the crate in `folder`, and returns the path of its ELF file. That lies in `folder`,
/// where commands look for the guest's inputs and its `openvm.toml`.
pub fn build(folder: &Path) -> Result<PathBuf, Error> {
    let manifest = folder.join(MANIFEST);
    if !is_crate(folder) {
        let problem = "there is no such file; `miden new --rust NAME` makes a guest crate";
        return Err(Error::invalid(&manifest, problem));
    }
    let toolchain = Toolchain::find(folder)?;
    let package = Package::read(&toolchain, &manifest)?;
    init_file::write(folder)?;
    let elf = files::read_bytes(&compile(&toolchain, &package)?)?;

    let path = folder.strip_prefix(".").unwrap_or(folder).join(format!("{}.elf", package.binary));
    if !fs::read(&path).is_ok_and(|old| old == elf) {
        files::check_replaceable(&path, Some(Protected::Elf))?;
        files::write(&path, &elf)?;
    }
    Ok(path)
}

/// Returns the file that cargo linked.
fn compile(toolchain: &Toolchain, package: &Package) -> Result<PathBuf, Error> {
    #[derive(Deserialize)]
    struct Artifact {
        executable: PathBuf,
    }

    let sysroot = toolchain.sysroot.prepare(&package.target_folder)?;
    let sysroot_flag = format!("--sysroot={}", sysroot.display());
    // A list of strings in JSON is one in TOML too.
    let host_flags = format!("--config=host.rustflags={}", serde_json::json!([sysroot_flag]));
    let mut flags = Vec::from(GUEST_FLAGS.map(String::from));
    // Cargo would leave the name of a registry's folder in paths, and each mirror has its own.
    flags.extend(package.registries.iter().map(|folder| remap(folder, "/registry")));
    flags.extend([remap(&sysroot.join(LIBRARY), "/rust/library"), sysroot_flag]);

    let mut cargo = toolchain.cargo();
    cargo.args(["rustc", "--target", TARGET, "--bin", &package.binary]);
    cargo.args(CARGO_FLAGS).args([&host_flags, "--", UNLOADED_HEADER]);
    // This variable also overrides the flags that the user has set for the host.
    cargo.env("CARGO_ENCODED_RUSTFLAGS", flags.join("\x1f"));
    let messages = toolchain::output_of(&mut cargo)?;
    let artifact = messages.lines().rev().find_map(|line| serde_json::from_str(line).ok());
    let Artifact { executable } =
        artifact.ok_or_else(|| Error::Failed("cargo linked no program".into()))?;
    Ok(executable)
}

/// The flag that makes the compiler write `name` in place of `folder`.
fn remap(folder: &Path, name: &str) -> String {
    format!("--remap-path-prefix={}={name}", folder.display())
}
