//! What a proof claims, and how the verifier holds the components to it.

mod riscv;

use alloc::{vec, vec::Vec};

use septet_core::{
    Digest, FMP_MIN, Felt, FieldElement, Kernel, MAX_CYCLES, Program, STACK_WINDOW, StackInputs,
    StackOutputs, ZERO_WORD, program::Terminator,
};

use crate::{
    circuit::Cells,
    components::{
        Component,
        code::{NULL_ADDRESS, ROOT_ADDRESS},
        cpu::{ROOT_FRAME, State},
    },
    messages::{BlockHash, Continuation, Entry, KernelProcedure, Overflow},
};

/// The claim that a program, started on some inputs and given some advice, ends with some outputs.
///
/// For a RISC-V guest it is the claim that some hints make it terminate with these
/// [`revealed`](Self::revealed) bytes. Its kernel is empty, and its stacks hold zeros.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Statement {
    /// The hash of the program.
    pub program_hash: Digest,
    /// The procedures that `syscall` may reach.
    pub kernel: Kernel,
    /// The stack at the start.
    pub inputs: StackInputs,
    /// The stack at the end.
    pub outputs: StackOutputs,
    /// What a guest revealed, or `None` for a program in assembly.
    pub revealed: Option<Vec<u8>>,
}

/// What the verifier must be told about a run to write its own messages. A lie here leaves the bus
/// unbalanced.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Disclosure {
    /// The overflow id of each output below the sixteenth, top first.
    pub overflow_ids: Vec<Felt>,
    /// How often a stack of sixteen cells was popped.
    pub underflows: Felt,
    /// For each procedure of the kernel, how many blocks call it.
    pub kernel_uses: Vec<Felt>,
}

/// How a run fails to fit a statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Mismatch {
    /// The proof is about another program.
    #[error("the proof is of another program")]
    Program,
    /// The run started with another stack.
    #[error("the proved run has other inputs")]
    Inputs,
    /// The proof speaks of other kernel procedures.
    #[error("the proof was made with another kernel")]
    Kernel,
    /// The run ended with another stack.
    #[error("the proved run has other outputs")]
    Outputs,
    /// The last segment stops before the program does.
    #[error("the proved run stops before the program ends")]
    Unfinished,
    /// The run is too long for memory times to be sound.
    #[error("the proved run takes more than {MAX_CYCLES} cycles")]
    TooLong,
}

/// The overflow id of the input that lies `position` cells below the visible ones. Cycles only
/// make small positive ids.
pub fn input_overflow_id(position: usize) -> Felt {
    -Felt::new(position as u64 + 1)
}

/// The core before its first cycle.
pub fn initial_state(inputs: &StackInputs) -> State<Felt> {
    let cells = inputs.cells();
    State {
        fmp: Felt::new(FMP_MIN),
        procedure: Felt::new(NULL_ADDRESS),
        pc: Felt::new(ROOT_ADDRESS),
        frame: Felt::new(ROOT_FRAME),
        group: Felt::new(Terminator::Open as u64),
        stack: Cells::from_cells(cells.iter().copied()),
        depth: Felt::new(cells.len() as u64),
        overflow: if cells.len() > STACK_WINDOW { input_overflow_id(0) } else { Felt::ZERO },
        ..State::zeroed()
    }
}

impl Statement {
    /// The claim about the program with this hash, which has no kernel.
    pub fn new(program_hash: Digest, inputs: StackInputs, outputs: StackOutputs) -> Self {
        Self { program_hash, kernel: Kernel::default(), inputs, outputs, revealed: None }
    }

    /// The claim that the guest with this hash reveals these bytes.
    pub fn of_guest(program_hash: Digest, revealed: impl Into<Vec<u8>>) -> Self {
        let stacks =
            Self::new(program_hash, StackInputs::default(), StackOutputs::from_cells(Vec::new()));
        Self { revealed: Some(revealed.into()), ..stacks }
    }

    /// The core that runs the program.
    #[doc(hidden)]
    pub fn core(&self) -> Component {
        if self.revealed.is_some() { Component::RvCpu } else { Component::Cpu }
    }

    /// The claim about `program`, with its kernel.
    pub fn of(program: &Program, inputs: StackInputs, outputs: StackOutputs) -> Self {
        Self::new(program.hash(), inputs, outputs).with_kernel(program.kernel().clone())
    }

    /// The same claim, for a program that may call `kernel`.
    #[must_use]
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Checks that a proof claims this very statement.
    #[doc(hidden)]
    pub fn compare(&self, claimed: &Self) -> Result<(), Mismatch> {
        let Self { program_hash, kernel, inputs, outputs, revealed } = claimed;
        let parts = [
            (self.program_hash == *program_hash, Mismatch::Program),
            (self.kernel == *kernel, Mismatch::Kernel),
            (self.inputs == *inputs, Mismatch::Inputs),
            (self.outputs == *outputs && self.revealed == *revealed, Mismatch::Outputs),
        ];
        parts.into_iter().try_for_each(|(is_same, mismatch)| is_same.then_some(()).ok_or(mismatch))
    }

    /// The `count` carried values with which a component's first instance starts.
    #[doc(hidden)]
    pub fn first_carry(&self, component: Component, count: usize) -> Vec<Felt> {
        match component {
            Component::Cpu => initial_state(&self.inputs).to_cells(),
            Component::RvCpu => riscv::first_carry(),
            _ => vec![Felt::ZERO; count],
        }
    }

    /// Checks the values that the core's last instance carries out, and returns the cycles taken.
    #[doc(hidden)]
    pub fn check_last_carry(&self, cpu: &[Felt], run: &Disclosure) -> Result<u64, Mismatch> {
        if self.revealed.is_some() {
            return riscv::check_last_carry(cpu);
        }
        let state = State::from_cells(cpu.iter().copied());
        let outputs = self.outputs.cells();
        if state.group != Felt::new(Terminator::Exit as u64) || state.frame != Felt::ZERO {
            return Err(Mismatch::Unfinished);
        }
        if state.stack != outputs[..STACK_WINDOW]
            || state.depth != Felt::new(outputs.len() as u64)
            || state.overflow != run.overflow_ids.first().copied().unwrap_or_default()
        {
            return Err(Mismatch::Outputs);
        }
        Some(state.clk.as_int()).filter(|&cycles| cycles <= MAX_CYCLES).ok_or(Mismatch::TooLong)
    }

    /// The verifier's own messages, which close the bus.
    #[doc(hidden)]
    pub fn messages(&self, run: &Disclosure) -> Result<Vec<Entry>, Mismatch> {
        if let Some(revealed) = &self.revealed {
            // Nothing else is proved, so nothing else may be claimed.
            Self::of_guest(self.program_hash, revealed.clone()).compare(self)?;
            (*run == Disclosure::default()).then_some(()).ok_or(Mismatch::Outputs)?;
            return riscv::messages(self.program_hash, revealed);
        }
        let (inputs, outputs) = (self.inputs.cells(), self.outputs.cells());
        if run.overflow_ids.len() != outputs.len() - STACK_WINDOW {
            return Err(Mismatch::Outputs);
        }
        if run.kernel_uses.len() != self.kernel.procedures().len() {
            return Err(Mismatch::Kernel);
        }

        let hash = |address, digest| BlockHash { address: Felt::new(address), digest };
        let exit = Continuation {
            id: Felt::new(ROOT_FRAME),
            group: Felt::new(Terminator::Exit as u64),
            ..Continuation::zeroed()
        };
        let bottom = Overflow { depth: Felt::new(STACK_WINDOW as u64), ..Overflow::zeroed() };
        let mut entries = vec![
            Entry::new(-Felt::ONE, hash(NULL_ADDRESS, ZERO_WORD)),
            Entry::new(-Felt::ONE, hash(ROOT_ADDRESS, self.program_hash.word())),
            Entry::new(Felt::ONE, exit),
            Entry::new(run.underflows, bottom),
        ];

        let input_ids: Vec<Felt> =
            (0..inputs.len() - STACK_WINDOW).map(input_overflow_id).collect();
        entries.extend(overflow(inputs, &input_ids).map(|cell| Entry::new(Felt::ONE, cell)));
        entries
            .extend(overflow(outputs, &run.overflow_ids).map(|cell| Entry::new(-Felt::ONE, cell)));
        for (procedure, &uses) in self.kernel.procedures().iter().zip(&run.kernel_uses) {
            entries.push(Entry::new(uses, KernelProcedure { digest: procedure.word() }));
        }
        Ok(entries)
    }
}

/// The cells of `stack` below the visible ones, as a list with these ids.
fn overflow(stack: &[Felt], ids: &[Felt]) -> impl Iterator<Item = Overflow<Felt>> {
    (0..ids.len()).map(|position| Overflow {
        id: ids[position],
        value: stack[STACK_WINDOW + position],
        below: ids.get(position + 1).copied().unwrap_or_default(),
        depth: Felt::new((stack.len() - 1 - position) as u64),
    })
}
