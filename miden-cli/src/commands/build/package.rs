//! What cargo knows of a guest's crate.

use std::{
    collections::BTreeSet,
    path::{Path, PathBuf},
};

use serde::Deserialize;

use super::toolchain::{self, TARGET, Toolchain};
use crate::error::Error;

pub const MANIFEST: &str = "Cargo.toml";

pub struct Package {
    /// The name of the program to build.
    pub binary: String,
    /// The folders into which its dependencies are unpacked.
    pub registries: BTreeSet<PathBuf>,
    /// Where cargo puts what it builds.
    pub target_folder: PathBuf,
}

#[derive(Deserialize)]
struct Metadata {
    packages: Vec<Listed>,
    resolve: Resolve,
    target_directory: PathBuf,
}

#[derive(Deserialize)]
struct Resolve {
    root: Option<String>,
}

#[derive(Deserialize)]
struct Listed {
    id: String,
    source: Option<String>,
    manifest_path: PathBuf,
    default_run: Option<String>,
    targets: Vec<Target>,
}

#[derive(Deserialize)]
struct Target {
    name: String,
    kind: Vec<String>,
}

impl Package {
    /// Also downloads the dependencies.
    pub fn read(toolchain: &Toolchain, manifest: &Path) -> Result<Self, Error> {
        let mut cargo = toolchain.cargo();
        cargo.args(["metadata", "--format-version=1", "--filter-platform", TARGET]);
        let text = toolchain::output_of(&mut cargo)?;
        let Metadata { packages, resolve, target_directory } = serde_json::from_str(&text)
            .map_err(|error| Error::Failed(format!("cannot read `cargo metadata`: {error}")))?;

        let root = packages.iter().find(|package| Some(&package.id) == resolve.root.as_ref());
        let binary = root
            .ok_or("this is a workspace: name the folder of one of its guests")
            .and_then(Listed::binary)
            .map_err(|problem| Error::invalid(manifest, problem))?;
        let registries = packages.iter().filter_map(Listed::registry).map(Path::to_owned).collect();
        Ok(Self { binary: binary.into(), registries, target_folder: target_directory })
    }
}

impl Listed {
    fn binary(&self) -> Result<&str, &'static str> {
        let binaries = self.targets.iter().filter(|target| target.kind == ["bin"]);
        match (&self.default_run, &binaries.collect::<Vec<_>>()[..]) {
            (Some(name), _) | (None, [Target { name, .. }]) => Ok(name),
            (None, []) => Err("the crate has no program: a guest needs a src/main.rs"),
            (None, _) => Err("the crate has several programs: choose one with `default-run`"),
        }
    }

    fn registry(&self) -> Option<&Path> {
        self.source.as_ref().filter(|source| !source.starts_with("git+"))?;
        self.manifest_path.parent()?.parent()
    }
}
