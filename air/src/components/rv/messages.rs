//! What the RISC-V components say to each other.

use crate::{cells, circuit::bus::kinds};

kinds! {
    Fact Instruction = 33,
    Token Cell = 34,
    Token Operation = 35,
    Token Task = 36,
    Token Node = 37,
}

cells! {
    /// How the core treats an instruction: one flag is 1. It reads `x` and `y` from two registers,
    /// and writes a result to a third. The *operand* is `y + immediate`, of which one is zero.
    pub struct Kind<T> {
        /// The result is `x + operand`.
        add: T,
        /// The result is `x - operand`.
        subtract: T,
        /// The result is whether `x < operand`, without signs.
        less: T,
        /// The result is whether `x = operand`.
        equal: T,
        /// It goes on at `x + immediate`, and the result is `pc + 4`.
        jump: T,
        /// An [`Operation`] gives the result.
        compute: T,
        /// A [`Task`] gives the result.
        query: T,
        /// A [`Task`] reads the third register, which stays as it is.
        command: T,
    }

    /// The program has this instruction.
    pub struct Instruction<T> {
        /// Where.
        pc: T,
        /// How the core treats it.
        kind: Kind<T>,
        /// The [`Op`](super::instruction::Op) of its operation or task, or 0.
        op: T,
        /// The registers of `x`, `y` and the result.
        registers: [T; 3],
        /// Below 2^32.
        immediate: T,
        /// Whether it branches on a result of 0, and on one of 1.
        branches_on: [T; 2],
        /// Where it branches to.
        target: T,
    }

    /// A word as its last access left it.
    pub struct Cell<T> {
        /// See [`layout`](super::layout).
        address: T,
        /// When that access was; 0 if there has been none.
        time: T,
        /// The contents.
        value: T,
    }

    /// A function of two numbers. Its sender keeps them below 2^32, and its receiver the result.
    pub struct Operation<T> {
        /// Which.
        op: T,
        /// The first number.
        x: T,
        /// The second.
        y: T,
        /// The outcome.
        result: T,
    }

    /// Work on memory.
    pub struct Task<T> {
        /// Which.
        op: T,
        /// When. A task of the core may use the next two times too.
        time: T,
        /// `x + immediate`, modulo 2^32.
        address: T,
        /// `y`.
        operand: T,
        /// The third register afterwards. Whoever chooses it keeps it below 2^32.
        value: T,
    }

    /// A node of the program's tree that is yet to be opened.
    pub struct Node<T> {
        /// 0 for a page.
        height: T,
        /// Its position on its level.
        index: T,
        /// Its hash, which is zero if all words below it are.
        digest: [T; 4],
    }
}
