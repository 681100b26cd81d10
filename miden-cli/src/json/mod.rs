//! The `.inputs` and `.outputs` files.

mod inputs;
mod values;

use std::path::Path;

use septet::{Felt, StackOutputs};
use serde::{Deserialize, de::DeserializeOwned};

pub use self::inputs::Inputs;
use self::values::Element;
use crate::{error::Error, files};

fn read<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
    serde_json::from_str(&files::read_text(path)?).map_err(|error| Error::invalid(path, error))
}

/// Reads an `.outputs` file. A proof binds the values alone, so `overflow_addrs` is ignored.
pub fn read_outputs(path: &Path) -> Result<StackOutputs, Error> {
    #[derive(Deserialize)]
    #[serde(expecting = "an object with a `stack`")]
    struct Outputs {
        stack: Vec<Element>,
    }
    let Outputs { stack } = read(path)?;
    Ok(StackOutputs::from_cells(stack.into_iter().map(Felt::from).collect()))
}

/// The text of an `.outputs` file.
pub fn format_outputs(outputs: &StackOutputs) -> String {
    let stack: Vec<String> = outputs.values().iter().map(u64::to_string).collect();
    format!("{:#}\n", serde_json::json!({ "stack": stack, "overflow_addrs": [] }))
}
