use septet_core::{FMP_END, FMP_MIN, FieldElement, MODULUS, Opcode::*, Route, Shift, StarkField};

use super::*;
use crate::{Fault, extension::Quad};

const MAX: u64 = u32::MAX as u64;

fn apply(opcode: Opcode, cells: &[u64]) -> Result<Vec<u64>, ExecutionError> {
    run(&straight(&[], &[opcode.into()]), cells)
}

#[test]
fn cells_move_as_the_opcode_table_says() {
    let need_more = [Caller, FriE2F4, MpVerify, MrUpdate, Accel];
    for &opcode in Opcode::ALL.iter().filter(|op| !op.is_control() && !need_more.contains(op)) {
        for depth in [16, 18] {
            let mut before: Vec<u64> = (1..=depth).collect();
            if matches!(opcode, And | Or) {
                before[1] = 0;
            }
            let advice = AdviceInputs::default().with_stack([Felt::ONE; 8]);
            let after = &Recorder::of(&straight(&[], &[opcode.into()]), &before, advice).stacks[2];
            for (cell, &value) in after[..16].iter().enumerate() {
                match opcode.route(cell) {
                    Route::Copy(from) => assert_eq!(value, before[from], "{opcode} {cell}"),
                    Route::Overflow => assert_eq!(value, *before.get(16).unwrap_or(&0), "{opcode}"),
                    Route::Computed => {}
                }
            }
            let (expected_depth, hidden) = match opcode.shift() {
                Shift::None => (depth, 16),
                Shift::Left => (16.max(depth - 1), 17.min(before.len())),
                Shift::Right => (depth + 1, 15),
            };
            assert_eq!((after.len() as u64, &after[16..]), (expected_depth, &before[hidden..]));
        }
    }
}

#[test]
fn operations_compute_their_results() {
    let cases: &[(Opcode, &[u64], &[u64])] = &[
        (Add, &[MODULUS - 1, 3], &[2]),
        (Mul, &[1 << 48, 1 << 48], &[MODULUS - 1]),
        (Neg, &[0, 7], &[0, 7]),
        (Incr, &[MODULUS - 1, 7], &[0, 7]),
        (Inv, &[2], &[MODULUS.div_ceil(2)]),
        (Eq, &[5, 5], &[1]),
        (Eqz, &[5, 7], &[0, 7]),
        (Not, &[0], &[1]),
        (And, &[1, 0, 7], &[0, 7]),
        (Or, &[1, 0], &[1]),
        (ExpAcc, &[9, 3, 5, 7], &[1, 9, 15, 3]),
        (ExpAcc, &[9, 0, 5, 2], &[0, 0, 5, 1]),
        (Ext2Mul, &[1, 0, 1, 0], &[1, 0, 1, MODULUS - 2]),
        (U32Add, &[MAX, 3], &[1, 2]),
        (U32Add3, &[MAX, MAX, 5], &[2, 3]),
        (U32Sub, &[5, 3], &[1, MAX - 1]),
        (U32Sub, &[MAX + 1, 0, 7], &[1, 0, 7]),
        (U32Sub, &[3, 5], &[0, 2]),
        (U32Mul, &[MAX, MAX], &[MAX - 1, 1]),
        (U32Madd, &[MAX, MAX, MAX], &[MAX]),
        (U32Div, &[5, 17], &[2, 3]),
        (U32Div, &[MAX, 1 << 40], &[256, 256]),
        (U32Split, &[(3 << 32) + 4], &[3, 4]),
        (U32And, &[6, 3], &[2]),
        (U32Xor, &[6, 3], &[5]),
        (CSwap, &[1, 2, 3], &[3, 2]),
        (CSwap, &[0, 2, 3], &[2, 3]),
        (CSwapW, &[1, 1, 2, 3, 4, 5, 6, 7, 8], &[5, 6, 7, 8, 1, 2, 3, 4]),
        (Clk, &[], &[1]),
        (SDepth, &[], &[16]),
        (FmpAdd, &[2], &[FMP_MIN + 2]),
    ];
    for &(opcode, before, after) in cases {
        assert_eq!(apply(opcode, before).unwrap(), after, "{opcode} on {before:?}");
    }
}

#[test]
fn what_cannot_be_proved_does_not_run() {
    assert_fault!(apply(Inv, &[0]), Fault::DivisionByZero);
    assert_fault!(apply(U32Div, &[0, 1]), Fault::DivisionByZero);
    for (opcode, cells) in
        [(Not, [2, 0]), (And, [0, 2]), (Or, [1, 2]), (CSwap, [2, 0]), (CSwapW, [2, 0])]
    {
        assert_fault!(apply(opcode, &cells), Fault::NotBinary(2));
    }
    for opcode in [U32And, U32Xor, U32Assert2, U32Div, U32Sub] {
        assert_fault!(apply(opcode, &[MAX + 3, 1]), Fault::NotU32 { .. });
        assert_fault!(apply(opcode, &[1, MAX + 2]), Fault::NotU32 { .. });
    }
    for opcode in [MLoad, MLoadW, MStore, MStoreW, MStream, Pipe, RCombBase] {
        assert_fault!(apply(opcode, &[MAX + 1; 16]), Fault::Address(0x1_0000_0000));
    }
    for opcode in [MStream, Pipe] {
        assert_fault!(apply(opcode, &[MAX; 16]), Fault::Address(0x1_0000_0000));
    }
    assert!(apply(FmpUpdate, &[FMP_END - FMP_MIN - 1]).is_ok());
    assert_fault!(apply(FmpUpdate, &[FMP_END - FMP_MIN]), Fault::FramePointer(FMP_END));
    assert_fault!(apply(FmpUpdate, &[MODULUS - 1]), Fault::FramePointer(_));
    assert_fault!(apply(Caller, &[]), Fault::CallerOutsideSyscall);
    assert_fault!(apply(AdvPopW, &[]), Fault::AdviceExhausted { needed: 4, available: 0 });
    let failing = |operation| run(&straight(&[], &[operation]), &[2]);
    assert_fault!(failing(Operation::accel(0)), Fault::UnknownAccelerator(0));
    assert_fault!(failing(Operation::with_error_code(Assert, 9)), Fault::Assertion(9));
}

#[test]
fn the_observer_sees_each_word_after_its_access() {
    let operations = [MStoreW.into(), push(9), push(5), MStore.into(), push(6), MLoad.into()];
    let recorder = Recorder::of(&straight(&[], &operations), &[5, 4, 3, 2, 1], Default::default());
    assert_eq!(recorder.accesses, [(0, 5, [1, 2, 3, 4]), (0, 5, [9, 2, 3, 4]), (0, 6, [0; 4])]);
}

#[test]
fn mstream_reads_back_what_pipe_wrote() {
    let advice = AdviceInputs::default().with_stack((1..=8).map(Felt::new));
    let mut cells = [0; 16];
    cells[12] = 40;
    let piped = Recorder::of(&straight(&[], &ops([Pipe])), &cells, advice.clone());
    assert_eq!(piped.accesses, [(0, 40, [1, 2, 3, 4]), (0, 41, [5, 6, 7, 8])]);
    assert_eq!(piped.stacks[2][..13], [8, 7, 6, 5, 4, 3, 2, 1, 0, 0, 0, 0, 42]);

    let operations = [&ops([Pipe, Drop])[..], &[push(40)], &ops([SwapW3, MStream])].concat();
    let stack = run_with(&straight(&[], &operations), &cells, advice).unwrap();
    assert_eq!((&stack[..8], stack[12]), (&[8, 7, 6, 5, 4, 3, 2, 1][..], 42));
}

#[test]
fn frie2f4_evaluates_the_cubic_through_its_four_points() {
    let quad = |a: u64| Quad(Felt::new(a), Felt::new(a * a + 1));
    let (cubic, alpha, power) = ([3, 5, 7, 11].map(quad), quad(13), Felt::new(17));
    let evaluate = |x: Quad| cubic.into_iter().reduce(|sum, next| sum * x + next).unwrap();
    let root = Felt::get_root_of_unity(2);
    for segment in 0..4 {
        let first = power * Felt::GENERATOR / root.exp(segment);
        let value = |i| evaluate(Quad(first * root.exp(i), Felt::ZERO)).cells();
        let mut cells = [3, 2, 1, 0].map(value).concat();
        cells.extend([77, segment, 17]);
        cells.extend([value(segment), alpha.cells(), [100, 99]].concat());

        let after = apply(FriE2F4, &cells).unwrap();
        assert_eq!(Quad::at(&after, 13), evaluate(alpha));
        assert_eq!((&after[10..13], &after[15..]), (&[102, 17u64.pow(4), 77][..], &[99][..]));

        let changed = |cell: usize, value| {
            let mut cells = cells.clone();
            cells[cell] = value;
            apply(FriE2F4, &cells)
        };
        assert_fault!(changed(9, 4), Fault::FriSegment(4));
        assert_fault!(changed(10, 0), Fault::DivisionByZero);
        assert_fault!(changed(11, 0), Fault::FriMismatch);
    }
}

#[test]
fn rcombbase_may_read_one_word_twice() {
    // With the word [2, 0, 3, 4], alpha and T(z) are 2, and T(gz) is 3 + 4x.
    let cells = [50, 4, 3, 0, 2, 0, 0, 0, 10, 20, 30, 40, 50, 9, 50, 50, 99];
    let after = run(&straight(&[], &ops([MStoreW, RCombBase])), &cells).unwrap();
    assert_eq!(after, [10, 4, 3, 0, 2, 0, 0, 0, 20, 30 + 16, 40 - 8, 50 + 14, 9, 51, 51, 99]);
}
