//! Counts a guest's cycles by function and by instruction.

use std::{
    cmp::Reverse,
    collections::{BTreeMap, HashMap},
};

use septet::{
    Guest,
    tools::riscv::{Action, Decoded, Machine, Symbols, Watcher, disassemble},
};

use super::{calls::Calls, instructions::Instruction};
use crate::commands::call_stack::CallStack;

const NO_NAME: &str = "(no symbol)";

pub struct GuestProfiler<'p> {
    symbols: &'p Symbols<'p>,
    stack: CallStack,
    calls: Calls<'p>,
    /// Where the running function starts and ends. Empty if it must be looked up.
    inside: std::ops::Range<u32>,
    /// The start of each function in `calls`, if it has a symbol.
    starts: Vec<Option<u32>>,
    runs: HashMap<u32, u64>,
}

impl<'p> GuestProfiler<'p> {
    pub fn new(symbols: &'p Symbols<'p>) -> Self {
        let (stack, inside, starts, runs) = Default::default();
        Self { symbols, stack, calls: Calls::new(), inside, starts, runs }
    }

    /// The calls, and the instructions by decreasing cycles.
    pub fn finish(mut self, guest: &Guest) -> (Calls<'p>, Vec<Instruction<'p>>) {
        self.calls.return_to(0);
        let mut cycles: BTreeMap<String, u64> = BTreeMap::new();
        for (pc, runs) in self.runs {
            let text = disassemble(pc, guest.word_at(pc).expect("it has run"));
            *cycles.entry(text.split(' ').take(1).collect()).or_default() += runs;
        }
        let all =
            cycles.into_iter().map(|(name, cycles)| Instruction { name: name.into(), cycles });
        let mut all: Vec<_> = all.collect();
        all.sort_by_key(|instruction| Reverse(instruction.cycles));
        (self.calls, all)
    }

    /// Puts the function at `pc` on top of its callers. After a tail call it replaces the last.
    fn arrive(&mut self, pc: u32) {
        let (function, callers) = (self.symbols.function_at(pc), self.stack.calls.len());
        let start = function.map(|function| function.start);
        let kept = callers + usize::from(self.starts.get(callers) == Some(&start));
        self.calls.return_to(kept);
        self.starts.truncate(kept);
        if kept == callers {
            self.calls.enter(function.map_or(NO_NAME, |function| function.name()));
            self.starts.push(start);
        }
        self.inside = function.map_or(0..0, |it| it.start..it.start.saturating_add(it.size));
    }
}

impl Watcher for GuestProfiler<'_> {
    fn before(&mut self, machine: &Machine<'_>, instruction: Decoded) {
        if !self.inside.contains(&machine.pc) {
            self.arrive(machine.pc);
        }
        self.calls.tick();
        *self.runs.entry(machine.pc).or_default() += 1;
        self.stack.before(machine, instruction);
    }

    fn after(&mut self, machine: &mut Machine<'_>, instruction: Decoded) {
        self.stack.after(machine, instruction);
        if instruction.action == Action::Jump {
            self.inside = 0..0;
        }
    }
}
