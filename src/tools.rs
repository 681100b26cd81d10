//! What a debugger, a profiler, a formatter or an inspector needs beyond running and proving.
//!
//! The `miden` command is built on this. It shows the VM's insides, so it may change with them.

pub use septet_assembly::{ErrorKind, decode_text, instruction_names, syntax};
pub use septet_stdlib::library as standard_library;

/// A program as a tree of blocks, and the operations in its spans.
pub mod blocks {
    pub use septet_core::{
        Opcode, Operation,
        program::{Forest, GROUP_BASE, Node, NodeId, OriginId, Span, SpanBuilder, Terminator},
    };
}

/// Running a program cycle by cycle, and watching it.
pub mod machine {
    pub use septet_core::MAX_CYCLES;
    pub use septet_processor::{CycleObserver, Machine, MemoryWord, Observer, Step, Touch};
}

/// The same for a guest, and what its ELF file says about its code.
pub mod riscv {
    pub use septet_air::components::rv::cpu::State as CoreState;
    pub use septet_processor::riscv::{Action, Decoded, Machine, Recorder, Watcher};

    pub use crate::guest::{
        disassemble::{REGISTER_NAMES, disassemble},
        symbols::{Function, Symbols},
    };
}

/// The tables of a proof: what fills them, what they cost and how they are encoded.
pub mod proving {
    pub use septet_air::{
        Component,
        circuit::Cells,
        components::cpu::State as CoreState,
        proof::{Header, MAGIC, Measure, Part},
    };
    pub use septet_processor::trace::{Capacity, Recorder};
    pub use septet_prover::cost;
}
