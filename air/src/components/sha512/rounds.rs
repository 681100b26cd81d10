//! The rounds of SHA-512 (FIPS 180-4, section 6.4.2): row `t` of every 128 is round `t`, and the
//! last 48 say nothing. So a table always ends with an idle row.
//!
//! A round only adds. It looks up all else from [`mix`](super::mix), which also keeps the halves of
//! `a`, `e` and the round's word of the schedule below 2^32.

use alloc::format;
use core::{array, iter::zip};

use super::{
    CONSTANTS, Halves,
    mix::{Mixer, Sha512Mix},
};
use crate::{
    cells,
    circuit::{Builder, Expr, Frame, bus::kinds},
    components::limbs::range_check,
};

/// The rounds of a block.
pub const ROUNDS: usize = 80;
/// The rows of a block.
pub const PERIOD: usize = ROUNDS.next_power_of_two();

const TWO_32: u64 = 1 << 32;

kinds! {
    Token Sha512Start = 40,
    Token Sha512Block = 41,
    Token Sha512End = 42,
}

cells! {
    /// The state that a call of SHA-512 gives its first round.
    pub struct Sha512Start<T> {
        /// The cycle of the call.
        clk: T,
        /// `a` to `h`.
        state: [[T; 2]; 8],
    }

    /// The message that goes with it.
    pub struct Sha512Block<T> {
        /// The cycle of the call.
        clk: T,
        /// Its words.
        block: [[T; 2]; 16],
    }

    /// What the last round gives back.
    pub struct Sha512End<T> {
        /// The cycle of the call.
        clk: T,
        /// `a` to `h`, modulo 2^64.
        state: [[T; 2]; 8],
    }

    /// One round, with the variables before it. A word is its low and its high half.
    pub struct Row<T> {
        /// 0 in an idle block.
        is_active: T,
        /// The cycle of the call.
        clk: T,
        /// `a` to `h`.
        state: [[T; 2]; 8],
        /// This round's word of the schedule, and the next fifteen.
        schedule: [[T; 2]; 16],
        /// The result of each [`Mixer`].
        mixed: [[T; 2]; 3],
        /// What the halves of the new `a`, `e` and word of the schedule lose modulo 2^32.
        carries: [[T; 2]; 3],
    }
}

impl<T: Copy> Row<T> {
    /// The words that each [`Mixer`] takes.
    pub fn operands(&self) -> [[Halves<T>; 3]; 3] {
        let ([a, b, c, _, e, f, g, _], w) = (self.state, &self.schedule);
        [[a, b, c], [e, f, g], [w[1], w[14], w[0]]]
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let Frame { now, next } = air.columns::<Row<Expr>>();
    let before = |end: usize| air.periodic((0..PERIOD).map(|row| (row < end).into()));
    let (is_first, has_next, is_round) = (before(1), before(ROUNDS - 1), before(ROUNDS));

    air.binary("activity_is_binary", now.is_active);
    air.when(has_next).equal("activity_is_kept", next.is_active, now.is_active);
    let (active, Row { clk, state, schedule, mixed, carries, .. }) = (air.when(now.is_active), now);
    active.when(is_first).receive("start", Sha512Start { clk, state });
    active.when(is_first).receive("block", Sha512Block { clk, block: schedule });

    for (mixer, (words, result)) in zip(Mixer::ALL, zip(now.operands(), mixed)) {
        let mixer = mixer as u64;
        let fact = Sha512Mix { mixer: mixer.into(), words, result };
        active.when(is_round).look_up(&format!("mix[{mixer}]"), fact);
    }
    range_check(&active.when(is_round), "carry", carries.as_flattened());

    let constant = [0, 32].map(|shift| {
        air.periodic((0..PERIOD).map(|row| CONSTANTS.get(row).map_or(0, |k| (k >> shift) % TWO_32)))
    });
    let ([a, b, c, d, e, f, g, h], [t2, choice, sigmas]) = (state, mixed);
    let t1 = array::from_fn(|half| h[half] + choice[half] + constant[half] + schedule[0][half]);
    let state = [add(t1, t2, carries[0]), a, b, c, add(d, t1, carries[1]), e, f, g];
    let word = add(sigmas, schedule[9], carries[2]);
    let schedule = array::from_fn(|i| schedule.get(i + 1).copied().unwrap_or(word));

    let goes_on = active.when(has_next);
    goes_on.equal("cycle_is_kept", next.clk, clk);
    goes_on.equal_each("round_is_applied", next.state, state);
    goes_on.equal_each("schedule_moves_up", next.schedule, schedule);
    active.when(is_round - has_next).send("end", Sha512End { clk, state });
}

/// The sum modulo 2^64. With any carries below 2^16, its halves are below 2^48 in magnitude.
fn add<'a>(
    x: Halves<Expr<'a>>,
    y: Halves<Expr<'a>>,
    carries: Halves<Expr<'a>>,
) -> Halves<Expr<'a>> {
    [x[0] + y[0] - carries[0] * TWO_32, x[1] + y[1] + carries[0] - carries[1] * TWO_32]
}
