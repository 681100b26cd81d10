//! Turns linked procedures into the blocks of a program.

mod block;
mod procedure;

use std::{collections::HashMap, rc::Rc};

use block::Run;
use procedure::ProcedureBuilder;
use septet_core::{
    Digest, Kernel, Program,
    program::{Forest, Node, NodeId},
};

use crate::{
    Limits,
    error::Result,
    link::{Callee, Linked, Linker, ProcedureId},
};

/// A procedure's code. It depends on nothing but the procedure and its callees, so its hash is the
/// same in every program.
#[derive(Clone)]
struct Lowered {
    root: NodeId,
    /// See [`Limits::unrolled_operations`].
    unrolled: u64,
    /// The contents of the root, if that is a span which callers may copy.
    inlinable: Option<Rc<Run>>,
}

/// The program so far.
pub(crate) struct Lowering {
    pub kernel: Kernel,
    pub has_dynamic_call: bool,
    forest: Forest,
    procedures: HashMap<ProcedureId, Lowered>,
    named_hashes: Vec<Digest>,
    limits: Limits,
    /// See [`Limits::stored_items`].
    stored: u64,
}

impl Lowering {
    pub fn new(limits: &Limits) -> Self {
        Self {
            kernel: Kernel::default(),
            has_dynamic_call: false,
            forest: Forest::default(),
            procedures: HashMap::new(),
            named_hashes: Vec::new(),
            limits: *limits,
            stored: 0,
        }
    }

    /// Lowers what has been linked since the last call.
    pub fn lower_linked(&mut self, linker: &mut Linker<'_>) -> Result<()> {
        linker.take_linked().iter().try_for_each(|linked| self.lower(linker, linked))
    }

    /// Like [`Self::lower_linked`], but leaves out a faulty procedure and its callers.
    pub fn lower_what_assembles(&mut self, linker: &mut Linker<'_>) {
        for linked in linker.take_linked() {
            let has_callees = linked.callees.iter().all(|(callee, _)| match callee {
                Callee::Procedure(id) => self.procedures.contains_key(id),
                Callee::Hash(_) => true,
            });
            if has_callees {
                _ = self.lower(linker, &linked);
            }
        }
    }

    fn lower(&mut self, linker: &Linker<'_>, Linked { id, callees }: &Linked) -> Result<()> {
        let scope = linker.scope(id.module);
        let lowered = match scope.procedure(id.item) {
            Some(procedure) => {
                let name = scope.full_name(id.item);
                ProcedureBuilder::new(self, &scope, procedure, name).build(callees)?
            }
            // A re-export is its one callee.
            None => self.callee(callees[0].0),
        };
        // A procedure that only runs another has that one's hash, which is already marked.
        if !matches!(self.forest.node(lowered.root), Node::Exec(_)) {
            self.forest.mark_procedure(lowered.root);
        }
        self.procedures.insert(*id, lowered);
        Ok(())
    }

    fn callee(&mut self, callee: Callee) -> Lowered {
        match callee {
            Callee::Procedure(id) => self.procedures[&id].clone(),
            Callee::Hash(digest) => {
                self.named_hashes.push(digest);
                let root = self.forest.add(Node::External(digest), None);
                Lowered { root, unrolled: 1, inlinable: None }
            }
        }
    }

    pub fn digest(&self, id: ProcedureId) -> Digest {
        self.forest.digest(self.procedures[&id].root)
    }

    /// Whether a source spells out the hash of a procedure that has not been lowered.
    pub fn lacks_a_named_hash(&self) -> bool {
        self.named_hashes.iter().any(|&digest| self.forest.find_procedure(digest).is_none())
    }

    pub fn finish(self, entry: ProcedureId) -> Program {
        Program::new(self.forest, self.procedures[&entry].root, self.kernel)
    }
}
