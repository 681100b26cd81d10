//! What a table costs, in time and in bytes. Time is in *cells*: the transform of one element.

use septet_air::{ProofOptions, proof::FOLDING, table::Table};

/// A cell takes as long as this many steps of the constraints on one coset.
const STEPS_PER_CELL: f64 = 30.0;

/// What the costs depend on, of one component or of several side by side.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Shape {
    pub main: usize,
    pub bus: usize,
    /// The cosets on which the constraints are evaluated.
    pub cosets: usize,
    pub steps: usize,
}

impl Shape {
    pub fn of(table: &Table, options: ProofOptions) -> Self {
        let (circuit, degree) = (&table.circuit, options.extension_degree());
        let fields: usize = circuit.interactions.iter().map(|each| each.fields.len() + 8).sum();
        Self {
            main: table.main_width(),
            bus: table.bus_columns.len(),
            cosets: table.composition_width(),
            steps: circuit.graph.nodes().len() + degree * (circuit.constraints.len() + fields),
        }
    }

    pub fn beside(self, other: Self) -> Self {
        Self {
            main: self.main + other.main,
            bus: self.bus + other.bus,
            cosets: self.cosets.max(other.cosets),
            steps: self.steps + other.steps,
        }
    }

    /// The cells that proving one row takes.
    pub fn row_cost(self, blowup: usize, options: ProofOptions) -> f64 {
        let (degree, blowup) = (options.extension_degree(), blowup as f64);
        // Fresh memory, interpolation, the pin and DEEP; then each coset's values, hash and opening.
        let committed = 4.0 + 1.5 * blowup;
        let constrained = (self.main + degree * self.bus) as f64;
        let others = (degree * (options.pin_samples() + self.cosets + 1)) as f64;
        let trees = 4.0 * blowup;
        (constrained + others) * committed
            + constrained * (self.cosets - 1) as f64
            + (self.steps * self.cosets) as f64 / STEPS_PER_CELL
            + trees
    }

    /// The memory that proving one row takes.
    pub fn row_words(self, options: ProofOptions) -> usize {
        let extended = self.bus + options.pin_samples() + self.cosets + 2;
        let trees = 7 * options.hash().digest_size() / 8;
        2 * (self.main + options.extension_degree() * extended) + trees + 4
    }

    /// The size of its proof under the default preset. The others scale every table alike.
    pub fn bytes(self, height: usize, blowup: usize) -> f64 {
        const DIGEST: f64 = 24.0;
        let queries = 86.0 / f64::from(blowup.ilog2());
        // The paths share their upper levels. No float's logarithm is taken, since a worker on
        // another platform must come to the same plan.
        let shared = (queries as u32).ilog2() + 1;
        let path = |leaves: usize| DIGEST * f64::from(leaves.ilog2().saturating_sub(shared));
        let columns = self.main + self.bus + 2 + self.cosets;
        let mut query = 8.0 * (2 * columns - self.main) as f64 + 3.0 * path(height * blowup);
        let mut rows = height;
        while rows > 256 {
            rows /= FOLDING;
            query += 16.0 * FOLDING as f64 + path(rows * blowup);
        }
        queries * query + (32 * columns + 16 * rows) as f64
    }
}
