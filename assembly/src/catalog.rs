//! What a library holds, and the linker looks up.

use std::collections::BTreeMap;

use crate::Source;

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Catalog {
    pub namespace: String,
    pub version: String,
    /// By full path, the namespace included.
    pub modules: BTreeMap<String, Source>,
    /// The paths of modules that are known to be missing. Only an embedded library has this list.
    pub absent: Option<&'static [&'static str]>,
}

impl Catalog {
    pub fn module(&self, path: &str) -> Option<(&str, &Source)> {
        self.modules.get_key_value(path).map(|(path, source)| (path.as_str(), source))
    }

    pub fn lacks(&self, path: &str) -> bool {
        self.absent.is_some_and(|absent| absent.contains(&path))
    }
}
