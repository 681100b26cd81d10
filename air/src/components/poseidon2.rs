//! Poseidon2's compression of twelve elements to four, all rounds in one row.

use alloc::format;

use septet_core::poseidon2::{POWERS, compress_with};

use crate::{
    cells,
    circuit::{Builder, Expr, bus::kinds},
};

kinds! {
    Fact Compression = 32,
}

cells! {
    /// `digest` is the hash of a block that follows `chain`.
    pub struct Compression<T> {
        /// The hash so far, or a domain.
        chain: [T; 4],
        /// What is added.
        block: [T; 8],
        /// The hash afterwards.
        digest: [T; 4],
    }

    /// One compression. An idle row holds one too, which nobody uses.
    pub struct Row<T> {
        /// See [`Compression::chain`].
        chain: [T; 4],
        /// See [`Compression::block`].
        block: [T; 8],
        /// Each seventh power, in order. All else is linear in these.
        powers: [T; POWERS],
        /// How often it is looked up.
        uses: T,
    }
}

pub(super) fn constrain(air: &Builder) {
    let Row { chain, block, powers, uses } = air.columns::<Row<Expr>>().now;
    let mut index = 0;
    let digest = compress_with(chain, block, |base| {
        let cube = base * base * base;
        air.equal(&format!("power_is_the_seventh[{index}]"), powers[index], cube * cube * base);
        index += 1;
        powers[index - 1]
    });
    air.offer("compression", uses, Compression { chain, block, digest });
}
