//! A guest's configuration as the text of an `openvm.toml` file.

use toml::{Table, Value};

use super::{ConfigError, GuestConfig};

const SYSTEM: &str = "app_vm_config.system.config";
const OUTPUT_SIZE: &str = "num_public_values";

impl GuestConfig {
    /// Reads an `openvm.toml` file. Every extension is always there, so the sections that enable
    /// one have no effect, and neither have those that tune OpenVM's prover.
    pub fn from_toml(text: &str) -> Result<Self, ConfigError> {
        let file = Value::Table(text.parse::<Table>().map_err(|error| {
            let before = text.bytes().take(error.span().map_or(0, |span| span.start));
            let line = 1 + before.filter(|&byte| byte == b'\n').count();
            ConfigError::File(format!("line {line}: {}", error.message()))
        })?);
        let size = find(&file, SYSTEM).and_then(|system| system.get(OUTPUT_SIZE));
        if count_keys(&file, OUTPUT_SIZE) > usize::from(size.is_some()) {
            return Err(ConfigError::File(format!("`{OUTPUT_SIZE}` belongs under [{SYSTEM}]")));
        }
        let mut config = Self::default();
        if let Some(size) = size {
            let bytes = size.as_integer().and_then(|bytes| bytes.try_into().ok());
            let problem = || ConfigError::File(format!("`{OUTPUT_SIZE}` must be a count of bytes"));
            config = config.with_output_size(bytes.ok_or_else(problem)?)?;
        }
        Ok(config)
    }

    /// A text from which [`Self::from_toml`] makes the same configuration.
    pub fn to_toml(&self) -> String {
        format!("[{SYSTEM}]\n{OUTPUT_SIZE} = {}\n", self.output_size())
    }
}

fn find<'a>(file: &'a Value, path: &str) -> Option<&'a Value> {
    path.split('.').try_fold(file, |table, key| table.get(key))
}

/// How often `wanted` is a key, at any depth.
fn count_keys(value: &Value, wanted: &str) -> usize {
    let entries = value.as_table().into_iter().flatten();
    entries.map(|(key, value)| usize::from(key == wanted) + count_keys(value, wanted)).sum()
}
