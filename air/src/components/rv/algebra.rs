//! The modular, complex and curve instructions, one row each.
//!
//! Operands need not be reduced, so a row may first replace each by a congruent one that is.

use alloc::format;
use core::iter::zip;

use septet_core::accelerator::AlgebraFunction;

use self::Instruction::*;
use super::{
    instruction::Op,
    messages::Task,
    parts::transfer,
    setting::{List, Setting},
};
use crate::{
    cells,
    circuit::{Builder, Expr},
    components::algebra::{
        equation::Equation,
        formulas::MAX_FORMULAS,
        operands::{Choice, IDS_PER_CALL, Operands},
        padded, widths,
    },
};

/// The ops that each index of a modulus has.
pub const OPS_PER_INDEX: u64 = 16;

/// An instruction, whatever its modulus. Program hashes depend on the order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "they are named after their instructions")]
#[rustfmt::skip]
pub enum Instruction {
    AddMod, SubMod, MulMod, DivMod, IsEqMod, SetupMod,
    AddComplex, SubComplex, MulComplex, DivComplex, SetupComplex,
    AddPoints, DoublePoint, SetupAdd, SetupDouble,
}

impl Instruction {
    /// Every one, in order.
    #[rustfmt::skip]
    pub const ALL: [Self; 15] = [
        AddMod, SubMod, MulMod, DivMod, IsEqMod, SetupMod,
        AddComplex, SubComplex, MulComplex, DivComplex, SetupComplex,
        AddPoints, DoublePoint, SetupAdd, SetupDouble,
    ];

    /// Its op under the modulus with this index.
    pub fn op(self, index: u64) -> u64 {
        Op::Algebra.number() + index * OPS_PER_INDEX + self as u64
    }

    /// The inverse of [`Self::op`].
    pub fn from_op(op: u64) -> Option<(Self, u64)> {
        let offset = op.checked_sub(Op::Algebra.number())?;
        Some((*Self::ALL.get((offset % OPS_PER_INDEX) as usize)?, offset / OPS_PER_INDEX))
    }

    /// The list that has its modulus.
    pub fn list(self) -> List {
        match self {
            AddMod | SubMod | MulMod | DivMod | IsEqMod | SetupMod => List::Modular,
            AddComplex | SubComplex | MulComplex | DivComplex | SetupComplex => List::Complex,
            AddPoints | DoublePoint | SetupAdd | SetupDouble => List::Curves,
        }
    }

    /// What it computes. A `setup` only compares its operand with the configuration.
    pub fn function(self) -> Option<AlgebraFunction> {
        match self {
            AddMod | AddComplex => Some(AlgebraFunction::Add),
            SubMod | SubComplex | IsEqMod => Some(AlgebraFunction::Sub),
            MulMod | MulComplex => Some(AlgebraFunction::Mul),
            DivMod | DivComplex => Some(AlgebraFunction::Div),
            AddPoints => Some(AlgebraFunction::CurveAdd),
            DoublePoint => Some(AlgebraFunction::CurveDouble),
            SetupMod | SetupComplex | SetupAdd | SetupDouble => None,
        }
    }

    /// Whether it takes the curve's coefficient as its second operand.
    pub fn takes_the_coefficient(self) -> bool {
        matches!(self, DoublePoint | SetupDouble)
    }

    /// How many numbers it loads from each of its first two pointers, and stores at the third.
    pub fn numbers(self) -> [usize; 3] {
        match self {
            AddMod | SubMod | MulMod | DivMod => [1, 1, 1],
            IsEqMod => [1, 1, 0],
            AddComplex | SubComplex | MulComplex | DivComplex | AddPoints => [2, 2, 2],
            DoublePoint => [2, 0, 2],
            SetupMod | SetupComplex | SetupAdd => [1, 0, 0],
            SetupDouble => [2, 0, 0],
        }
    }
}

widths!();

cells! {
    /// One instruction.
    pub struct Row<T, const W: usize> {
        /// A flag for each of [`Instruction::ALL`].
        flags: [T; Instruction::ALL.len()],
        /// The index of its modulus.
        index: T,
        /// When.
        time: T,
        /// The addresses of the operands and the result. For `iseqmod`, the last is the verdict.
        pointers: [T; 3],
        /// The operands as memory holds them.
        loaded: [[[T; W]; 2]; 2],
        /// Whether each of those four numbers is replaced.
        is_replaced: [T; 4],
        /// The reduced numbers.
        operands: Operands<T, W>,
    }
}

fn constrain<const W: usize>(air: &Builder) {
    let Row { flags, index, time, pointers, loaded, is_replaced, operands } =
        air.columns::<Row<Expr, W>>().now;
    let weighted = |weight: &dyn Fn(Instruction) -> u64| {
        zip(flags, Instruction::ALL).map(|(flag, each)| flag * weight(each)).sum::<Expr>()
    };
    let any = |holds: &dyn Fn(Instruction) -> bool| weighted(&|each| holds(each).into());
    let is_active = any(&|_| true);
    air.binary_each("flag_is_binary", flags);
    air.binary("at_most_one_flag_is_set", is_active);
    let (active, [address, operand, value]) = (air.when(is_active), pointers);
    let op = weighted(&|each| each.op(0)) + index * OPS_PER_INDEX;
    active.receive("task", Task { op, time, address, operand, value });

    let (words, list) = ((W as u64).into(), weighted(&|each| each.list() as u64));
    active.look_up("modulus", Setting { list, index, words, value: padded(&operands.modulus) });
    let (list, coefficient) = ((List::Coefficients as u64).into(), loaded[1][0]);
    let setting = Setting { list, index, words, value: padded(&coefficient) };
    air.when(any(&Instruction::takes_the_coefficient)).look_up("coefficient", setting);
    let sets_up = air.when(any(&|each| each.function().is_none()));
    sets_up.equal_each("setup_names_the_modulus", loaded[0][0], operands.modulus);
    let sets_up = air.when(any(&|each| each == SetupDouble));
    sets_up.equal_each("setup_names_the_coefficient", loaded[0][1], coefficient);

    let moves =
        [("a", Op::Lw, loaded[0]), ("b", Op::Lw, loaded[1]), ("result", Op::Sw, operands.result)];
    for (slot, (name, op, pair)) in moves.into_iter().enumerate() {
        for (at, number) in pair.iter().enumerate() {
            let (air, name) =
                (air.when(any(&|each| at < each.numbers()[slot])), format!("{name}_{at}"));
            transfer(
                &air,
                &name,
                (op, time + slot as u64),
                pointers[slot] + (4 * W * at) as u64,
                number,
            );
        }
    }

    // Only what is loaded may be replaced, since nothing else bounds its words. `iseqmod` must fail
    // on an operand that is not reduced.
    let (computes, reduced) = (any(&|each| each.function().is_some()), [operands.a, operands.b]);
    for (at, is_replaced) in is_replaced.into_iter().enumerate() {
        let (old, new) = (loaded[at / 2][at % 2], reduced[at / 2][at % 2]);
        let may = any(&|each| each.numbers()[2] > 0 && at % 2 < each.numbers()[at / 2]);
        air.zero(&format!("only_an_operand_is_replaced[{at}]"), is_replaced * (is_replaced - may));
        air.when(computes - is_replaced).equal_each(&format!("number_{at}_is_kept"), old, new);
        let equation = Equation {
            id: time * IDS_PER_CALL + (MAX_FORMULAS + at) as u64,
            words,
            has_terms: Expr::ZERO,
            modulus: padded(&operands.modulus),
            sum: padded(&core::array::from_fn::<_, W, _>(|word| old[word] - new[word])),
        };
        air.when(is_replaced).send(&format!("replacement[{at}]"), equation);
    }

    let flags = AlgebraFunction::ALL.map(|function| any(&|each| each.function() == Some(function)));
    let choice = Choice { flags, is_pair: any(&|each| each.numbers()[2] == 2) };
    operands.constrain(air, choice, time);
    air.when(choice.is(&AlgebraFunction::DIVIDING)).zero("divisor_is_not_zero", operands.verdict);
    air.when(any(&|each| each == IsEqMod)).equal("verdict_is_the_result", value, operands.verdict);
}
