//! Runs a guest and writes it down in segments.

use std::{mem, sync::LazyLock};

use septet_air::{
    Component, Statement,
    components::rv::{
        algebra::Instruction as Algebraic,
        instruction::Op,
        layout::{END_OF_TIME, EXIT, MEMORY, OUTPUTS, REGISTERS, SINK, START, TIMES_PER_CYCLE},
        messages::Cell,
        parts::{TWO_16, TWO_32},
        setting::{self, List, MAX_ENTRIES},
    },
};

use super::{
    Access, CodeRow, Decoded, Guest, GuestError, Machine, Printer, Refresh, Segment, Step, Watcher,
    leftovers::Leftovers, paged::Paged,
};
use crate::{
    Limits,
    components::rv::count_rows,
    trace::{Capacity, Load, Most},
};

/// What the costliest instruction adds. Each of its accesses may need a refresh.
static MOST: LazyLock<Most> = LazyLock::new(|| {
    let ops = (0..=Op::Algebra.number()).filter_map(Op::from_number);
    // The narrower moduli have components of their own.
    let tasks = ops.map(|op| (op, [u64::MAX; 2])).chain([(Op::Algebra, [8, 0])]);
    Most::of(tasks.map(|(op, task)| {
        let mut rows = Vec::new();
        count_rows(op, task, |component, count| rows.push((component, count)));
        let words = rows.iter().find(|rows| rows.0 == Component::RvWord).map_or(1, |rows| rows.1);
        [rows, vec![(Component::RvRefresh, 3 + words)]].concat()
    }))
});

/// A run of a guest that is being written down for the prover.
#[derive(Clone, Debug)]
pub struct Recorder<'g> {
    machine: Machine<'g>,
    scribe: Scribe,
    capacity: Capacity,
    /// Known once the guest has terminated.
    leftovers: Option<Leftovers>,
}

impl<'g> Recorder<'g> {
    /// A recorder before the first cycle of `guest`.
    pub fn new(guest: &'g Guest, input: Vec<Vec<u8>>, limits: Limits) -> Self {
        let mut machine = Machine::new(guest, input, limits);
        let mut scribe = Scribe {
            segment: Segment::default(),
            load: Load::default(),
            clk: 0,
            register_times: [0; SINK as usize + 1],
            memory_times: Paged::new(),
            output_times: vec![0; machine.output.len()],
            code: Paged::new(),
            setting_uses: Default::default(),
        };
        // The core starts with a branch to the entry point, whose condition holds.
        scribe.begin(&machine, START, guest.opening(), guest.opening().packed());
        machine.registers[usize::from(SINK)] = 1;
        scribe.after(&mut machine, guest.opening());
        Self { machine, scribe, capacity: Capacity::FULL, leftovers: None }
    }

    /// Cuts a segment before any of its components outgrows `capacity`.
    #[must_use]
    pub fn with_capacity(self, capacity: Capacity) -> Self {
        Self { capacity, ..self }
    }

    /// Whether the last segment has been taken.
    pub fn is_finished(&self) -> bool {
        self.leftovers.as_ref().is_some_and(Leftovers::is_empty)
    }

    /// The next segment, of at most `cycles` cycles, or `None` after the last.
    pub fn next_segment(
        &mut self,
        cycles: u64,
        printer: &mut Printer<'_>,
    ) -> Result<Option<Segment>, GuestError> {
        if self.is_finished() {
            return Ok(None);
        }
        let (end, mut step) = (self.cycles().saturating_add(cycles), 1);
        while step > 0 && !self.machine.is_done() {
            self.machine.run_until(self.cycles() + step, printer, &mut self.scribe)?;
            let safe = self.scribe.load.safe_cycles(self.capacity, &MOST) as u64;
            step = safe.min(end.saturating_sub(self.cycles()));
        }
        let mut segment = mem::take(&mut self.scribe.segment);
        let pc = if self.machine.is_done() { EXIT } else { self.machine.pc.into() };
        segment.ends = [self.scribe.clk - segment.steps.len() as u64, pc];
        segment.settings = self.machine.guest.config().settings().collect();

        let load = mem::take(&mut self.scribe.load);
        if self.machine.is_done() {
            let leftovers = self.leftovers.get_or_insert_with(|| self.scribe.close(&self.machine));
            leftovers.top_up(&mut segment, load, self.capacity);
        }
        Ok(Some(segment))
    }

    /// Runs a copy of the machine to its end, unrecorded and silent.
    pub fn rehearse(&self) -> Result<(), GuestError> {
        self.machine.clone().run_to_the_end(&mut |_| {})
    }

    /// The number of cycles so far.
    pub fn cycles(&self) -> u64 {
        self.machine.cycles()
    }

    /// What the run shows, once the guest has terminated.
    pub fn statement(&self) -> Statement {
        Statement::of_guest(self.machine.guest.hash(), self.machine.output())
    }

    /// Records `cycles` more cycles. After each, `fault` may change the machine before the result
    /// is written down, so that tests can forge a run.
    pub fn run_with_faults(
        &mut self,
        cycles: u64,
        fault: impl FnMut(&mut Machine<'_>, Decoded),
    ) -> Result<(), GuestError> {
        let pause = self.cycles().saturating_add(cycles);
        self.machine.run_until(pause, &mut |_| {}, &mut Faulty(&mut self.scribe, fault))
    }
}

/// Keeps the times, which only a proof needs, and writes down each cycle.
#[derive(Clone, Debug)]
struct Scribe {
    segment: Segment,
    load: Load,
    clk: u64,
    register_times: [u64; SINK as usize + 1],
    memory_times: Paged<u64>,
    output_times: Vec<u64>,
    /// Each instruction that has run, packed, and how often.
    code: Paged<[u64; 2]>,
    /// How often each entry of each list has been used.
    setting_uses: [[u64; MAX_ENTRIES]; 4],
}

impl Scribe {
    fn time(&self, slot: u64) -> u64 {
        self.clk * TIMES_PER_CYCLE + 1 + slot
    }

    #[inline(always)]
    fn begin(&mut self, machine: &Machine<'_>, pc: u64, instruction: Decoded, packed: u64) {
        let registers = [instruction.x, instruction.y, instruction.result].map(usize::from);
        let found = registers.map(|index| u64::from(machine.registers[index]));
        let gaps = [0, 1, 2].map(|slot| {
            let (address, time) = (REGISTERS + 4 * registers[slot] as u64, self.time(slot as u64));
            let old_time = mem::replace(&mut self.register_times[registers[slot]], time);
            self.gap(old_time, Cell { address, time, value: found[slot] }, TWO_16)
        });
        self.segment.steps.push(Step { pc, packed, found, gaps, result: 0 });
        self.load.add(Component::RvCpu, 1);
        if let Some(op) = instruction.action.op() {
            let operands = match op {
                Op::Algebra => [self.use_modulus(machine, instruction.constant), 0],
                _ => [found[0] + u64::from(instruction.constant), found[1]],
            };
            count_rows(op, operands, |component, rows| self.load.add(component, rows));
        }
    }

    /// Counts the settings that an op looks up. Returns the words of its numbers.
    fn use_modulus(&mut self, machine: &Machine<'_>, op: u32) -> u64 {
        let Some((instruction, index)) = Algebraic::from_op(op.into()) else { return 0 };
        let coefficients = instruction.takes_the_coefficient().then_some(List::Coefficients);
        for list in coefficients.into_iter().chain([instruction.list()]) {
            self.setting_uses[list as usize][index as usize] += 1;
        }
        machine.guest.config().setting(instruction.list(), index).map_or(0, |each| each.words)
    }

    /// The gap before an access that finds `cell`. One of `limit` or more is bridged by a refresh.
    #[inline(always)]
    fn gap(&mut self, old_time: u64, cell: Cell<u64>, limit: u64) -> u64 {
        let gap = cell.time - 1 - old_time;
        if gap < limit {
            return gap;
        }
        self.segment
            .refreshes
            .push(Refresh { cell: Cell { time: cell.time - 1, ..cell }, old_time });
        self.load.add(Component::RvRefresh, 1);
        0
    }

    fn close(&self, machine: &Machine<'_>) -> Leftovers {
        let row = |(index, [packed, uses]): (usize, [u64; 2])| CodeRow {
            pc: 4 * index as u64,
            packed,
            uses,
        };
        let opening = CodeRow { pc: START, packed: machine.guest.opening().packed(), uses: 1 };
        let code = self.code.iter().map(row).chain([opening]);

        let cell = |base: u64, (index, time): (usize, u64), value: u32| Cell::<u64> {
            address: base + 4 * index as u64,
            time,
            value: value.into(),
        };
        let registers = self.register_times.into_iter().enumerate().filter(|&(_, time)| time > 0);
        let registers = registers.map(|at| cell(REGISTERS, at, machine.registers[at.0]));
        let words = self.memory_times.iter();
        let words = words.map(|at| cell(MEMORY, at, machine.memory.get(at.0).unwrap_or(0)));
        let outputs = self.output_times.iter().enumerate().map(|(index, &old_time)| Refresh {
            cell: cell(OUTPUTS, (index, END_OF_TIME), machine.output[index]),
            old_time,
        });
        let settings = machine.guest.config().settings().filter_map(|setting| {
            let uses = self.setting_uses[setting.list as usize][setting.index as usize];
            (uses > 0).then_some(setting::Row { is_active: 1, setting, uses })
        });
        let cells = registers.chain(words).collect();
        Leftovers::new(
            machine.guest.image(),
            code.collect(),
            settings.collect(),
            cells,
            outputs.collect(),
        )
    }
}

impl Watcher for Scribe {
    #[inline(always)]
    fn before(&mut self, machine: &Machine<'_>, instruction: Decoded) {
        let [packed, uses] = self.code.entry(machine.pc as usize / 4);
        if *uses == 0 {
            *packed = instruction.packed();
        }
        *uses += 1;
        let packed = *packed;
        self.begin(machine, machine.pc.into(), instruction, packed);
    }

    #[inline]
    fn access(&mut self, op: Op, slot: u64, address: u32, words: [u32; 2]) {
        let (time, index, [old, new]) =
            (self.time(slot), address as usize / 4, words.map(u64::from));
        let (base, latest) = match op {
            Op::Reveal => (OUTPUTS, &mut self.output_times[index]),
            _ => (MEMORY, self.memory_times.entry(index)),
        };
        let old_time = mem::replace(latest, time);
        let gap =
            self.gap(old_time, Cell { address: base + 4 * index as u64, time, value: old }, TWO_32);
        self.segment.accesses.push(Access {
            op: op.number(),
            time,
            address: address.into(),
            old,
            new,
            gap,
        });
    }

    #[inline(always)]
    fn after(&mut self, machine: &mut Machine<'_>, instruction: Decoded) {
        if let Some(step) = self.segment.steps.last_mut() {
            step.result = machine.registers[usize::from(instruction.result)].into();
        }
        self.clk += 1;
    }
}

struct Faulty<'s, F>(&'s mut Scribe, F);

impl<F: FnMut(&mut Machine<'_>, Decoded)> Watcher for Faulty<'_, F> {
    fn before(&mut self, machine: &Machine<'_>, instruction: Decoded) {
        self.0.before(machine, instruction);
    }

    fn access(&mut self, op: Op, slot: u64, address: u32, words: [u32; 2]) {
        self.0.access(op, slot, address, words);
    }

    fn after(&mut self, machine: &mut Machine<'_>, instruction: Decoded) {
        self.1(machine, instruction);
        self.0.after(machine, instruction);
    }
}
