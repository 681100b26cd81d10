//! What each operation of a span does. One that fails leaves the stack as it was.

use septet_core::{FMP_END, FMP_MIN, Felt, FieldElement, Opcode, Operation};

use crate::{
    Advice, Fault, Observer, State, Window,
    components::{accelerate, fri, hperm, memory, merkle, rcomb, stream},
    extension::Quad,
    field::{add, element_cells, mul, sub},
    operands::{bit, reversed, set, u32_operand},
};

const TWO_32: u64 = 1 << 32;

/// Runs one operation, without advancing the clock.
#[inline(always)]
pub(crate) fn execute(
    operation: Operation,
    state: &mut State,
    advice: &mut Advice,
    observer: &mut impl Observer,
) -> Result<(), Fault> {
    use Opcode::*;

    let error_code = operation.operand() as u32;
    let stack = &mut state.stack;
    let s = stack.window_mut();

    // The results replace the operands, which are one more.
    macro_rules! shrink {
        ($results:expr) => {{
            let results = $results;
            set(s, 1, results);
            stack.pop();
        }};
    }
    macro_rules! duplicate {
        ($cell:literal) => {{
            let value = s[$cell];
            stack.push(value)?;
        }};
    }

    match operation.opcode() {
        Noop => {}
        Assert if s[0] == 1 => stack.pop(),
        Assert => return Err(Fault::Assertion(error_code)),

        // The field.
        Add => shrink!([add(s[1], s[0])]),
        Mul => shrink!([mul(s[1], s[0])]),
        Neg => s[0] = sub(0, s[0]),
        Incr => s[0] = add(s[0], 1),
        Inv if s[0] == 0 => return Err(Fault::DivisionByZero),
        Inv => s[0] = Felt::new(s[0]).inv().as_int(),
        Eq => shrink!([u64::from(s[0] == s[1])]),
        Eqz => s[0] = u64::from(s[0] == 0),
        Not => s[0] = u64::from(!bit(s[0])?),
        And => shrink!([u64::from(bit(s[0])? & bit(s[1])?)]),
        Or => shrink!([u64::from(bit(s[0])? | bit(s[1])?)]),
        ExpAcc => {
            let [_, base, product, exponent, ..] = *s;
            let factor = if exponent & 1 == 1 { base } else { 1 };
            set(s, 0, [exponent & 1, mul(base, base), mul(product, factor), exponent >> 1]);
        }
        Ext2Mul => [s[2], s[3]] = (Quad::at(s, 0) * Quad::at(s, 2)).cells(),

        // 32-bit integers.
        U32Add => [s[0], s[1]] = halves(add(s[1], s[0])),
        U32Mul => [s[0], s[1]] = halves(mul(s[1], s[0])),
        U32Sub => [s[0], s[1]] = borrowing_sub(s[1], s[0])?,
        U32Div => [s[0], s[1]] = divide(s[1], s[0])?,
        U32Add3 => shrink!(halves(add(add(s[1], s[0]), s[2]))),
        U32Madd => shrink!(halves(add(mul(s[1], s[0]), s[2]))),
        U32And => shrink!([u64::from(u32_operand(s[0], 0)? & u32_operand(s[1], 0)?)]),
        U32Xor => shrink!([u64::from(u32_operand(s[0], 0)? ^ u32_operand(s[1], 0)?)]),
        U32Assert2 => _ = (u32_operand(s[0], error_code)?, u32_operand(s[1], error_code)?),
        U32Split => {
            let [high, low] = halves(s[0]);
            stack.push(high)?;
            stack.set(1, low);
        }

        // Moving cells.
        Push => stack.push(operation.operand())?,
        Pad => stack.push(0)?,
        Drop => stack.pop(),
        Dup0 => duplicate!(0),
        Dup1 => duplicate!(1),
        Dup2 => duplicate!(2),
        Dup3 => duplicate!(3),
        Dup4 => duplicate!(4),
        Dup5 => duplicate!(5),
        Dup6 => duplicate!(6),
        Dup7 => duplicate!(7),
        Dup9 => duplicate!(9),
        Dup11 => duplicate!(11),
        Dup13 => duplicate!(13),
        Dup15 => duplicate!(15),
        Swap => s.swap(0, 1),
        MovUp2 => move_up::<2>(s),
        MovUp3 => move_up::<3>(s),
        MovUp4 => move_up::<4>(s),
        MovUp5 => move_up::<5>(s),
        MovUp6 => move_up::<6>(s),
        MovUp7 => move_up::<7>(s),
        MovUp8 => move_up::<8>(s),
        MovDn2 => move_down::<2>(s),
        MovDn3 => move_down::<3>(s),
        MovDn4 => move_down::<4>(s),
        MovDn5 => move_down::<5>(s),
        MovDn6 => move_down::<6>(s),
        MovDn7 => move_down::<7>(s),
        MovDn8 => move_down::<8>(s),
        SwapW => swap_runs::<4>(s, 0, 4),
        SwapW2 => swap_runs::<4>(s, 0, 8),
        SwapW3 => swap_runs::<4>(s, 0, 12),
        SwapDW => swap_runs::<8>(s, 0, 8),
        CSwap => {
            if bit(s[0])? {
                s.swap(1, 2);
            }
            stack.pop();
        }
        CSwapW => {
            if bit(s[0])? {
                swap_runs::<4>(s, 1, 5);
            }
            stack.pop();
        }

        // Registers.
        Clk => stack.push(state.clock)?,
        SDepth => stack.push(stack.depth() as u64)?,
        FmpAdd => s[0] = add(s[0], state.registers.frame_pointer),
        FmpUpdate => {
            let moved = add(s[0], state.registers.frame_pointer);
            if !(FMP_MIN..FMP_END).contains(&moved) {
                return Err(Fault::FramePointer(moved));
            }
            state.registers.frame_pointer = moved;
            stack.pop();
        }
        Caller => {
            if !state.in_syscall() {
                return Err(Fault::CallerOutsideSyscall);
            }
            let hash = element_cells(state.caller_hash().word());
            set(state.stack.window_mut(), 0, hash);
        }

        // Advice and memory.
        AdvPop => stack.push(advice.pop::<1>()?[0])?,
        AdvPopW => set(s, 0, reversed(advice.pop::<4>()?)),
        MLoad => memory::load(state, observer)?,
        MLoadW => memory::load_word(state, observer)?,
        MStore => memory::store::<1>(state, observer)?,
        MStoreW => memory::store::<4>(state, observer)?,
        MStream => stream::stream(state, observer)?,
        Pipe => stream::pipe(state, advice, observer)?,

        // Cryptography.
        HPerm => hperm::permute(s),
        MpVerify => _ = merkle::verify_path(s, error_code, advice, observer)?,
        MrUpdate => merkle::update_root(s, advice, observer)?,
        FriE2F4 => shrink!(fri::fold(s)?),
        RCombBase => rcomb::combine(state, observer)?,
        Accel => {
            let (cells, memory) = state.operands();
            accelerate(operation.operand(), cells, memory, observer)?;
        }

        Split | Loop | Span | Join | Dyn | SysCall | Call | End | Repeat | Respan | Halt => {
            unreachable!("a span holds no control operation")
        }
    }
    Ok(())
}

/// `[high, low]`
#[inline(always)]
fn halves(value: u64) -> [u64; 2] {
    [value / TWO_32, value % TWO_32]
}

/// `[borrow, difference]`
#[inline(always)]
fn borrowing_sub(a: u64, b: u64) -> Result<[u64; 2], Fault> {
    match halves(add(sub(a, b), TWO_32)) {
        [high @ (0 | 1), low] => Ok([1 - high, low]),
        _ => Err(Fault::NotU32 { value: a.max(b), code: 0 }),
    }
}

/// `[remainder, quotient]`
#[inline(always)]
fn divide(a: u64, b: u64) -> Result<[u64; 2], Fault> {
    let quotient = a.checked_div(u32_operand(b, 0)?.into()).ok_or(Fault::DivisionByZero)?;
    if quotient >= TWO_32 {
        return Err(Fault::NotU32 { value: a, code: 0 });
    }
    Ok([a % b, quotient])
}

#[inline(always)]
fn move_up<const FROM: usize>(cells: &mut Window) {
    let moved = cells[FROM];
    cells.copy_within(..FROM, 1);
    cells[0] = moved;
}

#[inline(always)]
fn move_down<const TO: usize>(cells: &mut Window) {
    let moved = cells[0];
    cells.copy_within(1..=TO, 0);
    cells[TO] = moved;
}

#[inline(always)]
fn swap_runs<const N: usize>(cells: &mut Window, first: usize, second: usize) {
    (0..N).for_each(|i| cells.swap(first + i, second + i));
}
