//! Accelerators whose operands overlap, or reach the end of memory.

use septet_core::{
    Opcode::Accel,
    accelerator::{KECCAK, ModularFunction, SHA256, SHA512},
};
use septet_kit::{
    Case,
    corpus::{accel, noise, storing},
    minus, plus, span,
};

const ADDRESSES: u64 = 1 << 32;

/// An id, a cell that holds a pointer, and the words there.
const OPERANDS: [(u64, usize, u64); 7] = [
    (SHA256, 8, 4),
    (SHA512, 0, 4),
    (SHA512, 1, 8),
    (KECCAK, 0, 13),
    (ModularFunction::Mul.id(), 0, 3),
    (ModularFunction::Mul.id(), 1, 3),
    (ModularFunction::Mul.id(), 2, 3),
];

/// A call on zeros, under the modulus 7 if it takes one.
fn pointing(id: u64, cell: usize, pointer: u64) -> Case {
    let mut stack = [0, 0, 0, 50, 0, 0, 0, 0, 0];
    stack[cell] = pointer;
    span([storing(50, &[7, 0, 0, 0]), vec![accel(id)]].concat()).on(&stack)
}

#[test]
fn an_operand_may_end_with_the_last_word_of_memory() {
    for (id, cell, words) in OPERANDS {
        pointing(id, cell, ADDRESSES - words).run().assert_accepted();
    }
}

#[test]
fn an_operand_cannot_leave_memory_or_wrap_into_it() {
    for (id, cell, words) in OPERANDS {
        for pointer in [ADDRESSES - words + 1, minus(1)] {
            let case = pointing(id, cell, pointer);
            assert!(case.machine().run(&mut (), &mut ()).is_err());
            let left = match (id, cell) {
                (SHA256, _) | (SHA512, 1) => plus(pointer, words),
                (KECCAK | SHA512, _) | (_, 1..) => pointer,
                _result_is_zero => 1,
            };
            let mut run = case.pretend(Accel, &[(cell, 0)], &[(cell, left)]);
            run.follow().assert_refused_by(&["bus/Range16"]);
        }
    }
}

#[test]
fn a_sha512_block_may_overlap_its_state() {
    for block in [1, 4, 8, 11] {
        let program = span([storing(0, &noise(0, 80)), vec![accel(SHA512)]].concat());
        program.on(&[8, block]).run().assert_accepted();
    }
}

#[test]
fn modular_operands_may_overlap_in_any_way() {
    // From word 2 lies the prime 2^256 + 297, and from words 1, 3 and 4 something smaller.
    let words = [[0; 4], [5, 0, 0, 0], [297, 0, 0, 0], [0; 4], [1, 0, 0, 0]];
    let modulus = 2;
    for function in ModularFunction::ALL {
        for (r, [a, b]) in (0..5).flat_map(|r| [[3, 3], [1, 3], [3, 4]].map(|ab| (r, ab))) {
            let stores = storing(0, words.as_flattened());
            let program = span([stores, vec![accel(function.id())]].concat());
            program.on(&[r, a, b, modulus]).run().assert_accepted();
        }
    }
}
