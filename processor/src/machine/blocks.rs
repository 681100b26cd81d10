//! The cycles that open, repeat and close blocks.

use septet_core::{
    Digest,
    program::{Node, NodeId},
};

use super::{Cursor, CycleObserver, Frame, Machine, Next, Step};
use crate::{Fault, field::elements_at, operands::bit};

impl Machine<'_> {
    #[inline]
    pub(super) fn open(
        &mut self,
        entry: NodeId,
        observer: &mut impl CycleObserver,
    ) -> Result<(), Fault> {
        let forest = self.program.forest();
        let node = self.resolve(entry)?;
        if self.frames.len() >= self.limits.call_depth {
            return Err(Fault::limit("nested calls and blocks", self.limits.call_depth));
        }
        observer.cycle(self, Step::Open(node));
        let (next, after_child) = match *forest.node(node) {
            Node::Span(_) => {
                self.cursor = Cursor::default();
                (Next::InSpan, Next::Close)
            }
            Node::Join(first, second) => (Next::Open(first), Next::Open(second)),
            Node::Split(yes, no) => {
                (Next::Open(if self.pop_condition()? { yes } else { no }), Next::Close)
            }
            Node::Loop(body) => {
                (if self.pop_condition()? { Next::Open(body) } else { Next::Close }, Next::LoopTail)
            }
            Node::Call(callee) => {
                self.state.call(forest.digest(callee))?;
                (Next::Open(callee), Next::Return)
            }
            Node::SysCall(callee) => {
                let digest = forest.digest(callee);
                self.program.kernel().position(digest).ok_or(Fault::NotInKernel(digest))?;
                self.state.syscall()?;
                (Next::Open(callee), Next::Return)
            }
            Node::Dyn => {
                let callee = self.find(elements_at(self.state.window(), 0).into())?;
                let parent = self.frames.last().map(|frame| forest.node(frame.node));
                if let Some(Node::Call(_)) = parent {
                    self.state.registers.caller_hash = forest.digest(callee);
                }
                (Next::Open(callee), Next::Close)
            }
            Node::Exec(_) | Node::External(_) => unreachable!("the node is resolved"),
        };
        self.frames.push(Frame { entry, node, after_child });
        self.next = next;
        self.state.clock += 1;
        Ok(())
    }

    #[inline]
    pub(super) fn repeat_or_close(
        &mut self,
        observer: &mut impl CycleObserver,
    ) -> Result<(), Fault> {
        let node = self.innermost();
        if bit(self.state.window()[0])? {
            let Node::Loop(body) = *self.program.forest().node(node) else {
                unreachable!("only a loop has a tail")
            };
            observer.cycle(self, Step::Repeat(node));
            self.next = Next::Open(body);
            self.state.clock += 1;
        } else {
            observer.cycle(self, Step::End { node, pops_condition: true });
            self.pop_frame();
        }
        self.state.stack.pop();
        Ok(())
    }

    pub(super) fn close_call(&mut self, observer: &mut impl CycleObserver) -> Result<(), Fault> {
        observer.cycle(self, Step::End { node: self.innermost(), pops_condition: false });
        self.state.leave()?;
        self.pop_frame();
        Ok(())
    }

    #[inline]
    pub(super) fn close(&mut self, observer: &mut impl CycleObserver) {
        observer.cycle(self, Step::End { node: self.innermost(), pops_condition: false });
        self.pop_frame();
    }

    /// Finishes an `END` cycle.
    #[inline]
    fn pop_frame(&mut self) {
        self.frames.pop();
        self.next = match self.frames.last_mut() {
            None => Next::Exit,
            Some(Frame { after_child: second @ Next::Open(_), .. }) => {
                std::mem::replace(second, Next::Close)
            }
            Some(parent) => parent.after_child,
        };
        self.state.clock += 1;
    }

    #[inline]
    pub(super) fn innermost(&self) -> NodeId {
        self.frames.last().expect("a block is open").node
    }

    #[inline]
    fn pop_condition(&mut self) -> Result<bool, Fault> {
        let condition = bit(self.state.window()[0])?;
        self.state.stack.pop();
        Ok(condition)
    }

    /// The block for which a node stands.
    #[inline]
    fn resolve(&self, mut id: NodeId) -> Result<NodeId, Fault> {
        loop {
            id = match *self.program.forest().node(id) {
                Node::Exec(callee) => callee,
                Node::External(digest) => self.find(digest)?,
                _ => return Ok(id),
            };
        }
    }

    fn find(&self, procedure: Digest) -> Result<NodeId, Fault> {
        self.program.forest().find_procedure(procedure).ok_or(Fault::UnknownProcedure(procedure))
    }
}
