//! Carries out commands.

use super::{
    breakpoints::{self, Breakpoint, Breakpoints, Hit},
    command::{Command, HELP, Place},
    sources::Sources,
    timeline::Timeline,
    view::View,
};
use crate::error::Error;

pub struct Debugger<'p> {
    timeline: Timeline<'p>,
    sources: &'p Sources<'p>,
    breakpoints: Breakpoints<'p>,
    /// How many callers the instruction on show has. An `exec` takes no cycle, so one cycle can
    /// start instructions at several depths.
    depth: usize,
}

impl<'p> Debugger<'p> {
    pub fn new(timeline: Timeline<'p>, sources: &'p Sources<'p>) -> Self {
        let mut breakpoints = Breakpoints::default();
        for origin in sources.marked() {
            breakpoints.add(Breakpoint::Instruction(origin));
        }
        Self { timeline, sources, breakpoints, depth: 0 }
    }

    pub fn view(&self) -> View<'_> {
        let mut callers = breakpoints::path(&self.timeline);
        let instruction = callers.get(self.depth).copied();
        callers.truncate(self.depth);
        View { machine: self.timeline.machine(), sources: self.sources, instruction, callers }
    }

    /// Returns the answer to print.
    pub fn obey(&mut self, command: Command<'_>) -> Result<String, Error> {
        let clock = self.timeline.clock();
        let hit = match command {
            Command::Next(cycles) => self.forward(clock.saturating_add(cycles), None),
            Command::Back(cycles) => self.backward(clock.saturating_sub(cycles)),
            Command::Step if self.depth + 1 < breakpoints::path(&self.timeline).len() => {
                Some(Hit { clock, depth: Some(self.depth + 1), reason: None })
            }
            Command::Step => self.forward(u64::MAX, Some(usize::MAX)),
            Command::Over => self.forward(u64::MAX, Some(self.depth)),
            Command::Out => self.forward(u64::MAX, self.depth.checked_sub(1)),
            Command::Goto(cycle) => {
                self.timeline.seek(cycle);
                None
            }
            Command::Break(place) => return Ok(self.breakpoints.add(self.resolve(place)?)),
            Command::Breakpoints => return Ok(self.breakpoints.list()),
            Command::Delete(number) => {
                self.breakpoints.delete(number)?;
                return Ok(self.breakpoints.list());
            }
            Command::Show(subject) => return self.view().show(subject),
            Command::Help => return Ok(HELP.into()),
        };
        Ok(self.arrive(hit))
    }

    fn resolve(&self, place: Place<'_>) -> Result<Breakpoint<'p>, Error> {
        Ok(match place {
            Place::Line { file, line } => {
                Breakpoint::Instruction(self.sources.at_line(file, line)?)
            }
            Place::Procedure(name) => Breakpoint::Instruction(self.sources.in_procedure(name)?),
            Place::Address(_) => unreachable!("only a guest's commands have it"),
            Place::Cycle(cycle) => Breakpoint::Cycle(cycle),
            Place::Change(address) => Breakpoint::Change(address),
        })
    }

    fn arrive(&mut self, hit: Option<Hit>) -> String {
        let (depth, reason) = hit.map_or((None, None), |hit| (hit.depth, hit.reason));
        let reason = reason.or(self.timeline.is_interrupted().then(|| "Interrupted.".into()));
        self.depth = depth.unwrap_or_else(|| self.timeline.machine().callers().len());
        let failure = self.timeline.failure().map(String::from);
        let lines = reason.into_iter().chain(failure).chain([self.view().summary()]);
        lines.collect::<Vec<_>>().join("\n")
    }

    /// Runs to the cycle `end`, to a breakpoint, or to an instruction no deeper than `max_depth`.
    fn forward(&mut self, end: u64, max_depth: Option<usize>) -> Option<Hit> {
        if self.breakpoints.is_empty() && max_depth.is_none() {
            self.timeline.seek(end);
            return None;
        }
        let mut before = self.breakpoints.sample(&self.timeline, max_depth.is_some());
        for clock in (self.timeline.clock()..end).map(|clock| clock + 1) {
            self.timeline.seek(clock);
            if self.timeline.clock() < clock {
                break;
            }
            let now = self.breakpoints.sample(&self.timeline, max_depth.is_some());
            let depth = now.entered(&before).filter(|&depth| Some(depth) <= max_depth);
            let arrival = depth.map(|_| Hit { clock, depth, reason: None });
            if let Some(hit) = self.breakpoints.hit(&before, &now).or(arrival) {
                return Some(hit);
            }
            if self.timeline.is_interrupted() {
                break;
            }
            before = now;
        }
        None
    }

    /// Goes back to the cycle `floor`, or to the last hit on the way there.
    fn backward(&mut self, floor: u64) -> Option<Hit> {
        let (mut end, mut last) = (self.timeline.clock().saturating_sub(1), None);
        // Each stretch between two checkpoints is searched forwards, the latest first.
        while end > floor && last.is_none() && !self.breakpoints.is_empty() {
            let start = self.timeline.checkpoint_before(end - 1).max(floor);
            self.timeline.seek(start);
            last = std::iter::from_fn(|| self.forward(end, None)).last();
            if self.timeline.is_interrupted() {
                // Only the later stretches are known to have no hit.
                self.timeline.seek(end + 1);
                return None;
            }
            end = start;
        }
        self.timeline.seek(last.as_ref().map_or(floor, |hit| hit.clock));
        last
    }
}
