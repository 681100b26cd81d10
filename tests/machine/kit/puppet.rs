//! A core on strings. It follows the code component's rows, whatever they say, and goes on from
//! any state that a test puts it in. It knows control flow and a few simple operations.

use std::collections::BTreeMap;

use septet_air::{
    Statement,
    circuit::Cells,
    components::{
        Component,
        code::{self, ADDRESS_STEP},
        cpu::{SCRATCH, State, continuation_id},
    },
    statement::initial_state,
};
use septet_core::{
    Digest, FMP_MIN, FMP_SYSCALL, Felt,
    Opcode::{self, *},
    Program, Route, Shift, StackOutputs,
    program::{Node, NodeId, Terminator},
};
use septet_processor::{
    components,
    trace::{CodeRow, ComponentTrace, Cycle, Requests, Segment},
};

use super::{Case, Run, minus, over, plus};

pub const OPEN: u64 = Terminator::Open as u64;
pub const CLOSE: u64 = Terminator::Close as u64;
pub const LOOP_TAIL: u64 = Terminator::LoopTail as u64;
const RESPAN: u64 = Terminator::Respan as u64;
const RETURN: u64 = Terminator::Return as u64;
const EXIT: u64 = Terminator::Exit as u64;

/// What a cycle does: its scratch registers and the state that it leaves.
pub struct Effect {
    pub scratch: [u64; SCRATCH],
    pub next: State<u64>,
}

pub struct Puppet {
    /// Every block of the program, without the idle row. Where rows clash, the last one counts.
    pub code: Vec<code::Row<u64>>,
    pub statement: Statement,
    state: State<u64>,
    cycles: Vec<Cycle>,
    /// `[below, pc, group]` by id.
    continuations: BTreeMap<u64, [u64; 3]>,
    /// `[value, below, depth]` by id.
    overflow: BTreeMap<u64, [u64; 3]>,
    /// The state before each call, by its frame.
    callers: BTreeMap<u64, State<u64>>,
}

impl Case {
    /// A puppet before the first cycle. The inputs must be sixteen at most.
    pub fn puppet(&self) -> Puppet {
        let state = initial_state(&self.inputs).to_cells();
        Puppet {
            code: whole_code(&self.program),
            statement: Statement::of(
                &self.program,
                self.inputs.clone(),
                StackOutputs::new([]).unwrap(),
            ),
            state: State::from_cells(state.iter().map(Felt::as_int)),
            cycles: Vec::new(),
            continuations: [(1, [0, 0, EXIT])].into(),
            overflow: [(0, [0, 0, 16])].into(),
            callers: BTreeMap::new(),
        }
    }
}

impl Puppet {
    /// Runs honestly until `opcode` is due.
    pub fn until(mut self, opcode: Opcode) -> Self {
        while self.due() != opcode {
            self = self.step();
        }
        self
    }

    /// Runs honestly until `opcode` is due, then lets `tamper` change what it does.
    pub fn at(self, opcode: Opcode, tamper: impl FnOnce(&mut Effect)) -> Self {
        self.until(opcode).force_with(opcode, tamper)
    }

    /// Does `opcode`, due or not.
    pub fn force(self, opcode: Opcode) -> Self {
        self.force_with(opcode, |_| ())
    }

    /// Does `opcode`, due or not, and lets `tamper` change what it does.
    pub fn force_with(mut self, opcode: Opcode, tamper: impl FnOnce(&mut Effect)) -> Self {
        let (now, mut effect) = (self.state, self.effect(opcode));
        tamper(&mut effect);
        let Effect { scratch, next } = effect;
        let id = continuation_id(now.clk);
        self.continuations.insert(id, [now.frame, next.pc, scratch[2]]);
        self.continuations.insert(id + 1, [id, scratch[1], OPEN]);
        if opcode.shift() == Shift::Right {
            self.overflow.insert(next.overflow, [now.stack[15], now.overflow, now.depth]);
        }
        if matches!(opcode, Call | SysCall) {
            self.callers.insert(now.frame, now);
        }
        self.cycles.push(Cycle { state: now, opcode, scratch });
        self.state = next;
        self
    }

    /// Runs honestly to the end, and lets the other components follow.
    pub fn finish(mut self) -> Run {
        while self.state.group != EXIT {
            self = self.step();
        }
        let Self { mut code, statement, cycles, .. } = self.force(Halt);
        let end = code.last().map_or(0, |row| row.address + ADDRESS_STEP);
        code.push(code::Row { address: end, start: end, ..code::Row::zeroed() });
        let segment = Segment { tape: cycles.into_iter().collect(), ..Segment::default() };
        let mut run = Run::new(statement, Default::default(), vec![segment]);
        run.traces.push(ComponentTrace::from_rows(Component::Code, &code));
        run.follow();
        run
    }

    fn step(self) -> Self {
        assert!(self.cycles.len() < 1000, "the puppet runs away");
        let opcode = self.due();
        self.force(opcode)
    }

    fn due(&self) -> Opcode {
        match self.state.group {
            OPEN => Opcode::from_value(self.block(self.state.pc).opcode).unwrap(),
            RESPAN => Respan,
            LOOP_TAIL if self.state.stack[0] == 1 => Repeat,
            CLOSE | LOOP_TAIL | RETURN => End,
            group => Opcode::from_value(group % 128).unwrap(),
        }
    }

    fn block(&self, pc: u64) -> &code::Row<u64> {
        let address = pc.next_multiple_of(ADDRESS_STEP);
        self.code.iter().rfind(|row| row.address == address).unwrap()
    }

    fn read(&self, pc: &mut u64) -> u64 {
        let slot = *pc % ADDRESS_STEP;
        *pc += 1;
        self.block(*pc - 1 - slot).input[4 + slot as usize]
    }

    fn effect(&self, opcode: Opcode) -> Effect {
        let now = self.state;
        let mut effect = Effect { scratch: [0; SCRATCH], next: now };
        if opcode == Halt {
            return effect;
        }
        effect.next.clk += 1;
        // The end of a loop moves the stack as a drop does.
        self.move_stack(
            if (opcode, now.group) == (End, LOOP_TAIL) { Drop } else { opcode },
            &mut effect,
        );
        match opcode {
            End => self.end(&mut effect),
            _ if opcode.is_control() => self.enter(opcode, &mut effect),
            _ => self.operate(opcode, &mut effect),
        }
        effect
    }

    fn move_stack(&self, opcode: Opcode, Effect { next, .. }: &mut Effect) {
        let now = self.state;
        for cell in 0..16 {
            if let Route::Copy(source) = opcode.route(cell) {
                next.stack[cell] = now.stack[source];
            }
        }
        match opcode.shift() {
            Shift::None => {}
            Shift::Left => {
                [next.stack[15], next.overflow, next.depth] = self.overflow[&now.overflow]
            }
            Shift::Right => (next.overflow, next.depth) = (now.clk + 1, now.depth + 1),
        }
    }

    fn operate(&self, opcode: Opcode, Effect { scratch, next }: &mut Effect) {
        let now = self.state;
        match opcode {
            Push => {
                scratch[0] = self.read(&mut next.pc);
                next.stack[0] = scratch[0];
            }
            Pad => next.stack[0] = 0,
            Incr => next.stack[0] = plus(now.stack[0], 1),
            Neg => next.stack[0] = minus(now.stack[0]),
            FmpUpdate => next.fmp = plus(now.fmp, now.stack[0]),
            Caller => {
                scratch[4] = now.procedure;
                next.stack[..4].copy_from_slice(&hash_cells(self.block(now.procedure)));
            }
            _ => {}
        }
        next.group = over(plus(now.group, minus(opcode.value())), 128);
        next.op_index += 1;
        if next.group == Terminator::More as u64 {
            (next.group, next.op_index) = (self.read(&mut next.pc), 0);
        }
    }

    fn enter(&self, opcode: Opcode, Effect { scratch, next }: &mut Effect) {
        let now = self.state;
        let &code::Row { first, second, .. } = self.block(now.pc);
        let callee =
            || self.code.iter().find(|row| hash_cells(row) == now.stack[..4]).unwrap().start;
        let (pc, group, afterwards) = match opcode {
            Span | Respan => (first, second, 0),
            Split if now.stack[0] == 0 => (second, OPEN, CLOSE),
            Join | Split => (first, OPEN, CLOSE),
            Loop if now.stack[0] == 0 => (first, CLOSE, 0),
            Loop => (first, OPEN, LOOP_TAIL),
            Repeat => (now.pc, OPEN, LOOP_TAIL),
            Dyn => (callee(), OPEN, CLOSE),
            _ => (first, OPEN, RETURN),
        };
        *scratch = [first, second, afterwards, 0, pc];
        (next.pc, next.group, next.op_index) = (pc, group, 0);
        if afterwards != 0 {
            next.frame = continuation_id(now.clk) + u64::from(opcode == Join);
        }
        if opcode == Dyn && now.procedure == now.pc {
            next.procedure = pc;
        }
        *next = match opcode {
            Call => {
                State { context: now.clk + 1, fmp: FMP_MIN, in_syscall: 0, procedure: pc, ..*next }
            }
            SysCall => State { context: 0, fmp: FMP_SYSCALL, in_syscall: 1, ..*next },
            _ => return,
        };
        (next.depth, next.overflow) = (16, 0);
    }

    fn end(&self, Effect { scratch, next }: &mut Effect) {
        let now = self.state;
        [scratch[0], scratch[1]] = [LOOP_TAIL, RETURN].map(|kind| (now.group == kind).into());
        [next.frame, next.pc, next.group] = self.continuations[&now.frame];
        next.op_index = 0;
        if now.group == RETURN {
            let State { context, fmp, procedure, depth, overflow, .. } = self.callers[&now.frame];
            *next = State { context, fmp, procedure, depth, overflow, in_syscall: 0, ..*next };
        }
    }
}

/// The hash that a row of code holds, as the stack would: top first.
pub fn hash_cells(row: &code::Row<u64>) -> [u64; 4] {
    [7, 6, 5, 4].map(|element| row.output[element])
}

/// The code component's rows if every block ran: the null row, then the tree from its root.
fn whole_code(program: &Program) -> Vec<code::Row<u64>> {
    fn lay_out(
        program: &Program,
        id: NodeId,
        code: &mut Vec<CodeRow>,
        seen: &mut BTreeMap<Digest, u64>,
    ) -> u64 {
        let (forest, start) = (program.forest(), code.len());
        if let Some(&address) = seen.get(&forest.digest(id)) {
            return address;
        }
        seen.insert(forest.digest(id), start as u64 * ADDRESS_STEP);
        let node = forest.node(id);
        if let Node::Span(span) = node {
            let batches = span.batches().iter();
            code.extend(batches.map(|batch| CodeRow {
                opcode: Some(Respan),
                slots: batch.slots,
                ..CodeRow::default()
            }));
        } else {
            let digests = forest.child_digests(node);
            let slots = std::array::from_fn(|i| digests[i / 4].word()[i % 4].as_int());
            code.push(CodeRow { slots, ..CodeRow::default() });
            code[start].children = node
                .children()
                .map(|child| child.map_or(0, |child| lay_out(program, child, code, seen)));
        }
        code[start].opcode = node.opcode();
        start as u64 * ADDRESS_STEP
    }

    let mut segment = Segment { code: vec![CodeRow::default()], ..Segment::default() };
    lay_out(program, program.root(), &mut segment.code, &mut BTreeMap::new());
    let trace = components::code::fill(&segment, &mut Requests::default()).unwrap();
    (0..trace.height() - 1).map(|row| trace.row(row)).collect()
}
