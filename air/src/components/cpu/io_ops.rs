//! Operations whose result comes from elsewhere: the code, memory or another component.
//!
//! `ADVPOP` and `ADVPOPW` have no rule: advice is whatever the prover says.

use septet_core::Opcode::{self, MLoad, MLoadW, MStore, MStoreW, Push};

use super::Cycle;
use crate::{
    circuit::Builder,
    messages::{Delegation, MemoryAccess, access_time},
};

pub(super) fn constrain<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) {
    let Cycle { now, next, scratch, flags } = *cycle;
    let immediate = scratch[0];
    cycle.operation(air, Push).equal("result", next.stack[0], immediate);
    memory(&air.scope("memory"), cycle);

    let delegation = Delegation {
        opcode: flags.opcode(),
        function: immediate,
        context: now.context,
        clk: now.clk,
        before: now.stack,
        after: next.stack,
    };
    air.when(flags.matching(Opcode::is_delegated)).send("delegation", delegation);
}

/// The scratch registers hold the word after the access. Loads and stores alike leave on top what
/// they moved.
fn memory<'a>(air: &Builder<'a>, cycle: &Cycle<'a>) {
    let Cycle { now, next, scratch: [word @ .., _], flags } = *cycle;
    air.when(flags.any(&[MLoad, MStore])).equal("element_is_on_top", next.stack[0], word[0]);
    let top_word = [3, 2, 1, 0].map(|cell| next.stack[cell]);
    air.when(flags.any(&[MLoadW, MStoreW])).equal_each("word_is_on_top", top_word, word);

    // Linear in the op bits, to keep the degree low:
    //   MLOAD 000_0111, MLOADW 010_1100, MSTORE 010_1101, MSTOREW 010_1110.
    let [b0, b1, b5] = [0, 1, 5].map(|bit| flags.bit(bit));
    let access = MemoryAccess {
        writes_first: b0 + b1 + b5 * 2 - 2,
        writes_rest: b1 + b5 - 1,
        context: now.context,
        address: now.stack[0],
        time: access_time(now.clk, 0),
        word,
    };
    air.when(flags.any(&[MLoad, MLoadW, MStore, MStoreW])).send("access", access);
}
