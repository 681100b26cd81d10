//! A program with its inputs, and the ways to run it.

use std::iter::repeat;

use septet_assembly::Assembler;
use septet_core::{Felt, Opcode, Program, StackInputs};
use septet_processor::{
    AdviceInputs, CycleObserver, ExecutionError, Limits, Machine, Observer, Step,
    trace::{Capacity, Recorder, Segment},
};

use super::Run;

#[derive(Clone)]
pub struct Case {
    pub program: Program,
    pub inputs: StackInputs,
    pub advice: AdviceInputs,
}

/// What one cycle does other than it should. Cells are `(position, value)`.
#[derive(Clone, Default)]
pub struct Lie {
    /// The cycle runs as if the stack held these, though its row shows what it really held. So it
    /// can pass where it would fail, or take the other branch.
    pub pretends: Vec<(usize, u64)>,
    /// The cycle leaves these, and the run goes on from them.
    pub leaves: Vec<(usize, u64)>,
}

impl Case {
    /// A whole program, or the body of one.
    pub fn new(source: &str) -> Self {
        Self::assembled(assembler(), source)
    }

    pub fn with_kernel(kernel: &str, source: &str) -> Self {
        Self::assembled(assembler().with_kernel(kernel), source)
    }

    pub fn of(program: Program) -> Self {
        Self { program, inputs: StackInputs::default(), advice: AdviceInputs::default() }
    }

    fn assembled(assembler: Assembler, source: &str) -> Self {
        let whole = source.split_whitespace().any(|word| word == "begin");
        let source = if whole { source.to_owned() } else { format!("begin {source} end") };
        Self::of(assembler.assemble(source.as_str()).unwrap())
    }

    /// Sets the stack inputs, top first.
    pub fn stack(self, cells: &[u64]) -> Self {
        let inputs = StackInputs::from_cells(cells.iter().copied().map(Felt::new).collect());
        Self { inputs, ..self }
    }

    pub fn advice(self, advice: AdviceInputs) -> Self {
        Self { advice, ..self }
    }

    pub fn advice_stack(self, elements: &[u64]) -> Self {
        let advice = self.advice.with_stack(elements.iter().copied().map(Felt::new));
        Self { advice, ..self }
    }

    pub fn machine(&self) -> Machine<'_> {
        Machine::new(&self.program, &self.inputs, self.advice.clone(), Limits::default())
    }

    fn recorder(&self) -> Recorder<'_> {
        Recorder::new(&self.program, &self.inputs, self.advice.clone(), Limits::default())
    }

    /// The honest run.
    pub fn run(&self) -> Run {
        self.run_in_segments(u64::MAX).unwrap()
    }

    /// The honest run, cut every so many cycles.
    pub fn run_in_segments(&self, cycles: u64) -> Result<Run, ExecutionError> {
        self.record(self.recorder(), repeat(cycles))
    }

    /// The honest run, whose first segments have so many cycles.
    pub fn run_cut_after(&self, lengths: &[u64]) -> Run {
        self.record(self.recorder(), lengths.iter().copied()).unwrap()
    }

    /// The honest run, cut whenever a component is full.
    pub fn run_within(&self, capacity: Capacity) -> Run {
        self.record(self.recorder().with_capacity(capacity), repeat(u64::MAX)).unwrap()
    }

    fn record(
        &self,
        mut recorder: Recorder,
        mut lengths: impl Iterator<Item = u64>,
    ) -> Result<Run, ExecutionError> {
        let mut segments = Vec::new();
        while let Some(segment) =
            recorder.next_segment(lengths.next().unwrap_or(u64::MAX), &mut ())?
        {
            segments.push(segment);
        }
        Ok(self.finish(&recorder, segments))
    }

    /// The first cycle that does `opcode`, even if it fails.
    pub fn cycle_of(&self, opcode: Opcode) -> u64 {
        struct Opcodes(Vec<Opcode>);
        impl CycleObserver for Opcodes {
            fn cycle(&mut self, machine: &Machine<'_>, step: Step) {
                self.0.push(match step {
                    Step::Open(node) => machine.program().forest().node(node).opcode().unwrap(),
                    Step::Operation { operation, .. } => operation.opcode(),
                    Step::Respan { .. } => Opcode::Respan,
                    Step::Repeat(_) => Opcode::Repeat,
                    Step::End { .. } => Opcode::End,
                });
            }
        }

        impl Observer for Opcodes {}
        let mut seen = Opcodes(Vec::new());
        let _may_fail = self.machine().run(&mut (), &mut seen);
        seen.0.iter().position(|&each| each == opcode).expect("the opcode runs") as u64
    }

    /// The run in which the first `opcode` leaves these cells.
    pub fn lie(&self, opcode: Opcode, leaves: &[(usize, u64)]) -> Run {
        self.pretend(opcode, &[], leaves)
    }

    /// The run in which the first `opcode` pretends to find some cells, and leaves others.
    pub fn pretend(&self, opcode: Opcode, finds: &[(usize, u64)], leaves: &[(usize, u64)]) -> Run {
        let lie = Lie { pretends: finds.to_vec(), leaves: leaves.to_vec() };
        self.lie_at(self.cycle_of(opcode), &lie).unwrap()
    }

    /// The run with a lie in cycle `clk`, unless the lie makes it fail.
    pub fn lie_at(&self, clk: u64, lie: &Lie) -> Result<Run, ExecutionError> {
        self.lies(&[(clk, lie.clone())])
    }

    /// The run with a lie in each of several cycles, in order.
    pub fn lies(&self, lies: &[(u64, Lie)]) -> Result<Run, ExecutionError> {
        let mut recorder = self.recorder();
        let mut shown = Vec::new();
        for (clk, lie) in lies {
            recorder.run_for(clk - recorder.cycles(), &mut ())?;
            shown.push((*clk as usize, *recorder.machine_mut().state().window()));
            overwrite(recorder.machine_mut(), &lie.pretends);
            recorder.run_for(1, &mut ())?;
            overwrite(recorder.machine_mut(), &lie.leaves);
        }
        recorder.run_for(u64::MAX, &mut ())?;

        let segment = recorder.cut();
        let mut run = self.finish(&recorder, vec![segment]);
        run.edit_cycles(|cycles| {
            shown.into_iter().for_each(|(clk, stack)| cycles[clk].state.stack = stack);
        });
        Ok(run)
    }

    fn finish(&self, recorder: &Recorder, segments: Vec<Segment>) -> Run {
        let (statement, disclosure) = recorder.outcome();
        Run::new(statement, disclosure, segments)
    }
}

fn assembler() -> Assembler {
    Assembler::new().with_library(septet_stdlib::library())
}

pub fn overwrite(machine: &mut Machine, cells: &[(usize, u64)]) {
    cells.iter().for_each(|&(cell, value)| machine.overwrite_cell(cell, Felt::new(value)));
}
