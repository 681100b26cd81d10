//! Lists the files under `asm/`, so that adding a module is adding its file.

use std::{env, error::Error, fs, path::PathBuf};

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=asm");
    let mut entries = Vec::new();
    let mut folders = vec![String::from("asm")];
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(&folder)? {
            let entry = entry?;
            let file = format!("{folder}/{}", entry.file_name().display());
            if entry.file_type()?.is_dir() {
                folders.push(file);
            } else if let Some(stem) = file["asm/".len()..].strip_suffix(".masm") {
                let path = stem.strip_suffix("/mod").unwrap_or(stem).replace('/', "::");
                let text =
                    format!(r#"include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/{file}"))"#);
                entries.push(format!("({path:?}, {text})"));
            }
        }
    }
    entries.sort();
    let list = PathBuf::from(env::var("OUT_DIR")?).join("modules.rs");
    Ok(fs::write(list, format!("&[{}]", entries.join(",\n")))?)
}
