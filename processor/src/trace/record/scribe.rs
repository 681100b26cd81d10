//! The observer that keeps the registers which only a proof needs, and writes down each cycle.

use hashbrown::HashMap;
use septet_air::{
    circuit::Cells,
    components::{
        Component,
        code::ADDRESS_STEP,
        cpu::{SCRATCH, State, continuation_id},
    },
    messages::{Continuation, MemoryAccess, MemoryCell, access_time},
    statement::{Disclosure, initial_state, input_overflow_id},
};
use septet_core::{
    Felt, Opcode, Program, STACK_WINDOW, Shift, StackInputs, Word,
    program::{GROUP_BASE, NodeId, Terminator},
};

use super::code_book::CodeBook;
use crate::{
    CycleObserver, Machine, MemoryWord, Observer, Step, Touch,
    field::elements_at,
    trace::{Access, CodeRow, Cycle, Segment, capacity::Load},
};

type Scratch = [u64; SCRATCH];

#[derive(Clone, Debug)]
pub(super) struct Scribe<'p> {
    pub load: Load,
    segment: Segment,
    /// The core's registers. Those that the machine has too are copied from it each cycle.
    state: State<u64>,
    code: CodeBook<'p>,
    continuations: Vec<Continuation<u64>>,
    /// For each overflow entry, the id of the one below it.
    overflow_links: Vec<u64>,
    underflows: u64,
    /// The procedure and overflow of each context that waits for a call.
    suspended: Vec<(u64, u64)>,
    /// The time and contents of each word that was accessed.
    memory: HashMap<(u32, u32), (u64, MemoryWord)>,
}

impl<'p> Scribe<'p> {
    pub fn new(program: &'p Program, inputs: &StackInputs) -> Self {
        let state = State::from_cells(initial_state(inputs).to_cells().iter().map(Felt::as_int));
        let deep_inputs = inputs.cells().len() - STACK_WINDOW;
        let below = |position| match position + 1 {
            next if next < deep_inputs => input_overflow_id(next).as_int(),
            _ => 0,
        };
        let exit =
            Continuation { id: state.frame, below: 0, pc: 0, group: Terminator::Exit as u64 };
        Self {
            load: Load::default(),
            segment: Segment::default(),
            state,
            code: CodeBook::new(program),
            continuations: vec![exit],
            overflow_links: (0..deep_inputs).rev().map(below).collect(),
            underflows: 0,
            suspended: Vec::new(),
            memory: HashMap::new(),
        }
    }

    /// Ends the segment with the state that `machine` has reached.
    pub fn cut(&mut self, machine: &Machine<'_>) -> Segment {
        self.copy_registers(machine);
        let halt = Cycle { state: self.state, opcode: Opcode::Halt, scratch: [0; SCRATCH] };
        self.segment.tape.push(&halt);
        std::mem::take(&mut self.segment)
    }

    /// The code that ran and the memory that it left.
    pub fn close(&mut self) -> (Vec<CodeRow>, Vec<MemoryCell<u64>>) {
        let cell = |((context, address), (time, word)): ((u32, u32), _)| MemoryCell {
            context: context.into(),
            address: address.into(),
            time,
            word,
        };
        let mut cells: Vec<_> = std::mem::take(&mut self.memory).into_iter().map(cell).collect();
        cells.sort_unstable_by_key(|cell| (cell.context, cell.address));
        (std::mem::take(&mut self.code.rows), cells)
    }

    pub fn touched_words(&self) -> usize {
        self.memory.len()
    }

    pub fn disclosure(&self) -> Disclosure {
        let ids =
            [self.state.overflow].into_iter().chain(self.overflow_links.iter().rev().copied());
        Disclosure {
            overflow_ids: ids.take_while(|&id| id != 0).map(Felt::new).collect(),
            underflows: Felt::new(self.underflows),
            kernel_uses: self.code.kernel_uses.iter().copied().map(Felt::new).collect(),
        }
    }

    #[inline]
    fn copy_registers(&mut self, machine: &Machine<'_>) {
        let (state, machine) = (&mut self.state, machine.state());
        state.clk = machine.clock();
        state.context = machine.context().into();
        state.fmp = machine.frame_pointer();
        state.in_syscall = machine.in_syscall().into();
        state.stack = *machine.window();
        state.depth = machine.depth() as u64;
    }

    #[inline]
    fn operation(&mut self, opcode: Opcode) -> Scratch {
        let mut scratch = [0; SCRATCH];
        if opcode.has_immediate() {
            scratch[0] = self.read_slot();
        } else if opcode == Opcode::Caller {
            scratch[4] = self.state.procedure;
            self.code.row(self.state.procedure).hash_uses += 1;
        }
        self.state.group /= GROUP_BASE;
        self.state.op_index += 1;
        if self.state.group == Terminator::More as u64 {
            (self.state.group, self.state.op_index) = (self.read_slot(), 0);
        }
        scratch
    }

    #[inline]
    fn read_slot(&mut self) -> u64 {
        self.state.pc += 1;
        self.code.read(self.state.pc - 1)
    }

    fn open(&mut self, node: NodeId) -> (Opcode, Scratch) {
        let &CodeRow { opcode, children: [first, second], slots, .. } =
            self.code.open(self.state.pc, node);
        let opcode = opcode.expect("an open block is not opaque");
        let holds = self.state.stack[0] == 1;
        let mut callee = 0;
        let afterwards = match opcode {
            Opcode::Span => return (opcode, self.start_batch(self.state.pc, slots[0])),
            Opcode::Join => {
                let afterwards = self.descend(first, Terminator::Close);
                self.push_continuation(self.state.frame + 1, second, Terminator::Open);
                afterwards
            }
            Opcode::Split => self.descend(if holds { first } else { second }, Terminator::Close),
            Opcode::Loop if holds => self.descend(first, Terminator::LoopTail),
            Opcode::Loop => {
                (self.state.pc, self.state.group) = (first, Terminator::Close as u64);
                0
            }
            Opcode::Dyn => {
                callee = self.code.look_up(elements_at::<4>(&self.state.stack, 0).into());
                if self.state.procedure == self.state.pc {
                    self.state.procedure = callee;
                }
                self.descend(callee, Terminator::Close)
            }
            _call_or_syscall => {
                self.suspended.push((self.state.procedure, self.state.overflow));
                self.state.overflow = 0;
                if opcode == Opcode::Call {
                    self.state.procedure = first;
                }
                self.descend(first, Terminator::Return)
            }
        };
        (opcode, [first, second, afterwards, 0, callee])
    }

    fn start_batch(&mut self, address: u64, group: u64) -> Scratch {
        (self.state.pc, self.state.group) = (address + 1, group);
        [address + 1, group, 0, 0, 0]
    }

    /// Goes to a child. Returns `afterwards` as the scratch register holds it.
    fn descend(&mut self, child: u64, afterwards: Terminator) -> u64 {
        self.push_continuation(continuation_id(self.state.clk), child, afterwards);
        (self.state.pc, self.state.group) = (child, Terminator::Open as u64);
        afterwards as u64
    }

    fn push_continuation(&mut self, id: u64, pc: u64, group: Terminator) {
        let below = std::mem::replace(&mut self.state.frame, id);
        self.continuations.push(Continuation { id, below, pc, group: group as u64 });
    }

    fn end(&mut self) -> Scratch {
        let ends_loop = self.state.group == Terminator::LoopTail as u64;
        let ends_call = self.state.group == Terminator::Return as u64;
        if ends_loop {
            self.pop_overflow();
        }
        if ends_call {
            (self.state.procedure, self.state.overflow) = self.suspended.pop().unwrap_or_default();
        }
        let top = self.continuations.pop().expect("an open block has a continuation");
        (self.state.frame, self.state.pc, self.state.group) = (top.below, top.pc, top.group);
        [ends_loop.into(), ends_call.into(), 0, 0, 0]
    }

    #[inline]
    fn pop_overflow(&mut self) {
        match self.state.overflow {
            0 => self.underflows += 1,
            _ => self.state.overflow = self.overflow_links.pop().unwrap_or_default(),
        }
    }
}

impl CycleObserver for Scribe<'_> {
    fn cycle(&mut self, machine: &Machine<'_>, step: Step) {
        self.copy_registers(machine);
        let state = self.state;
        let (opcode, scratch) = match step {
            Step::Operation { operation, .. } => {
                (operation.opcode(), self.operation(operation.opcode()))
            }
            Step::Open(node) => self.open(node),
            Step::Respan { .. } => {
                let address = state.pc.next_multiple_of(ADDRESS_STEP);
                let group = self.code.read(address);
                (Opcode::Respan, self.start_batch(address, group))
            }
            Step::Repeat(_) => {
                (Opcode::Repeat, [0, 0, self.descend(state.pc, Terminator::LoopTail), 0, 0])
            }
            Step::End { .. } => (Opcode::End, self.end()),
        };
        match step {
            Step::Operation { operation, .. } => self.load.add_cycle(operation, &state.stack),
            _ => self.load.add(Component::Cpu, 1),
        }
        if opcode.is_control() {
            self.state.op_index = 0;
        }
        match opcode.shift() {
            Shift::None => {}
            Shift::Left => self.pop_overflow(),
            Shift::Right => {
                self.overflow_links.push(state.overflow);
                self.state.overflow = state.clk + 1;
            }
        }
        self.segment.tape.push(&Cycle { state, opcode, scratch });
    }
}

impl Observer for Scribe<'_> {
    fn memory(&mut self, context: u32, address: u32, word: MemoryWord, touch: Touch) {
        let time = access_time(self.state.clk, touch.slot);
        let message = MemoryAccess {
            writes_first: (touch.written > 0).into(),
            writes_rest: (touch.written > 1).into(),
            context: context.into(),
            address: address.into(),
            time,
            word,
        };
        let (old_time, old_word) =
            self.memory.insert((context, address), (time, word)).unwrap_or_default();
        self.load.add(Component::Memory, 1);
        self.segment.accesses.push(Access { message, old_time, old_word });
    }

    fn merkle_path(&mut self, siblings: &[Word]) {
        let path = siblings.iter().map(|word| word.map(|element| element.as_int()));
        self.segment.merkle_paths.push(path.collect());
    }
}
