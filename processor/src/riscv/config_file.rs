//! A guest's configuration as the text of an `openvm.toml` file.

use num_bigint::BigUint;
use septet_air::components::rv::setting::List;
use toml::{Table, Value};

use super::{ConfigError, GuestConfig, config::Entry};

const SYSTEM: &str = "app_vm_config.system.config";
const OUTPUT_SIZE: &str = "num_public_values";
/// Where each list of moduli is, and what its entries look like.
const LISTS: [(List, &str, &str); 3] = [
    (List::Modular, "app_vm_config.modular.supported_moduli", r#""MODULUS""#),
    (List::Complex, "app_vm_config.fp2.supported_moduli", r#"["Name", "MODULUS"]"#),
    (
        List::Curves,
        "app_vm_config.ecc.supported_curves",
        r#"{ struct_name = "Name", modulus = "MODULUS", a = "A" }"#,
    ),
];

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
        for (list, path, shape) in LISTS {
            let Some(entries) = find(&file, path) else { continue };
            let problem = |problem: String| ConfigError::File(format!("{path}: {problem}"));
            let malformed = || problem(format!("expected a list of {shape}"));
            for value in entries.as_array().ok_or_else(malformed)? {
                config.add(list, entry(list, value).ok_or_else(malformed)?).map_err(problem)?;
            }
        }
        Ok(config)
    }

    /// A text from which [`Self::from_toml`] makes the same configuration.
    pub fn to_toml(&self) -> String {
        let mut text = format!("[{SYSTEM}]\n{OUTPUT_SIZE} = {}\n", self.output_size());
        for ((_, path, shape), entries) in
            LISTS.into_iter().zip(&self.lists).filter(|(_, entries)| !entries.is_empty())
        {
            let (table, key) = path.rsplit_once('.').unwrap_or_default();
            let spell = |Entry { name, modulus, coefficient }: &Entry| {
                let shape = shape.replace("MODULUS", &modulus.to_string());
                shape.replace("\"A\"", &format!("\"{coefficient}\"")).replace("Name", name)
            };
            text += &format!(
                "[{table}]\n{key} = [{}]\n",
                Vec::from_iter(entries.iter().map(spell)).join(", ")
            );
        }
        text
    }

    /// The `openvm_init.rs` that OpenVM's guest crates include with `openvm::init!()`.
    pub fn init_file(&self) -> Result<String, ConfigError> {
        let [moduli, fields, curves] = &self.lists;
        let field = |Entry { name, modulus, .. }: &Entry| {
            let index = moduli.iter().position(|each| each.modulus == *modulus);
            let unlisted =
                || ConfigError::File(format!("{}: the modulus of {name} is missing", LISTS[0].1));
            Ok(format!("\"{name}\" {{ mod_idx = {} }}", index.ok_or_else(unlisted)?))
        };
        let calls: [(&str, Vec<String>); 3] = [
            (
                "openvm_algebra_guest::moduli_macros::moduli_init",
                moduli.iter().map(|each| format!("\"{}\"", each.modulus)).collect(),
            ),
            (
                "openvm_algebra_guest::complex_macros::complex_init",
                fields.iter().map(field).collect::<Result<_, ConfigError>>()?,
            ),
            (
                "openvm_ecc_guest::sw_macros::sw_init",
                curves.iter().map(|each| format!("\"{}\"", each.name)).collect(),
            ),
        ];
        let calls = calls.iter().filter(|(_, items)| !items.is_empty());
        Ok(calls.map(|(name, items)| format!("{name}! {{ {} }}\n", items.join(", "))).collect())
    }
}

fn entry(list: List, value: &Value) -> Option<Entry> {
    let number = |value: &Value| {
        // A longer text would take long to parse, and is no modulus.
        let text = value.as_str().filter(|text| text.len() < 256)?;
        text.strip_prefix("0x")
            .map_or_else(|| text.parse().ok(), |hex| BigUint::parse_bytes(hex.as_bytes(), 16))
    };
    // It goes into the guest's source.
    let name = |value: &Value| {
        let is_plain = |name: &&str| name.chars().all(|each| each.is_alphanumeric() || each == '_');
        value.as_str().filter(is_plain).map(String::from)
    };
    let (name, modulus, coefficient) = match list {
        List::Modular => (String::new(), value, None),
        List::Complex => (name(value.get(0)?)?, value.get(1)?, None),
        _ => (name(value.get("struct_name")?)?, value.get("modulus")?, Some(value.get("a")?)),
    };
    Some(Entry {
        name,
        modulus: number(modulus)?,
        coefficient: coefficient.map_or(Some(BigUint::ZERO), number)?,
    })
}

fn find<'a>(file: &'a Value, path: &str) -> Option<&'a Value> {
    path.split('.').try_fold(file, |table, key| table.get(key))
}

/// How often `wanted` is a key, at any depth.
fn count_keys(value: &Value, wanted: &str) -> usize {
    let entries = value.as_table().into_iter().flatten();
    entries.map(|(key, value)| usize::from(key == wanted) + count_keys(value, wanted)).sum()
}
