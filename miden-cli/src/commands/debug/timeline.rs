//! A run that can be put at any cycle, by replay from the nearest of a few checkpoints.

use septet::{
    ExecutionError, Origin,
    tools::{
        blocks::{Node, NodeId},
        machine::{CycleObserver, Machine, MemoryWord, Observer, Step, Touch},
    },
};

use super::footprint::Footprint;
use crate::{
    commands::interrupt::{Interrupt, POLL_CYCLES},
    console::Console,
    error::Error,
};

const FIRST_INTERVAL: u64 = 1 << 10;
const MAX_CHECKPOINTS: usize = 64;
/// For all the checkpoints but the start.
const MAX_CHECKPOINT_BYTES: usize = 256 << 20;

#[derive(Clone)]
struct Moment<'p> {
    machine: Machine<'p>,
    open_blocks: Vec<NodeId>,
}

impl Moment<'_> {
    fn clock(&self) -> u64 {
        self.machine.state().clock()
    }
}

pub struct Timeline<'p> {
    now: Moment<'p>,
    /// The start, then moments at multiples of `interval`, each with its size in bytes.
    checkpoints: Vec<(Moment<'p>, usize)>,
    interval: u64,
    /// The cycles before this one have run once, and have printed what they print.
    frontier: u64,
    footprint: Footprint,
    console: Console,
    interrupt: Interrupt,
    /// The report on the cycle at the frontier, if it fails.
    failure: Option<String>,
}

impl<'p> Timeline<'p> {
    pub fn new(machine: Machine<'p>, console: Console, interrupt: Interrupt) -> Self {
        let now = Moment { machine, open_blocks: Vec::new() };
        Self {
            checkpoints: vec![(now.clone(), 0)],
            now,
            interval: FIRST_INTERVAL,
            frontier: 0,
            footprint: Footprint::default(),
            console,
            interrupt,
            failure: None,
        }
    }

    pub fn machine(&self) -> &Machine<'p> {
        &self.now.machine
    }

    pub fn clock(&self) -> u64 {
        self.now.clock()
    }

    /// Why the next cycle fails, if it is known to.
    pub fn failure(&self) -> Option<&str> {
        self.failure.as_deref().filter(|_| self.clock() == self.frontier)
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupt.is_requested()
    }

    /// The instruction of the next cycle. The `END` of a branch is not a second visit to its `if`.
    pub fn instruction(&self) -> Option<&'p Origin> {
        let forest = self.machine().program().forest();
        let branch = self.now.open_blocks.last().copied();
        let branch = branch.filter(|&id| matches!(forest.node(id), Node::Split(..)));
        let opener = branch.and_then(|id| forest.node_origin(id)).map(|id| forest.origin(id));
        self.machine().origin().filter(|&origin| !opener.is_some_and(|at| std::ptr::eq(at, origin)))
    }

    /// The cycle of the last checkpoint that is not after `clock`.
    pub fn checkpoint_before(&self, clock: u64) -> u64 {
        self.nearest(clock).clock()
    }

    /// Goes to a cycle, or as far towards it as the run goes. An interrupt stops it only in cycles
    /// that have not run before.
    pub fn seek(&mut self, clock: u64) {
        if clock < self.clock() || self.checkpoint_before(clock) > self.clock() {
            self.now = self.nearest(clock).clone();
        }
        self.replay(clock.min(self.frontier));
        while self.clock() < clock && self.can_explore() {
            let checkpoint = (self.clock() + 1).next_multiple_of(self.interval);
            match self.explore(clock.min(checkpoint).min(self.clock() + POLL_CYCLES)) {
                Ok(()) if self.clock() == checkpoint => self.add_checkpoint(),
                Ok(()) => {}
                Err(error) => {
                    self.failure = Some(Error::from(error).report());
                    // The cycle that failed may have done a part of its work.
                    self.now = self.nearest(self.frontier).clone();
                    self.replay(self.frontier);
                }
            }
        }
    }

    fn can_explore(&self) -> bool {
        !self.machine().is_done() && self.failure.is_none() && !self.is_interrupted()
    }

    fn nearest(&self, clock: u64) -> &Moment<'p> {
        let after = self.checkpoints.partition_point(|(moment, _)| moment.clock() <= clock);
        &self.checkpoints[after - 1].0
    }

    fn replay(&mut self, clock: u64) {
        let Moment { machine, open_blocks } = &mut self.now;
        let result =
            machine.run_until(clock, &mut (), &mut Tracker { open_blocks, footprint: None });
        result.expect("these cycles have run before");
    }

    fn explore(&mut self, clock: u64) -> Result<(), ExecutionError> {
        let Moment { machine, open_blocks } = &mut self.now;
        let mut tracker = Tracker { open_blocks, footprint: Some(&mut self.footprint) };
        let result = machine.run_until(clock, &mut self.console, &mut tracker);
        self.frontier = self.clock();
        result
    }

    /// Makes room by dropping every other checkpoint, so that they stay evenly spread.
    fn add_checkpoint(&mut self) {
        let bytes = self.footprint.bytes(self.machine(), self.now.open_blocks.len());
        while self.clock().is_multiple_of(self.interval) {
            let used: usize = self.checkpoints.iter().map(|(_, bytes)| bytes).sum();
            if self.checkpoints.len() < MAX_CHECKPOINTS && used + bytes <= MAX_CHECKPOINT_BYTES {
                self.checkpoints.push((self.now.clone(), bytes));
                return;
            }
            self.interval *= 2;
            self.checkpoints.retain(|(moment, _)| moment.clock().is_multiple_of(self.interval));
        }
    }
}

struct Tracker<'a> {
    open_blocks: &'a mut Vec<NodeId>,
    footprint: Option<&'a mut Footprint>,
}

impl CycleObserver for Tracker<'_> {
    fn cycle(&mut self, machine: &Machine<'_>, step: Step) {
        match step {
            Step::Open(node) => self.open_blocks.push(node),
            Step::End { .. } => _ = self.open_blocks.pop(),
            _ => {}
        }
        if let Some(footprint) = &mut self.footprint {
            footprint.note_cycle(machine.state());
        }
    }
}

impl Observer for Tracker<'_> {
    fn memory(&mut self, context: u32, address: u32, _: MemoryWord, touch: Touch) {
        if let Some(footprint) = self.footprint.as_mut().filter(|_| touch.written > 0) {
            footprint.note_write(context, address);
        }
    }
}
