//! Forges one row of an honest trace, so that a single constraint or range check refuses it.
//!
//! The row's neighbours stay as they are and its lookups must stay true. Its tokens and its
//! answers may change: that is the lie, and whoever is told it is not asked. A token that goes
//! twice or the wrong way is a lie too, and so is one that an idle row sends out of nothing. An
//! answer to a guest's operation counts only if it is wrong.

mod facts;
mod scratch;
mod search;

use std::{collections::BTreeSet, fmt, ops::Range, str::FromStr};

use septet_air::{
    Component,
    circuit::{Circuit, Edge, Interaction, Node, check::Ledger},
    messages::{Entry, Tag},
};
use septet_core::{Felt, FieldElement, MODULUS};
use septet_processor::trace::ComponentTrace;

pub use search::search;

use super::{Run, circuit, guest::is_for_guests, minus, plus};

/// Whether each constraint and range check of a component is left to the search, and not only the
/// members of its families.
pub fn is_searched(component: Component) -> bool {
    is_for_guests(component) || component.name().starts_with("algebra_")
}

/// Changes to one row of a specimen. As text: `specimen | row | column+1 column-2`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tampering {
    pub specimen: String,
    pub row: usize,
    /// What is added to each named column. All belong to one component.
    pub changes: Vec<(String, u64)>,
}

impl Tampering {
    /// The rules that refuse the changed row of the specimen's `run`, or why it is no forgery.
    pub fn objectors(&self, run: &Run) -> Result<BTreeSet<String>, String> {
        let find = |trace: &ComponentTrace, name: &str| {
            circuit(trace.component).columns.iter().position(|column| column == name)
        };
        let (first, _) = self.changes.first().ok_or("it changes nothing")?;
        let honest = run.traces.iter().find(|trace| find(trace, first).is_some());
        let honest = honest.filter(|trace| self.row < trace.height() - 1).ok_or("no such row")?;
        let (circuit, mut forged) = (circuit(honest.component), honest.clone());
        for (name, change) in &self.changes {
            let column = find(honest, name).ok_or(format!("no column is called {name}"))?;
            if is_fixed(honest, column, self.row) {
                return Err(format!("{name} is fixed in the first row"));
            }
            forged.columns[column][self.row] = plus(honest.columns[column][self.row], *change);
        }

        let (mut objectors, mut lies) = (BTreeSet::new(), false);
        for row in rows_that_read(self.row) {
            let violations = circuit.check_row(&forged.columns, row, &mut Ledger::default());
            objectors.extend(violations.into_iter().map(|violation| violation.rule));
            let values = [honest, &forged].map(|trace| circuit.evaluate_row(&trace.columns, row));
            let (mut was_silent, mut sends, mut takes) = (true, false, false);
            for interaction in &circuit.interactions {
                let [before, after] = values.each_ref().map(|row| message(interaction, row));
                was_silent &= before.is_none();
                let Some(after) = after.filter(|after| Some(after) != before.as_ref()) else {
                    continue;
                };
                let is_once = after.multiplicity == direction(circuit, interaction);
                if !after.tag.is_fact() {
                    // Switching a token on or off is no lie about its contents.
                    lies |= !is_once || before.is_some() && !facts::is_harmless(&after);
                    sends |= after.multiplicity == Felt::ONE;
                    takes |= after.multiplicity == -Felt::ONE;
                } else if facts::is_true(&after) {
                } else if interaction.uses.is_some() || after.multiplicity == Felt::ONE {
                    lies = true;
                } else if after.tag == Tag::Range16 {
                    objectors.insert(interaction.name.clone());
                } else if before.is_none_or(|before| before.fields != after.fields) {
                    return Err(format!("{} looks up a falsehood", interaction.name));
                }
            }
            lies |= was_silent && sends && !takes;
        }
        // The constraints judge facts too, so without its objector a falsehood passes for true.
        if lies || objectors.is_empty() {
            return Ok(objectors);
        }
        Err("it changes no token and offers no falsehood".into())
    }
}

/// The rows whose constraints and messages read `row`.
fn rows_that_read(row: usize) -> Range<usize> {
    row.saturating_sub(1)..row + 1
}

/// Whether a pin or the previous instance may answer for the cell.
fn is_fixed(trace: &ComponentTrace, column: usize, row: usize) -> bool {
    let circuit = circuit(trace.component);
    let is_pinned = circuit.pins.iter().any(|pin| pin.column == column && pin.edge == Edge::First);
    row == 0 && (is_pinned || circuit.carried.contains(&column))
}

/// The multiplicity of one message: -1 if it is received, else 1.
fn direction(circuit: &Circuit, interaction: &Interaction) -> Felt {
    let nodes = circuit.graph.nodes();
    match nodes[interaction.multiplicity] {
        Node::Sub(zero, _) if nodes[zero] == Node::Constant(0) => -Felt::ONE,
        _ => Felt::ONE,
    }
}

/// The range checks of a circuit, each with its index among the interactions.
pub fn range_checks(circuit: &Circuit) -> impl Iterator<Item = (usize, &Interaction)> {
    let interactions = circuit.interactions.iter().enumerate();
    interactions.filter(|(_, each)| each.tag == Tag::Range16 && each.uses.is_none())
}

fn message(interaction: &Interaction, values: &[Felt]) -> Option<Entry> {
    (values[interaction.multiplicity] != Felt::ZERO).then(|| interaction.entry(values))
}

impl fmt::Display for Tampering {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{} | {} |", self.specimen, self.row)?;
        self.changes.iter().try_for_each(|&(ref column, change)| match change > MODULUS / 2 {
            true => write!(out, " {column}-{}", minus(change)),
            false => write!(out, " {column}+{change}"),
        })
    }
}

impl FromStr for Tampering {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let change = |word: &str| {
            let (column, size) = word.split_once(['+', '-'])?;
            let size = size.parse().ok()?;
            Some((column.to_owned(), if word.contains('-') { minus(size) } else { size }))
        };
        let parse = || {
            let [specimen, row, changes] = text.split(" | ").collect::<Vec<_>>().try_into().ok()?;
            let changes = changes.split(' ').map(change).collect::<Option<_>>()?;
            Some(Self { specimen: specimen.into(), row: row.parse().ok()?, changes })
        };
        parse().ok_or(format!("this is no tampering: {text}"))
    }
}
