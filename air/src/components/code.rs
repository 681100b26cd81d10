//! The program's blocks, each hashed once however often it runs.
//!
//! Every row has an address of its own. A control block is one row, which ties its children's
//! addresses to the hashes that its own hash covers. A span is a row for each batch. So from the
//! root, whose hash the statement gives, the decoder can only reach code that this hash covers.
//! A block that never runs is *opaque*: a hash with nothing behind it.

use septet_core::{Opcode, program::BATCH_SLOTS, rpo};

use crate::{
    cells,
    circuit::{Builder, Edge, Expr, Frame},
    messages::{Block, BlockHash, KernelProcedure, OpGroup, Permutation},
};

/// The distance between the addresses of two rows. It leaves a gap after the slots of a batch, so
/// the decoder cannot walk from one block into another.
pub const ADDRESS_STEP: u64 = 16;
/// The address of the zero hash, which stands for an absent child.
pub const NULL_ADDRESS: u64 = 0;
/// The address of the program's root.
pub const ROOT_ADDRESS: u64 = ADDRESS_STEP;

cells! {
    /// What a row is. None is set on an idle row.
    pub struct Kind<T> {
        /// A block that never runs.
        opaque: T,
        /// A control block other than a syscall.
        control: T,
        /// A syscall.
        syscall: T,
        /// The first batch of a span.
        first_batch: T,
        /// Another batch.
        later_batch: T,
    }

    /// A block, or a batch of one.
    pub struct Row<T> {
        /// The address of this row.
        address: T,
        /// The address of the block's first row.
        start: T,
        /// What the row is.
        kind: Kind<T>,
        /// The operation that enters it.
        opcode: T,
        /// See [`Block::first`].
        first: T,
        /// See [`Block::second`].
        second: T,
        /// The hasher's state, with the children's hashes or the batch as its rate.
        input: [T; 12],
        /// The permutation of `input`.
        output: [T; 12],
        /// How often the decoder enters the row.
        entries: T,
        /// How often the block's hash is looked up.
        hash_uses: T,
        /// How often each slot after the first is read.
        slot_uses: [T; BATCH_SLOTS - 1],
    }
}

fn word<'a>(state: [Expr<'a>; 12], start: usize) -> [Expr<'a>; 4] {
    core::array::from_fn(|i| state[start + i])
}

pub(super) fn constrain(air: &Builder) {
    let Frame { now, next } = air.columns::<Row<Expr>>();
    let is_control = now.kind.control + now.kind.syscall;
    let is_batch = now.kind.first_batch + now.kind.later_batch;
    let is_active = now.kind.opaque + is_control + is_batch;
    air.binary_each("kind_is_binary", now.kind);
    air.binary("one_kind_at_most", is_active);

    air.carry(now.address);
    air.equal("address_advances", next.address, now.address + is_active * ADDRESS_STEP);
    air.when(1 - now.kind.later_batch).equal("block_starts_here", now.start, now.address);

    control_block(&air.scope("control"), is_control, &now);
    span(&air.scope("span"), is_batch, &now, &next);

    let runs = air.when(is_control + is_batch);
    runs.look_up("hashing", Permutation { input: now.input, output: now.output });
    // The decoder asks for a later batch at the end of the one before.
    let address = now.address - now.kind.later_batch * (ADDRESS_STEP - BATCH_SLOTS as u64);
    let Row { opcode, first, second, .. } = now;
    runs.offer("block", now.entries, Block { address, opcode, first, second });

    let hash = BlockHash { address: now.start, digest: word(now.output, rpo::DIGEST.start) };
    air.when(is_active - next.kind.later_batch).offer("hash", now.hash_uses, hash);
}

fn control_block<'a>(air: &Builder<'a>, is_control: Expr<'a>, now: &Row<Expr<'a>>) {
    let openers = [Opcode::Join, Opcode::Split, Opcode::Loop, Opcode::Call, Opcode::Dyn];
    let mismatch = openers.map(|opener| now.opcode - opener.value()).into_iter().product();
    air.when(now.kind.control).zero("opcode_opens_a_block", mismatch);

    let first = BlockHash { address: now.first, digest: word(now.input, rpo::RATE.start) };
    let second = BlockHash { address: now.second, digest: word(now.input, rpo::RATE.start + 4) };
    let block = air.when(is_control);
    let domain = [Expr::ZERO, now.opcode, Expr::ZERO, Expr::ZERO];
    block.equal_each("domain_is_the_opcode", word(now.input, rpo::CAPACITY.start), domain);
    block.look_up("first_child", first);
    block.look_up("second_child", second);

    let syscall = air.when(now.kind.syscall);
    syscall.equal("syscall_opcode", now.opcode, Opcode::SysCall.value());
    syscall.look_up("callee_is_in_the_kernel", KernelProcedure { digest: first.digest });
}

fn span<'a>(air: &Builder<'a>, is_batch: Expr<'a>, now: &Row<Expr<'a>>, next: &Row<Expr<'a>>) {
    let capacity = |state| word(state, rpo::CAPACITY.start);
    let first = air.when(now.kind.first_batch);
    first.equal("opens_with_span", now.opcode, Opcode::Span.value());
    first.equal_each("capacity_starts_at_zero", capacity(now.input), [Expr::ZERO; 4]);

    air.pin("first_row_starts_a_block", Edge::First, now.kind.later_batch, 0);
    air.when(now.kind.later_batch).equal("goes_on_with_respan", now.opcode, Opcode::Respan.value());
    let goes_on = air.when(next.kind.later_batch);
    goes_on.equal("batch_follows_a_batch", is_batch, 1);
    goes_on.equal("start_is_kept", next.start, now.start);
    goes_on.equal_each("capacity_is_kept", capacity(next.input), capacity(now.output));

    let slots = &now.input[rpo::RATE];
    let batch = air.when(is_batch);
    batch.equal("reading_starts_at_slot_1", now.first, now.address + 1);
    batch.equal("first_group_is_slot_0", now.second, slots[0]);
    for ((offset, &value), uses) in (1u64..).zip(&slots[1..]).zip(now.slot_uses) {
        batch.offer("slot", uses, OpGroup { address: now.address + offset, value });
    }
}
