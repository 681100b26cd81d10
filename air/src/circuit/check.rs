//! Checks a trace directly, and says which rule or message is at fault. Proofs only say that
//! something is.

use alloc::{
    collections::{BTreeMap, BTreeSet},
    string::String,
    vec::Vec,
};

use septet_core::{Felt, FieldElement};

use super::bus::{Entry, Tag};
use super::{Circuit, Edge, Interaction};

/// A rule that a row breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Violation {
    /// The name of the constraint or pin.
    pub rule: String,
    /// The row.
    pub row: usize,
}

/// What is left of one message after everything that could cancel did.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Surplus {
    /// How much more often it was put on the bus than taken off.
    pub count: Felt,
    /// The interactions that did either.
    pub sources: BTreeSet<String>,
}

/// The bus, message by message.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Ledger(BTreeMap<(Tag, Vec<u64>), Surplus>);

impl Ledger {
    /// Books a message of the interaction `source`.
    pub fn book(&mut self, source: &str, entry: &Entry) {
        if entry.multiplicity == Felt::ZERO {
            return;
        }
        let key = (entry.tag, entry.fields.iter().map(Felt::as_int).collect());
        let surplus = self.0.entry(key).or_default();
        surplus.count += entry.multiplicity;
        if !surplus.sources.contains(source) {
            surplus.sources.insert(source.into());
        }
    }

    /// How much more often a message was put on the bus than taken off.
    pub fn count(&self, tag: Tag, fields: &[u64]) -> Felt {
        self.0.get(&(tag, fields.to_vec())).map_or(Felt::ZERO, |surplus| surplus.count)
    }

    /// The messages that did not cancel, with their fields.
    pub fn unmatched(&self) -> impl Iterator<Item = (Tag, &[u64], &Surplus)> {
        let left = self.0.iter().filter(|(_, surplus)| surplus.count != Felt::ZERO);
        left.map(|((tag, fields), surplus)| (*tag, fields.as_slice(), surplus))
    }
}

impl Circuit {
    /// The rules that a trace breaks. Its messages go to `ledger`.
    pub fn check(&self, columns: &[Vec<u64>], ledger: &mut Ledger) -> Vec<Violation> {
        let last = columns[0].len() - 1;
        let mut violations = Vec::new();
        for pin in &self.pins {
            let row = if pin.edge == Edge::First { 0 } else { last };
            if Felt::new(columns[pin.column][row]) != pin.value {
                violations.push(Violation { rule: pin.name.clone(), row });
            }
        }
        for row in 0..last {
            violations.extend(self.check_row(columns, row, ledger));
        }
        violations
    }

    /// The constraints that a row and the next break. The row's messages go to `ledger`.
    pub fn check_row(
        &self,
        columns: &[Vec<u64>],
        row: usize,
        ledger: &mut Ledger,
    ) -> Vec<Violation> {
        let values = self.evaluate_row(columns, row);
        for interaction in &self.interactions {
            if values[interaction.multiplicity] != Felt::ZERO {
                ledger.book(&interaction.name, &interaction.entry(&values));
            }
        }
        let broken = self.constraints.iter().filter(|rule| values[rule.node] != Felt::ZERO);
        broken.map(|rule| Violation { rule: rule.name.clone(), row }).collect()
    }

    /// A trace of the components' own columns, with those of the helpers put in. The last row's
    /// helpers are free, and take the first row as the next.
    pub fn with_helpers(&self, mut columns: Vec<Vec<u64>>) -> Vec<Vec<u64>> {
        let height = columns[0].len();
        self.helpers
            .iter()
            .for_each(|helper| columns.insert(helper.column, alloc::vec![0; height]));
        for row in 0..height {
            // A helper may read earlier ones, so each pass settles one more level.
            let mut is_settled = self.helpers.is_empty();
            while !core::mem::replace(&mut is_settled, true) {
                let values = self.evaluate_row(&columns, row);
                for helper in &self.helpers {
                    let value = values[helper.value].as_int();
                    is_settled &=
                        core::mem::replace(&mut columns[helper.column][row], value) == value;
                }
            }
        }
        columns
    }

    /// The value of every node of the graph in a row.
    pub fn evaluate_row(&self, columns: &[Vec<u64>], row: usize) -> Vec<Felt> {
        let cells = |row: usize| -> Vec<Felt> {
            columns.iter().map(|column| Felt::new(column[row % column.len()])).collect()
        };
        let periodic: Vec<Felt> =
            self.periodic.iter().map(|period| period[row % period.len()]).collect();
        self.graph.evaluate(&cells(row), &cells(row + 1), &periodic)
    }
}

impl Interaction {
    /// The message of a row, given the value of every node.
    pub fn entry(&self, values: &[Felt]) -> Entry {
        let fields = self.fields.iter().map(|&field| values[field]).collect();
        Entry { tag: self.tag, multiplicity: values[self.multiplicity], fields }
    }
}
