//! Guests of the RISC-V core, and the ways to run them.

pub mod algebra;
mod asm;
pub mod corpus;

use septet_air::{Component, Statement};
use septet_processor::{
    Guest, GuestConfig, GuestError, Limits,
    components::rv::FILLERS,
    riscv::{Decoded, Machine, Recorder, Segment},
    trace::Capacity,
};

pub use self::asm::{assemble, elf};
use crate::{Run, corpus::noise};

/// Where the code starts.
pub const TEXT: u32 = 0x1_0000;
/// Where [`data`] lies.
pub const DATA: u32 = 0x2000;

/// The words that memory starts with, beside the code.
pub fn data() -> Vec<u32> {
    noise(0, 64).into_iter().map(|word| word as u32).collect()
}

/// The components that only guests use.
pub fn components() -> impl Iterator<Item = Component> {
    Component::ALL.iter().copied().filter(|&component| is_for_guests(component))
}

pub fn is_for_guests(component: Component) -> bool {
    FILLERS.iter().any(|&(each, _)| each == component)
}

/// A guest with its input.
#[derive(Clone)]
pub struct GuestCase {
    pub guest: Guest,
    pub input: Vec<Vec<u8>>,
}

/// A run as the recorder wrote it down. The fillers follow whatever is changed here.
#[derive(Clone)]
pub struct Record {
    pub statement: Statement,
    pub segments: Vec<Segment>,
}

impl GuestCase {
    /// The guest that runs these [statements](assemble) and terminates. If one names the
    /// index of a modulus, it has the [corpus's moduli](algebra).
    pub fn new(source: &str) -> Self {
        let code = assemble(&format!("{source}; terminate"));
        if source.contains('.') {
            let segments =
                [(DATA, false, &data()[..]), (algebra::NUMBERS, false, &algebra::numbers())];
            let case = Self::of(&elf(TEXT, &[segments[0], segments[1], (TEXT, true, &code)]));
            return case.configured(&algebra::corpus_config());
        }
        Self::of(&elf(TEXT, &[(DATA, false, &data()), (TEXT, true, &code)]))
    }

    pub fn of(elf: &[u8]) -> Self {
        Self { guest: Guest::from_elf(elf).unwrap(), input: Vec::new() }
    }

    /// With the text of an `openvm.toml` file.
    pub fn configured(self, toml: &str) -> Self {
        Self { guest: self.guest.with_config(GuestConfig::from_toml(toml).unwrap()), ..self }
    }

    pub fn input(mut self, item: &[u8]) -> Self {
        self.input.push(item.to_vec());
        self
    }

    pub fn machine(&self) -> Machine<'_> {
        Machine::new(&self.guest, self.input.clone(), Limits::default())
    }

    pub fn recorder(&self) -> Recorder<'_> {
        Recorder::new(&self.guest, self.input.clone(), Limits::default())
    }

    /// The honest run.
    pub fn run(&self) -> Run {
        self.record(u64::MAX, Capacity::FULL).run()
    }

    /// The honest run, cut every so many cycles and whenever a component is full.
    pub fn record(&self, cycles: u64, capacity: Capacity) -> Record {
        finish(self.recorder().with_capacity(capacity), cycles).unwrap()
    }

    /// The run in which `fault` may change the machine after each instruction, unless that makes it
    /// fail or go on for long. The machine counts that instruction among its cycles.
    pub fn with_faults(
        &self,
        fault: impl FnMut(&mut Machine<'_>, Decoded),
    ) -> Result<Record, GuestError> {
        let mut limits = Limits::default();
        limits.cycles = 1 << 16;
        let mut recorder = Recorder::new(&self.guest, self.input.clone(), limits);
        recorder.run_with_faults(u64::MAX, fault)?;
        finish(recorder, u64::MAX)
    }

    /// The run in which the machine is changed after so many cycles. The core's row of that number
    /// holds the last of them, since row 0 branches to the entry point.
    pub fn with_fault(&self, cycles: u64, fault: impl Fn(&mut Machine<'_>, Decoded)) -> Record {
        let once = |machine: &mut Machine<'_>, instruction| {
            if machine.cycles() == cycles {
                fault(machine, instruction);
            }
        };
        self.with_faults(once).unwrap()
    }

    /// The run in which the instruction of this row of the core leaves another result.
    pub fn lie(&self, row: u64, result: u32) -> Record {
        self.with_fault(row, |machine, ran| machine.registers[usize::from(ran.result)] = result)
    }
}

fn finish(mut recorder: Recorder<'_>, cycles: u64) -> Result<Record, GuestError> {
    let mut segments = Vec::new();
    while let Some(segment) = recorder.next_segment(cycles, &mut |_| {})? {
        segments.push(segment);
    }
    Ok(Record { statement: recorder.statement(), segments })
}

impl Record {
    pub fn run(&self) -> Run {
        let mut run = Run::new(self.statement.clone(), Default::default(), Vec::new());
        run.traces = self.segments.iter().flat_map(Segment::traces).collect();
        run
    }
}
