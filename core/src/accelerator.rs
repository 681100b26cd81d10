//! The ids of the functions behind the `ACCEL` opcode.
//!
//! A program hash covers them, so an id keeps its meaning for ever.

/// A function of 256-bit words, with the EVM's meaning. A word is eight 32-bit limbs.
///
/// With two operands it turns the stack `[X, Y]` into `[X, RESULT]`. With three, `x` and `y` lie in
/// the four memory words from `pointer` on, the least significant limb first, and it turns
/// `[pointer, 7 cells, Z]` into `[pointer, 7 cells, RESULT]`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum U256Function {
    /// `x + y`, wrapping.
    Add = 1,
    /// `x - y`, wrapping.
    Sub = 2,
    /// `x * y`, wrapping.
    Mul = 3,
    /// `x / y`, or 0 if `y` is 0.
    Div = 4,
    /// `x mod y`, or 0 if `y` is 0.
    Mod = 5,
    /// `(x + y) mod z`, or 0 if `z` is 0.
    AddMod = 6,
    /// `(x * y) mod z`, or 0 if `z` is 0.
    MulMod = 7,
    /// `x * y / z`, wrapping. A `z` of 0 stands for 2^256.
    MulDiv = 8,
    /// `x < y`.
    Lt = 9,
    /// `x < y` in two's complement.
    Slt = 10,
    /// `x = y`.
    Eq = 11,
    /// `y << x`.
    Shl = 12,
    /// `y >> x`.
    Shr = 13,
    /// `y >> x`, filling with the sign of `y`.
    Sar = 14,
}

impl U256Function {
    /// Every function, by increasing id.
    pub const ALL: [Self; 14] = {
        use U256Function::*;
        [Add, Sub, Mul, Div, Mod, AddMod, MulMod, MulDiv, Lt, Slt, Eq, Shl, Shr, Sar]
    };

    /// Those with three operands.
    pub const TERNARY: [Self; 3] = [Self::AddMod, Self::MulMod, Self::MulDiv];

    /// The immediate of its `ACCEL`.
    pub const fn id(self) -> u32 {
        self as u32
    }

    /// The function with this id.
    pub fn from_id(id: u64) -> Option<Self> {
        Self::ALL.into_iter().find(|function| u64::from(function.id()) == id)
    }
}

/// SHA-256's compression function. It turns `[h0, …, h7, pointer]` into the new state above
/// `pointer + 4`. The block is the four words from `pointer` on, each with its earliest part in
/// element 3.
pub const SHA256: u64 = 15;

/// Keccak-f[1600], in place on the thirteen words from the pointer in the top cell on. Elements
/// `2 i` and `2 i + 1` of those are the low and the high half of lane `i`.
pub const KECCAK: u64 = 16;

/// SHA-512's compression function. It turns `[state, block]`, both pointers, into
/// `[state, block + 8]`, and replaces the state. That is four words and the block is eight, of
/// big-endian 32-bit cells with the earliest of each word in element 3.
pub const SHA512: u64 = 22;

/// A function of numbers under a modulus. A number is three words of 32-bit limbs, the least
/// significant first.
///
/// It turns `[r, a, b, m]`, all pointers, into `[is_zero, a, b, m]`, and writes the result at `r`.
/// Operands must be below the modulus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ModularFunction {
    /// `a + b`.
    Add = 17,
    /// `a - b`.
    Sub = 18,
    /// `a * b`.
    Mul = 19,
    /// `1 / a`, which must exist.
    Inverse = 20,
    /// `a`, which need not be below the modulus.
    Reduce = 21,
}

impl ModularFunction {
    /// Every function, by increasing id.
    pub const ALL: [Self; 5] = [Self::Add, Self::Sub, Self::Mul, Self::Inverse, Self::Reduce];

    /// The immediate of its `ACCEL`.
    pub const fn id(self) -> u64 {
        self as u64
    }

    /// The function with this id.
    pub fn from_id(id: u64) -> Option<Self> {
        Self::ALL.into_iter().find(|function| function.id() == id)
    }

    /// Whether it reads `b`.
    pub const fn is_binary(self) -> bool {
        matches!(self, Self::Add | Self::Sub | Self::Mul)
    }
}

/// A function of numbers under a modulus, of pairs `a0 + a1 i` with `i * i = -1`, or of points.
///
/// It turns `[r, a, b, m]`, all pointers, into `[verdict, a, b, m]`, and writes the result at `r`.
/// Operands must be below the modulus. If the function divides, the verdict is whether the divisor
/// is zero, and the result is then `a`. Otherwise the verdict is whether the result is zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AlgebraFunction {
    /// `a + b`.
    Add,
    /// `a - b`.
    Sub,
    /// `a * b`.
    Mul,
    /// `r + a * b`, where `r` does not overlap `m`.
    MulAdd,
    /// `a / b`, where `b` is zero or has an inverse.
    Div,
    /// `a`, which need not be below the modulus.
    Reduce,
    /// The sum of two points of a Weierstrass curve. It divides by the difference of their `x`.
    CurveAdd,
    /// Twice a point, where `b` is the curve's coefficient of `x`. It divides by `2 y`.
    CurveDouble,
}

impl AlgebraFunction {
    /// Every function, by increasing id.
    pub const ALL: [Self; 8] = {
        use AlgebraFunction::*;
        [Add, Sub, Mul, MulAdd, Div, Reduce, CurveAdd, CurveDouble]
    };

    /// Those on points, which are always pairs.
    pub const ON_CURVES: [Self; 2] = [Self::CurveAdd, Self::CurveDouble];

    /// Those that divide.
    pub const DIVIDING: [Self; 3] = [Self::Div, Self::CurveAdd, Self::CurveDouble];

    /// What pairs add to an id.
    pub const PAIR: u64 = 16;

    /// The immediate of its `ACCEL` on single numbers of 8 or 12 limbs: from 64 on, or from 96 on.
    /// Limbs have 32 bits, and the least significant comes first.
    pub const fn id(self, limbs: usize) -> u64 {
        8 * limbs as u64 + self as u64
    }

    /// The function with this id on numbers of so many limbs, and whether it is on pairs.
    pub fn from_id(id: u64, limbs: usize) -> Option<(Self, bool)> {
        let offset = id.checked_sub(Self::Add.id(limbs)).filter(|&at| at < 2 * Self::PAIR)?;
        let (function, is_pair) =
            (*Self::ALL.get((offset % Self::PAIR) as usize)?, offset >= Self::PAIR);
        (is_pair || !Self::ON_CURVES.contains(&function)).then_some((function, is_pair))
    }
}
