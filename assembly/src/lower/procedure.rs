//! Lowers the statements of one procedure.

use std::{mem, rc::Rc, sync::Arc};

use septet_core::{
    Felt,
    program::{Node, NodeId, Origin, OriginId},
};

use super::{
    Lowered, Lowering,
    block::{Block, Run, repeated},
};
use crate::{
    ErrorKind,
    error::Result,
    instruction::{self, Code},
    link::Callee,
    scope::Scope,
    syntax::{Invocation, Procedure, Span, Statement, StatementKind, Target, TargetKind},
};

// Copying code saves the four cycles of a SPAN, a JOIN and their ENDs. Sharing it saves hashing,
// here and in the prover. These numbers choose between the two, so program hashes depend on them.

/// `exec` copies a straight-line procedure of up to this many operations: 32 of Miden's batches.
const MAX_INLINED: u64 = 2304;
/// It stops at this many copies within copies, whose origins would take quadratic space.
const MAX_INLINE_DEPTH: u32 = 32;
/// A long `repeat` is unrolled into a span of about this many operations, which runs many times.
const REPEATED_SPAN: u64 = 8192;
/// A procedure that has copied this many operations goes on copying only `SMALL_COPY` at a time.
const COPY_BUDGET: u64 = 1 << 20;
const SMALL_COPY: u64 = 32;

/// A block whose `end` has not been reached.
enum Opener {
    If { condition: bool, first_branch: Option<Block> },
    While,
    Repeat(u64),
}

pub(super) struct ProcedureBuilder<'b, 'a> {
    program: &'b mut Lowering,
    scope: &'b Scope<'a>,
    procedure: &'b Procedure<'a>,
    name: Arc<str>,
    /// The innermost block.
    block: Block,
    /// Each open block's statement, and the block that it interrupted.
    open: Vec<(Opener, Span, Block)>,
    /// The operations of the current statement.
    code: Code,
    copied: u64,
}

impl<'b, 'a> ProcedureBuilder<'b, 'a> {
    pub fn new(
        program: &'b mut Lowering,
        scope: &'b Scope<'a>,
        procedure: &'b Procedure<'a>,
        name: String,
    ) -> Self {
        let (block, open, code) = Default::default();
        Self { program, scope, procedure, name: name.into(), block, open, code, copied: 0 }
    }

    pub fn build(mut self, callees: &[(Callee, Span)]) -> Result<Lowered> {
        let mut callees = callees.iter().map(|&(callee, _)| callee);
        let locals = Felt::from(self.procedure.locals);
        self.move_frame(locals)?;
        for statement in &self.procedure.body {
            self.statement(statement, &mut callees)?;
        }
        self.move_frame(-locals)?;

        let block = self.block;
        let (root, unrolled) = (block.to_node(&mut self.program.forest), block.unrolled);
        let is_inlinable = block.is_straight()
            && block.run.operations <= MAX_INLINED
            && block.run.inline_depth < MAX_INLINE_DEPTH;
        Ok(Lowered { root, unrolled, inlinable: is_inlinable.then(|| Rc::new(block.run)) })
    }

    fn move_frame(&mut self, words: Felt) -> Result<()> {
        instruction::move_frame(&mut self.code, words);
        self.emit(self.procedure.name.span)
    }

    fn statement(
        &mut self,
        statement: &Statement<'a>,
        callees: &mut impl Iterator<Item = Callee>,
    ) -> Result<()> {
        let span = statement.span;
        match &statement.kind {
            StatementKind::Instruction(name, arguments) => {
                instruction::expand(self.scope, self.procedure, *name, arguments, &mut self.code)?;
                self.emit(span)
            }
            StatementKind::Invoke(invocation, target) => {
                let callee = callees.next().expect("the linker resolves every reference");
                let callee = self.program.callee(callee);
                self.invoke(*invocation, target, &callee, span)
            }
            StatementKind::DynExec => {
                self.program.has_dynamic_call = true;
                self.control(Node::Dyn, 0, span)
            }
            StatementKind::DynCall => {
                self.program.has_dynamic_call = true;
                let origin = self.origin(span);
                let callee = self.program.forest.add(Node::Dyn, Some(origin));
                self.control(Node::Call(callee), 1, span)
            }
            &StatementKind::If(condition) => {
                self.open(Opener::If { condition, first_branch: None }, span)
            }
            StatementKind::While => self.open(Opener::While, span),
            StatementKind::Repeat(count) => {
                let count = instruction::repeat_count(self.scope, self.procedure, count)?;
                self.open(Opener::Repeat(count), span)
            }
            StatementKind::Else => {
                if let Some((Opener::If { first_branch, .. }, ..)) = self.open.last_mut() {
                    *first_branch = Some(mem::take(&mut self.block));
                }
                Ok(())
            }
            StatementKind::End => self.close(),
        }
    }

    fn invoke(
        &mut self,
        invocation: Invocation,
        target: &Target<'a>,
        callee: &Lowered,
        span: Span,
    ) -> Result<()> {
        let digest = self.program.forest.digest(callee.root);
        let node = match invocation {
            Invocation::ProcRef => {
                self.code.push_word(digest);
                return self.emit(span);
            }
            Invocation::Exec => match &callee.inlinable {
                Some(run) if run.operations <= self.copy_limit(MAX_INLINED) => {
                    return self.inline(run, span);
                }
                _ => Node::Exec(callee.root),
            },
            Invocation::Call => Node::Call(callee.root),
            Invocation::SysCall => {
                // The linker looks a plain name up in the kernel.
                let is_plain = matches!(target.kind, TargetKind::Local(_));
                if !is_plain && self.program.kernel.position(digest).is_none() {
                    let kind = ErrorKind::NotInKernel(self.scope.quote(target.span));
                    return Err(self.scope.error(target.span, kind));
                }
                Node::SysCall(callee.root)
            }
        };
        self.control(node, callee.unrolled, span)
    }

    fn inline(&mut self, callee: &Run, span: Span) -> Result<()> {
        self.account(callee.operations, callee.steps.len() as u64, span)?;
        self.copied += callee.operations;
        let site = self.origin(span);
        let origins = self.block.run.inline(callee, site, &mut self.program.forest);
        self.account(0, origins as u64, span)
    }

    fn open(&mut self, opener: Opener, span: Span) -> Result<()> {
        self.open.push((opener, span, mem::take(&mut self.block)));
        self.account(0, 1, span)
    }

    fn close(&mut self) -> Result<()> {
        let (opener, span, parent) = self.open.pop().expect("the parser matches every `end`");
        let body = mem::replace(&mut self.block, parent);
        match opener {
            Opener::If { condition, first_branch } => {
                let (first, second) = match first_branch {
                    Some(first) => (first, body),
                    None => (body, Block::default()),
                };
                let (on_true, on_false) = if condition { (first, second) } else { (second, first) };
                let node = Node::Split(self.node(&on_true), self.node(&on_false));
                self.control(node, on_true.unrolled.max(on_false.unrolled), span)
            }
            Opener::While => {
                let node = Node::Loop(self.node(&body));
                self.control(node, body.unrolled, span)
            }
            Opener::Repeat(count) => self.repeat(&body, count, span),
        }
    }

    fn repeat(&mut self, body: &Block, count: u64, span: Span) -> Result<()> {
        self.account(body.unrolled.saturating_mul(count), 0, span)?;
        if !body.is_straight() {
            let node = self.node(body);
            return self.share(node, count, span);
        }
        let run = &body.run;
        let per_span = self.copy_limit(REPEATED_SPAN).checked_div(run.operations);
        let per_span = per_span.unwrap_or(count).max(1);
        let mut rest = count;
        if count / per_span > 1 {
            self.account_copies(run, per_span, span)?;
            let mut shared = Run::default();
            shared.append(run, per_span);
            let node = shared.to_span(&mut self.program.forest);
            self.share(node, count / per_span, span)?;
            rest %= per_span;
        }
        self.account_copies(run, rest, span)?;
        self.block.run.append(run, rest);
        Ok(())
    }

    fn share(&mut self, node: NodeId, times: u64, span: Span) -> Result<()> {
        let node = repeated(node, times, &mut self.program.forest);
        self.block.push_node(node, &mut self.program.forest);
        self.account(0, 2 * u64::from(times.ilog2()), span)
    }

    fn copy_limit(&self, usual: u64) -> u64 {
        if self.copied < COPY_BUDGET { usual } else { SMALL_COPY }
    }

    /// Moves the current statement's operations to the block.
    fn emit(&mut self, span: Span) -> Result<()> {
        if self.code.is_empty() {
            return Ok(());
        }
        let origin = self.origin(span);
        let run = &mut self.block.run;
        let (operations, steps) = (run.operations, run.steps.len());
        self.code.drain().for_each(|step| run.push(step, origin));
        let (operations, steps) = (run.operations - operations, run.steps.len() - steps);
        self.account(operations, steps as u64, span)
    }

    /// Appends a control block whose longest path has `inside` operations.
    fn control(&mut self, node: Node, inside: u64, span: Span) -> Result<()> {
        let origin = self.origin(span);
        let node = self.program.forest.add(node, Some(origin));
        self.block.push_node(node, &mut self.program.forest);
        self.account(inside.saturating_add(1), 1, span)
    }

    fn node(&mut self, block: &Block) -> NodeId {
        block.to_node(&mut self.program.forest)
    }

    fn origin(&mut self, span: Span) -> OriginId {
        self.program.stored = self.program.stored.saturating_add(1);
        self.program.forest.add_origin(Origin::new(
            Arc::clone(self.scope.source.file()),
            span.start..span.end,
            Arc::clone(&self.name),
            None,
        ))
    }

    fn account_copies(&mut self, run: &Run, times: u64, span: Span) -> Result<()> {
        self.account(0, times.saturating_mul(run.steps.len() as u64), span)?;
        self.copied += times * run.operations;
        Ok(())
    }

    /// Adds to the block's unrolled size and the program's stored size, within their limits.
    fn account(&mut self, unrolled: u64, stored: u64, span: Span) -> Result<()> {
        self.block.unrolled = self.block.unrolled.saturating_add(unrolled);
        self.program.stored = self.program.stored.saturating_add(stored);
        let limits = &self.program.limits;
        let (what, limit) = if self.block.unrolled > limits.unrolled_operations {
            ("unrolled operations", limits.unrolled_operations)
        } else if self.program.stored > limits.stored_items.into() {
            ("stored items of code", limits.stored_items.into())
        } else {
            return Ok(());
        };
        Err(self.scope.error(span, ErrorKind::LimitExceeded { what, limit }))
    }
}
