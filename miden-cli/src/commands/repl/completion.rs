//! The words that Tab completes.

use septet::{
    AssemblyLimits, Library, Source,
    tools::{
        instruction_names,
        syntax::{self, ItemKind},
    },
};

const COMMANDS: [&str; 7] = ["!help", "!mem", "!program", "!quit", "!stack", "!undo", "!use"];
const KEYWORDS: [&str; 5] = ["const", "proc", "if.true", "if.false", "while.true"];

pub fn modules(libraries: &[Library]) -> impl Iterator<Item = &str> {
    libraries.iter().flat_map(Library::modules).map(|(path, _)| path)
}

/// All that may follow `listing`, the program so far.
pub fn words(listing: &str, libraries: &[Library]) -> Vec<String> {
    let fixed = instruction_names().chain(COMMANDS).chain(KEYWORDS).map(String::from);
    let paths = modules(libraries).flat_map(|path| [path.into(), format!("use.{path}")]);
    // The body may be empty, which does not parse.
    let definitions = listing.rsplit_once("\nbegin\n").map_or("", |(before, _)| before);
    fixed.chain(paths).chain(defined(definitions, libraries)).collect()
}

/// The instructions that name a constant or a procedure that is in scope.
fn defined(definitions: &str, libraries: &[Library]) -> Vec<String> {
    let source = Source::new("repl", definitions);
    let Ok(module) = syntax::parse(&source, &AssemblyLimits::default()) else { return Vec::new() };
    let (mut words, mut procedures) = (Vec::new(), Vec::new());
    for item in module.items {
        match item.kind {
            ItemKind::Constant { name, .. } => words.push(format!("push.{}", name.text)),
            ItemKind::Procedure(procedure) => procedures.push(procedure.name.text.to_owned()),
            ItemKind::Import { path, name } => {
                let path: Vec<_> = path.iter().map(|part| part.text).collect();
                let exports = exports(&path.join("::"), libraries).unwrap_or_default();
                procedures.extend(exports.iter().map(|export| format!("{}::{export}", name.text)));
            }
            _ => {}
        }
    }
    for invocation in ["exec", "call", "procref"] {
        words.extend(procedures.iter().map(|procedure| format!("{invocation}.{procedure}")));
    }
    words
}

fn exports(path: &str, libraries: &[Library]) -> Option<Vec<String>> {
    let (_, source) = libraries.iter().flat_map(Library::modules).find(|&(at, _)| at == path)?;
    let module = syntax::parse(source, &AssemblyLimits::default()).ok()?;
    Some(module.exports().map(|(name, _)| name.into()).collect())
}
