//! A bus has no order. These runs try to profit from that.

use std::collections::{BTreeMap, BTreeSet};

use septet_air::{
    circuit::{Circuit, Node, NodeId},
    components::{Component, code, cpu::ROOT_FRAME, memory},
};
use septet_core::{Felt, Opcode::*, Operation};
use septet_kit::{Case, Lie, Run, circuit, guest::GuestCase, minus, plus, puppet::LOOP_TAIL, span};

#[test]
fn each_tag_has_its_own_number_and_one_field_count() {
    let run = span([Noop]).syscalled().on(&[1; 17]).run();
    let mut own = run.statement.messages(&run.disclosure).unwrap();
    own.extend(GuestCase::new("").run().statement.messages(&Default::default()).unwrap());
    let interactions = Component::ALL.iter().flat_map(|&each| &circuit(each).interactions);
    let shapes = interactions.map(|each| (each.tag, each.fields.len()));

    let mut seen = BTreeMap::new();
    for shape in shapes.chain(own.iter().map(|entry| (entry.tag, entry.fields.len()))) {
        assert_eq!(*seen.entry(shape.0.id()).or_insert(shape), shape);
    }
}

/// The columns that some polynomials read, in either row.
fn columns_of(circuit: &Circuit, roots: impl IntoIterator<Item = NodeId>) -> BTreeSet<usize> {
    let (mut open, mut columns) = (BTreeSet::from_iter(roots), BTreeSet::new());
    while let Some(id) = open.pop_last() {
        match circuit.graph.nodes()[id] {
            Node::Now(column) | Node::Next(column) => columns.extend([column]),
            Node::Add(a, b) | Node::Sub(a, b) | Node::Mul(a, b) => open.extend([a, b]),
            Node::Constant(_) | Node::Periodic(_) => {}
        }
    }
    columns
}

#[test]
fn only_a_fact_has_a_multiplicity_that_no_constraint_reads() {
    for circuit in Component::ALL.iter().map(|&each| circuit(each)) {
        let bound = columns_of(circuit, circuit.constraints.iter().map(|rule| rule.node));
        for each in &circuit.interactions {
            let free = &columns_of(circuit, [each.multiplicity]) - &bound;
            assert!(free.iter().all(|&column| each.uses == Some(column)), "{}", each.name);
            assert!(each.uses.is_none() || each.tag.is_fact(), "{}", each.name);
        }
    }
}

#[test]
fn a_body_cannot_run_before_its_repeat() {
    let tail = span([Noop]).looped().on(&[1, 1, 0]).puppet().at(End, |_| ());
    let body = tail.code[1].first;
    // The early body ends on the entry that a later REPEAT pushes.
    let early = tail.force(Span).at(End, |op| {
        (op.next.frame, op.next.pc, op.next.group) = (ROOT_FRAME, body, LOOP_TAIL);
    });
    early.finish().assert_refused_by(&["bus/Continuation", "cpu/decoder/opening_is_due"]);
}

#[test]
fn a_block_cannot_end_into_another_continuation() {
    let puppet = span([Neg]).then(span([Assert])).on(&[]).puppet();
    let first = puppet.code[1].first;
    puppet.at(End, |op| op.next.pc = first).finish().assert_refused_by(&["bus/Continuation"]);
}

#[test]
fn the_batches_of_one_span_cannot_end_in_the_digest_of_another() {
    let [mut puppet, other] =
        [5, 6].map(|value| span([Operation::push(Felt::new(value)); 8]).on(&[]).puppet());
    let code::Row { input, output, second, .. } = other.code[2];
    puppet.code[2] = code::Row { input, output, second, ..puppet.code[2] };
    puppet.statement.program_hash = other.statement.program_hash;
    puppet.finish().assert_refused_by(&["code/span/capacity_is_kept"]);
}

#[test]
fn overflow_entries_cannot_return_out_of_order() {
    let case = span([Pad, Pad, Drop, Drop]).on(&Vec::from_iter(1..=16));
    let refill = |value| Lie { leaves: vec![(15, value)], ..Lie::default() };
    let returning = |a, b| case.lies(&[(3, refill(a)), (4, refill(b))]).unwrap();
    returning(15, 16).follow().assert_accepted();
    returning(16, 15).follow().assert_refused_by(&["bus/Overflow"]);
}

/// The run in which the one `MLOAD` of `case` finds `value`.
fn loading(case: &Case, value: u64) -> Run {
    let mut run = case.lie(MLoad, &[(0, value)]);
    let row = run.row_of(MLoad);
    run.set("cpu.scratch[0]", row, value).follow();
    run
}

/// Makes an access take the cell that was left at `time`, with `value` as its first element.
fn take(row: &mut memory::Row<u64>, time: u64, value: u64) {
    let gap = plus(row.access.time, minus(time + 1));
    (row.old_word, row.gap) = ([value, 0, 0, 0], [gap & 0xffff, gap >> 16 & 0xffff, gap >> 32]);
}

#[test]
fn a_read_cannot_see_a_stale_word() {
    let case = span([MStore, Drop, MStore, Drop, MLoad]).on(&[9, 1, 9, 2, 9]);
    let mut run = loading(&case, 1);
    run.assert_refused_by(&["memory/unwritten_element_is_kept"]);
    run.edit_rows(Component::Memory, |rows: &mut Vec<memory::Row<u64>>| {
        let first_write = rows[0].access.time;
        take(&mut rows[2], first_write, 1);
    });
    assert!(run.follow().objections().contains_key("bus/MemoryCell"));
}

#[test]
fn a_read_cannot_see_a_future_word() {
    let mut run = loading(&span([MLoad, Drop, MStore]).on(&[9, 9, 7]), 7);
    run.edit_rows(Component::Memory, |rows: &mut Vec<memory::Row<u64>>| {
        let write = rows[1].access.time;
        take(&mut rows[0], write, 7);
        take(&mut rows[1], 0, 0);
    });
    run.follow().assert_refused_by(&["memory/gap_top_is_small"]);
}
