//! The instructions of a program, by line and by procedure.

use std::{
    collections::{BTreeMap, BTreeSet},
    iter,
    path::Path,
};

use septet::{
    AssemblyLimits, Origin, Program, Source,
    tools::{
        blocks::Node,
        syntax::{self, ItemKind, Procedure, StatementKind},
    },
};

use crate::{
    commands::program::{Loaded, ProgramArgs},
    error::Error,
    files,
};

const MARK: &str = "breakpoint";
/// As long as [`MARK`], so that every instruction keeps its place in the file.
const STAND_IN: &str = "nop       ";

/// A file as it was written, and the offsets of its `breakpoint` instructions.
pub struct Marks {
    written: Source,
    offsets: Vec<u32>,
}

/// Loads a program. Only the debugger knows `breakpoint`, which it assembles as `nop`.
pub fn load(program: &ProgramArgs) -> Result<(Loaded, Option<Marks>), Error> {
    let refusal = match program.load() {
        Err(refusal @ Error::Assembly(_)) => refusal,
        loaded => return Ok((loaded?, None)),
    };
    let written = Source::new(program.path().to_string_lossy(), files::read_text(program.path())?);
    let (mut text, mut offsets) = (written.text().to_owned(), Vec::new());
    for statement in procedures(&written).into_iter().flat_map(|procedure| procedure.body) {
        if let StatementKind::Instruction(name, _) = statement.kind
            && name.text == MARK
        {
            text.replace_range(name.span.range(), STAND_IN);
            offsets.push(name.span.start);
        }
    }
    if offsets.is_empty() {
        return Err(refusal);
    }
    let program = program.link.assembler()?.assemble(Source::new(written.name(), text))?;
    Ok((Loaded::Assembly(program), Some(Marks { written, offsets })))
}

pub struct Sources<'p> {
    /// Each instruction that takes a cycle or leads to one, by file and offset.
    instructions: BTreeMap<(&'p str, u32), &'p Origin>,
    marks: Option<Marks>,
}

impl<'p> Sources<'p> {
    pub fn new(program: &'p Program, marks: Option<Marks>) -> Self {
        let forest = program.forest();
        let mut ids = BTreeSet::new();
        for node in forest.node_ids() {
            ids.extend(forest.node_origin(node));
            if let Node::Span(span) = forest.node(node) {
                ids.extend(span.origins().iter().copied());
            }
        }
        let with_inliners = |id| iter::successors(Some(id), |&id| forest.origin(id).inlined_at);
        let origins = ids.into_iter().flat_map(with_inliners).map(|id| forest.origin(id));
        let instructions = origins
            .filter(|origin| !moves_frame(origin))
            .map(|origin| ((&*origin.file.name, origin.bytes.start), origin));
        Self { instructions: instructions.collect(), marks }
    }

    pub fn procedures(&self) -> impl Iterator<Item = &'p str> + use<'p> {
        self.all().map(|origin| &*origin.procedure).collect::<BTreeSet<_>>().into_iter()
    }

    /// The `breakpoint` instructions.
    pub fn marked(&self) -> impl Iterator<Item = &'p Origin> {
        self.all().filter(|origin| self.is_marked(origin))
    }

    /// An instruction as it was written.
    pub fn instruction<'a>(&self, origin: &'a Origin) -> &'a str {
        if self.is_marked(origin) { MARK } else { origin.text() }
    }

    /// The whole file that holds an instruction, as it was written.
    pub fn file<'a>(&'a self, origin: &'a Origin) -> &'a str {
        self.marks_beside(origin).map_or(&origin.file.text, |marks| marks.written.text())
    }

    /// The first instruction on a line, or after it. Without a name, the file is the program's.
    pub fn at_line(&self, file: Option<&str>, line: usize) -> Result<&'p Origin, Error> {
        let wanted = file.unwrap_or("the program");
        let is_wanted = |origin: &&Origin| match file {
            Some(file) => Path::new(&*origin.file.name).ends_with(file),
            None => &*origin.procedure == "begin",
        };
        let files = self.all().filter(is_wanted).map(|origin| (&*origin.file.name, origin));
        let file = &only(files.collect(), "file", wanted)?.file;
        let before = file.text.split_inclusive('\n').take(line.saturating_sub(1));
        let start = before.map(str::len).sum::<usize>() as u32;
        let mut rest = self.instructions.range((&*file.name, start)..=(&*file.name, u32::MAX));
        rest.next().map(|(_, &origin)| origin).ok_or_else(|| {
            Error::Failed(format!("{} has no instruction from line {line} on", file.name))
        })
    }

    /// The first instruction of a procedure, whose path may be cut short at the front.
    pub fn in_procedure(&self, name: &str) -> Result<&'p Origin, Error> {
        let (suffix, mut firsts) = (format!("::{name}"), BTreeMap::new());
        for origin in self.all() {
            if &*origin.procedure == name {
                return Ok(origin);
            } else if origin.procedure.ends_with(&suffix) {
                firsts.entry(&*origin.procedure).or_insert(origin);
            }
        }
        only(firsts, "procedure", name)
    }

    fn all(&self) -> impl Iterator<Item = &'p Origin> {
        self.instructions.values().copied()
    }

    fn marks_beside(&self, origin: &Origin) -> Option<&Marks> {
        self.marks.as_ref().filter(|marks| marks.written.name() == &*origin.file.name)
    }

    fn is_marked(&self, origin: &Origin) -> bool {
        self.marks_beside(origin).is_some_and(|marks| marks.offsets.contains(&origin.bytes.start))
    }
}

/// Whether this is a procedure's name, which stands for the cycles that make and free its locals.
pub fn moves_frame(origin: &Origin) -> bool {
    let before = origin.file.text.get(..origin.bytes.start as usize);
    before.is_some_and(|text| text.ends_with("proc.") || text.ends_with("export."))
}

/// How many locals the procedure around an instruction declares.
pub fn local_count(origin: &Origin) -> u16 {
    let source = Source::new(origin.file.name.clone(), origin.file.text.clone());
    let mut procedures = procedures(&source).into_iter();
    let around = procedures.rfind(|procedure| procedure.name.span.start <= origin.bytes.start);
    around.map_or(0, |procedure| procedure.locals)
}

fn procedures(source: &Source) -> Vec<Procedure<'_>> {
    let items =
        syntax::parse(source, &AssemblyLimits::default()).into_iter().flat_map(|file| file.items);
    let procedures = items.filter_map(|item| match item.kind {
        ItemKind::Procedure(procedure) | ItemKind::Entry(procedure) => Some(procedure),
        _ => None,
    });
    procedures.collect()
}

fn only<T>(mut found: BTreeMap<&str, T>, kind: &str, name: &str) -> Result<T, Error> {
    if found.len() > 1 {
        let names: Vec<_> = found.into_keys().collect();
        return Err(Error::Failed(format!("`{name}` could be {}", names.join(" or "))));
    }
    let missing = || Error::Failed(format!("the program runs no {kind} called `{name}`"));
    found.pop_first().map(|(_, value)| value).ok_or_else(missing)
}
