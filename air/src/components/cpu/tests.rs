//! Pins the opcodes and their flags to the specification.

use alloc::vec::Vec;

use septet_core::{Felt, Opcode, Shift};

use super::{Flags, OpBits};
use crate::circuit::{Cells, Circuit, Expr, Frame};

/// Every opcode in order, with `-` for an unassigned one.
const TABLE: &str = "
    NOOP EQZ NEG INV INCR NOT FMPADD MLOAD SWAP CALLER MOVUP2 MOVDN2 MOVUP3 MOVDN3 ADVPOPW EXPACC
    MOVUP4 MOVDN4 MOVUP5 MOVDN5 MOVUP6 MOVDN6 MOVUP7 MOVDN7
    SWAPW EXT2MUL MOVUP8 MOVDN8 SWAPW2 SWAPW3 SWAPDW -
    ASSERT EQ ADD MUL AND OR U32AND U32XOR FRIE2F4 DROP CSWAP CSWAPW MLOADW MSTORE MSTOREW FMPUPDATE
    PAD DUP0 DUP1 DUP2 DUP3 DUP4 DUP5 DUP6 DUP7 DUP9 DUP11 DUP13 DUP15 ADVPOP SDEPTH CLK
    U32ADD - U32SUB - U32MUL - U32DIV - U32SPLIT - U32ASSERT2 - U32ADD3 - U32MADD -
    HPERM MPVERIFY PIPE MSTREAM SPLIT LOOP SPAN JOIN DYN RCOMBBASE ACCEL - - - - -
    MRUPDATE - - - PUSH - - - SYSCALL - - - CALL - - - END - - - REPEAT - - - RESPAN - - - HALT - - -";

/// A circuit with one constraint for each expression that `pick` makes of the flags.
fn probe(pick: impl for<'a> Fn(Flags<'a>, Expr<'a>) -> Vec<Expr<'a>>) -> Circuit {
    Circuit::record(|air| {
        let Frame { now: op, .. } = air.columns::<OpBits<Expr>>();
        let Frame { now: ends_loop, .. } = air.columns::<Expr>();
        pick(Flags::new(op), ends_loop).into_iter().for_each(|flag| air.zero("flag", flag));
    })
}

fn degrees(circuit: &Circuit) -> Vec<usize> {
    circuit.constraints.iter().map(|flag| circuit.graph.degree(flag.node)).collect()
}

fn values(circuit: &Circuit, cells: impl IntoIterator<Item = u64>) -> Vec<u64> {
    let row: Vec<Felt> = cells.into_iter().map(Felt::new).collect();
    let values = circuit.graph.evaluate(&row, &row, &[] as &[Felt]);
    circuit.constraints.iter().map(|flag| values[flag.node].as_int()).collect()
}

fn row(opcode: Opcode, ends_loop: u64) -> Vec<u64> {
    [OpBits::of(opcode).to_cells(), [ends_loop].into()].concat()
}

fn every_flag() -> Circuit {
    probe(|flags, _| Opcode::ALL.iter().map(|&opcode| flags.of(opcode)).collect())
}

fn composite_flags() -> Circuit {
    probe(|flags, ends_loop| {
        let is_u32 = flags.matching(|opcode| (64..80).contains(&opcode.value()));
        let is_control = flags.matching(Opcode::is_control);
        [flags.shift_right(), flags.shift_left(ends_loop), is_control, is_u32].into()
    })
}

#[test]
fn opcodes_are_those_of_the_specification() {
    let names = (0..128).map(|value| Opcode::from_value(value).map_or("-", Opcode::name));
    assert!(names.eq(TABLE.split_whitespace()));
}

#[test]
fn each_flag_has_the_degree_of_its_group() {
    let specified = |opcode: &Opcode| match opcode.value() {
        0..64 => 7,
        64..80 => 6,
        80..96 => 5,
        _ => 4,
    };
    assert_eq!(degrees(&every_flag()), Opcode::ALL.iter().map(specified).collect::<Vec<_>>());
    assert_eq!(degrees(&composite_flags()), [6, 5, 5, 3]);
}

#[test]
fn exactly_one_flag_is_set_for_every_opcode() {
    let flags = every_flag();
    for &opcode in Opcode::ALL {
        let expected: Vec<u64> = Opcode::ALL.iter().map(|&each| (each == opcode).into()).collect();
        assert_eq!(values(&flags, row(opcode, 0)), expected, "{opcode}");
    }
}

#[test]
fn composite_flags_cover_the_specified_opcodes() {
    let flags = composite_flags();
    for (&opcode, ends_loop) in Opcode::ALL.iter().flat_map(|opcode| [(opcode, 0), (opcode, 1)]) {
        let value = opcode.value();
        let right = matches!(value, 48..64 | 72 | 100);
        let left = matches!(value, 32..48 | 76 | 78 | 84 | 85 | 116);
        let control = matches!(value, 84..=88 | 104..);
        let expected = [right, left || (value, ends_loop) == (112, 1), control, value >> 4 == 4];
        assert_eq!(values(&flags, row(opcode, ends_loop)), expected.map(u64::from), "{opcode}");
        assert_eq!((opcode.shift() == Shift::Right, opcode.shift() == Shift::Left), (right, left));
    }
}

#[test]
fn only_the_bits_of_an_assigned_opcode_pass() {
    let rules = Circuit::record(|air| Flags::new(air.columns().now).constrain(air));
    for pattern in 0..1 << 9 {
        let cells: Vec<u64> = (0..9).map(|bit| pattern >> bit & 1).collect();
        let assigned = Opcode::from_value(pattern % 128).map(|op| OpBits::of(op).to_cells());
        let passes = values(&rules, cells.clone()).iter().all(|&value| value == 0);
        assert_eq!(passes, assigned == Some(cells), "{pattern:09b}");
    }
}
