//! The stack core's calls of arithmetic in fields and on curves.

use septet_core::accelerator::AlgebraFunction::{self, *};

use crate::{
    Case,
    corpus::{accel, noise, storing},
    span,
};

/// Where [`Call::case`] has the result, the two operands and the modulus.
pub const POINTERS: [u64; 4] = [0, 10, 20, 30];

/// A function on numbers of so many words.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    pub function: AlgebraFunction,
    pub is_pair: bool,
    pub words: usize,
}

impl Call {
    /// On single numbers, unless it needs pairs.
    pub fn new(function: AlgebraFunction, words: usize) -> Self {
        Self { function, is_pair: AlgebraFunction::ON_CURVES.contains(&function), words }
    }

    pub fn on_pairs(self) -> Self {
        Self { is_pair: true, ..self }
    }

    pub fn id(self) -> u64 {
        self.function.id(self.words) + u64::from(self.is_pair) * AlgebraFunction::PAIR
    }

    /// Stores the elements of `[r, a, b, m]` at the [`POINTERS`], and makes the call.
    pub fn case(self, numbers: [&[u64]; 4]) -> Case {
        let store = |(pointer, number): (u64, &[u64])| {
            let mut elements = number.to_vec();
            elements.resize(number.len().next_multiple_of(4), 0);
            storing(pointer, &elements)
        };
        let stores = POINTERS.into_iter().zip(numbers).flat_map(store);
        span(Vec::from_iter(stores.chain([accel(self.id())]))).on(&POINTERS)
    }
}

/// The words of the prime 2^256 - 189, or of 2^384 - 317. Both are 3 modulo 4.
pub fn prime(words: usize) -> Vec<u64> {
    let mut modulus = vec![u32::MAX.into(); words];
    modulus[0] -= if words == 8 { 188 } else { 316 };
    modulus
}

/// The words of the number whose top 16-bit limb is `limb`, and whose others are zero.
pub fn top_limb(limb: u64, words: usize) -> Vec<u64> {
    [vec![0; words - 1], vec![limb << 16]].concat()
}

/// Every function on long operands, and one at the greater width.
pub(crate) fn specimens() -> Vec<(String, Case)> {
    let singles = [Add, Mul, Reduce, CurveAdd, CurveDouble].map(|each| Call::new(each, 8));
    let pairs = [Sub, MulAdd, Div].map(|each| Call::new(each, 8).on_pairs());
    let specimen = |call: Call| {
        let [r, a, b] = [0, 30, 60].map(|seed| noise(seed, 2 * call.words as u64));
        let mut modulus = prime(call.words);
        if call.function == Reduce {
            modulus.pop();
        }
        (format!("{:?} of {} words", call.function, call.words), call.case([&r, &a, &b, &modulus]))
    };
    singles.into_iter().chain(pairs).chain([Call::new(MulAdd, 12)]).map(specimen).collect()
}

/// Calls on zeros. With one limb in the modulus, each limb of a quotient is in one column.
pub(crate) fn plain_specimens() -> Vec<(String, Case)> {
    let calls = [8, 12].into_iter().flat_map(|words| {
        let singles = [Add, Mul, Div, CurveAdd, CurveDouble].map(|each| Call::new(each, words));
        singles.into_iter().chain([Call::new(Add, words).on_pairs()])
    });
    let specimen = |call: Call| {
        let what = if call.is_pair { "pairs" } else { "zeros" };
        let name = format!("{:?} of {what} of {} words", call.function, call.words);
        (name, call.case([&[], &[], &[], &top_limb(3, call.words)]))
    };
    calls.map(specimen).collect()
}
