//! The traces of a run, open to forgery.

use std::collections::BTreeSet;

use septet_air::{
    Statement,
    circuit::Cells,
    components::{Component, request::Request},
    statement::Disclosure,
};
use septet_core::Opcode;
use septet_processor::{
    components,
    trace::{ComponentTrace, Cycle, Requests, Segment},
};

use super::circuit;

#[derive(Clone)]
pub struct Run {
    pub statement: Statement,
    pub disclosure: Disclosure,
    /// None for a guest.
    pub segments: Vec<Segment>,
    /// Of all segments, in order.
    pub traces: Vec<ComponentTrace>,
    /// The components whose cells were edited, which [`Run::follow`] does not fill again.
    pub(super) edited: BTreeSet<Component>,
    /// The components whose last row is not repeated, so that only pins apply to it.
    pub unpadded: BTreeSet<Component>,
}

impl Run {
    pub fn new(statement: Statement, disclosure: Disclosure, segments: Vec<Segment>) -> Self {
        let traces = segments.iter().flat_map(Segment::traces).collect();
        Self {
            statement,
            disclosure,
            segments,
            traces,
            edited: BTreeSet::new(),
            unpadded: BTreeSet::new(),
        }
    }

    /// The outputs, top first.
    pub fn outputs(&self) -> Vec<u64> {
        self.statement.outputs.values()
    }

    /// The cycles of the first segment, then its `HALT`.
    pub fn cycles(&self) -> Vec<Cycle> {
        self.segments[0].tape.cycles_from(0).collect()
    }

    /// The core's first row with this opcode.
    pub fn row_of(&self, opcode: Opcode) -> usize {
        self.cycles().iter().position(|cycle| cycle.opcode == opcode).expect("the opcode runs")
    }

    /// What that row asks of another component.
    pub fn request(&self, opcode: Opcode) -> Request<u64> {
        let state = self.cycles()[self.row_of(opcode)].state;
        Request { is_active: 1, context: state.context, clk: state.clk, before: state.stack }
    }

    /// The first instance of a component.
    pub fn trace(&self, component: Component) -> &ComponentTrace {
        self.traces.iter().find(|trace| trace.component == component).expect("the run uses it")
    }

    /// The first instance of a component, to forge.
    pub fn trace_mut(&mut self, component: Component) -> &mut ComponentTrace {
        self.edited.insert(component);
        self.traces.iter_mut().find(|trace| trace.component == component).expect("the run uses it")
    }

    /// Puts a trace in the place of its component's first instance.
    pub fn replace(&mut self, trace: ComponentTrace) -> &mut Self {
        let place = self.trace_mut(trace.component);
        *place = trace;
        self
    }

    /// The cell of a column such as `cpu.state.stack[3]`.
    pub fn get(&self, column: &str, row: usize) -> u64 {
        let (component, index) = find_column(column);
        self.trace(component).columns[index][row]
    }

    /// Overwrites the cell of a named column.
    pub fn set(&mut self, column: &str, row: usize, value: u64) -> &mut Self {
        let (component, index) = find_column(column);
        self.trace_mut(component).columns[index][row] = value;
        self
    }

    /// Rewrites a component's rows, and may add or remove some.
    pub fn edit_rows<R: Cells<Cell = u64> + Sync>(
        &mut self,
        component: Component,
        edit: impl FnOnce(&mut Vec<R>),
    ) -> &mut Self {
        let trace = self.trace_mut(component);
        let mut rows = (0..trace.height()).map(|row| trace.row(row)).collect();
        edit(&mut rows);
        *trace = ComponentTrace::from_rows(component, &rows);
        self
    }

    /// Rewrites the cycles. The core is filled again, so limbs and inverses fit the new values.
    pub fn edit_cycles(&mut self, edit: impl FnOnce(&mut Vec<Cycle>)) -> &mut Self {
        let mut cycles = self.cycles();
        edit(&mut cycles);
        self.segments[0].tape = cycles.into_iter().collect();
        let trace = components::cpu::fill(&self.segments[0], &mut Requests::default());
        *self.trace_mut(Component::Cpu) = trace.unwrap();
        self
    }
}

fn find_column(name: &str) -> (Component, usize) {
    let find = |&component| {
        Some((component, circuit(component).columns.iter().position(|column| column == name)?))
    };
    Component::ALL.iter().find_map(find).unwrap_or_else(|| panic!("no column is called {name}"))
}
