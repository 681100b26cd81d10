//! Arithmetic on 256-bit words, one row for each [`U256Function`].
//!
//! Every function is a division with remainder, `a * b + c = q * m + r` with `r < m`, in which a
//! modulus of zero stands for 2^256. [`limbs`](super::limbs) says why it holds over the integers.
//!
//! | Function | `a * b + c` | `m` | Result |
//! | --- | --- | --- | --- |
//! | `Add`, `Mul` | `x + y`, `x * y` | 0 | `r` |
//! | `Sub`, `Eq` | `x + !y + 1` | 0 | `r`, `r = 0` |
//! | `Lt`, `Slt` | `x + !y + 1` | 0 | `1 - q`, and that plus `sign(x) - sign(y)` |
//! | `Div`, `Mod` | `x` | `z = y` | `q`, `r` unless `m = 0` |
//! | `AddMod`, `MulMod` | `x + y`, `x * y` | `z` | `r` unless `m = 0` |
//! | `MulDiv` | `x * y` | `z` | `q mod 2^256` |
//! | `Shl` | `y * z`, with `z = 2^x mod 2^256` | 0 | `r` |
//! | `Shr`, `Sar` | `y`, or `!y` to fill with ones | `z = 2^x mod 2^256` | `q`, or `!q` |

use alloc::format;
use core::{array, iter::zip};

use septet_core::{
    Opcode,
    accelerator::U256Function::{self, *},
};

use super::{
    limbs::{BASE, MultiplyAdd, is_zero, less_than, multiply_add, pairs, range_check},
    request::{Request, elements_at, set_elements},
};
use crate::{
    cells,
    circuit::{Builder, Cells, Expr},
};

/// The 16-bit limbs of a word.
pub const LIMBS: usize = 16;
/// The stack cells of a word.
pub const CELLS: usize = LIMBS / 2;

type Word<'a> = [Expr<'a>; LIMBS];

cells! {
    /// The first operand, read as a number of bits to shift by.
    pub struct Shift<T> {
        /// Its low eight bits: four for the place in a limb, then four for the limb.
        bits: [T; 8],
        /// The other byte of its lowest limb.
        upper_byte: T,
        /// Shows that it is 256 or more.
        excess_inverse: T,
        /// The one limb of `2^x` that is not zero. It is 0 unless the row shifts by less than 256.
        scale: T,
    }

    /// One call. Integers are 16-bit limbs, the least significant first.
    pub struct Row<T> {
        /// What the core asks for.
        request: Request<T>,
        /// A flag for each of [`U256Function::ALL`].
        is_function: [T; U256Function::ALL.len()],
        /// The first operand.
        x: [T; LIMBS],
        /// The second.
        y: [T; LIMBS],
        /// The third, or what the function derives from the other two.
        z: [T; LIMBS],
        /// The top bits of `x` and `y`.
        signs: [T; 2],
        /// `x` as a shift.
        shift: Shift<T>,
        /// `q`.
        quotient: [T; 2 * LIMBS],
        /// `r`.
        remainder: [T; LIMBS],
        /// The carries of `a * b + c = q * m + r`.
        carries: [[T; 2]; LIMBS - 1],
        /// `m - r - 1`.
        slack: [T; LIMBS],
        /// The carries of `r + slack + 1 = m`.
        slack_carries: [T; CELLS - 1],
        /// Shows that the modulus is not zero.
        modulus_inverse: T,
        /// Shows that the remainder is not zero.
        remainder_inverse: T,
    }
}

impl<'a> Row<Expr<'a>> {
    /// 1 if the row computes one of these functions, else 0.
    fn is(&self, functions: &[U256Function]) -> Expr<'a> {
        let flags = zip(U256Function::ALL, self.is_function);
        flags.filter(|(function, _)| functions.contains(function)).map(|(_, flag)| flag).sum()
    }

    /// The complement of `limb` if the row shifts ones in, else `limb`.
    fn sign_filled(&self, limb: Expr<'a>) -> Expr<'a> {
        (self.is(&[Sar]) * self.signs[1]).select(BASE - 1 - limb, limb)
    }
}

pub(super) fn constrain(air: &Builder) {
    let row = air.columns::<Row<Expr>>().now;
    air.binary_each("function_flag_is_binary", row.is_function);
    air.equal("one_function_is_flagged", row.is(&U256Function::ALL), row.request.is_active);

    let active = air.when(row.request.is_active);
    operands(air, &row);
    signs(&active, &row);
    derived_operand(&active, &row);
    let modulus_is_zero = division(&active, &row);
    let result = pairs(&result(&active, &row, modulus_is_zero));

    let mut after = row.request.before;
    set_elements::<_, CELLS>(&mut after, CELLS, Cells::from_cells(result));
    let ids = U256Function::ALL.map(|function| row.is(&[function]) * u64::from(function.id()));
    row.request.answer_function(air, Opcode::Accel.value(), ids.into_iter().sum(), after);
}

/// Ties the operands to the stack and to memory. That also keeps their cells below 2^32.
fn operands<'a>(air: &Builder<'a>, row: &Row<Expr<'a>>) {
    let (request, is_ternary) = (row.request, row.is(&U256Function::TERNARY));
    let active = air.when(request.is_active);
    for (name, limbs) in [("x", row.x), ("y", row.y), ("z", row.z)] {
        range_check(&active, name, &limbs);
    }
    let cells = |limbs: Word<'a>| <[Expr; CELLS]>::from_cells(pairs(&limbs));
    let [x, y, z] = [row.x, row.y, row.z].map(cells);
    let [upper, lower] = [0, CELLS].map(|at| elements_at(&request.before, at));
    active.when(1 - is_ternary).equal_each("first_operand_is_on_top", upper, x);
    let last = array::from_fn(|i| is_ternary.select(z[i], y[i]));
    active.equal_each("last_operand_is_below", lower, last);

    for (offset, &word) in zip(0u64.., [x, y].as_flattened().as_chunks().0) {
        let read = request.access(0, Expr::ZERO, request.before[0] + offset, word);
        air.when(is_ternary).send(&format!("operand_word[{offset}]"), read);
    }
}

fn signs<'a>(air: &Builder<'a>, row: &Row<Expr<'a>>) {
    air.binary_each("sign_is_binary", row.signs);
    // With the wrong sign this is negative, or 2^16 or more.
    let doubled_rest = |word: Word<'a>, sign: Expr<'a>| word[LIMBS - 1] * 2 - sign * BASE;
    let rests = [doubled_rest(row.x, row.signs[0]), doubled_rest(row.y, row.signs[1])];
    range_check(air, "below_the_sign", &rests);
}

/// With two operands, `z` is the divisor, the power of two of a shift, or zero.
fn derived_operand<'a>(air: &Builder<'a>, row: &Row<Expr<'a>>) {
    let Shift { bits, upper_byte, excess_inverse, scale } = row.shift;
    air.binary_each("shift_bit_is_binary", bits);
    range_check(air, "shift_upper_byte", &[upper_byte]);
    air.equal("shift_is_split", row.x[0], Expr::from_digits(bits, 2) + upper_byte * 256);
    let mut excess = row.x;
    excess[0] = upper_byte;
    let is_short = is_zero(air, "long_shift_is_noticed", &excess, excess_inverse);

    let (place, limb) = bits.split_at(4);
    let power: Expr = zip(place, 0..).map(|(bit, i)| bit.select(1u64 << (1 << i), 1u64)).product();
    air.equal("scale_is_the_power", scale, row.is(&[Shl, Shr, Sar]) * is_short * power);

    let is_limb = |index: usize| -> Expr {
        zip(limb, 0..).map(|(&bit, i)| if index >> i & 1 == 1 { bit } else { 1 - bit }).product()
    };
    let derived = array::from_fn(|i| row.is(&[Div, Mod]) * row.y[i] + scale * is_limb(i));
    let binary = air.when(1 - row.is(&U256Function::TERNARY));
    binary.equal_each("third_operand_is_derived", row.z, derived);
}

/// Determines the quotient and the remainder. Returns whether the modulus is zero.
fn division<'a>(air: &Builder<'a>, row: &Row<Expr<'a>>) -> Expr<'a> {
    let Row { x, y, z, quotient, remainder, .. } = *row;
    let (shifts, multiplies) = (row.is(&[Shl, Shr, Sar]), row.is(&[Mul, MulMod, MulDiv]));
    let (adds, subtracts) = (row.is(&[Add, AddMod]), row.is(&[Sub, Lt, Slt, Eq]));
    let shifts_left = row.is(&[Shl]);

    let a: Word = array::from_fn(|i| shifts.select(row.sign_filled(y[i]), x[i]));
    let mut b: Word = array::from_fn(|i| multiplies * y[i] + shifts_left * z[i]);
    b[0] = b[0] + (1 - multiplies - shifts_left);
    let mut c = y.map(|limb| adds * limb + subtracts * (BASE - 1 - limb));
    c[0] = c[0] + subtracts;

    let m = z.map(|limb| (1 - shifts_left) * limb);
    let modulus_is_zero = is_zero(air, "modulus_is_noticed", &m, row.modulus_inverse);
    let modulus = &[m.as_slice(), &[modulus_is_zero]].concat();

    range_check(air, "quotient", &quotient);
    range_check(air, "remainder", &remainder);
    let (quotient, remainder) = (&quotient, &remainder);
    let equation = MultiplyAdd { factors: [&a, &b], addend: &c, quotient, modulus, remainder };
    multiply_add(&air.scope("division"), equation, &row.carries);
    less_than(&air.scope("remainder"), [remainder, modulus], &row.slack, &row.slack_carries);
    modulus_is_zero
}

fn result<'a>(air: &Builder<'a>, row: &Row<Expr<'a>>, modulus_is_zero: Expr<'a>) -> Word<'a> {
    let Row { quotient, remainder, signs: [x_sign, y_sign], .. } = *row;
    let gives_quotient = row.is(&[Div, MulDiv, Shr, Sar]);
    let gives_remainder =
        row.is(&[Add, Sub, Mul, Shl]) + row.is(&[Mod, AddMod, MulMod]) * (1 - modulus_is_zero);
    let mut result: Word = array::from_fn(|i| {
        gives_quotient * row.sign_filled(quotient[i]) + gives_remainder * remainder[i]
    });

    let is_equal = is_zero(air, "difference_is_noticed", &remainder, row.remainder_inverse);
    result[0] = result[0]
        + row.is(&[Lt, Slt]) * (1 - quotient[0])
        + row.is(&[Slt]) * (x_sign - y_sign)
        + row.is(&[Eq]) * is_equal;
    result
}
