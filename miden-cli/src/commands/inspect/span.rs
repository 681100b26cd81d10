//! The batches of a span, and the groups of operations in them.

use septet::{
    Origin,
    tools::blocks::{Forest, GROUP_BASE, Opcode, Operation, Span, Terminator},
};
use serde::Serialize;

use crate::printable::inline;

#[derive(Serialize)]
pub struct Batch<'p> {
    groups: Vec<Group<'p>>,
}

#[derive(Serialize)]
struct Group<'p> {
    /// The field element that spells it.
    value: String,
    operations: Vec<OperationReport<'p>>,
}

#[derive(Serialize)]
struct OperationReport<'p> {
    name: &'static str,
    op_bits: String,
    immediate: Option<String>,
    /// The source that it comes from.
    instruction: &'p str,
    procedure: &'p str,
}

pub fn op_bits(opcode: Opcode) -> String {
    format!("{:07b}", opcode.value())
}

/// Reads the slots as the decoder does: a group, its immediates, then the next group.
pub fn batches<'p>(span: &Span, forest: &'p Forest) -> Vec<Batch<'p>> {
    let origins = span.origins().iter().map(|&id| forest.origin(id));
    let mut rest = span.operations().iter().zip(origins).map(OperationReport::new);
    let batches = span.batches().iter().map(|batch| {
        let (mut groups, mut slot) = (Vec::new(), 0);
        loop {
            let value = batch.slots[slot];
            let length = value.ilog(GROUP_BASE);
            let operations: Vec<_> = rest.by_ref().take(length as usize).collect();
            slot += 1 + operations.iter().filter(|operation| operation.immediate.is_some()).count();
            groups.push(Group { value: value.to_string(), operations });
            if value / GROUP_BASE.pow(length) != Terminator::More as u64 {
                return Batch { groups };
            }
        }
    });
    batches.collect()
}

impl<'p> OperationReport<'p> {
    fn new((operation, origin): (&Operation, &'p Origin)) -> Self {
        let opcode = operation.opcode();
        Self {
            name: opcode.name(),
            op_bits: op_bits(opcode),
            immediate: opcode.has_immediate().then(|| operation.operand().to_string()),
            instruction: origin.text(),
            procedure: &origin.procedure,
        }
    }

    fn line(&self) -> String {
        let Self { name, op_bits, immediate, instruction, procedure } = self;
        let immediate = immediate.as_ref().map(|value| format!("({value})")).unwrap_or_default();
        let (instruction, procedure) = (inline(instruction), inline(procedure));
        format!("{op_bits} {:<16} {instruction} in {procedure}", format!("{name}{immediate}"))
    }
}

impl Batch<'_> {
    /// A line for each group and, further in, for each of its operations.
    pub fn lines(&self) -> impl Iterator<Item = String> {
        self.groups.iter().enumerate().flat_map(|(index, Group { value, operations })| {
            let operations = operations.iter().map(|operation| format!("  {}", operation.line()));
            [format!("group {index} = {value}")].into_iter().chain(operations)
        })
    }
}
