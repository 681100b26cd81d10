//! The rounds of Keccak-f on [sparse](crate::components::spread) limbs of 16 bits.
//!
//! A step does χ and ι of one round, then θ, ρ and π of the next. So there are 25: the first has no
//! χ, and the last ends after ι. A step takes four rows, each with one quarter of every lane. Rows
//! pass limbs to each other as tokens, which name the call's cycle and the receiver's position.
//!
//! No bit has a cell. Each rule is a sum of sparse limbs with digits up to 7, written in binary:
//! `sum = ones + 2 twos + 4 fours`. Once all three are known to be sparse limbs, the equation holds
//! digit by digit, and has one solution. The last of them needs no cell, since the equation gives it.

use alloc::{format, vec::Vec};
use core::{array, iter::zip};

use septet_core::{Felt, FieldElement};

use super::{LANES, ROTATIONS, ROUND_CONSTANTS, ROUNDS};
use crate::{
    cells,
    circuit::{Builder, Cells, Expr, bus::kinds},
    components::spread::{BASE, BITS, Sparse, sparse},
};

/// The limbs of a lane, and so the rows of a step.
pub const QUARTERS: usize = 4;
/// The steps of a call.
pub const STEPS: usize = ROUNDS + 1;
/// The rows of a call.
pub const ROWS_PER_CALL: usize = QUARTERS * STEPS;
/// The rows after which the fixed columns repeat. Those after the last whole call are idle.
pub const PERIOD: usize = 512;
/// The calls in a period.
pub const CALLS_PER_PERIOD: usize = PERIOD / ROWS_PER_CALL;
/// The most lanes whose rotations have the same number of whole quarters.
const MOST_MOVING_TOGETHER: usize = 9;

/// One quarter of a lane.
#[inline]
pub fn limb(lane: u64, quarter: usize) -> u16 {
    (lane >> (BITS * quarter)) as u16
}

/// What ι adds in a step.
pub fn constant(step: usize) -> u64 {
    step.checked_sub(1).map_or(0, |round| ROUND_CONSTANTS[round])
}

/// How far ρ rotates a lane to the left.
#[inline]
pub fn rotation(lane: usize) -> usize {
    ROTATIONS[lane % 5][lane / 5]
}

/// Where π puts a lane.
#[inline]
pub fn destination(lane: usize) -> usize {
    let (x, y) = (lane % 5, lane / 5);
    y + 5 * ((2 * x + 3 * y) % 5)
}

/// The two lanes after `lane` in its plane, which χ reads.
#[inline]
pub fn neighbours(lane: usize) -> [usize; 2] {
    [1, 2].map(|step| lane - lane % 5 + (lane + step) % 5)
}

kinds! {
    Token KeccakQuarter = 24,
    Token KeccakSpill = 25,
    Token KeccakMove = 26,
}

cells! {
    /// One quarter of the state, before or after a call.
    pub struct KeccakQuarter<T> {
        /// The cycle of the call.
        clk: T,
        /// The row of the call that starts on it, or ends with it.
        position: T,
        /// A sparse limb of each lane.
        limbs: [T; LANES],
    }

    /// What a row's rotations push into the next quarter.
    pub struct KeccakSpill<T> {
        /// The cycle of the call.
        clk: T,
        /// The row of the call that takes it.
        position: T,
        /// The bits.
        tops: Tops<T>,
    }

    /// Limbs on their way to the next step.
    pub struct KeccakMove<T> {
        /// The cycle of the call.
        clk: T,
        /// The row of the call that takes them.
        position: T,
        /// By how many whole quarters their lanes are rotated.
        quarters: T,
        /// One of each such lane, then zeros.
        limbs: [T; MOST_MOVING_TOGETHER],
    }

    /// The top bits of one quarter, which a rotation pushes into the next.
    pub struct Tops<T> {
        /// Of each lane but the first, which is not rotated: as many as its rotation modulo 16.
        lanes: [T; LANES - 1],
        /// Of each parity: one.
        parities: [T; 5],
    }

    /// One quarter of one step. Lane `x + 5 y` has that index.
    pub struct Row<T> {
        /// 1 in a call, else 0.
        is_active: T,
        /// The cycle of the call.
        clk: T,
        /// The lanes before χ.
        input: [T; LANES],
        /// The ones of each lane's sum.
        ones: [T; LANES],
        /// Its twos: the lanes after θ.
        output: [T; LANES],
        /// The `xor` of each sheet before θ.
        parities: [T; 5],
        /// What θ adds to each sheet.
        effects: [T; 5],
        /// What ι and θ together add to the first lane.
        corner_effect: T,
        /// The twos of the sum that checks each parity.
        parity_twos: [T; 5],
        /// What goes to the next quarter.
        tops: Tops<T>,
        /// What comes from the previous one.
        spilled: Tops<T>,
    }
}

/// The fixed columns.
struct Schedule<'a> {
    in_call: Expr<'a>,
    is_first_step: Expr<'a>,
    is_last_step: Expr<'a>,
    /// The sparse limb that ι adds.
    constant: Expr<'a>,
    /// This row's position in its call, then those of the quarters that follow it around a lane.
    positions: [Expr<'a>; QUARTERS],
}

impl<'a> Schedule<'a> {
    fn new(air: &Builder<'a>) -> Self {
        let column = |value: &dyn Fn(usize, usize) -> u64| {
            let call = (0..ROWS_PER_CALL).map(|row| value(row / QUARTERS, row % QUARTERS));
            let calls = call.cycle().take(CALLS_PER_PERIOD * ROWS_PER_CALL);
            air.periodic(calls.chain([0; PERIOD % ROWS_PER_CALL]))
        };
        Self {
            in_call: column(&|_, _| 1),
            is_first_step: column(&|step, _| (step == 0).into()),
            is_last_step: column(&|step, _| (step == ROUNDS).into()),
            constant: column(&|step, quarter| sparse(limb(constant(step), quarter))),
            positions: array::from_fn(|ahead| {
                column(&|step, quarter| (QUARTERS * step + (quarter + ahead) % QUARTERS) as u64)
            }),
        }
    }
}

pub(in crate::components) fn constrain(air: &Builder) {
    let row = air.columns::<Row<Expr>>().now;
    let Schedule { in_call, is_first_step, is_last_step, constant, positions } = Schedule::new(air);
    air.binary("activity_is_binary", row.is_active);
    let active = air.when(row.is_active);
    let (first, last) = (active.when(is_first_step), active.when(is_last_step));
    let [every, but_first, but_last] =
        [in_call, in_call - is_first_step, in_call - is_last_step].map(|flag| active.when(flag));

    let (clk, position) = (row.clk, positions[0]);
    first.receive("input", KeccakQuarter { clk, position, limbs: row.input });
    last.send("result", KeccakQuarter { clk, position, limbs: row.output });

    // χ, ι and θ. With `a`, `b` and `c` in a plane, `!b + c` has `!b & c` as its twos. So the twos
    // of `2 (a + effect) + !b + c` are `a ^ (!b & c) ^ effect`.
    require_xor(&every, "corner_effect", [row.effects[0], constant], row.corner_effect);
    for lane in 0..LANES {
        let [b, c] = neighbours(lane).map(|neighbour| row.input[neighbour]);
        let (terms, ones) = (sparse(u16::MAX) - b + c, row.ones[lane]);
        let effect = if lane == 0 { row.corner_effect } else { row.effects[lane % 5] };
        let sum = (row.input[lane] + effect) * 2 + terms;
        first.equal(&format!("first_step_has_no_chi[{lane}]"), ones, terms);
        require_bits(&but_first, &format!("ones[{lane}]"), BITS, ones);
        let fours = divided(sum - ones - row.output[lane] * 2, 4);
        require_bits(&every, &format!("fours[{lane}]"), BITS, fours);
    }
    last.equal_each("last_step_has_no_theta", row.effects, Cells::zeroed());
    effects(&but_last, &row);

    // ρ within a limb, which also shows that the output is sparse.
    require_bits(&every, "corner", BITS, row.output[0]);
    let mut shifted = row.output;
    for (lane, (top, spilled)) in zip(1.., zip(row.tops.lanes, row.spilled.lanes)) {
        let (name, distance) = (("lane", lane), rotation(lane) % BITS);
        shifted[lane] = shift(&every, name, row.output[lane], distance, top) + spilled;
    }
    but_last.send("tops", KeccakSpill { clk, position: positions[1], tops: row.tops });
    but_last.receive("spilled", KeccakSpill { clk, position, tops: row.spilled });

    // ρ by whole limbs, and π. The lanes that move equally far share a token.
    for (quarters, ahead) in positions.into_iter().enumerate() {
        let lanes: Vec<_> = (0..LANES).filter(|&lane| rotation(lane) / BITS == quarters).collect();
        assert!(lanes.len() <= MOST_MOVING_TOGETHER);
        let token = |position, limb: &dyn Fn(usize) -> _| {
            let limbs = Cells::from_cells(lanes.iter().map(|&lane| limb(lane)));
            KeccakMove { clk, position, quarters: (quarters as u64).into(), limbs }
        };
        let leaving = token(ahead + QUARTERS as u64, &|lane| shifted[lane]);
        but_last.send(&format!("leaving[{quarters}]"), leaving);
        let arriving = token(position, &|lane| row.input[destination(lane)]);
        but_first.receive(&format!("arriving[{quarters}]"), arriving);
    }
}

/// Requires that the effects are those of θ.
fn effects<'a>(air: &Builder<'a>, row: &Row<Expr<'a>>) {
    let rotated: [Expr; 5] = array::from_fn(|x| {
        shift(air, ("parity", x), row.parities[x], 1, row.tops.parities[x])
            + row.spilled.parities[x]
    });
    for (x, (effect, twos)) in zip(row.effects, row.parity_twos).enumerate() {
        let operands = [row.parities[(x + 4) % 5], rotated[(x + 1) % 5]];
        require_xor(air, &format!("effect[{x}]"), operands, effect);

        // The effect went into five lanes, so once more takes it out of their `xor`. That leaves
        // the parity exactly if this sum has no ones.
        let sum = (0..5).map(|y| row.output[x + 5 * y]).sum::<Expr>() + effect + row.parities[x];
        require_bits(air, &format!("parity_twos[{x}]"), BITS, twos);
        require_bits(air, &format!("parity_fours[{x}]"), BITS, divided(sum - twos * 2, 4));
    }
}

/// Requires that `limb` is sparse, with `top` as its top `distance` bits. Returns the other bits,
/// moved up that far.
fn shift<'a>(
    air: &Builder<'a>,
    (name, index): (&str, usize),
    limb: Expr<'a>,
    distance: usize,
    top: Expr<'a>,
) -> Expr<'a> {
    let rest = limb - top * BASE.pow((BITS - distance) as u32);
    require_bits(air, &format!("{name}_top[{index}]"), distance, top);
    require_bits(air, &format!("{name}_rest[{index}]"), BITS - distance, rest);
    rest * BASE.pow(distance as u32)
}

/// Requires that `result` is the `xor` of two sparse limbs: the ones of their sum.
fn require_xor<'a>(air: &Builder<'a>, name: &str, [a, b]: [Expr<'a>; 2], result: Expr<'a>) {
    require_bits(air, name, BITS, result);
    require_bits(air, &format!("twos_of_{name}"), BITS, divided(a + b - result, 2));
}

fn require_bits<'a>(air: &Builder<'a>, name: &str, length: usize, sparse: Expr<'a>) {
    air.look_up(name, Sparse { length: (length as u64).into(), sparse });
}

fn divided(value: Expr, divisor: u64) -> Expr {
    value * Felt::new(divisor).inv()
}
