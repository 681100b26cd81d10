//! The language in which components state their rules.

use alloc::{format, string::String, vec::Vec};
use core::cell::RefCell;

use septet_core::Felt;

use super::bus::{Fact, Message, Token};
use super::{
    Cells, Circuit, Constraint, Edge, Expr, Graph, Interaction, MAX_DEGREE, Mark, Node, Pin,
};

/// A row and the one after it.
#[derive(Clone, Copy, Debug)]
pub struct Frame<R> {
    /// This row.
    pub now: R,
    /// The next row.
    pub next: R,
}

/// Records rules under a name and a condition.
///
/// Methods panic on a mistake in a component, such as too high a degree. No input reaches them.
#[derive(Clone)]
pub struct Builder<'a> {
    graph: &'a RefCell<Graph>,
    circuit: &'a RefCell<Circuit>,
    path: String,
    condition: Expr<'a>,
}

impl Circuit {
    /// Records what `describe` says.
    pub fn record(describe: impl FnOnce(&Builder)) -> Self {
        let (graph, circuit) = (RefCell::default(), RefCell::default());
        let (path, condition) = (String::new(), Expr::ONE);
        describe(&Builder { graph: &graph, circuit: &circuit, path, condition });
        Self { graph: graph.into_inner(), ..circuit.into_inner() }
    }
}

impl<'a> Builder<'a> {
    /// Adds the columns of a row.
    pub fn columns<R: Cells<Cell = Expr<'a>>>(&self) -> Frame<R> {
        let names = &mut self.circuit.borrow_mut().columns;
        let first = names.len();
        R::name_cells(&self.path, names);
        let row = |node: fn(usize) -> Node| {
            R::from_cells((first..).map(|column| Expr::record(self.graph, node(column))))
        };
        Frame { now: row(Node::Now), next: row(Node::Next) }
    }

    /// Adds a fixed column that repeats `period`, whose length is a power of two.
    pub fn periodic(&self, period: impl IntoIterator<Item = u64>) -> Expr<'a> {
        let period: Vec<Felt> = period.into_iter().map(Felt::new).collect();
        assert!(period.len() >= 2 && period.len().is_power_of_two());
        let periodic = &mut self.circuit.borrow_mut().periodic;
        periodic.push(period);
        Expr::record(self.graph, Node::Periodic(periodic.len() - 1))
    }

    /// A builder whose rules' names start with `name`.
    pub fn scope(&self, name: &str) -> Self {
        Self { path: self.name(name), ..self.clone() }
    }

    /// A builder whose rules and messages apply only where `flag` is 1. It must be 0 elsewhere.
    pub fn when(&self, flag: Expr<'a>) -> Self {
        Self { condition: self.condition * flag, ..self.clone() }
    }

    /// Requires that `value` is zero.
    pub fn zero(&self, name: &str, value: Expr<'a>) {
        let (name, value) = (self.name(name), self.condition * value);
        assert!((1..=MAX_DEGREE).contains(&value.degree()), "{name} has degree {}", value.degree());
        self.circuit.borrow_mut().constraints.push(Constraint { name, node: value.id(self.graph) });
    }

    /// Requires that two values are equal.
    pub fn equal(&self, name: &str, left: Expr<'a>, right: impl Into<Expr<'a>>) {
        self.zero(name, left - right);
    }

    /// Requires that two lists are equal: a family of constraints, `name[0]` and so on.
    pub fn equal_each<C: Cells<Cell = Expr<'a>>>(&self, name: &str, left: C, right: C) {
        for (index, (left, right)) in left.to_cells().into_iter().zip(right.to_cells()).enumerate()
        {
            self.equal(&format!("{name}[{index}]"), left, right);
        }
    }

    /// Requires that `value` is 0 or 1.
    pub fn binary(&self, name: &str, value: Expr<'a>) {
        self.zero(name, value * (value - 1));
    }

    /// Requires that each value is 0 or 1: a family of constraints.
    pub fn binary_each(&self, name: &str, values: impl Cells<Cell = Expr<'a>>) {
        for (index, value) in values.to_cells().into_iter().enumerate() {
            self.binary(&format!("{name}[{index}]"), value);
        }
    }

    /// Requires that a column starts or ends with `value`.
    pub fn pin(&self, name: &str, edge: Edge, column: Expr<'a>, value: u64) {
        let (name, column, value) = (self.name(name), self.column(column), Felt::new(value));
        self.circuit.borrow_mut().pins.push(Pin { name, edge, column, value });
    }

    /// Makes columns start where the component's previous instance ended them. The statement
    /// says how the first instance starts.
    pub fn carry(&self, columns: impl Cells<Cell = Expr<'a>>) {
        columns.write(&mut |column| self.circuit.borrow_mut().carried.push(self.column(column)));
    }

    /// Puts a token on the bus.
    pub fn send(&self, name: &str, token: impl Token<Cell = Expr<'a>>) {
        self.interact(name, self.condition, None, token);
    }

    /// Takes a token off the bus.
    pub fn receive(&self, name: &str, token: impl Token<Cell = Expr<'a>>) {
        self.interact(name, -self.condition, None, token);
    }

    /// Vouches for a fact, to any number of `uses`.
    pub fn offer(&self, name: &str, uses: Expr<'a>, fact: impl Fact<Cell = Expr<'a>>) {
        self.interact(name, self.condition * uses, self.try_column(uses), fact);
    }

    /// Requires that some row vouches for a fact.
    pub fn look_up(&self, name: &str, fact: impl Fact<Cell = Expr<'a>>) {
        self.interact(name, -self.condition, None, fact);
    }

    /// Suggests a column for `value`, where the degree is lowered to `limit` or less.
    pub fn mark(&self, name: &str, limit: usize, value: Expr<'a>) {
        let (name, node) = (self.name(name), value.id(self.graph));
        self.circuit.borrow_mut().marks.push(Mark { name, node, limit });
    }

    fn interact<M: Message<Cell = Expr<'a>>>(
        &self,
        name: &str,
        times: Expr<'a>,
        uses: Option<usize>,
        message: M,
    ) {
        self.circuit.borrow_mut().interactions.push(Interaction {
            name: self.name(name),
            multiplicity: times.id(self.graph),
            uses,
            tag: M::TAG,
            fields: message.to_cells().into_iter().map(|field| field.id(self.graph)).collect(),
        });
    }

    fn name(&self, name: &str) -> String {
        if self.path.is_empty() { name.into() } else { [&self.path, name].join("/") }
    }

    fn column(&self, cell: Expr<'a>) -> usize {
        self.try_column(cell).expect("the expression is a column of this row")
    }

    fn try_column(&self, cell: Expr<'a>) -> Option<usize> {
        let id = cell.id(self.graph);
        match self.graph.borrow().nodes()[id] {
            Node::Now(column) => Some(column),
            _ => None,
        }
    }
}
