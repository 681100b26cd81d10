//! The procedures that are running, and the cycles of each procedure and each call path.

use std::{cmp::Reverse, collections::HashMap, iter};

use serde::Serialize;

/// The longest path, and the most paths. Cycles beyond them count for the nearest caller that has
/// a path. A procedure's own counts stay exact.
const MAX_PATH_DEPTH: usize = 64;
const MAX_PATHS: usize = 1 << 16;

/// The path without procedures, from which all others start.
const ROOT: usize = 0;

#[derive(Clone, Default, Serialize)]
pub struct Procedure<'p> {
    pub name: &'p str,
    pub self_cycles: u64,
    /// With its callees. A cycle counts once, however deep the recursion.
    pub total_cycles: u64,
    /// How often it is on the stack, and since when.
    #[serde(skip)]
    activations: usize,
    #[serde(skip)]
    since: u64,
}

/// A chain of calls: a shorter chain, and one more procedure.
#[derive(Default)]
struct Path {
    parent: usize,
    procedure: usize,
    depth: usize,
    cycles: u64,
}

/// A procedure on the stack.
#[derive(Clone, Copy)]
struct Call {
    procedure: usize,
    path: usize,
}

pub struct Calls<'p> {
    procedures: Vec<Procedure<'p>>,
    procedure_ids: HashMap<&'p str, usize>,
    paths: Vec<Path>,
    /// By parent and procedure.
    path_ids: HashMap<(usize, usize), usize>,
    stack: Vec<Call>,
    cycles: u64,
}

impl<'p> Calls<'p> {
    pub fn new() -> Self {
        let (procedures, procedure_ids, path_ids, stack, cycles) = Default::default();
        Self { procedures, procedure_ids, paths: vec![Path::default()], path_ids, stack, cycles }
    }

    pub fn depth(&self) -> usize {
        self.stack.len()
    }

    pub fn enter(&mut self, name: &'p str) {
        let id = *self.procedure_ids.entry(name).or_insert_with(|| {
            self.procedures.push(Procedure { name, ..Procedure::default() });
            self.procedures.len() - 1
        });
        let procedure = &mut self.procedures[id];
        if procedure.activations == 0 {
            procedure.since = self.cycles;
        }
        procedure.activations += 1;
        let path = self.path_to(id);
        self.stack.push(Call { procedure: id, path });
    }

    /// Leaves all but the outermost `depth` procedures.
    pub fn return_to(&mut self, depth: usize) {
        for call in self.stack.drain(depth..) {
            let procedure = &mut self.procedures[call.procedure];
            procedure.activations -= 1;
            if procedure.activations == 0 {
                procedure.total_cycles += self.cycles - procedure.since;
            }
        }
    }

    /// Counts a cycle of the innermost procedure.
    pub fn tick(&mut self) {
        let call = self.stack.last().expect("the entry point is running");
        self.procedures[call.procedure].self_cycles += 1;
        self.paths[call.path].cycles += 1;
        self.cycles += 1;
    }

    pub fn cycles(&self) -> u64 {
        self.cycles
    }

    /// By decreasing total.
    pub fn procedures(&self) -> Vec<Procedure<'p>> {
        let mut procedures = self.procedures.clone();
        procedures.sort_by_key(|procedure| (Reverse(procedure.total_cycles), procedure.name));
        procedures
    }

    /// The names on each path, outermost first, and the cycles spent at its end.
    pub fn paths(&self) -> impl Iterator<Item = (Vec<&'p str>, u64)> {
        self.paths.iter().filter(|path| path.cycles > 0).map(|path| {
            let chain = iter::successors(Some(path), |path| Some(&self.paths[path.parent]));
            let mut names: Vec<_> =
                chain.take(path.depth).map(|path| self.procedures[path.procedure].name).collect();
            names.reverse();
            (names, path.cycles)
        })
    }

    fn path_to(&mut self, procedure: usize) -> usize {
        let (parent, depth) = (self.stack.last().map_or(ROOT, |call| call.path), self.depth());
        let caller_is_cut_off = self.paths[parent].depth < depth;
        if caller_is_cut_off || depth == MAX_PATH_DEPTH {
            return parent;
        }
        if self.paths.len() == MAX_PATHS {
            return self.path_ids.get(&(parent, procedure)).copied().unwrap_or(parent);
        }
        *self.path_ids.entry((parent, procedure)).or_insert_with(|| {
            self.paths.push(Path { parent, procedure, depth: depth + 1, cycles: 0 });
            self.paths.len() - 1
        })
    }
}
