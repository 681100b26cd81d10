//! The parts of the machine. Each module declares a `Row` and a function `constrain`.

use crate::circuit::{Builder, Cells, Circuit};

macro_rules! components {
    ({$($current:tt)*} in format 1 only {$($retired:tt)*}) => {
        components!(@each $($current)* $($retired)*);

        impl Component {
            /// Every component that a new proof may use.
            pub const ALL: &'static [Self] = components!(@list $($current)*);

            /// Those that only stored proofs of format 1 use.
            pub const RETIRED: &'static [Self] = components!(@list $($retired)*);
        }
    };
    (@list $($(#[$doc:meta])* $variant:ident = $id:literal in $module:ident $(:: $part:ident)*,)*) => {
        &[$(Self::$variant),*]
    };
    (@each $($(#[$doc:meta])* $variant:ident = $id:literal in $module:ident $(:: $part:ident)*,)*) => {
        /// A part of the machine. Proofs name it by its number, so its rules never change within a format: an
        /// improved component gets a new number.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[non_exhaustive]
        pub enum Component {
            $($(#[$doc])* $variant = $id,)*
        }

        impl Component {
            /// What the names of its columns and rules start with.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => concat!(stringify!($module) $(, "_", stringify!($part))*),)*
                }
            }

            /// The number of its columns.
            pub const fn width(self) -> usize {
                match self {
                    $(Self::$variant => <$module $(::$part)*::Row<u64> as Cells>::COUNT,)*
                }
            }

            /// Adds its columns and rules.
            pub fn constrain(self, air: &Builder) {
                match self {
                    $(Self::$variant => $module $(::$part)*::constrain(&air.scope(self.name())),)*
                }
            }
        }
    };
}

pub mod algebra;
pub mod bitwise;
pub mod boundary;
pub mod code;
pub mod cpu;
mod digits;
pub mod frame_pointer;
pub mod fri;
pub mod hperm;
pub mod keccak;
pub mod limbs;
pub mod memory;
pub mod merkle;
pub mod modular;
pub mod permutation;
pub mod poseidon2;
mod quad;
pub mod range;
pub mod rcomb;
pub mod request;
pub mod residue;
pub mod rv;
pub mod sha256;
pub mod sha512;
pub mod spread;
pub mod stream;
pub mod u256;

components! {{
    /// System registers, decoder and stack.
    Cpu = 1 in cpu,
    /// The blocks of the program, each hashed once.
    Code = 2 in code,
    /// The values below 2^16.
    Range = 3 in range,
    /// `and` and `xor` of 32-bit numbers.
    Bitwise = 4 in bitwise,
    /// The values that the frame pointer may take.
    FramePointer = 5 in frame_pointer,
    /// Reads and writes of memory.
    Memory = 6 in memory,
    /// The first and last contents of each word of memory.
    Boundary = 7 in boundary,
    /// The RPO permutation.
    Permutation = 8 in permutation,
    /// `HPERM`.
    HPerm = 9 in hperm,
    /// `MSTREAM` and `PIPE`.
    Stream = 10 in stream,
    /// `MPVERIFY` and `MRUPDATE`.
    Merkle = 11 in merkle,
    /// `RCOMBBASE`.
    RComb = 12 in rcomb,
    /// `FRIE2F4`.
    Fri = 13 in fri,
    /// Arithmetic on 256-bit words.
    U256 = 14 in u256,
    /// Calls of SHA-256's compression function.
    Sha256 = 15 in sha256,
    /// Their rounds.
    Sha256Rounds = 16 in sha256::rounds,
    /// Arithmetic under a modulus.
    Modular = 20 in modular,
    /// The numbers that are below a modulus.
    Residue = 21 in residue,
    /// Calls of Keccak-f.
    KeccakState = 22 in keccak::state,
    /// Their rounds.
    KeccakRounds = 23 in keccak::rounds,
    /// Strings of up to 16 bits, as digits in base 8.
    Spread = 24 in spread,
    /// Calls of arithmetic in fields and on curves, of up to 256 bits.
    Algebra256 = 25 in algebra::call::bits256,
    /// The same, of up to 384 bits.
    Algebra384 = 26 in algebra::call::bits384,
    /// The congruences of 256-bit arithmetic.
    Equation256 = 27 in algebra::equation::bits256,
    /// Those of 384-bit arithmetic.
    Equation384 = 28 in algebra::equation::bits384,
    /// The numbers of 256-bit arithmetic.
    Number256 = 29 in algebra::number::bits256,
    /// Those of 384-bit arithmetic.
    Number384 = 30 in algebra::number::bits384,
    /// The compressions that hash a guest.
    Poseidon2 = 31 in poseidon2,
    /// The RISC-V core.
    RvCpu = 32 in rv::cpu,
    /// The instructions that it runs.
    RvCode = 33 in rv::code,
    /// The nodes of a guest's tree.
    RvTree = 34 in rv::tree,
    /// Its pages.
    RvPage = 35 in rv::page,
    /// The cells that a guest leaves.
    RvBoundary = 36 in rv::boundary,
    /// The cells that were idle for long.
    RvRefresh = 37 in rv::refresh,
    /// Loads, stores and reveals of words.
    RvWord = 38 in rv::word,
    /// Loads and stores of bytes and halves.
    RvNarrow = 39 in rv::narrow,
    /// `and`, `or`, `xor` and signed comparisons.
    RvLogic = 40 in rv::logic,
    /// Shifts.
    RvShift = 41 in rv::shift,
    /// Products.
    RvMultiply = 42 in rv::multiply,
    /// Quotients and remainders.
    RvDivide = 43 in rv::divide,
    /// The words that hints store.
    RvHint = 44 in rv::hint,
    /// `xorin`.
    RvXorin = 45 in rv::xorin,
    /// `keccakf`.
    RvKeccak = 46 in rv::keccak,
    /// `sha256_update`.
    RvSha256 = 47 in rv::sha256,
    /// The 256-bit instructions.
    RvU256 = 48 in rv::u256,
    /// The modular, complex and curve instructions, of up to 256 bits.
    RvAlgebra256 = 49 in rv::algebra::bits256,
    /// The same, of up to 384 bits.
    RvAlgebra384 = 50 in rv::algebra::bits384,
    /// The moduli that a guest's configuration lists.
    RvSetting = 51 in rv::setting,
    /// Calls of SHA-512's compression function.
    Sha512 = 52 in sha512,
    /// Their rounds.
    Sha512Rounds = 53 in sha512::rounds,
    /// The functions on bits that those look up.
    Sha512Mix = 54 in sha512::mix,
    /// `sha512_update`.
    RvSha512 = 55 in rv::sha512,
} in format 1 only {
    /// The rounds of Keccak-f.
    Keccak = 17 in keccak,
    /// Their steps θ and ρ.
    KeccakTheta = 18 in keccak::theta,
    /// Their step χ.
    KeccakChi = 19 in keccak::chi,
}}

impl Component {
    /// The number by which proofs name it.
    pub const fn id(self) -> u8 {
        self as u8
    }

    /// The core whose proofs alone may use it, or `None` if it serves both.
    pub fn core(self) -> Option<Self> {
        match self {
            Self::Cpu | Self::Code | Self::FramePointer | Self::Memory | Self::Boundary => {
                Some(Self::Cpu)
            }
            _ => self.name().starts_with("rv_").then_some(Self::RvCpu),
        }
    }

    /// The component with this number.
    pub fn from_id(id: u8) -> Option<Self> {
        Self::ALL.iter().chain(Self::RETIRED).copied().find(|component| component.id() == id)
    }

    /// Adds its columns and rules as proofs of format 1 have them.
    pub fn constrain_in_format_1(self, air: &Builder) {
        match self {
            Self::Cpu => cpu::constrain_in_format_1(&air.scope(self.name())),
            _ => self.constrain(air),
        }
    }

    /// Its columns and rules alone.
    pub fn circuit(self) -> Circuit {
        Circuit::record(|air| self.constrain(air))
    }
}
