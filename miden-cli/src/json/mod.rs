//! The `.inputs` and `.outputs` files.

mod guest;
mod inputs;
mod values;

use std::path::Path;

use septet::{Felt, StackOutputs};
use serde::{Deserialize, Serialize, de::DeserializeOwned};

use self::values::Element;
pub use self::{
    guest::{GuestInput, format_revealed, read_revealed},
    inputs::Inputs,
};
use crate::{error::Error, files};

fn read<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    // Text copied from a page has spaces that JSON does not know.
    let is_odd_space = |c: char| c.is_whitespace() && c != '\n' || c == '\u{feff}';
    parse(path, &files::read_text(path)?.replace(is_odd_space, " "))
}

fn parse<T: DeserializeOwned>(path: &Path, text: &str) -> Result<T, Error> {
    serde_json::from_str(text).map_err(|error| {
        let is_curly = error.is_syntax() && text.contains(['“', '”']);
        let hint = if is_curly { "; write \" in place of “ and ”" } else { "" };
        Error::invalid(path, format!("{error}{hint}"))
    })
}

#[derive(Deserialize, Serialize)]
#[serde(expecting = "an object with a `stack`")]
struct Outputs<T> {
    stack: Vec<T>,
    /// For readers of Miden VM's files. A proof binds the values alone, so this is never read.
    #[serde(skip_deserializing)]
    overflow_addrs: [u8; 0],
}

/// Reads an `.outputs` file.
pub fn read_outputs(path: &Path) -> Result<StackOutputs, Error> {
    let Outputs::<Element> { stack, .. } = read(path)?;
    Ok(StackOutputs::from_cells(stack.into_iter().map(Felt::from).collect()))
}

/// The text of an `.outputs` file.
pub fn format_outputs(outputs: &StackOutputs) -> String {
    let stack = outputs.values().iter().map(u64::to_string).collect();
    let text = serde_json::to_string_pretty(&Outputs { stack, overflow_addrs: [] });
    text.expect("lists of strings are JSON") + "\n"
}
