//! No `.inputs` or `.outputs` file makes the command line's readers panic.

#![no_main]
#![allow(dead_code, unused_imports)]

// The command line is a binary, so its readers are compiled in from their sources.
#[path = "../../miden-cli/src/error.rs"]
mod error;
#[path = "../../miden-cli/src/files.rs"]
mod files;
#[path = "../../miden-cli/src/json/mod.rs"]
mod json;
#[path = "../../miden-cli/src/printable.rs"]
mod printable;
#[path = "../../miden-cli/src/protected.rs"]
mod protected;
#[path = "../../miden-cli/src/terminal.rs"]
mod terminal;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, bytes).unwrap();
    let inputs = json::Inputs::read(Some(file.path()), file.path());
    let read = inputs.and_then(|inputs| Ok((inputs.stack(), inputs.advice()?)));
    _ = read.map_err(|error| error.report());
    _ = json::read_outputs(file.path()).map_err(|error| error.report());
    _ = json::read_revealed(file.path()).map_err(|error| error.report());
    // An item that names a file would have the fuzzer read any file of this machine.
    if !serde_json::from_str::<serde_json::Value>(
        &files::read_text(file.path()).unwrap_or_default(),
    )
    .is_ok_and(|value| value.to_string().contains("\"file\""))
    {
        _ = json::GuestInput::read(Some(file.path()), file.path()).map_err(|error| error.report());
    }
});
