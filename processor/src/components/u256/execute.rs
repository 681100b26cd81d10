//! The functions of 256-bit words, each as the division that its component proves.

use std::array;

use septet_air::components::{
    limbs::{BASE, LIMB_BITS},
    request::{elements_at, set_elements},
    u256::{CELLS, LIMBS},
};
use septet_core::accelerator::U256Function::{self, *};

use crate::{
    Fault, MemoryWord, Observer, Window,
    components::limbs,
    memory::ObservedMemory,
    operands::{read_words, u32_operand},
};

/// A word in 16-bit limbs, the least significant first.
pub type Word = [u64; LIMBS];

/// A function and its operands.
#[derive(Clone, Copy, Debug)]
pub struct Call {
    /// What to compute.
    pub function: U256Function,
    /// The first operand.
    pub x: Word,
    /// The second.
    pub y: Word,
    /// The third, or else the divisor, the power of two of a shift, or zero.
    pub z: Word,
}

/// `a * b + c = q * m + r`
#[derive(Clone, Copy, Debug)]
pub struct Division {
    /// `a` and `b`.
    pub factors: [Word; 2],
    /// `c`.
    pub addend: Word,
    /// `m`, which is 2^256 in place of zero.
    pub modulus: [u64; LIMBS + 1],
    /// `q`.
    pub quotient: [u64; 2 * LIMBS],
    /// `r`.
    pub remainder: Word,
}

pub(crate) fn execute(
    function: U256Function,
    cells: &mut Window,
    memory: ObservedMemory<'_>,
    observer: &mut dyn Observer,
) -> Result<(), Fault> {
    let mut words = [[0; 4]; 4];
    let mut on_the_stack = cells.as_slice();
    if U256Function::TERNARY.contains(&function) {
        words = read_words(&memory, cells[0], 0, observer)?;
        on_the_stack = &cells[CELLS..];
    }
    for &limb in on_the_stack.iter().chain(words.as_flattened()) {
        u32_operand(limb, 0)?;
    }
    let result = Call::new(function, cells, &words).result();
    set_elements::<_, CELLS>(cells, CELLS, array::from_fn(|index| limbs::pair(&result, index)));
    Ok(())
}

/// The top bit of a word.
pub fn sign(word: &Word) -> u64 {
    word[LIMBS - 1] >> (LIMB_BITS - 1)
}

fn small(value: u64) -> Word {
    limbs::split(&[value])
}

fn complement(word: Word) -> Word {
    word.map(|limb| BASE - 1 - limb)
}

/// `2^exponent mod 2^256`
fn power_of_two(exponent: &Word) -> Word {
    let mut power = [0; LIMBS];
    if exponent[0] < 256 && exponent[1..].iter().all(|&limb| limb == 0) {
        power[exponent[0] as usize / 16] = 1 << (exponent[0] % 16);
    }
    power
}

impl Call {
    /// The call on this stack. Only a function of three operands looks at the `memory` words.
    pub fn new(function: U256Function, cells: &Window, memory: &[MemoryWord; 4]) -> Self {
        let [upper, lower] = [0, CELLS].map(|at| limbs::split(&elements_at::<_, CELLS>(cells, at)));
        let stored = |at: usize| limbs::split(&memory.as_flattened()[at..]);
        let [x, y, z] = match function {
            AddMod | MulMod | MulDiv => [stored(0), stored(CELLS), lower],
            Div | Mod => [upper, lower, lower],
            Shl | Shr | Sar => [upper, lower, power_of_two(&upper)],
            Add | Sub | Mul | Lt | Slt | Eq => [upper, lower, small(0)],
        };
        Self { function, x, y, z }
    }

    /// The division from which the result follows.
    pub fn division(&self) -> Division {
        let Self { function, x, y, z } = *self;
        let (zero, one) = (small(0), small(1));
        let (a, b, addend) = match function {
            Add | AddMod => (x, one, y),
            Sub | Lt | Slt | Eq => {
                let mut negated = complement(y);
                negated[0] += 1;
                (x, one, negated)
            }
            Mul | MulMod | MulDiv => (x, y, zero),
            Div | Mod => (x, one, zero),
            Shl => (y, z, zero),
            Shr | Sar => (self.sign_filled(y), one, zero),
        };
        let mut modulus = [0; LIMBS + 1];
        if function == Shl || z == zero {
            modulus[LIMBS] = 1;
        } else {
            modulus[..LIMBS].copy_from_slice(&z);
        }
        let (quotient, remainder) = limbs::divide([&a, &b], &addend, &modulus);
        Division { factors: [a, b], addend, modulus, quotient, remainder }
    }

    fn result(&self) -> Word {
        let Division { quotient, remainder, .. } = self.division();
        match self.function {
            Mod | AddMod | MulMod if self.z == small(0) => small(0),
            Add | Sub | Mul | Shl | Mod | AddMod | MulMod => remainder,
            Div | MulDiv | Shr | Sar => self.sign_filled(array::from_fn(|i| quotient[i])),
            Lt => small(1 - quotient[0]),
            Slt => small(1 - quotient[0] + sign(&self.x) - sign(&self.y)),
            Eq => small((remainder == small(0)).into()),
        }
    }

    fn sign_filled(&self, word: Word) -> Word {
        if self.function == Sar && sign(&self.y) == 1 { complement(word) } else { word }
    }
}
