//! The interpreter.

use septet_air::components::rv::{
    instruction::Op,
    layout::{MEMORY_BYTES, SINK},
};
use septet_core::MAX_CYCLES;

use super::{
    Action::*,
    Decoded, Guest, GuestError, GuestFault,
    advice::guest_fault,
    hints::Hints,
    paged::{CHUNK, Paged},
};
use crate::{
    Limits,
    advice::Work,
    components::rv::{arithmetic, sha256, sha512},
};

/// The bytes at the end of the printed text that an error carries.
const KEPT_TEXT: usize = 4096;

/// Takes what the guest prints.
pub type Printer<'a> = dyn FnMut(&str) + 'a;

/// Is told what a run does.
pub trait Watcher {
    /// Comes before an instruction, which may yet fail.
    #[inline(always)]
    fn before(&mut self, _machine: &Machine<'_>, _instruction: Decoded) {}

    /// The instruction accesses the word that `address` lies in, in one of its three time slots.
    #[inline(always)]
    fn access(&mut self, _op: Op, _slot: u64, _address: u32, _old_and_new: [u32; 2]) {}

    /// Comes after an instruction.
    #[inline(always)]
    fn after(&mut self, _machine: &mut Machine<'_>, _instruction: Decoded) {}
}

impl Watcher for () {}

/// A guest in the middle of a run. It can stop after any cycle, be cloned and resume.
#[derive(Clone, Debug)]
pub struct Machine<'g> {
    /// `x0` to `x31`, then the sink. With room for any byte, no index needs a check.
    pub registers: [u32; 256],
    /// The address of the next instruction.
    pub pc: u32,
    pub(super) guest: &'g Guest,
    pub(super) memory: Paged<u32>,
    pub(super) output: Vec<u32>,
    pub(super) hints: Hints,
    limits: Limits,
    cycles: u64,
    /// The address of the latest instruction.
    last_pc: u32,
    is_done: bool,
    printed: String,
    pub(super) work: Work,
}

impl<'g> Machine<'g> {
    /// Before the first cycle of `guest`.
    pub fn new(guest: &'g Guest, input: Vec<Vec<u8>>, limits: Limits) -> Self {
        Self {
            registers: [0; 256],
            pc: guest.entry,
            guest,
            memory: guest.memory.clone(),
            output: vec![0; guest.config().output_size() / 4],
            hints: Hints::new(input),
            limits: Limits { cycles: limits.cycles.min(MAX_CYCLES), ..limits },
            cycles: 0,
            last_pc: guest.entry,
            is_done: false,
            printed: String::new(),
            work: Work::new(limits.hint_steps),
        }
    }

    /// Makes random hints follow from `seed`, so that a clone runs the same way. It is for a
    /// debugger: such hints are no secret.
    #[must_use]
    pub fn with_random_seed(mut self, seed: u64) -> Self {
        self.hints.seed = Some(seed);
        self
    }

    /// The instructions that have run.
    pub fn cycles(&self) -> u64 {
        self.cycles
    }

    /// Whether the guest has terminated.
    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// The bytes that are revealed so far.
    pub fn output(&self) -> Vec<u8> {
        self.output.iter().flat_map(|word| word.to_le_bytes()).collect()
    }

    /// The word that `address` lies in, if memory has it.
    pub fn word(&self, address: u32) -> Option<u32> {
        self.memory.get(address as usize / 4)
    }

    /// The bytes of memory that a clone would copy.
    pub fn memory_bytes(&self) -> usize {
        4 * self.memory.allocated()
    }

    /// Runs until the guest terminates, unwatched.
    pub fn run_to_the_end(&mut self, printer: &mut Printer<'_>) -> Result<(), GuestError> {
        self.run_until(u64::MAX, printer, &mut ())
    }

    /// Runs until the guest terminates or `pause` cycles have run. After an error, memory may hold
    /// a part of what the failed instruction stores.
    pub fn run_until(
        &mut self,
        pause: u64,
        printer: &mut Printer<'_>,
        watcher: &mut impl Watcher,
    ) -> Result<(), GuestError> {
        while !self.is_done && self.cycles < pause {
            if self.cycles == self.limits.cycles {
                return Err(self.error(GuestFault::CycleLimit(self.cycles), self.pc));
            }
            let Some(code) = self.guest.code_at(self.pc) else {
                return Err(self.error(GuestFault::NoCode(self.pc), self.last_pc));
            };
            let (end, mut pc, mut cycles) = (pause.min(self.limits.cycles), self.pc, self.cycles);
            while let Some(instruction) = code.get(pc).filter(|_| cycles < end) {
                watcher.before(self, instruction);
                self.last_pc = pc;
                match self.execute(pc, instruction, printer, watcher) {
                    Ok(next) => (self.pc, self.cycles) = (next, cycles + 1),
                    Err(fault) => return Err(self.error(fault, pc)),
                }
                watcher.after(self, instruction);
                (pc, cycles) = (self.pc, self.cycles);
            }
        }
        Ok(())
    }

    /// Returns the next `pc`.
    #[inline(always)]
    fn execute(
        &mut self,
        pc: u32,
        instruction: Decoded,
        printer: &mut Printer<'_>,
        watcher: &mut impl Watcher,
    ) -> Result<u32, GuestFault> {
        let Decoded { action, constant, .. } = instruction;
        let [x, y] = [instruction.x, instruction.y].map(|index| self.registers[usize::from(index)]);
        let (third, mut next) = (usize::from(instruction.result), pc + 4);
        let (operand, address) = (y.wrapping_add(constant), x.wrapping_add(constant));
        let mut branch = |holds: bool, wanted: bool| {
            if holds == wanted {
                next = constant;
            }
            u32::from(holds)
        };
        // One arm for each, so that the compiler picks the formula and no second jump does.
        macro_rules! dispatch {
            (compute $($computed:ident)*; load $($load:ident)*; store $($store:ident)*; $($rest:tt)*) => {
                match action {
                    $($computed => arithmetic::compute(Op::$computed, x, operand),)*
                    $($load => self.load(Op::$load, 0, address.into(), watcher)?,)*
                    $($store => self.store(Op::$store, 0, address.into(), self.registers[third], watcher)?,)*
                    $($rest)*
                }
            };
        }
        self.registers[third] = dispatch! {
            compute And Or Xor Slt Sll Srl Sra Mul Mulh Mulhsu Mulhu Div Divu Rem Remu;
            load Lw Lb Lbu Lh Lhu;
            store Sw Sb Sh;
            Add => x.wrapping_add(operand),
            Sub => x.wrapping_sub(operand),
            Sltu => (x < operand).into(),
            Beq => branch(x == y, true),
            Bne => branch(x == y, false),
            Bltu => branch(x < y, true),
            Bgeu => branch(x < y, false),
            Blt => branch((x as i32) < y as i32, true),
            Bge => branch((x as i32) < y as i32, false),
            Beq256 => branch(self.wide_operands([x, y], watcher).map(|[a, b]| a == b)?, true),
            Jump => {
                next = address & !1;
                pc + 4
            }
            Terminate if constant == 0 => {
                // No code lies there, which ends the inner loop.
                (self.is_done, next) = (true, u32::MAX);
                1
            }
            _ => self.execute_rare(instruction, [x, y, self.registers[third]], printer, watcher)?,
        };
        Ok(next)
    }

    /// Returns what the third register holds afterwards.
    #[inline(never)]
    fn execute_rare(
        &mut self,
        Decoded { action, constant, result, .. }: Decoded,
        [x, y, third]: [u32; 3],
        printer: &mut Printer<'_>,
        watcher: &mut impl Watcher,
    ) -> Result<u32, GuestFault> {
        match action {
            Terminate => return Err(GuestFault::ExitCode(constant & 0xfff)),
            Algebra => return self.algebra(constant, [x, y, third], watcher),
            HintInput => self.hints.take_input()?,
            HintNonSquare => self.hint_non_square(constant)?,
            HintRoot => self.hint_root(constant, x)?,
            HintPairing => self.hint_pairing(constant, [x, y])?,
            HintRandom => self.hints.take_random(x),
            Print => self.print(x, y, printer)?,
            Reveal => self.reveal(x.wrapping_add(constant), third, watcher)?,
            Hint => self.store_hints(third, x.wrapping_add(constant), watcher)?,
            Xorin => self.xorin([x, third], y, watcher)?,
            Keccak => self.keccak(third, watcher)?,
            Sha256 => self.compress(sha256::compress, [x, y, third], watcher)?,
            Sha512 => self.compress(sha512::compress, [x, y, third], watcher)?,
            _ => self.wide(
                action.op().ok_or(GuestFault::Illegal(constant))?,
                [x, y, third],
                watcher,
            )?,
        }
        // To the core, what only speaks to the host is a sum that nobody wants.
        Ok(if result == SINK { x.wrapping_add(y) } else { third })
    }

    /// The index of the word that an access lies in.
    #[inline(always)]
    fn locate(op: Op, address: u64) -> Result<usize, GuestFault> {
        let size = arithmetic::size(op);
        if !address.is_multiple_of(size.into()) {
            return Err(GuestFault::Misaligned { address: address as u32, size });
        }
        Ok(address as usize / 4)
    }

    #[inline(always)]
    pub(super) fn load(
        &mut self,
        op: Op,
        slot: u64,
        address: u64,
        watcher: &mut impl Watcher,
    ) -> Result<u32, GuestFault> {
        let word =
            self.memory.get(Self::locate(op, address)?).ok_or(GuestFault::Address(address))?;
        watcher.access(op, slot, address as u32, [word; 2]);
        Ok(arithmetic::loaded(op, address as u32, word))
    }

    /// Returns `value`.
    #[inline(always)]
    pub(super) fn store(
        &mut self,
        op: Op,
        slot: u64,
        address: u64,
        value: u32,
        watcher: &mut impl Watcher,
    ) -> Result<u32, GuestFault> {
        let index = Self::locate(op, address)?;
        let word = match self.memory.existing(index) {
            Some(word) => word,
            None => self.allocate(address)?,
        };
        let old = std::mem::replace(word, arithmetic::stored(op, address as u32, *word, value));
        watcher.access(op, slot, address as u32, [old, *word]);
        Ok(value)
    }

    #[cold]
    fn allocate(&mut self, address: u64) -> Result<&mut u32, GuestFault> {
        if address >= MEMORY_BYTES {
            return Err(GuestFault::Address(address));
        }
        if (self.memory.allocated() + CHUNK) / 4 > self.limits.memory_words {
            return Err(GuestFault::MemoryLimit(self.limits.memory_words));
        }
        Ok(self.memory.entry(address as usize / 4))
    }

    /// A proof does not show this, so it ignores what is out of range instead of failing.
    fn print(
        &mut self,
        start: u32,
        length: u32,
        printer: &mut Printer<'_>,
    ) -> Result<(), GuestFault> {
        let end = start.saturating_add(length).min(MEMORY_BYTES as u32);
        self.work.spend(end.saturating_sub(start).into()).map_err(guest_fault)?;
        let byte = |address: u32| (self.word(address).unwrap_or(0) >> (address % 4 * 8)) as u8;
        let bytes: Vec<u8> = (start..end).map(byte).collect();
        let text = String::from_utf8_lossy(&bytes);
        printer(&text);
        self.printed += &text;
        let excess = self.printed.len().saturating_sub(KEPT_TEXT);
        let cut = (excess..).find(|&at| self.printed.is_char_boundary(at));
        self.printed.drain(..cut.unwrap_or(0));
        Ok(())
    }

    #[cold]
    fn error(&self, fault: GuestFault, pc: u32) -> GuestError {
        let (cycle, return_address) = (self.cycles, self.registers[1]);
        GuestError { fault, pc, cycle, return_address, printed: self.printed.clone() }
    }
}
