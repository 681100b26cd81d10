//! The operand stack.

use septet_core::{Felt, STACK_WINDOW};

use crate::Fault;

/// The cells that an operation can reach, top first, as canonical integers.
pub type Window = [u64; STACK_WINDOW];

/// The stacks of all open contexts in one buffer. It grows downwards, so cells read top first.
#[derive(Clone, Debug)]
pub(crate) struct Stack {
    buffer: Vec<u64>,
    /// The index of the top cell. At least sixteen cells follow from there.
    top: usize,
    /// The depth of the current context's stack.
    depth: usize,
    limit: usize,
}

impl Stack {
    /// `cells` are at least sixteen, top first.
    pub fn new(cells: &[Felt], limit: usize) -> Self {
        Self { buffer: cells.iter().map(Felt::as_int).collect(), top: 0, depth: cells.len(), limit }
    }

    #[inline(always)]
    pub fn window(&self) -> &Window {
        self.buffer[self.top..].first_chunk().expect("a stack has sixteen cells")
    }

    #[inline(always)]
    pub fn window_mut(&mut self) -> &mut Window {
        self.buffer[self.top..].first_chunk_mut().expect("a stack has sixteen cells")
    }

    #[inline(always)]
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The cells of the current context, then those that its callers hid.
    pub fn all_cells(&self) -> &[u64] {
        &self.buffer[self.top..]
    }

    pub fn set(&mut self, cell: usize, value: u64) {
        self.buffer[self.top + cell] = value;
    }

    #[inline(always)]
    pub fn push(&mut self, value: u64) -> Result<(), Fault> {
        if self.top == 0 {
            self.grow()?;
        }
        self.top -= 1;
        self.depth += 1;
        self.buffer[self.top] = value;
        Ok(())
    }

    /// Drops the top cell. At a depth of sixteen, a zero enters at the bottom.
    #[inline(always)]
    pub fn pop(&mut self) {
        if self.depth > STACK_WINDOW {
            self.top += 1;
            self.depth -= 1;
        } else {
            let window = self.window_mut();
            window.copy_within(1.., 0);
            window[STACK_WINDOW - 1] = 0;
        }
    }

    /// Hides all but sixteen cells, and returns the depth from before.
    pub fn enter_context(&mut self) -> usize {
        std::mem::replace(&mut self.depth, STACK_WINDOW)
    }

    /// Undoes [`Self::enter_context`].
    pub fn leave_context(&mut self, outer_depth: usize) -> Result<(), Fault> {
        if self.depth != STACK_WINDOW {
            return Err(Fault::DepthOnReturn(self.depth));
        }
        self.depth = outer_depth;
        Ok(())
    }

    #[cold]
    fn grow(&mut self) -> Result<(), Fault> {
        let used = self.buffer.len();
        let room = used.min(self.limit.saturating_sub(used));
        if room == 0 {
            return Err(Fault::limit("stack cells", self.limit));
        }
        self.buffer.resize(used + room, 0);
        self.buffer.copy_within(..used, room);
        self.top = room;
        Ok(())
    }
}
