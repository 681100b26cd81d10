//! Carries out commands on a guest.

mod breakpoints;
mod timeline;
mod view;

use std::hash::{BuildHasher, RandomState};

use septet::{
    Guest,
    tools::riscv::{Machine, Symbols},
};

use self::{
    breakpoints::Breakpoints,
    timeline::{Moment, Timeline},
    view::View,
};
use super::command::{Command, GUEST_HELP};
use crate::{commands::interrupt::Interrupt, error::Error};

pub struct GuestDebugger<'g> {
    guest: &'g Guest,
    symbols: &'g Symbols<'g>,
    timeline: Timeline<'g>,
    breakpoints: Breakpoints,
    interrupt: Interrupt,
}

impl<'g> GuestDebugger<'g> {
    pub fn new(
        guest: &'g Guest,
        symbols: &'g Symbols<'g>,
        machine: Machine<'g>,
        interrupt: Interrupt,
    ) -> Self {
        // A replay must meet the random hints of the first pass.
        let machine = machine.with_random_seed(RandomState::new().hash_one(()));
        let (timeline, breakpoints) = (Timeline::new(guest, machine), Breakpoints::default());
        Self { guest, symbols, timeline, breakpoints, interrupt }
    }

    pub fn view(&self) -> View<'_, 'g> {
        View { guest: self.guest, symbols: self.symbols, moment: &self.timeline.now }
    }

    /// Returns the answer to print.
    pub fn obey(&mut self, command: Command<'_>) -> Result<String, Error> {
        let (clock, symbols) = (self.timeline.clock(), self.symbols);
        let (pc, depth) = (self.timeline.now.machine.pc, self.timeline.now.stack.calls.len());
        let line = symbols.line_at(pc);
        // Without debug information, each instruction is a line.
        let is_on_new_line = |at: &Moment<'_>| {
            line.is_none() || symbols.line_at(at.machine.pc).is_some_and(|new| Some(new) != line)
        };
        let reason = match command {
            Command::Next(cycles) => self.forward(clock.saturating_add(cycles), |_| false),
            Command::Back(cycles) => self.backward(clock.saturating_sub(cycles)),
            Command::Step => self.forward(u64::MAX, is_on_new_line),
            Command::Over => {
                self.forward(u64::MAX, |at| at.stack.calls.len() <= depth && is_on_new_line(at))
            }
            Command::Out => self.forward(u64::MAX, |at| at.stack.calls.len() < depth),
            Command::Goto(cycle) => {
                self.timeline.revisit(cycle);
                while self.timeline.clock() < cycle && self.step() {}
                None
            }
            Command::Break(place) => return self.breakpoints.add(place, (self.guest, symbols), pc),
            Command::Breakpoints => return Ok(self.breakpoints.list()),
            Command::Delete(number) => {
                self.breakpoints.delete(number)?;
                return Ok(self.breakpoints.list());
            }
            Command::Show(subject) => return self.view().show(subject),
            Command::Help => return Ok(GUEST_HELP.into()),
        };
        self.timeline.text.flush();
        let reason = reason.or(self.interrupt.is_requested().then(|| "Interrupted.".into()));
        let failure = self.timeline.failure().map(String::from);
        let lines = reason.into_iter().chain(failure).chain([self.view().summary()]);
        Ok(Vec::from_iter(lines).join("\n"))
    }

    fn step(&mut self) -> bool {
        !self.interrupt.is_requested() && self.timeline.step()
    }

    /// Runs to the cycle `end`, to where it `has_arrived`, or to a breakpoint, which it names.
    fn forward(&mut self, end: u64, has_arrived: impl Fn(&Moment<'_>) -> bool) -> Option<String> {
        // Watches start from the words as they are now.
        self.breakpoints.hit(&self.timeline.now.machine);
        while self.timeline.clock() < end && self.step() {
            let hit = self.breakpoints.hit(&self.timeline.now.machine);
            if hit.is_some() || has_arrived(&self.timeline.now) {
                return hit;
            }
        }
        None
    }

    /// Goes back to the cycle `floor`, or to the last breakpoint on the way there.
    fn backward(&mut self, floor: u64) -> Option<String> {
        let (mut end, mut last) = (self.timeline.clock().saturating_sub(1), None);
        // Each stretch between two checkpoints is searched forwards, the latest first.
        while end > floor && last.is_none() && !self.breakpoints.is_empty() {
            let start = self.timeline.checkpoint_before(end - 1).max(floor);
            self.timeline.revisit(start);
            while let Some(reason) = self.forward(end, |_| false) {
                last = Some((self.timeline.clock(), reason));
            }
            if self.interrupt.is_requested() {
                // Only the later stretches are known to have no hit.
                self.timeline.revisit(end + 1);
                return None;
            }
            end = start;
        }
        let (clock, reason) = last.unzip();
        self.timeline.revisit(clock.unwrap_or(floor));
        reason
    }
}
