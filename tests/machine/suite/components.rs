//! The components that answer the core, at the edges of what they accept and just beyond.

use septet_air::{
    circuit::{Cells, check::Ledger},
    components::{Component, range},
    messages::{Entry, MemoryAccess, MemoryCell, Range16, access_time},
};
use septet_core::{
    FMP_END, FMP_MIN, Felt, FieldElement, MAX_CYCLES, MODULUS,
    Opcode::{self, *},
    Operation,
};
use septet_kit::{Case, Path, Run, Tree, circuit, minus, span};
use septet_processor::{
    components,
    trace::{Access, Requests, Segment},
};

const U32_MAX: u64 = u32::MAX as u64;

/// `top`, then distinct values down to a depth of seventeen.
fn stack(top: &[u64]) -> Vec<u64> {
    (0..17).map(|cell| top.get(cell).copied().unwrap_or(minus(1000 + cell as u64))).collect()
}

fn stack_with(cells: &[(usize, u64)]) -> Vec<u64> {
    let mut stack = stack(&[]);
    cells.iter().for_each(|&(cell, value)| stack[cell] = value);
    stack
}

/// Pushes `operand`, then does `opcode`.
fn with(operand: u64, opcode: Opcode) -> [Operation; 2] {
    [Operation::push(Felt::new(operand)), opcode.into()]
}

fn accepted(case: &Case) -> Run {
    let run = case.run();
    run.assert_accepted();
    run
}

#[test]
fn unused_components_are_left_out() {
    let run = accepted(&span([Add]).on(&[1, 2]));
    let used: Vec<Component> = run.traces.iter().map(|trace| trace.component).collect();
    assert_eq!(used, [Component::Cpu, Component::Code, Component::Permutation]);
}

/// Checks the walk through some values, and returns its height.
fn walk(values: Vec<u16>) -> usize {
    let mut ledger = Ledger::default();
    for &value in &values {
        ledger.book("test", &Entry::new(-Felt::ONE, Range16 { value: Felt::from(value) }));
    }
    let mut requests = Requests { ranges: values, ..Requests::default() };
    let trace = components::range::fill(&Segment::default(), &mut requests).unwrap();
    assert_eq!(circuit(Component::Range).check(&trace.columns, &mut ledger), []);
    assert_eq!(ledger.unmatched().count(), 0);
    let idle = range::Stop { value: range::LAST_VALUE, uses: 0 };
    assert_eq!(trace.row::<range::Row<u64>>(trace.height() - 1).stops, [idle; 5]);
    trace.height()
}

#[test]
fn the_range_walk_is_short_for_few_values_and_fits_all_in_2_to_the_14_rows() {
    assert!(walk(vec![0]) <= 16);
    assert!(walk(vec![u16::MAX, u16::MAX, 1]) <= 16);
    // Each of these gaps takes the most steps that a gap of its size can.
    assert!(walk((1..=16).map(|i| i * 2186).collect()) <= 64);
    assert!(walk((0..=u16::MAX).collect()) <= 1 << 14);
}

#[test]
fn bitwise_operations_hold_for_every_pair_of_digits_in_every_place() {
    let operands = [0, 0x5555_5555, 0xaaaa_aaaa, U32_MAX, 0x1b1b_e4e4];
    for (left, right) in operands.into_iter().flat_map(|a| operands.map(|b| (a, b))) {
        for (opcode, result) in [(U32And, left & right), (U32Xor, left ^ right)] {
            assert_eq!(accepted(&span([opcode]).on(&[right, left])).outputs()[0], result);
        }
    }
}

#[test]
fn the_frame_pointer_reaches_both_ends_of_its_range_and_no_further() {
    let room = FMP_END - FMP_MIN - 1;
    let moves = [room, minus(room), 0xffff, 1, minus(1)].map(|by| with(by, FmpUpdate));
    let run = accepted(&span(moves.concat()).on(&[]));
    assert_eq!(run.trace(Component::FramePointer).height(), 4 + 1);

    for beyond in [room + 1, minus(1), minus(1 << 16)] {
        let mut run = span([FmpUpdate]).on(&[beyond]).pretend(FmpUpdate, &[(0, 0)], &[]);
        let after = run.row_of(FmpUpdate) + 1;
        let fmp = (Felt::new(FMP_MIN) + Felt::new(beyond)).as_int();
        run.edit_cycles(|cycles| cycles[after..].iter_mut().for_each(|c| c.state.fmp = fmp));
        run.follow().assert_refused_by(&["bus/Range16"]);
    }
}

/// Reads and writes the first and last address, and one between.
fn memory_workout() -> Tree {
    let accesses = [0, 1 << 16, U32_MAX].map(|address| {
        let mut operations = with(address, MLoad).to_vec();
        for opcode in [MStoreW, MLoadW, MStore, MLoadW] {
            operations.extend([with(7, Add), with(address, opcode)].concat());
        }
        [operations, vec![Drop.into()]].concat()
    });
    span(accesses.concat())
}

fn several_contexts() -> Case {
    let inner = memory_workout().then(memory_workout().syscalled()).called();
    memory_workout().then(inner).then(memory_workout().called()).on(&stack(&[]))
}

#[test]
fn memory_holds_in_several_contexts_wherever_the_run_is_cut() {
    let case = several_contexts();
    assert_eq!(accepted(&case).segments[0].final_cells.len(), 3 * 3);
    case.run_in_segments(13).unwrap().assert_accepted();
}

/// The run with its final cells from `cut` on in an instance of their own.
fn split_boundary(run: &Run, cut: usize, hands_over: bool) -> Run {
    let mut first = run.segments[0].clone();
    let final_cells = first.final_cells.split_off(cut);
    let last = first.final_cells.last().filter(|_| hands_over);
    let previous_cell = last.map(|cell| (cell.context, cell.address));
    let second = Segment { final_cells, previous_cell, ..Segment::default() };
    Run::new(run.statement.clone(), run.disclosure.clone(), vec![first, second])
}

#[test]
fn the_boundary_can_be_cut_anywhere_but_cannot_start_over() {
    let run = several_contexts().run();
    for cut in 1..9 {
        split_boundary(&run, cut, true).assert_accepted();
        split_boundary(&run, cut, false).assert_refused_by(&["carry/boundary"]);
    }
}

#[test]
fn the_last_word_of_the_last_context_can_be_read_in_the_last_cycle() {
    let (context, address, time) = (U32_MAX, U32_MAX, access_time(MAX_CYCLES, 3));
    let message = MemoryAccess { context, address, time, ..MemoryAccess::zeroed() };
    let last = MemoryCell { context, address, time, word: [0; 4] };
    let segment = Segment {
        accesses: vec![Access { message, old_time: 0, old_word: [0; 4] }],
        final_cells: vec![MemoryCell::zeroed(), last],
        ..Segment::default()
    };

    let mut ledger = Ledger::default();
    let message = MemoryAccess::from_cells(message.to_cells().into_iter().map(Felt::new));
    ledger.book("test", &Entry::new(Felt::ONE, message));
    // A segment without cycles would leave its accesses to another core.
    let requests = &mut Requests::default();
    for trace in components::FILLERS.iter().filter_map(|(_, fill)| fill(&segment, requests)) {
        assert_eq!(circuit(trace.component).check(&trace.columns, &mut ledger), []);
    }
    assert_eq!(ledger.unmatched().count(), 0);
}

#[test]
fn no_operation_reaches_an_address_beyond_32_bits() {
    let beyond = U32_MAX + 1;
    let attempts = [
        (MLoad, 0, beyond, 0),
        (MLoad, 0, minus(1), 0),
        (MStream, 12, U32_MAX, U32_MAX + 2),
        (RCombBase, 13, beyond, beyond + 1),
        (RCombBase, 14, beyond, beyond + 1),
    ];
    for (opcode, cell, address, afterwards) in attempts {
        let case = span([opcode]).on(&stack_with(&[(13, 5), (14, 6), (cell, address)]));
        let mut run = case.pretend(opcode, &[(cell, 0)], &[(cell, afterwards)]);
        run.follow().assert_refused_by(&["bus/Range16"]);
    }
}

#[test]
fn a_word_cannot_be_listed_twice() {
    let mut run = span(with(9, MLoad)).on(&[]).run();
    let cell = run.segments[0].final_cells[0];
    run.segments[0].final_cells.push(MemoryCell { time: 0, ..cell });
    Run::new(run.statement, run.disclosure, run.segments).assert_refused_by(&["bus/Range16"]);
}

#[test]
fn equal_permutations_share_a_row() {
    let hash_zeros = [[Pad; 12].as_slice(), &[HPerm]].concat();
    let run = accepted(&span(hash_zeros.repeat(3)).on(&[]));
    assert_eq!(run.trace(Component::HPerm).height(), 3 + 1);
    // The span's one batch, the zeros and the idle row.
    assert_eq!(run.trace(Component::Permutation).height(), 3);
}

#[test]
fn streams_read_back_what_was_piped_at_both_ends_of_memory() {
    for pointer in [0, U32_MAX - 1] {
        let rewind = span([SwapW3]).then(span(with(minus(2), Add))).then(span([SwapW3, Incr]));
        let program = span([Pipe]).then(rewind).then(span([MStream]));
        let case = program.on(&stack_with(&[(12, pointer)]));
        let outputs = accepted(&case.advice_stack(&[1, 2, 3, 4, 5, 6, 7, 8])).outputs();
        assert_eq!(outputs[..8], [8, 7, 6, 5, 4, 3, 2, 1]);
        assert_eq!(outputs[12], pointer + 2);
    }
}

#[test]
fn rcombbase_reads_whole_words_even_from_one_address() {
    for (openings, randomness) in [(0, U32_MAX), (U32_MAX, 0), (7, 7)] {
        let stores = [with(openings, MStoreW), with(3, Mul), with(randomness, MStoreW)];
        let program = span(stores.concat()).then(span([RCombBase]));
        accepted(&program.on(&stack_with(&[(13, openings), (14, randomness)])));
    }
}

/// Operands of `FRIE2F4` whose previous value is that of `segment`.
fn fri_operands(segment: usize, power: u64) -> Vec<u64> {
    let (values, at) = (stack(&[]), 6 - 2 * segment);
    stack_with(&[(9, segment as u64), (10, power), (11, values[at]), (12, values[at + 1])])
}

#[test]
fn fri_folds_in_every_segment_unless_the_power_is_zero() {
    for segment in 0..4 {
        for power in [1, 0x1234_5678_9abc, minus(1)] {
            let operands = fri_operands(segment, power);
            accepted(&span([FriE2F4]).on(&operands));
            accepted(&span([FriE2F4]).on(&operands[..16]));
        }
        let mut run =
            span([FriE2F4]).on(&fri_operands(segment, 0)).pretend(FriE2F4, &[(10, 1)], &[]);
        assert!(run.follow().objections().contains_key("fri/x_is_inverted"));
    }
}

#[test]
fn merkle_paths_hold_at_the_least_and_greatest_depths_and_indices() {
    let shallow = [(1, 0), (1, 1), (32, U32_MAX), (33, 2 * U32_MAX + 1), (63, (1 << 63) - 1)];
    let deepest = [0, U32_MAX, 1 << 63, (1 << 63) - 1, MODULUS - 2, MODULUS - 1];
    for (depth, index) in shallow.into_iter().chain(deepest.map(|index| (64, index))) {
        let run = accepted(&Path::new(depth, index).case(span([MpVerify, MpVerify, MrUpdate])));
        assert_eq!(run.trace(Component::Merkle).height() as u64, 3 * depth + 1);
    }
}

#[test]
fn merkle_depths_and_indices_out_of_range_are_refused() {
    Path::new(64, 5).insist().follow().assert_accepted();
    Path::new(65, 5).insist().follow().assert_refused_by(&["bus/Range16"]);
    Path::new(0, 0).insist().follow().assert_refused_by(&["bus/Delegation"]);
    Path::new(3, 8).insist().follow().assert_refused_by(&["merkle/last_turn_uses_up_the_index"]);
}
