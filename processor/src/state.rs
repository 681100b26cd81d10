//! Registers, stack and memory: all that a program can see.

use septet_core::{Digest, FMP_MIN, FMP_SYSCALL, Opcode, STACK_WINDOW, StackInputs, Word};

use crate::{
    Fault, Limits, Memory, Window, field,
    memory::{Memories, ObservedMemory},
    stack::Stack,
};

/// The registers, the stack and the memory of a [`Machine`](crate::Machine) between two cycles.
#[derive(Clone, Debug)]
pub struct State {
    pub(crate) clock: u64,
    pub(crate) stack: Stack,
    pub(crate) registers: Registers,
    memories: Memories,
    /// The registers and stack depth of each context that waits for a call to return.
    suspended: Vec<(Registers, usize)>,
}

/// The registers that a call saves and its end restores.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Registers {
    context: u32,
    pub frame_pointer: u64,
    in_syscall: bool,
    pub caller_hash: Digest,
}

impl Registers {
    fn fresh(context: u32, caller_hash: Digest) -> Self {
        Self { context, frame_pointer: FMP_MIN, in_syscall: false, caller_hash }
    }
}

impl State {
    pub(crate) fn new(inputs: &StackInputs, limits: &Limits) -> Self {
        Self {
            clock: 0,
            stack: Stack::new(inputs.cells(), limits.stack_depth),
            registers: Registers::fresh(0, Digest::ZERO),
            memories: Memories::new(limits.memory_words),
            suspended: Vec::new(),
        }
    }

    /// The number of cycles so far.
    #[inline]
    pub fn clock(&self) -> u64 {
        self.clock
    }

    /// The current context: 0 for the root, otherwise one more than the cycle of its `CALL`.
    #[inline]
    pub fn context(&self) -> u32 {
        self.registers.context
    }

    /// The address of the current procedure's last local.
    #[inline]
    pub fn frame_pointer(&self) -> u64 {
        self.registers.frame_pointer
    }

    /// Whether a syscall is running.
    #[inline]
    pub fn in_syscall(&self) -> bool {
        self.registers.in_syscall
    }

    /// What `caller` gives: the target of the innermost `call` or `dyncall`, or else zeros.
    #[inline]
    pub fn caller_hash(&self) -> Digest {
        self.registers.caller_hash
    }

    /// The depth of the current context's stack: at least sixteen.
    #[inline]
    pub fn depth(&self) -> usize {
        self.stack.depth()
    }

    /// The sixteen visible cells, top first.
    #[inline]
    pub fn window(&self) -> &Window {
        self.stack.window()
    }

    /// The current context's stack, top first.
    pub fn stack(&self) -> &[u64] {
        &self.whole_stack()[..self.depth()]
    }

    /// The current context's stack, followed by the cells that its callers hid.
    #[doc(hidden)]
    pub fn whole_stack(&self) -> &[u64] {
        self.stack.all_cells()
    }

    /// The word whose last element is in `cell`, if all of it is visible.
    pub fn stack_word(&self, cell: usize) -> Option<Word> {
        (cell <= STACK_WINDOW - 4).then(|| field::elements_at(self.window(), cell))
    }

    /// The current context's memory.
    #[inline]
    pub fn memory(&self) -> &Memory {
        self.memories.current()
    }

    /// What an operation works on.
    #[inline(always)]
    pub(crate) fn operands(&mut self) -> (&mut Window, ObservedMemory<'_>) {
        let memory =
            ObservedMemory { memories: &mut self.memories, context: self.registers.context };
        (self.stack.window_mut(), memory)
    }

    pub(crate) fn call(&mut self, callee: Digest) -> Result<(), Fault> {
        // The cycle limit keeps the clock below 2^32 - 1.
        self.enter(Opcode::Call, Registers::fresh(self.clock as u32 + 1, callee))?;
        self.memories.enter_new();
        Ok(())
    }

    pub(crate) fn syscall(&mut self) -> Result<(), Fault> {
        let registers = Registers {
            context: 0,
            frame_pointer: FMP_SYSCALL,
            in_syscall: true,
            ..self.registers
        };
        self.enter(Opcode::SysCall, registers)?;
        self.memories.enter_root();
        Ok(())
    }

    fn enter(&mut self, opcode: Opcode, registers: Registers) -> Result<(), Fault> {
        if self.in_syscall() {
            return Err(Fault::CallInSyscall(opcode));
        }
        self.suspended.push((self.registers, self.stack.enter_context()));
        self.registers = registers;
        Ok(())
    }

    /// Ends a call or a syscall.
    pub(crate) fn leave(&mut self) -> Result<(), Fault> {
        let &(registers, depth) = self.suspended.last().expect("a call is open");
        self.stack.leave_context(depth)?;
        self.suspended.pop();
        self.memories.leave();
        self.registers = registers;
        Ok(())
    }
}
