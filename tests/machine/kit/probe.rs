//! What one row of a trace says.

use septet_air::messages::Message;
use septet_core::Felt;
use septet_processor::trace::ComponentTrace;

use super::{circuit, family};

/// The row's first message of this kind, whether or not the row sends it.
pub fn message<M: Message<Cell = u64>>(trace: &ComponentTrace, row: usize) -> M {
    let circuit = circuit(trace.component);
    let interaction = circuit.interactions.iter().find(|each| each.tag == M::TAG).unwrap();
    let fields = interaction.entry(&circuit.evaluate_row(&trace.columns, row)).fields;
    M::from_cells(fields.iter().map(Felt::as_int))
}

/// By how much the left side of each equation of a family exceeds the right.
pub fn excess(trace: &ComponentTrace, row: usize, rule: &str) -> Vec<u64> {
    let circuit = circuit(trace.component);
    let values = circuit.evaluate_row(&trace.columns, row);
    let members = circuit.constraints.iter().filter(|each| family(&each.name) == rule);
    members.map(|each| values[each.node].as_int()).collect()
}
