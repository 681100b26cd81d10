//! Programs that give a component as many rows as a test wants.

use septet_air::Component;
use septet_core::{
    Felt,
    Opcode::*,
    Operation,
    accelerator::{AlgebraFunction, KECCAK, ModularFunction, SHA256, SHA512, U256Function},
};

use super::{
    Case, Tree,
    corpus::{accel, merkle, storing},
    span,
};

/// The rows that a component's workload grows by at a time.
pub fn stride(component: Component) -> u64 {
    match component {
        Component::Sha256Rounds => 64,
        Component::Sha512Rounds => 128,
        Component::Sha512Mix => 240,
        Component::KeccakState => 4,
        Component::KeccakRounds => 100,
        _ => 1,
    }
}

/// A program in which `component` grows with `size`, by one row at most for each step on average.
pub fn workload(component: Component, size: u64) -> Case {
    let size = size.div_ceil(stride(component));
    let push = |value: u64| Operation::push(Felt::new(value));
    let each = |operations: &dyn Fn(u64) -> Vec<Operation>| -> Tree {
        span((0..size).flat_map(operations).collect::<Vec<_>>())
    };
    let times = |opcode: septet_core::Opcode| each(&|_| vec![opcode.into()]).on(&[]);
    // Counts up in the number at 0, by the one at 3, under the modulus at 6.
    let counting = |add: u64| {
        let numbers = [storing(3, &[1, 0, 0, 0]), storing(6, &[1 << 20, 0, 0, 0])].concat();
        let count = (0..size).map(|_| accel(add));
        span(Vec::from_iter(numbers.into_iter().chain(count))).on(&[0, 0, 3, 6])
    };
    match component {
        Component::Cpu => times(Noop),
        Component::Code | Component::Permutation => each(&|i| vec![push(i)]).on(&[]),
        Component::Range => each(&|i| vec![push(i), U32Assert2.into()]).on(&[]),
        Component::Bitwise => each(&|i| vec![push(i), U32Xor.into()]).on(&[]),
        Component::FramePointer => each(&|_| vec![push(1), FmpUpdate.into()]).on(&[]),
        Component::Memory | Component::Boundary => each(&|i| vec![push(i), MLoad.into()]).on(&[]),
        Component::HPerm => times(HPerm),
        Component::Stream => times(MStream),
        Component::RComb => times(RCombBase),
        Component::Fri => {
            // Zeros fold to zero. Only the power, in cell 10, must be another value.
            let operands = [[0, 0, 1].as_slice(), &[0; 10]].concat();
            each(&|_| operands.iter().copied().map(push).chain([FriE2F4.into()]).collect()).on(&[])
        }
        Component::Merkle => merkle(&each(&|_| vec![MpVerify.into()]), 1),
        Component::U256 => each(&|_| vec![Operation::accel(U256Function::Mul.id())]).on(&[]),
        Component::Sha256 | Component::Sha256Rounds => each(&|_| vec![accel(SHA256)]).on(&[]),
        Component::Sha512 | Component::Sha512Rounds | Component::Sha512Mix => {
            each(&|_| vec![accel(SHA512)]).on(&[])
        }
        Component::KeccakState | Component::KeccakRounds => each(&|_| vec![accel(KECCAK)]).on(&[]),
        Component::Modular | Component::Residue => counting(ModularFunction::Add.id()),
        Component::Algebra256 | Component::Equation256 | Component::Number256 => {
            counting(AlgebraFunction::Add.id(8))
        }
        Component::Algebra384 | Component::Equation384 | Component::Number384 => {
            counting(AlgebraFunction::Add.id(12))
        }
        other => panic!("{other:?} needs a workload"),
    }
}
