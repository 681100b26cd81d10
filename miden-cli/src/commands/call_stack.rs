//! Follows a guest's calls and returns.

use septet::tools::riscv::{Action, Decoded, Machine, REGISTER_NAMES, Watcher};

/// Deeper calls count as jumps: a guest may link again and again without ever returning.
const MAX_DEPTH: usize = 1 << 20;

#[derive(Clone, Default)]
pub struct CallStack {
    /// The address of each call that has not returned, outermost first.
    pub calls: Vec<u32>,
    pc: u32,
}

impl Watcher for CallStack {
    fn before(&mut self, machine: &Machine<'_>, _: Decoded) {
        self.pc = machine.pc;
    }

    fn after(&mut self, machine: &mut Machine<'_>, instruction: Decoded) {
        if instruction.action != Action::Jump {
            return;
        }
        let links = usize::from(instruction.result) < REGISTER_NAMES.len();
        if links && self.calls.len() < MAX_DEPTH {
            self.calls.push(self.pc);
        } else if !links {
            self.calls.pop_if(|call| *call + 4 == machine.pc);
        }
    }
}
