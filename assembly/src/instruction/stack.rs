//! Pushing, copying and moving cells.

use septet_core::{
    Opcode::{self, *},
    STACK_WINDOW,
};

use super::{Arguments, Code, Immediate, Rule::*, Table};
use crate::error::Result;

#[rustfmt::skip]
pub(super) const RULES: Table = &[
    ("nop", Fixed(&[Noop])),
    ("push", Custom(push)),
    ("padw", Fixed(&[Pad; 4])),
    ("drop", Fixed(&[Drop])),
    ("dropw", Fixed(&[Drop; 4])),
    ("sdepth", Fixed(&[SDepth])),
    ("clk", Fixed(&[Clk])),

    ("dup", Optional(Immediate::index(0, 15), |code, n| dup(code, n.unwrap_or(0)))),
    ("swap", Optional(Immediate::index(1, 15), |code, n| swap(code, n.unwrap_or(1)))),
    ("movup", Required(Immediate::index(2, 15), move_up)),
    ("movdn", Required(Immediate::index(2, 15), move_down)),

    ("dupw", Optional(Immediate::index(0, 3), |code, n| {
        code.times(4, [Dup3, Dup7, Dup11, Dup15][n.unwrap_or(0) as usize])
    })),
    ("swapw", Optional(Immediate::index(1, 3), |code, n| code.ops(&[swap_word(n.unwrap_or(1))]))),
    ("swapdw", Fixed(&[SwapDW])),
    ("movupw", Required(Immediate::index(2, 3), |code, n| {
        (1..=n).for_each(|word| code.ops(&[swap_word(word)]))
    })),
    ("movdnw", Required(Immediate::index(2, 3), |code, n| {
        (1..=n).rev().for_each(|word| code.ops(&[swap_word(word)]))
    })),

    ("cswap", Fixed(&[CSwap])),
    ("cswapw", Fixed(&[CSwapW])),
    ("cdrop", Fixed(&[CSwap, Drop])),
    ("cdropw", Fixed(&[CSwapW, Drop, Drop, Drop, Drop])),
];

/// The deepest cell that one operation moves. SWAPDW brings the others within reach.
const REACH: u64 = 8;

fn push(code: &mut Code, arguments: &mut Arguments<'_>) -> Result<()> {
    for _ in 0..STACK_WINDOW {
        match arguments.word() {
            Some(word) => code.push_word(word),
            None => code.push(arguments.required(Immediate::ELEMENT)?),
        }
        if arguments.is_empty() {
            break;
        }
    }
    Ok(())
}

fn dup(code: &mut Code, n: u64) {
    let deep = || [Dup9, Dup11, Dup13, Dup15][(n as usize - 8) / 2];
    match n {
        0..8 => code.ops(&[[Dup0, Dup1, Dup2, Dup3, Dup4, Dup5, Dup6, Dup7][n as usize]]),
        _ if n % 2 == 1 => code.ops(&[deep()]),
        // A zero on top makes an even position odd.
        _ => code.ops(&[Pad, deep(), Add]),
    }
}

fn move_up(code: &mut Code, n: u64) {
    if n > REACH {
        in_lower_half(code, move_up, n);
    }
    let opcodes = [Swap, MovUp2, MovUp3, MovUp4, MovUp5, MovUp6, MovUp7, MovUp8];
    code.ops(&[opcodes[n.min(REACH) as usize - 1]]);
}

fn move_down(code: &mut Code, n: u64) {
    let opcodes = [Swap, MovDn2, MovDn3, MovDn4, MovDn5, MovDn6, MovDn7, MovDn8];
    code.ops(&[opcodes[n.min(REACH) as usize - 1]]);
    if n > REACH {
        in_lower_half(code, move_down, n);
    }
}

fn swap(code: &mut Code, n: u64) {
    if n > REACH {
        move_down(code, REACH);
        in_lower_half(code, swap, n);
    } else if n > 1 {
        move_down(code, n - 1);
    }
    move_up(code, n.min(REACH));
}

/// Applies `action` to cell `n` with cell 8 standing for the top.
fn in_lower_half(code: &mut Code, action: fn(&mut Code, u64), n: u64) {
    code.ops(&[SwapDW]);
    action(code, n - REACH);
    code.ops(&[SwapDW]);
}

fn swap_word(n: u64) -> Opcode {
    [SwapW, SwapW2, SwapW3][n as usize - 1]
}
