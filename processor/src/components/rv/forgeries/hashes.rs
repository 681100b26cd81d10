//! Wrong program hashes.

use std::sync::LazyLock;

use septet_air::{Component, components::poseidon2::Row};
use septet_core::{Felt, poseidon2::compress_with};
use septet_kit::{Run, guest::GuestCase};

/// Passes a guest off under the hash that its root gets if one power is off by one.
pub fn stray_root(wrong: usize) -> Run {
    static HONEST: LazyLock<Run> = LazyLock::new(|| GuestCase::new("").run());
    let mut run = HONEST.clone();
    // The root comes last but for the idle row.
    let hashes = run.trace_mut(Component::Poseidon2);
    let at = hashes.height() - 2;
    let (mut row, mut index) = (hashes.row::<Row<u64>>(at), 0);
    let digest = compress_with(row.chain.map(Felt::new), row.block.map(Felt::new), |base| {
        let power = base.exp7() + Felt::from(index == wrong);
        (row.powers[index], index) = (power.as_int(), index + 1);
        power
    });
    hashes.set_row(at, row);

    let root = run.trace(Component::RvTree).height() - 2;
    for (index, element) in digest.iter().enumerate() {
        run.set(&format!("rv_tree.node.digest[{index}]"), root, element.as_int());
    }
    run.statement.program_hash = digest.into();
    run
}
