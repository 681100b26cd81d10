//! The rounds of SHA-256 (FIPS 180-4, section 6.2.2): row `t` of every 64 is round `t`.
//!
//! A word of the schedule is split into bits only in its own round. That round adds its terms to
//! the sums of the later words, which move up a queue.

use core::array;

use crate::{
    cells,
    circuit::{Builder, Edge, Expr, Frame, bus::kinds},
};

/// The rounds of a block.
pub const ROUNDS: usize = 64;

const TWO_32: u64 = 1 << 32;

/// The first 32 bits after the point in the cube roots of the first primes.
pub fn constants() -> [u64; ROUNDS] {
    let mut primes = (2u128..).filter(|&n| (2..n).all(|divisor| n % divisor != 0));
    array::from_fn(|_| {
        let cube = primes.next().expect("primes never end") << 96;
        let refine = |root: u128, bit: u32| {
            let larger = root + (1u128 << bit);
            if larger.pow(3) <= cube { larger } else { root }
        };
        (0..36).rev().fold(0, refine) as u64 % TWO_32
    })
}

kinds! {
    Token Sha256Start = 15,
    Token Sha256End = 16,
}

cells! {
    /// What a call of SHA-256 gives its first round.
    pub struct Sha256Start<T> {
        /// The cycle of the call.
        clk: T,
        /// `a` to `h`.
        state: [T; 8],
        /// The message.
        block: [T; 16],
    }

    /// What its last round gives back.
    pub struct Sha256End<T> {
        /// The cycle of the call.
        clk: T,
        /// `a` to `h`, modulo 2^32.
        state: [T; 8],
    }

    /// One round, with the variables before it. Bits start with the least significant.
    pub struct Row<T> {
        /// 0 in an idle block.
        is_active: T,
        /// The cycle of the call.
        clk: T,
        /// The bits of `a`, `b` and `c`.
        abc: [[T; 32]; 3],
        /// `d`.
        d: T,
        /// The bits of `e`, `f` and `g`.
        efg: [[T; 32]; 3],
        /// `h`.
        h: T,
        /// The bits of this round's word of the schedule.
        w: [T; 32],
        /// For this word and the next fifteen, the sum of the terms that are known so far.
        queue: [T; 16],
        /// What this word loses modulo 2^32.
        w_carry: T,
        /// What the new `a` loses.
        a_carry: T,
        /// What the new `e` loses.
        e_carry: T,
    }
}

type Bits<'a> = [Expr<'a>; 32];

impl<'a> Row<Expr<'a>> {
    fn state(&self) -> [Expr<'a>; 8] {
        let ([a, b, c], [e, f, g]) = (self.abc.map(word), self.efg.map(word));
        [a, b, c, self.d, e, f, g, self.h]
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Frame { now, next } = air.columns::<Row<Expr>>();
    let from = |first: usize| air.periodic((0..ROUNDS).map(|round| (round >= first).into()));
    let (is_first, is_last) = (1 - from(1), from(ROUNDS - 1));

    air.binary("activity_is_binary", now.is_active);
    air.when(1 - is_last).equal("activity_is_kept", next.is_active, now.is_active);
    air.pin("last_row_is_idle", Edge::Last, now.is_active, 0);
    air.binary_each("abc_bit_is_binary", now.abc);
    air.binary_each("efg_bit_is_binary", now.efg);
    air.binary_each("w_bit_is_binary", now.w);

    let active = air.when(now.is_active);
    let goes_on = active.when(1 - is_last);
    goes_on.equal("cycle_is_kept", next.clk, now.clk);
    let start = Sha256Start { clk: now.clk, state: now.state(), block: now.queue };
    active.when(is_first).receive("start", start);

    // The first sixteen words are the message, which this keeps below 2^32.
    let w = word(now.w);
    air.equal("word_is_split", now.queue[0], w + now.w_carry * TWO_32);
    air.zero("w_carry_is_small", now.w_carry.outside_of(0..4));
    air.when(1 - from(16)).zero("message_has_no_carry", now.w_carry);

    // W[t] is a term of W[t + 2], W[t + 7], W[t + 15] and W[t + 16], unless that is message.
    let mut queue: [Expr; 16] = array::from_fn(|i| now.queue.get(i + 1).copied().unwrap_or(w));
    let (sigma0, sigma1) = (small_sigma(now.w, [7, 18, 3]), small_sigma(now.w, [17, 19, 10]));
    for (ahead, term) in [(2, sigma1), (7, w), (15, sigma0)] {
        queue[ahead - 1] = queue[ahead - 1] + from(16 - ahead) * term;
    }
    goes_on.equal_each("queue_moves_up", next.queue, queue);

    let state = round(air, &now, w + air.periodic(constants()));
    goes_on.equal_each("round_is_applied", next.state(), state);
    active.when(is_last).send("end", Sha256End { clk: now.clk, state });
}

/// The variables after a round, modulo 2^32. Whoever takes them keeps `a` and `e` below that.
fn round<'a>(air: &Builder<'a>, row: &Row<Expr<'a>>, input: Expr<'a>) -> [Expr<'a>; 8] {
    let ([a, b, c], [e, f, g]) = (row.abc, row.efg);
    let choice = word(array::from_fn(|i| e[i].select(f[i], g[i])));
    let majority = word(array::from_fn(|i| a[i].xor(b[i]).select(c[i], a[i])));
    let t1 = row.h + big_sigma(e, [6, 11, 25]) + choice + input;
    let t2 = big_sigma(a, [2, 13, 22]) + majority;
    air.zero("a_carry_is_small", row.a_carry.outside_of(0..7));
    air.zero("e_carry_is_small", row.e_carry.outside_of(0..6));

    let [a, b, c, d, e, f, g, _] = row.state();
    [t1 + t2 - row.a_carry * TWO_32, a, b, c, d + t1 - row.e_carry * TWO_32, e, f, g]
}

fn word(bits: Bits) -> Expr {
    Expr::from_digits(bits, 2)
}

/// The `xor` of three rotations to the right.
fn big_sigma(bits: Bits, [r, s, t]: [usize; 3]) -> Expr {
    word(array::from_fn(|i| bits[(i + r) % 32].xor(bits[(i + s) % 32]).xor(bits[(i + t) % 32])))
}

/// The `xor` of two rotations and a shift to the right.
fn small_sigma(bits: Bits, [r, s, shift]: [usize; 3]) -> Expr {
    let shifted = |i: usize| bits.get(i + shift).copied().unwrap_or(Expr::ZERO);
    word(array::from_fn(|i| bits[(i + r) % 32].xor(bits[(i + s) % 32]).xor(shifted(i))))
}
