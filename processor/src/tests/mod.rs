//! Tests of the interpreter on hand-built programs.

mod advice;
mod control;
mod operations;

use std::sync::Arc;

use septet_core::{
    Decorator, Felt, Kernel, Opcode, Operation, Program, StackInputs, Word,
    program::{Forest, Node, NodeId, Origin, OriginId, SourceFile, SpanBuilder},
};

use crate::{
    AdviceInputs, CycleObserver, ExecutionError, Limits, Machine, MemoryWord, Observer, Step,
};

/// Builds a program whose origins are lines of an empty file.
#[derive(Default)]
struct Builder {
    forest: Forest,
    kernel: Vec<NodeId>,
}

impl Builder {
    fn origin(&mut self, procedure: &str, line: u32, inlined_at: Option<OriginId>) -> OriginId {
        let file = Arc::new(SourceFile::new("t.masm".into(), "\n".repeat(99).into()));
        let bytes = line - 1..line;
        self.forest.add_origin(Origin::new(file, bytes, procedure.into(), inlined_at))
    }

    fn span(&mut self, operations: &[Operation]) -> NodeId {
        self.decorated_span(&[], operations)
    }

    fn decorated_span(&mut self, decorators: &[Decorator], operations: &[Operation]) -> NodeId {
        let origin = self.origin("main", 1, None);
        let mut span = SpanBuilder::default();
        decorators.iter().for_each(|&decorator| span.decorate(decorator, origin));
        operations.iter().for_each(|&operation| span.push(operation, origin));
        self.add(Node::Span(span.finish()))
    }

    fn add(&mut self, node: Node) -> NodeId {
        self.forest.add(node, None)
    }

    fn finish(mut self, root: Node) -> Program {
        let root = self.add(root);
        let kernel = Kernel::new(self.kernel.iter().map(|&id| self.forest.digest(id))).unwrap();
        Program::new(self.forest, root, kernel)
    }
}

fn ops<const N: usize>(opcodes: [Opcode; N]) -> [Operation; N] {
    opcodes.map(Operation::from)
}

fn push(value: u64) -> Operation {
    Operation::push(Felt::new(value))
}

fn straight(decorators: &[Decorator], operations: &[Operation]) -> Program {
    let mut builder = Builder::default();
    let span = builder.decorated_span(decorators, operations);
    builder.finish(Node::Exec(span))
}

/// `cells` are top first.
fn start<'p>(
    program: &'p Program,
    cells: &[u64],
    advice: AdviceInputs,
    limits: Limits,
) -> Machine<'p> {
    let inputs = StackInputs::new(cells.iter().rev().copied()).unwrap();
    Machine::new(program, &inputs, advice, limits)
}

/// The final stack without its trailing zeros.
fn run_with(
    program: &Program,
    cells: &[u64],
    advice: AdviceInputs,
) -> Result<Vec<u64>, ExecutionError> {
    let mut stack =
        start(program, cells, advice, Limits::default()).run(&mut (), &mut ())?.values();
    while stack.pop_if(|cell| *cell == 0).is_some() {}
    Ok(stack)
}

fn run(program: &Program, cells: &[u64]) -> Result<Vec<u64>, ExecutionError> {
    run_with(program, cells, AdviceInputs::default())
}

macro_rules! assert_fault {
    ($result:expr, $pattern:pat) => {{
        let error = $result.unwrap_err();
        assert!(matches!(error.fault(), $pattern), "{error}");
    }};
}
use assert_fault;
#[derive(Debug, Default, PartialEq)]
struct Recorder {
    opcodes: Vec<Opcode>,
    stacks: Vec<Vec<u64>>,
    accesses: Vec<(u32, u32, MemoryWord)>,
    paths: Vec<Vec<Word>>,
}

impl Recorder {
    fn of(program: &Program, cells: &[u64], advice: AdviceInputs) -> Self {
        let mut recorder = Self::default();
        start(program, cells, advice, Limits::default()).run(&mut (), &mut recorder).unwrap();
        recorder
    }
}

impl CycleObserver for Recorder {
    fn cycle(&mut self, machine: &Machine<'_>, step: Step) {
        assert_eq!(machine.state().clock(), self.opcodes.len() as u64);
        self.stacks.push(machine.state().stack().to_vec());
        self.opcodes.push(match step {
            Step::Open(node) => machine.program().forest().node(node).opcode().unwrap(),
            Step::Operation { operation, .. } => operation.opcode(),
            Step::Respan { .. } => Opcode::Respan,
            Step::Repeat(_) => Opcode::Repeat,
            Step::End { .. } => Opcode::End,
        });
    }
}

impl Observer for Recorder {
    fn memory(&mut self, context: u32, address: u32, word: MemoryWord, _: crate::Touch) {
        self.accesses.push((context, address, word));
    }

    fn merkle_path(&mut self, siblings: &[Word]) {
        self.paths.push(siblings.to_vec());
    }
}
