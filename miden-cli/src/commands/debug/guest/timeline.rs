//! A guest's run that can be put at any cycle, by replay from the nearest of a few checkpoints.

use septet::{Guest, tools::riscv::Machine};

use crate::{
    commands::call_stack::CallStack,
    error::Error,
    guest_text::{self, GuestText},
};

const FIRST_INTERVAL: u64 = 1 << 14;
const MAX_CHECKPOINTS: usize = 64;
const MAX_CHECKPOINT_BYTES: usize = 256 << 20;

#[derive(Clone)]
pub struct Moment<'g> {
    pub machine: Machine<'g>,
    pub stack: CallStack,
}

pub struct Timeline<'g> {
    pub now: Moment<'g>,
    guest: &'g Guest,
    /// The start, then moments at multiples of `interval`.
    checkpoints: Vec<Moment<'g>>,
    interval: u64,
    /// The cycles before this one have run once, and have printed what they print.
    frontier: u64,
    /// The report on the cycle at the frontier, if it fails.
    failure: Option<String>,
    pub text: GuestText<fn(&str)>,
}

impl<'g> Timeline<'g> {
    /// `machine` must run the same way each time.
    pub fn new(guest: &'g Guest, machine: Machine<'g>) -> Self {
        let now = Moment { machine, stack: CallStack::default() };
        Self {
            checkpoints: vec![now.clone()],
            now,
            guest,
            interval: FIRST_INTERVAL,
            frontier: 0,
            failure: None,
            text: GuestText::new(|line| guest_text::show_line(false)(line)),
        }
    }

    pub fn clock(&self) -> u64 {
        self.now.machine.cycles()
    }

    /// Why the next cycle fails, if it is known to.
    pub fn failure(&self) -> Option<&str> {
        self.failure.as_deref().filter(|_| self.clock() == self.frontier)
    }

    /// The cycle of the last checkpoint that is not after `clock`.
    pub fn checkpoint_before(&self, clock: u64) -> u64 {
        self.nearest(clock).machine.cycles()
    }

    /// Goes to a cycle, or to the last that has run so far.
    pub fn revisit(&mut self, clock: u64) {
        let clock = clock.min(self.frontier);
        if clock < self.clock() || self.checkpoint_before(clock) > self.clock() {
            self.now = self.nearest(clock).clone();
        }
        let Moment { machine, stack } = &mut self.now;
        machine.run_until(clock, &mut |_| {}, stack).expect("these cycles have run before");
    }

    /// Runs a cycle, unless the run has ended or fails here.
    pub fn step(&mut self) -> bool {
        let (clock, is_new) = (self.clock(), self.clock() == self.frontier);
        if self.now.machine.is_done() || self.failure().is_some() {
            return false;
        }
        let Moment { machine, stack } = &mut self.now;
        let mut print = |text: &str| {
            if is_new {
                self.text.print(text);
            }
        };
        if let Err(error) = machine.run_until(clock + 1, &mut print, stack) {
            self.failure = Some(Error::of_guest(self.guest, error).report());
            // The cycle that failed may have done a part of its work.
            self.now = self.nearest(clock).clone();
            self.revisit(clock);
            return false;
        }
        if is_new {
            self.frontier += 1;
            self.keep_checkpoint();
        }
        true
    }

    fn nearest(&self, clock: u64) -> &Moment<'g> {
        let after = self.checkpoints.partition_point(|moment| moment.machine.cycles() <= clock);
        &self.checkpoints[after - 1]
    }

    /// Makes room by dropping every other checkpoint, so that they stay evenly spread.
    fn keep_checkpoint(&mut self) {
        let bytes = |at: &Moment<'_>| at.machine.memory_bytes() + size_of_val(&at.stack.calls[..]);
        while self.clock().is_multiple_of(self.interval) {
            let used: usize = self.checkpoints[1..].iter().chain([&self.now]).map(bytes).sum();
            if self.checkpoints.len() < MAX_CHECKPOINTS && used <= MAX_CHECKPOINT_BYTES {
                return self.checkpoints.push(self.now.clone());
            }
            self.interval *= 2;
            self.checkpoints.retain(|at| at.machine.cycles().is_multiple_of(self.interval));
        }
    }
}
