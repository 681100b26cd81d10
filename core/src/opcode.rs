//! The one table of operations: opcode, name and effect on the stack.

use core::fmt;

use crate::STACK_WINDOW;

/// How an operation changes the depth of the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    /// The depth stays.
    None,
    /// One cell fewer, unless only sixteen are left: then a zero enters at the bottom.
    Left,
    /// One cell more.
    Right,
}

/// Where a stack cell gets its value when an operation runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Route {
    /// From this cell of the stack before.
    Copy(usize),
    /// From the operation's own rule.
    Computed,
    /// From below the sixteen visible cells.
    Overflow,
}

macro_rules! opcodes {
    ($(#[doc = $doc:literal] $variant:ident = $value:literal, $name:literal, $shift:ident, $computed:literal;)*) => {
        /// An operation of the VM. Stacks are written with the top first.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        #[repr(u8)]
        pub enum Opcode {
            $(#[doc = $doc] $variant = $value,)*
        }

        impl Opcode {
            /// Every assigned opcode, in increasing order.
            pub const ALL: &'static [Self] = &[$(Self::$variant),*];

            /// The operation with this 7-bit value, if it is assigned.
            pub const fn from_value(value: u64) -> Option<Self> {
                match value {
                    $($value => Some(Self::$variant),)*
                    _ => None,
                }
            }

            /// The name in capitals.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }

            /// How the depth of the stack changes.
            pub const fn shift(self) -> Shift {
                match self {
                    $(Self::$variant => Shift::$shift,)*
                }
            }

            /// How many cells at the top follow from the operation's own rule.
            const fn computed_cells(self) -> usize {
                match self {
                    $(Self::$variant => $computed,)*
                }
            }
        }
    };
}

// Variant = opcode, name, shift, computed cells.
opcodes! {
    /// Does nothing.
    Noop = 0, "NOOP", None, 0;
    /// `[a] -> [a == 0]`
    Eqz = 1, "EQZ", None, 1;
    /// `[a] -> [-a]`
    Neg = 2, "NEG", None, 1;
    /// `[a] -> [1 / a]`; fails on zero.
    Inv = 3, "INV", None, 1;
    /// `[a] -> [a + 1]`
    Incr = 4, "INCR", None, 1;
    /// `[a] -> [1 - a]`; fails unless `a` is a bit.
    Not = 5, "NOT", None, 1;
    /// `[a] -> [a + fmp]`
    FmpAdd = 6, "FMPADD", None, 1;
    /// `[address] -> [element 0 of that word]`
    MLoad = 7, "MLOAD", None, 1;
    /// `[a, b] -> [b, a]`
    Swap = 8, "SWAP", None, 0;
    /// Overwrites the top word with the hash of the procedure that made this syscall.
    Caller = 9, "CALLER", None, 4;
    /// Moves cell 2 to the top.
    MovUp2 = 10, "MOVUP2", None, 0;
    /// Moves the top to cell 2.
    MovDn2 = 11, "MOVDN2", None, 0;
    /// Moves cell 3 to the top.
    MovUp3 = 12, "MOVUP3", None, 0;
    /// Moves the top to cell 3.
    MovDn3 = 13, "MOVDN3", None, 0;
    /// Overwrites the top word with advice.
    AdvPopW = 14, "ADVPOPW", None, 4;
    /// `[_, base, product, exponent] -> [bit, base^2, product * base^bit, exponent / 2]`
    ExpAcc = 15, "EXPACC", None, 4;
    /// Moves cell 4 to the top.
    MovUp4 = 16, "MOVUP4", None, 0;
    /// Moves the top to cell 4.
    MovDn4 = 17, "MOVDN4", None, 0;
    /// Moves cell 5 to the top.
    MovUp5 = 18, "MOVUP5", None, 0;
    /// Moves the top to cell 5.
    MovDn5 = 19, "MOVDN5", None, 0;
    /// Moves cell 6 to the top.
    MovUp6 = 20, "MOVUP6", None, 0;
    /// Moves the top to cell 6.
    MovDn6 = 21, "MOVDN6", None, 0;
    /// Moves cell 7 to the top.
    MovUp7 = 22, "MOVUP7", None, 0;
    /// Moves the top to cell 7.
    MovDn7 = 23, "MOVDN7", None, 0;
    /// Swaps words 0 and 1.
    SwapW = 24, "SWAPW", None, 0;
    /// `[b1, b0, a1, a0] -> [b1, b0, c1, c0]`, where `c = a * b` modulo `x^2 - x + 2`.
    Ext2Mul = 25, "EXT2MUL", None, 4;
    /// Moves cell 8 to the top.
    MovUp8 = 26, "MOVUP8", None, 0;
    /// Moves the top to cell 8.
    MovDn8 = 27, "MOVDN8", None, 0;
    /// Swaps words 0 and 2.
    SwapW2 = 28, "SWAPW2", None, 0;
    /// Swaps words 0 and 3.
    SwapW3 = 29, "SWAPW3", None, 0;
    /// Swaps words 0 and 1 with words 2 and 3.
    SwapDW = 30, "SWAPDW", None, 0;
    /// `[1] -> []`; fails on anything else.
    Assert = 32, "ASSERT", Left, 0;
    /// `[b, a] -> [a == b]`
    Eq = 33, "EQ", Left, 1;
    /// `[b, a] -> [a + b]`
    Add = 34, "ADD", Left, 1;
    /// `[b, a] -> [a * b]`
    Mul = 35, "MUL", Left, 1;
    /// `[b, a] -> [a and b]`; fails unless both are bits.
    And = 36, "AND", Left, 1;
    /// `[b, a] -> [a or b]`; fails unless both are bits.
    Or = 37, "OR", Left, 1;
    /// `[b, a] -> [a & b]`; fails unless both are below 2^32.
    U32And = 38, "U32AND", Left, 1;
    /// `[b, a] -> [a ^ b]`; fails unless both are below 2^32.
    U32Xor = 39, "U32XOR", Left, 1;
    /// Folds four FRI values of the quadratic extension into one.
    FriE2F4 = 40, "FRIE2F4", Left, 15;
    /// `[a] -> []`
    Drop = 41, "DROP", Left, 0;
    /// `[c, b, a] -> [a, b]` if `c` is 1, `[b, a]` if it is 0.
    CSwap = 42, "CSWAP", Left, 2;
    /// `CSwap` on words.
    CSwapW = 43, "CSWAPW", Left, 8;
    /// `[address, _, _, _, _] -> [word]`
    MLoadW = 44, "MLOADW", Left, 4;
    /// `[address, a] -> [a]`; writes element 0 of the word and keeps the rest.
    MStore = 45, "MSTORE", Left, 0;
    /// `[address, word] -> [word]`; writes the word.
    MStoreW = 46, "MSTOREW", Left, 0;
    /// `[a] -> []`; adds `a` to the frame pointer.
    FmpUpdate = 47, "FMPUPDATE", Left, 0;
    /// `[] -> [0]`
    Pad = 48, "PAD", Right, 1;
    /// Pushes a copy of cell 0.
    Dup0 = 49, "DUP0", Right, 0;
    /// Pushes a copy of cell 1.
    Dup1 = 50, "DUP1", Right, 0;
    /// Pushes a copy of cell 2.
    Dup2 = 51, "DUP2", Right, 0;
    /// Pushes a copy of cell 3.
    Dup3 = 52, "DUP3", Right, 0;
    /// Pushes a copy of cell 4.
    Dup4 = 53, "DUP4", Right, 0;
    /// Pushes a copy of cell 5.
    Dup5 = 54, "DUP5", Right, 0;
    /// Pushes a copy of cell 6.
    Dup6 = 55, "DUP6", Right, 0;
    /// Pushes a copy of cell 7.
    Dup7 = 56, "DUP7", Right, 0;
    /// Pushes a copy of cell 9.
    Dup9 = 57, "DUP9", Right, 0;
    /// Pushes a copy of cell 11.
    Dup11 = 58, "DUP11", Right, 0;
    /// Pushes a copy of cell 13.
    Dup13 = 59, "DUP13", Right, 0;
    /// Pushes a copy of cell 15.
    Dup15 = 60, "DUP15", Right, 0;
    /// Pushes an element of advice.
    AdvPop = 61, "ADVPOP", Right, 1;
    /// Pushes the depth of the stack.
    SDepth = 62, "SDEPTH", Right, 1;
    /// Pushes the number of cycles so far.
    Clk = 63, "CLK", Right, 1;
    /// `[b, a] -> [hi, lo]` of the field element `a + b`.
    U32Add = 64, "U32ADD", None, 2;
    /// `[b, a] -> [borrow, lo]`; fails unless the element `a - b` is in `[-2^32, 2^32)`.
    U32Sub = 66, "U32SUB", None, 2;
    /// `[b, a] -> [hi, lo]` of the field element `a * b`.
    U32Mul = 68, "U32MUL", None, 2;
    /// `[b, a] -> [a % b, a / b]`; fails unless `0 < b < 2^32` and `a / b < 2^32`.
    U32Div = 70, "U32DIV", None, 2;
    /// `[a] -> [hi, lo]`
    U32Split = 72, "U32SPLIT", Right, 2;
    /// Fails unless the top two cells are below 2^32.
    U32Assert2 = 74, "U32ASSERT2", None, 0;
    /// `[c, b, a] -> [hi, lo]` of the field element `a + b + c`.
    U32Add3 = 76, "U32ADD3", Left, 2;
    /// `[b, a, c] -> [hi, lo]` of the field element `a * b + c`.
    U32Madd = 78, "U32MADD", Left, 2;
    /// Applies RPO to the top twelve cells.
    HPerm = 80, "HPERM", None, 16;
    /// Fails unless `[NODE, depth, index, ROOT]` has a Merkle path.
    MpVerify = 81, "MPVERIFY", None, 16;
    /// Moves two words of advice to the top, and to memory at the address in cell 12.
    Pipe = 82, "PIPE", None, 16;
    /// Loads two words from the address in cell 12 to the top.
    MStream = 83, "MSTREAM", None, 16;
    /// Opens an `if`.
    Split = 84, "SPLIT", Left, 0;
    /// Opens a `while`.
    Loop = 85, "LOOP", Left, 0;
    /// Opens a run of operations without control flow.
    Span = 86, "SPAN", None, 0;
    /// Opens a sequence of two blocks.
    Join = 87, "JOIN", None, 0;
    /// Opens the block whose hash is the top word.
    Dyn = 88, "DYN", None, 0;
    /// Adds one term to a DEEP quotient.
    RCombBase = 89, "RCOMBBASE", None, 16;
    /// Calls the accelerator function that its immediate names.
    Accel = 90, "ACCEL", None, 16;
    /// `[OLD, depth, index, ROOT, NEW] -> [NEW_ROOT, depth, index, ROOT, NEW]`
    MrUpdate = 96, "MRUPDATE", None, 16;
    /// Pushes its immediate.
    Push = 100, "PUSH", Right, 1;
    /// Opens a kernel procedure in the root context.
    SysCall = 104, "SYSCALL", None, 0;
    /// Opens a procedure in a new context.
    Call = 108, "CALL", None, 0;
    /// Closes a block. After an iteration of a loop, it also pops the zero.
    End = 112, "END", None, 0;
    /// Starts another iteration of a loop.
    Repeat = 116, "REPEAT", Left, 0;
    /// Moves to the next batch of a span.
    Respan = 120, "RESPAN", None, 0;
    /// Idles: no register changes, not even the clock.
    Halt = 124, "HALT", None, 0;
}

impl Opcode {
    /// The 7-bit value.
    pub const fn value(self) -> u64 {
        self as u64
    }

    /// Whether this opens, continues or closes a block. The others run inside a span.
    pub const fn is_control(self) -> bool {
        use Opcode::*;
        matches!(
            self,
            Split | Loop | Span | Join | Dyn | SysCall | Call | End | Repeat | Respan | Halt
        )
    }

    /// Whether an immediate follows in the code.
    pub const fn has_immediate(self) -> bool {
        matches!(self, Self::Push | Self::Accel)
    }

    /// Whether a component other than the core proves the new stack.
    pub const fn is_delegated(self) -> bool {
        use Opcode::*;
        matches!(self, FriE2F4 | HPerm | MpVerify | Pipe | MStream | RCombBase | Accel | MrUpdate)
    }

    /// Where cell `cell` of the new stack comes from.
    pub const fn route(self, cell: usize) -> Route {
        use Opcode::*;
        if cell < self.computed_cells() {
            return Route::Computed;
        }
        Route::Copy(match self {
            Swap => moved_up(1, cell),
            MovUp2 => moved_up(2, cell),
            MovUp3 => moved_up(3, cell),
            MovUp4 => moved_up(4, cell),
            MovUp5 => moved_up(5, cell),
            MovUp6 => moved_up(6, cell),
            MovUp7 => moved_up(7, cell),
            MovUp8 => moved_up(8, cell),
            MovDn2 => moved_down(2, cell),
            MovDn3 => moved_down(3, cell),
            MovDn4 => moved_down(4, cell),
            MovDn5 => moved_down(5, cell),
            MovDn6 => moved_down(6, cell),
            MovDn7 => moved_down(7, cell),
            MovDn8 => moved_down(8, cell),
            SwapW => swapped_word(1, cell),
            SwapW2 => swapped_word(2, cell),
            SwapW3 => swapped_word(3, cell),
            SwapDW => cell ^ 8,
            Dup0 | Dup1 | Dup2 | Dup3 | Dup4 | Dup5 | Dup6 | Dup7 if cell == 0 => {
                self as usize - Dup0 as usize
            }
            Dup9 | Dup11 | Dup13 | Dup15 if cell == 0 => 9 + 2 * (self as usize - Dup9 as usize),
            _ => match self.shift() {
                Shift::None => cell,
                Shift::Right => cell - 1,
                Shift::Left if cell == STACK_WINDOW - 1 => return Route::Overflow,
                Shift::Left => cell + 1,
            },
        })
    }
}

const fn moved_up(from: usize, cell: usize) -> usize {
    match cell {
        0 => from,
        _ if cell <= from => cell - 1,
        _ => cell,
    }
}

const fn moved_down(to: usize, cell: usize) -> usize {
    match cell {
        _ if cell < to => cell + 1,
        _ if cell == to => 0,
        _ => cell,
    }
}

const fn swapped_word(word: usize, cell: usize) -> usize {
    if cell / 4 == 0 || cell / 4 == word { cell ^ (4 * word) } else { cell }
}

impl fmt::Display for Opcode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
