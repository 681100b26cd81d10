//! `miden bundle`

use std::path::{Path, PathBuf};

use septet::Library;

use super::report::{Format, Report};
use crate::{error::Error, files, protected::Protected};

#[derive(clap::Args)]
pub struct Bundle {
    /// The folder of .masm modules
    dir: PathBuf,
    /// The first name in each module's path [default: the name of the folder]
    #[arg(short, long)]
    namespace: Option<String>,
    /// The version of the library
    #[arg(short, long, default_value = "0.1.0")]
    version: String,
    /// Where to write the library [default: DIR/NAMESPACE.masl, or DIR/out.masl without -n]
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    format: Format,
}

impl Bundle {
    pub fn execute(self) -> Result<(), Error> {
        let Self { dir, namespace, version, output, format } = self;
        let default_output = dir.join(format!("{}.masl", namespace.as_deref().unwrap_or("out")));
        let namespace = namespace.map_or_else(|| files::folder_name(&dir), Ok)?;
        let library = Library::from_dir(&namespace, &version, &dir)?;

        let output = output.unwrap_or(default_output);
        let modules: Vec<_> =
            library.modules().map(|(_, source)| Path::new(source.name())).collect();
        files::check_destinations(&[&output], Some(Protected::Library), &modules)?;
        let report = Report::default()
            .line(format!("Built library {namespace} {version} in {}", output.display()))
            .field("namespace", namespace)
            .field("version", version)
            .path("library", Some(&output));
        files::deliver(&report.text(format), &[(&output, &library.to_bytes())])
    }
}
