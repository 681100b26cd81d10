//! Arithmetic under a modulus of up to 384 bits, one row for each [`ModularFunction`].
//!
//! Every function is an equation over the integers, as [`limbs`](super::limbs) checks it. With
//! `r < m`, which [`residue`](super::residue) vouches for, it has one solution at most.
//!
//! | Function | Equation |
//! | --- | --- |
//! | `Add` | `a + b = q * m + r` |
//! | `Sub` | `a + m = q * m + r + b` |
//! | `Mul` | `a * b = q * m + r` |
//! | `Inverse` | `a * r + m = q * m + 1` |
//! | `Reduce` | `a = q * m + r` |

use alloc::format;
use core::{array, iter::zip};

use septet_core::{Opcode, accelerator::ModularFunction};

pub use super::residue::LIMBS;
use super::{
    limbs::{MultiplyAdd, is_zero, multiply_add, pairs, range_check},
    request::Request,
    residue::Residue,
};
use crate::{
    cells,
    circuit::{Builder, Expr},
};

/// The words of a number in memory.
pub const WORDS: usize = LIMBS / 8;

/// The stack cell that points at a number, and the slot in which that is accessed.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    /// The cell.
    pub cell: usize,
    /// The slot. No two numbers share one, so they may overlap.
    pub slot: u64,
}

/// Where the modulus is read.
pub const M: Place = Place { cell: 3, slot: 0 };
/// Where the first operand is read.
pub const A: Place = Place { cell: 1, slot: 1 };
/// Where the second is read, if there is one.
pub const B: Place = Place { cell: 2, slot: 2 };
/// Where the result is written. The cell then says whether it is zero.
pub const R: Place = Place { cell: 0, slot: 3 };

cells! {
    /// One call. Numbers are 16-bit limbs, the least significant first.
    pub struct Row<T> {
        /// What the core asks for.
        request: Request<T>,
        /// A flag for each of [`ModularFunction::ALL`].
        is_function: [T; ModularFunction::ALL.len()],
        /// The modulus.
        m: [T; LIMBS],
        /// The first operand.
        a: [T; LIMBS],
        /// The second, if there is one.
        b: [T; LIMBS],
        /// The result.
        r: [T; LIMBS],
        /// The quotient.
        q: [T; LIMBS],
        /// The carries of the equation.
        carries: [[T; 2]; LIMBS - 1],
        /// Shows that the result is not zero.
        result_inverse: T,
    }
}

/// The terms of the table above that are not `a`, `q` or `m`: the other factor, what is added to
/// the product, and what is added to `q * m`.
pub fn terms<T>(flags: [T; 5], [m, b, r]: [&[T; LIMBS]; 3]) -> [[T; LIMBS]; 3]
where
    T: Copy + core::ops::Add<Output = T> + core::ops::Mul<Output = T>,
{
    let [adds, subtracts, multiplies, inverts, reduces] = flags;
    let mut factor: [T; LIMBS] = array::from_fn(|i| multiplies * b[i] + inverts * r[i]);
    factor[0] = factor[0] + adds + subtracts + reduces;
    let addend = array::from_fn(|i| adds * b[i] + (subtracts + inverts) * m[i]);
    let mut remainder: [T; LIMBS] =
        array::from_fn(|i| (adds + subtracts + multiplies + reduces) * r[i] + subtracts * b[i]);
    remainder[0] = remainder[0] + inverts;
    [factor, addend, remainder]
}

pub(super) fn constrain(air: &Builder) {
    let Row { request, is_function, m, a, b, r, q, carries, result_inverse } =
        air.columns::<Row<Expr>>().now;
    air.binary_each("function_flag_is_binary", is_function);
    air.equal("one_function_is_flagged", is_function.into_iter().sum(), request.is_active);
    let [adds, subtracts, multiplies, _, reduces] = is_function;
    let (active, binary) = (air.when(request.is_active), air.when(adds + subtracts + multiplies));

    // These bound every limb, and so keep each element in memory below 2^32.
    air.when(request.is_active - reduces).look_up("a", Residue { modulus: m, value: a });
    range_check(&air.when(reduces), "unreduced", &a);
    binary.look_up("b", Residue { modulus: m, value: b });
    active.look_up("r", Residue { modulus: m, value: r });
    range_check(&active, "quotient", &q);

    let accesses = [
        (&active, "m", M, m, Expr::ZERO),
        (&active, "a", A, a, Expr::ZERO),
        (&binary, "b", B, b, Expr::ZERO),
        (&active, "r", R, r, Expr::ONE),
    ];
    for (air, name, Place { cell, slot }, limbs, writes) in accesses {
        for (offset, &word) in zip(0u64.., pairs(&limbs).as_chunks().0) {
            let access = request.access(slot, writes, request.before[cell] + offset, word);
            air.send(&format!("{name}_word[{offset}]"), access);
        }
    }

    let [factor, addend, remainder] = &terms(is_function, [&m, &b, &r]);
    let equation =
        MultiplyAdd { factors: [&a, factor], addend, quotient: &q, modulus: &m, remainder };
    multiply_add(&active, equation, &carries);

    let mut after = request.before;
    after[R.cell] = is_zero(air, "result_is_noticed", &r, result_inverse);
    let ids = zip(is_function, ModularFunction::ALL).map(|(flag, each)| flag * each.id());
    request.answer_function(air, Opcode::Accel.value(), ids.sum(), after);
}
