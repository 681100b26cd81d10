//! Hashes, Merkle trees, steps of a STARK verifier, and accelerators.

use septet_core::{Decorator, Injector, Opcode::*, Operation};

use super::{Code, Immediate, Rule::*, Table};

#[rustfmt::skip]
pub(super) const RULES: Table = &[
    ("hperm", Fixed(&[HPerm])),
    ("hash", Built(hash)),
    ("hmerge", Built(merge)),
    ("mtree_verify", Checked(&[MpVerify])),
    ("mtree_get", Built(get_node)),
    ("mtree_set", Built(set_node)),
    ("mtree_merge", Built(|code| {
        code.decorate(Decorator::Advice(Injector::MerkleNodeMerge));
        merge(code);
    })),
    ("fri_ext2fold4", Fixed(&[FriE2F4])),
    ("rcomb_base", Fixed(&[RCombBase])),
    ("accel", Required(Immediate::U32, |code, id| code.operation(Operation::accel(id as u32)))),
];

/// `[A] -> [DIGEST]`. The word `1, 0, 0, 0` is both the capacity and the padding.
fn hash(code: &mut Code) {
    code.push(1);
    code.ops(&[Pad, Pad, Pad, SwapW]);
    code.times(4, Dup7);
    digest(code);
}

/// `[B, A] -> [DIGEST]`, with a capacity of zeros.
fn merge(code: &mut Code) {
    code.times(4, Pad);
    code.ops(&[SwapW2, SwapW]);
    digest(code);
}

/// Permutes the top three words and keeps the middle one.
fn digest(code: &mut Code) {
    code.ops(&[HPerm]);
    code.times(4, Drop);
    code.ops(&[SwapW]);
    code.times(4, Drop);
}

/// `[depth, index, ROOT] -> [NODE, ROOT]`
fn get_node(code: &mut Code) {
    code.hint(Injector::MerkleNodeToStack, 4);
    code.ops(&[MpVerify, MovUp4, Drop, MovUp4, Drop]);
}

/// `[depth, index, ROOT, NEW] -> [OLD, NEW_ROOT]`
///
/// The ten operands and the two cells below them are moved as three words `X, Y, Z`.
fn set_node(code: &mut Code) {
    code.hint(Injector::MerkleNodeToStack, 4);
    // MRUPDATE checks the hint and overwrites it, so the result is a copy made first.
    code.ops(&[SwapW3, SwapW2, SwapW]);
    code.times(4, Dup15); // [OLD, X, Y, Z, OLD]
    code.ops(&[MrUpdate, SwapW2]);
    code.times(8, Drop); // [NEW_ROOT, Z, OLD]
    code.ops(&[SwapW, SwapW2, MovUp8, Drop, MovUp8, Drop]);
}
