//! Random programs with nested control flow, calls, deep stacks and memory.

use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;
use septet_core::{Felt, MODULUS, Opcode, Opcode::*, Operation};

use super::{Case, Tree, span};

const U32_MAX: u64 = u32::MAX as u64;
const SMALL_EDGES: [u64; 8] = [0, 1, 2, 0xffff, 0x1_0000, 1 << 31, U32_MAX - 1, U32_MAX];
const LARGE_EDGES: [u64; 5] = [1 << 32, (1 << 32) + 1, 1 << 63, MODULUS - (1 << 32), MODULUS - 1];

pub struct Generator {
    rng: ChaCha8Rng,
    /// How often an operation gets any operands instead of fit ones.
    recklessness: f64,
    in_syscall: bool,
}

/// The program of a seed. Branches and loops take their conditions from the advice.
pub fn program(seed: u64, recklessness: f64) -> Case {
    let mut generator =
        Generator { rng: ChaCha8Rng::seed_from_u64(seed), recklessness, in_syscall: false };
    let tree = generator.block(4);
    let depth = generator.rng.random_range(0..24);
    let inputs: Vec<u64> = (0..depth).map(|_| generator.element()).collect();
    let advice: Vec<u64> = (0..4000).map(|_| generator.rng.random_range(0..2)).collect();
    tree.on(&inputs).advice_stack(&advice)
}

fn push(value: u64) -> Operation {
    Operation::push(Felt::new(value))
}

impl Generator {
    fn block(&mut self, depth: u32) -> Tree {
        let condition = || span([AdvPop]);
        let Some(depth) = depth.checked_sub(1) else { return self.span() };
        match self.rng.random_range(0..9) {
            0..3 => self.block(depth).then(self.block(depth)),
            3 => condition().then(self.block(depth).or_else(self.block(depth))),
            4 => condition().then(self.block(depth).then(condition()).looped()),
            5 if !self.in_syscall => self.procedure(depth).called(),
            6 if !self.in_syscall => {
                self.in_syscall = true;
                let procedure = self.procedure(depth);
                self.in_syscall = false;
                procedure.syscalled()
            }
            7 => {
                // The branch that never runs puts the callee in the program.
                let callee = self.block(depth);
                let hash = callee.hash_cells().into_iter().rev().map(push);
                span(hash.chain([Pad.into()])).then(callee.or_else(Tree::Dyn))
            }
            _ => self.span(),
        }
    }

    /// A block that ends at a depth of sixteen.
    fn procedure(&mut self, depth: u32) -> Tree {
        let too_deep = [SDepth.into(), push(16), Eq.into(), Not.into()];
        let trim = span([Drop.into()].into_iter().chain(too_deep)).looped();
        self.block(depth).then(span(too_deep).then(trim))
    }

    fn span(&mut self) -> Tree {
        let length = *[0, 1, 3, 8, 9, 10, 30].choose(&mut self.rng).unwrap();
        span((0..length).flat_map(|_| self.operation()).collect::<Vec<_>>())
    }

    /// An operation, after what pushes its operands.
    fn operation(&mut self) -> Vec<Operation> {
        let opcode = *Opcode::ALL.choose(&mut self.rng).unwrap();
        let mut operands = match opcode {
            Push => return vec![push(self.element())],
            _ if opcode.is_control() => return vec![Dup3.into()],
            Accel | MpVerify | MrUpdate => return vec![Clk.into()],
            Caller if !self.in_syscall => return vec![SDepth.into()],
            Assert => vec![1],
            Inv => vec![self.element().max(1)],
            Not | CSwap | CSwapW | And | Or => {
                vec![self.rng.random_range(0..2), self.rng.random_range(0..2)]
            }
            FmpUpdate => vec![self.rng.random_range(0..9)],
            MLoad | MLoadW | MStore | MStoreW => vec![self.address()],
            MStream | Pipe => [vec![0; 12], vec![self.address().min(U32_MAX - 1)]].concat(),
            RCombBase => [self.elements(13), vec![self.address(), self.address()]].concat(),
            FriE2F4 => {
                let (mut cells, segment) = (self.elements(13), self.rng.random_range(0..4));
                [cells[9], cells[10]] = [segment as u64, cells[10].max(1)];
                cells.copy_within(6 - 2 * segment..8 - 2 * segment, 11);
                cells
            }
            U32Div => vec![self.u32().max(1), self.u32()],
            U32And | U32Xor | U32Sub | U32Assert2 => vec![self.u32(), self.u32()],
            U32Add | U32Mul | U32Add3 | U32Madd | U32Split | Eq if self.rng.random() => {
                self.elements(3)
            }
            _ => Vec::new(),
        };
        if !operands.is_empty() && self.rng.random_bool(self.recklessness) {
            operands = self.elements(operands.len());
        }
        operands.into_iter().rev().map(push).chain([opcode.into()]).collect()
    }

    fn address(&mut self) -> u64 {
        *[0, 1, 2, 0x1_0000, U32_MAX - 1, U32_MAX].choose(&mut self.rng).unwrap()
    }

    fn u32(&mut self) -> u64 {
        match self.rng.random() {
            true => *SMALL_EDGES.choose(&mut self.rng).unwrap(),
            false => self.rng.random_range(0..=U32_MAX),
        }
    }

    fn element(&mut self) -> u64 {
        match self.rng.random_range(0..3) {
            0 => *LARGE_EDGES.choose(&mut self.rng).unwrap(),
            1 => self.rng.random_range(0..MODULUS),
            _ => self.u32(),
        }
    }

    fn elements(&mut self, count: usize) -> Vec<u64> {
        (0..count).map(|_| self.element()).collect()
    }
}
