//! Lays the traces of a segment out as tables.
//!
//! A trace is padded to its table's height, a power of two, unless it is cut into pieces for tables
//! of several heights. A further table or a lower blowup saves time and adds bytes. So the planner
//! puts a price on a byte, and finds the plan whose time and bytes cost the least together.

mod cost;
#[cfg(test)]
mod tests;

use std::{cmp::Reverse, collections::HashMap, ops::Range, sync::Arc};

use septet_air::{
    Component, ProofOptions,
    circuit::{DEGREES, MAX_DEGREE},
    proof::Format2,
    table::{MAX_WIDTH, Table},
};
use septet_processor::trace::{Capacity, ComponentTrace};

use self::cost::Shape;

/// The most tables in a proof. Every planned blowup has queries enough for that many.
pub const MAX_TABLES: usize = 1 << 24;

/// The memory of one table, for each row of the capacity. A full core in the cubic field has that.
const MAX_ROW_WORDS: usize = 224;

/// What compiling its programs and grinding cost any table.
const TABLE_CELLS: f64 = 1e6;

/// Below this height a table is so quick that it takes the smallest form.
const TALL: usize = 1 << 11;

/// What the prover aims for. The security is the same.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Optimize {
    /// The shortest time, for a proof that is a few times as large.
    #[default]
    Speed,
    /// A small proof, which takes up to three times as long.
    Size,
}

impl Optimize {
    /// What a byte of proof is worth, in cells, in a segment that takes `work` of them at best.
    fn price(self, work: f64) -> f64 {
        // The share of the time, and the cells, that a table of 200 KB must save.
        let (share, least) = match self {
            Self::Speed => (0.08, 1e7),
            Self::Size => (4.0, 3e8),
        };
        (share * work + least) / 200e3
    }
}

/// How a table is committed to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Form {
    pub degree: usize,
    pub height: usize,
    pub blowup: usize,
}

/// The traces of a table, by increasing component, and its form.
pub struct Planned {
    pub traces: Vec<ComponentTrace>,
    pub form: Form,
}

/// Some rows of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Piece {
    component: Component,
    height: usize,
    /// Its last row is not idle but the next piece's first, so it cannot be padded.
    is_cut: bool,
}

/// Plans tables, and builds each layout once.
pub struct Planner {
    options: ProofOptions,
    optimize: Optimize,
    capacity: Capacity,
    layouts: HashMap<(Vec<Component>, usize), Arc<Table>>,
    shapes: HashMap<(Component, usize), Shape>,
}

/// The estimated time of proving a component's rows in a table of their own, in cells, without
/// what any table costs.
pub fn cost(component: Component, rows: &[usize]) -> u64 {
    let mut planner = Planner::new(ProofOptions::default(), Optimize::Speed, Capacity::FULL);
    let heights = rows.iter().map(|&rows| planner.whole(component, rows)).collect::<Vec<_>>();
    heights
        .into_iter()
        .filter_map(|piece| Some(planner.best_form(&[piece], 0.0)?.0 as u64 - TABLE_CELLS as u64))
        .sum()
}

impl Planner {
    pub fn new(options: ProofOptions, optimize: Optimize, capacity: Capacity) -> Self {
        Self { options, optimize, capacity, layouts: HashMap::new(), shapes: HashMap::new() }
    }

    /// The table of `components`, lowered to `degree`.
    pub fn layout(&mut self, components: &[Component], degree: usize) -> Arc<Table> {
        let build = || Arc::new(Table::new(components, degree, self.options));
        self.layouts.entry((components.to_vec(), degree)).or_insert_with(build).clone()
    }

    /// The tables of a segment, tallest first.
    pub fn plan(&mut self, traces: Vec<ComponentTrace>) -> Vec<Planned> {
        let tables =
            self.arrange(&Vec::from_iter(traces.iter().map(|t| (t.component, t.height()))));
        let mut rest: HashMap<_, _> = traces.into_iter().map(|t| (t.component, t)).collect();
        let mut take = |piece: Piece| {
            let mut trace =
                rest.remove(&piece.component).expect("each trace ends in one whole piece");
            if piece.is_cut {
                rest.insert(piece.component, split_off(&mut trace, piece.height));
            }
            trace
        };
        let table = |(pieces, form): (Vec<Piece>, Form)| {
            let mut traces: Vec<ComponentTrace> = pieces.into_iter().map(&mut take).collect();
            traces.sort_by_key(|trace| trace.component);
            Planned { traces, form }
        };
        tables.into_iter().map(table).collect()
    }

    /// These traces as one table, in the smallest form.
    pub fn together(&mut self, traces: Vec<ComponentTrace>) -> Planned {
        let heights = traces.iter().map(|trace| self.whole(trace.component, trace.height()).height);
        Planned {
            form: Form { degree: MAX_DEGREE, height: heights.max().unwrap_or(0), blowup: 8 },
            traces,
        }
    }

    /// The words that proving a table takes without a cache: each column's coefficients and its
    /// values on one coset, the trees, and what each stage works in.
    pub fn words(&mut self, table: &Planned) -> usize {
        let Form { degree, height, .. } = table.form;
        let shapes = table.traces.iter().map(|trace| self.shape(trace.component, degree));
        height * shapes.fold(Shape::default(), Shape::beside).row_words(self.options)
    }

    /// The pieces and the form of each table, given the rows of each component.
    fn arrange(&mut self, rows: &[(Component, usize)]) -> Vec<(Vec<Piece>, Form)> {
        let work = rows.iter().map(|&(component, rows)| {
            let whole = self.whole(component, rows);
            self.alone(whole, 0.0) * rows as f64 / whole.height as f64
        });
        let work = work.sum();
        let price = self.optimize.price(work);
        let cut = |&(component, rows): &_| self.cut(component, rows, price).1;
        let mut pieces: Vec<Piece> = rows.iter().flat_map(cut).collect();
        pieces.sort_by_key(|piece| (Reverse(piece.height), !piece.is_cut, piece.component));

        // `best[n]` is the cheapest plan for the first `n` pieces, with its cost.
        let mut best = vec![(0.0, Vec::<(Range<usize>, Form)>::new())];
        for end in 1..=pieces.len() {
            let plans = (0..end).filter_map(|start| {
                let ((cost, tables), (own, form)) =
                    (&best[start], self.best_form(&pieces[start..end], price)?);
                Some((cost + own, [&tables[..], &[(start..end, form)]].concat()))
            });
            let cheapest = plans.min_by(|a, b| a.0.total_cmp(&b.0));
            best.push(cheapest.expect("every component is provable alone"));
        }
        let tables = best.pop().into_iter().flat_map(|(_, tables)| tables);
        tables.map(|(range, form)| (pieces[range].to_vec(), form)).collect()
    }

    /// The cheapest pieces for so many rows, were each a table of its own, and their cost.
    fn cut(&mut self, component: Component, rows: usize, price: f64) -> (f64, Vec<Piece>) {
        let whole = self.whole(component, rows);
        let uncut = (self.alone(whole, price), vec![whole]);
        // Other components have rules about their first and last rows, or about the phase.
        let circuit = &self.layout(&[component], MAX_DEGREE).circuit;
        if whole.height <= TALL || !circuit.pins.is_empty() || !circuit.periodic.is_empty() {
            return uncut;
        }
        let head = Piece { height: whole.height / 2, is_cut: true, ..whole };
        let (cost, tail) = self.cut(component, rows - (head.height - 1), price);
        let cost = cost + self.alone(head, price);
        if cost < uncut.0 && tail[0].height < head.height {
            (cost, [vec![head], tail].concat())
        } else {
            uncut
        }
    }

    fn whole(&mut self, component: Component, rows: usize) -> Piece {
        let height =
            rows.max(self.layout(&[component], MAX_DEGREE).min_height()).next_power_of_two();
        Piece { component, height, is_cut: false }
    }

    fn alone(&mut self, piece: Piece, price: f64) -> f64 {
        self.best_form(&[piece], price).map_or(f64::INFINITY, |(cost, _)| cost)
    }

    /// The cheapest form of a table of these pieces, tallest first, if they can share one.
    fn best_form(&mut self, pieces: &[Piece], price: f64) -> Option<(f64, Form)> {
        let (height, options) = (pieces[0].height, self.options);
        let width = pieces.iter().map(|piece| piece.component.width()).sum();
        // Only a component's last piece can be padded, so none occurs twice.
        if pieces.iter().any(|piece| piece.is_cut && piece.height < height)
            || pieces.iter().any(|a| pieces.iter().any(|b| a.component == b.component && a != b))
            || (pieces.len() > 1 && height > self.capacity.rows(width))
        {
            return None;
        }
        let (degrees, blowups): (&[usize], &[usize]) = match self.optimize {
            Optimize::Speed if height >= TALL => (&DEGREES, &[2, 4, 8]),
            _ => (&[MAX_DEGREE], &[8]),
        };
        let format = Format2 { options, tables: MAX_TABLES };
        let mut forms = Vec::new();
        for &degree in degrees {
            let shapes = pieces.iter().map(|piece| self.shape(piece.component, degree));
            let shape = shapes.fold(Shape::default(), Shape::beside);
            // The capacity allows for every table as it is written, but not for all its helpers.
            let words = height * shape.row_words(options);
            let fits = shape.main + shape.bus + options.pin_samples() <= MAX_WIDTH
                && (degree == MAX_DEGREE || words <= MAX_ROW_WORDS * self.capacity.height());
            for &blowup in
                blowups.iter().filter(|&&b| fits && format.parameters(height, b).is_some())
            {
                let time = TABLE_CELLS + height as f64 * shape.row_cost(blowup, options);
                forms.push((
                    time + price * shape.bytes(height, blowup),
                    Form { degree, height, blowup },
                ));
            }
        }
        forms.into_iter().min_by(|a, b| a.0.total_cmp(&b.0))
    }

    fn shape(&mut self, component: Component, degree: usize) -> Shape {
        if let Some(&shape) = self.shapes.get(&(component, degree)) {
            return shape;
        }
        let shape = Shape::of(&self.layout(&[component], degree), self.options);
        *self.shapes.entry((component, degree)).or_insert(shape)
    }
}

/// Leaves the first `height` rows, and returns the rest after a copy of the last of them.
fn split_off(trace: &mut ComponentTrace, height: usize) -> ComponentTrace {
    let tail = |column: &mut Vec<u64>| {
        let tail = column[height - 1..].to_vec();
        column.truncate(height);
        column.shrink_to_fit();
        tail
    };
    ComponentTrace {
        component: trace.component,
        columns: trace.columns.iter_mut().map(tail).collect(),
    }
}
