//! Groups the traces of a segment into tables.
//!
//! Sharing a table pads a trace to the height of the tallest; a table of its own adds composition
//! columns, a FRI proof and some 60 KB. Costs are in *cells*: the work to extend and hash one
//! element of a trace.

use std::{cmp::Reverse, ops::Range, sync::Arc};

use septet_air::{
    Component, ProofOptions,
    table::{MAX_WIDTH, Table},
};
use septet_processor::trace::{Capacity, ComponentTrace};

/// About this many multiplications on every coset take as long as a cell.
const STEPS_PER_CELL: u64 = 32;

/// The DEEP polynomial, FRI and the Merkle trees, counted as columns over the extension field.
const FINISHING_COLUMNS: u64 = 6;

/// A further table must save this much to be worth its bytes: a few hundredths of a second.
const TABLE_CHARGE: u64 = 1 << 18;

/// It must also save this part of the costliest trace, so that a long run is not split for crumbs.
const TABLE_CHARGE_DIVISOR: u64 = 50;

/// One table makes by far the smallest proof, and the quickest to verify. That is worth this
/// percentage of the work on top, but no more than a few seconds.
const SINGLE_TABLE_PERCENT: u64 = 70;
const SINGLE_TABLE_ALLOWANCE: u64 = 1 << 25;

/// What the planner knows of a trace, or of several in one table.
#[derive(Clone, Copy, Debug, Default)]
struct Shape {
    height: u64,
    /// Main and auxiliary columns.
    width: usize,
    /// The cost of those and of their constraints, in one row.
    own_cells: u64,
    /// The cost in one row of what the traces of a table share.
    shared_cells: u64,
}

impl Shape {
    fn of(table: &Table, rows: usize, options: ProofOptions) -> Self {
        let (circuit, degree) = (&table.circuit, options.extension_degree());
        let fields: usize = circuit.interactions.iter().map(|message| message.fields.len()).sum();
        let steps = circuit.graph.nodes().len() + degree * (circuit.constraints.len() + fields);
        let columns = table.main_width() + degree * table.aux_width();
        Self {
            height: rows.max(table.min_height()).next_power_of_two() as u64,
            width: table.main_width() + table.aux_width(),
            own_cells: columns as u64 + steps as u64 / STEPS_PER_CELL,
            shared_cells: degree as u64 * (table.composition_width() as u64 + FINISHING_COLUMNS),
        }
    }

    fn beside(self, other: &Self) -> Self {
        Self {
            height: self.height.max(other.height),
            width: self.width + other.width,
            own_cells: self.own_cells + other.own_cells,
            shared_cells: self.shared_cells.max(other.shared_cells),
        }
    }

    fn cost(self) -> u64 {
        self.height * (self.own_cells + self.shared_cells)
    }
}

/// The estimated cost of proving a table.
pub fn cost(table: &Table, height: usize, options: ProofOptions) -> u64 {
    Shape::of(table, height, options).cost()
}

/// The traces of each table, by increasing component. No shared table outgrows the `capacity`.
/// `layout` builds the table of some components.
pub fn group(
    traces: Vec<ComponentTrace>,
    options: ProofOptions,
    capacity: Capacity,
    mut layout: impl FnMut(&[Component]) -> Arc<Table>,
) -> Vec<Vec<ComponentTrace>> {
    let shape = |trace: ComponentTrace| {
        (Shape::of(&layout(&[trace.component]), trace.height(), options), trace)
    };
    let mut traces: Vec<(Shape, ComponentTrace)> = traces.into_iter().map(shape).collect();
    traces.sort_by_key(|(shape, trace)| (Reverse(shape.height), trace.component));
    let (shapes, traces): (Vec<Shape>, Vec<ComponentTrace>) = traces.into_iter().unzip();

    let runs = plan(&shapes, |run| {
        let mut components: Vec<Component> =
            traces[run.clone()].iter().map(|t| t.component).collect();
        components.sort();
        let rows = capacity.rows(components.iter().map(|component| component.width()).sum());
        let fits = run.len() == 1 || shapes[run.start].height <= rows as u64;
        fits && layout(&components).is_provable()
    });
    let mut traces = traces.into_iter();
    let table = |run: Range<usize>| {
        let mut table: Vec<ComponentTrace> = traces.by_ref().take(run.len()).collect();
        table.sort_by_key(|trace| trace.component);
        table
    };
    runs.into_iter().map(table).collect()
}

/// Cuts `shapes`, tallest first, into the cheapest runs that are provable tables.
///
/// Building a table takes a while, so only those of a winning plan are put to `is_provable`.
fn plan(shapes: &[Shape], mut is_provable: impl FnMut(Range<usize>) -> bool) -> Vec<Range<usize>> {
    let mut refused = Vec::new();
    loop {
        let runs = cheapest(shapes, &refused).expect("every component is provable alone");
        match runs.iter().find(|&run| !is_provable(run.clone())) {
            Some(run) => refused.push(run.clone()),
            None => return runs,
        }
    }
}

fn cheapest(shapes: &[Shape], refused: &[Range<usize>]) -> Option<Vec<Range<usize>>> {
    let costliest = shapes.iter().map(|shape| shape.cost()).max().unwrap_or(0);
    let charge = TABLE_CHARGE + costliest / TABLE_CHARGE_DIVISOR;

    // `best[n]` is the cheapest plan for the first `n` shapes, with its cost.
    let mut best: Vec<Option<(u64, Vec<Range<usize>>)>> = vec![Some((0, Vec::new()))];
    for end in 1..=shapes.len() {
        let plans = (0..end).filter_map(|start| {
            let (run, (cost, runs)) = (start..end, best[start].as_ref()?);
            let table = shapes[run.clone()].iter().fold(Shape::default(), Shape::beside);
            let fits = table.width <= MAX_WIDTH && !refused.contains(&run);
            fits.then(|| (cost + table.cost() + charge, [&runs[..], &[run]].concat()))
        });
        best.push(plans.min_by_key(|(cost, _)| *cost));
    }
    let (cost, runs) = best.pop().flatten()?;

    let (all, single) = (0..shapes.len(), shapes.iter().fold(Shape::default(), Shape::beside));
    let allowance = (cost * SINGLE_TABLE_PERCENT / 100).min(SINGLE_TABLE_ALLOWANCE);
    let fits = single.width <= MAX_WIDTH && !refused.contains(&all) && !all.is_empty();
    Some(if fits && single.cost() <= cost + allowance { vec![all] } else { runs })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The number of traces in each table, for traces of these heights and widths.
    fn sizes(traces: &[(u64, usize)], is_provable: fn(Range<usize>) -> bool) -> Vec<usize> {
        let shape = |&(height, width): &(u64, usize)| Shape {
            height,
            width,
            own_cells: 2 * width as u64,
            shared_cells: 28,
        };
        let shapes: Vec<Shape> = traces.iter().map(shape).collect();
        plan(&shapes, is_provable).iter().map(Range::len).collect()
    }

    #[test]
    fn a_small_run_is_one_table() {
        assert_eq!(sizes(&[(1024, 80), (256, 10), (64, 40), (64, 60)], |_| true), [4]);
    }

    #[test]
    fn short_traces_are_not_padded_to_a_tall_one() {
        let traces = [(1 << 20, 80), (1 << 16, 10), (1 << 15, 20), (128, 40), (64, 60)];
        assert_eq!(sizes(&traces, |_| true), [1, 2, 2]);
    }

    #[test]
    fn a_short_run_stays_one_table_where_a_long_one_would_not() {
        assert_eq!(sizes(&[(1 << 16, 80), (1 << 15, 80)], |_| true), [2]);
        assert_eq!(sizes(&[(1 << 20, 80), (1 << 19, 80)], |_| true), [1, 1]);
    }

    #[test]
    fn no_table_is_too_wide() {
        assert_eq!(sizes(&[(64, 200), (64, 54)], |_| true), [2]);
        assert_eq!(sizes(&[(64, 200), (64, 55)], |_| true), [1, 1]);
    }

    #[test]
    fn a_table_that_turns_out_unprovable_is_planned_around() {
        assert_eq!(sizes(&[(64, 100), (64, 100)], |run| run.len() == 1), [1, 1]);
    }

    #[test]
    fn every_component_is_provable_alone() {
        for &component in Component::ALL {
            assert!(
                Table::new(&[component], ProofOptions::default()).is_provable(),
                "{component:?}"
            );
        }
    }
}
