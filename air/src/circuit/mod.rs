//! Constraints as data.
//!
//! A component describes itself to a [`Builder`], which records a [`Circuit`]. The verifier, the
//! vector prover, the checkers and the constraint reference all read that one record.

mod builder;
pub mod bus;
mod cells;
pub mod check;
mod expr;
mod graph;
mod lower;

use alloc::{string::String, vec::Vec};

pub use builder::{Builder, Frame};
pub use cells::{Cell, Cells};
pub use expr::Expr;
pub use graph::{Graph, Node, NodeId, Ring};
use septet_core::Felt;

use self::bus::Tag;

/// The highest degree of a rule as it is written.
pub const MAX_DEGREE: usize = 9;

/// The degrees to which a table may be lowered.
pub const DEGREES: [usize; 3] = [3, 5, MAX_DEGREE];

/// The columns of one or more components, and the rules that they obey.
///
/// Constraints and interactions apply to every row but the last, which is only ever a next row.
#[derive(Clone, Debug, Default)]
pub struct Circuit {
    /// The name of each column.
    pub columns: Vec<String>,
    /// One period of each fixed column. Its length is a power of two, and at least 2.
    pub periodic: Vec<Vec<Felt>>,
    /// The polynomials that the rest refers to.
    pub graph: Graph,
    /// What must be zero.
    pub constraints: Vec<Constraint>,
    /// Fixed cells of the first and last row.
    pub pins: Vec<Pin>,
    /// The columns whose first value comes from the component's previous instance, and whose last
    /// value goes to the next.
    pub carried: Vec<usize>,
    /// What each row puts on the bus or takes off it.
    pub interactions: Vec<Interaction>,
    /// The nodes that make good helpers.
    pub marks: Vec<Mark>,
    /// The columns that lowering has added, in order.
    pub helpers: Vec<Helper>,
}

/// A node that becomes a helper when the degree is lowered far enough.
#[derive(Clone, Debug)]
pub struct Mark {
    /// `component/scope/name`
    pub name: String,
    /// The node.
    pub node: NodeId,
    /// The highest limit on the degree at which it pays.
    pub limit: usize,
}

/// A column that holds the value of a node, which reads no later helper.
#[derive(Clone, Copy, Debug)]
pub struct Helper {
    /// The column.
    pub column: usize,
    /// The node.
    pub value: NodeId,
}

/// A polynomial in a row and the next that must be zero.
#[derive(Clone, Debug)]
pub struct Constraint {
    /// `component/scope/rule`
    pub name: String,
    /// The polynomial.
    pub node: NodeId,
}

/// An end of a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edge {
    /// The first row.
    First,
    /// The last row.
    Last,
}

/// A cell that must hold a known value.
#[derive(Clone, Debug)]
pub struct Pin {
    /// `component/scope/rule`
    pub name: String,
    /// Its row.
    pub edge: Edge,
    /// Its column.
    pub column: usize,
    /// Its value.
    pub value: Felt,
}

/// A message that each row puts on the bus some number of times.
#[derive(Clone, Debug)]
pub struct Interaction {
    /// `component/scope/purpose`
    pub name: String,
    /// How often: positive to put on the bus, negative to take off.
    pub multiplicity: NodeId,
    /// For the offer of a fact, the column in which the prover counts its uses.
    pub uses: Option<usize>,
    /// The kind of message.
    pub tag: Tag,
    /// Its contents.
    pub fields: Vec<NodeId>,
}
