//! Runs the modular, complex and curve instructions.

use septet_air::components::{
    algebra::MAX_WORDS,
    rv::{
        algebra::Instruction::{self, *},
        setting::List,
    },
};
use septet_core::accelerator::AlgebraFunction;

use super::{GuestFault, Machine, Watcher};
use crate::components::{
    algebra::{integer, words},
    rv::algebra::problem,
};

impl Machine<'_> {
    /// Returns what the third register holds afterwards.
    pub(super) fn algebra(
        &mut self,
        op: u32,
        pointers: [u32; 3],
        watcher: &mut impl Watcher,
    ) -> Result<u32, GuestFault> {
        let (instruction, index) =
            Instruction::from_op(op.into()).ok_or(GuestFault::Illegal(op))?;
        let config = self.guest.config();
        let modulus = config.setting(instruction.list(), index)?;
        let (size, counts) = (modulus.words as usize, instruction.numbers());

        let mut loaded = [[0; 2 * MAX_WORDS]; 2];
        for (slot, buffer) in loaded.iter_mut().enumerate() {
            self.read(slot as u64, pointers[slot], &mut buffer[..counts[slot] * size], watcher)?;
        }
        let mut loaded = loaded.map(|buffer| buffer.map(u64::from));
        if instruction.takes_the_coefficient() {
            loaded[1][..MAX_WORDS]
                .copy_from_slice(&config.setting(List::Coefficients, index)?.value);
        }
        let [a, b] = loaded.each_ref().map(|buffer| [&buffer[..size], &buffer[size..2 * size]]);

        let Some(problem) = problem(instruction, &modulus.value, [a, b]) else {
            let is_right =
                a[0] == &modulus.value[..size] && (instruction != SetupDouble || a[1] == b[0]);
            return is_right.then_some(pointers[2]).ok_or(GuestFault::Setup(index as usize));
        };
        let divides = AlgebraFunction::DIVIDING.contains(&problem.function);
        let solution = problem.solve().filter(|solution| !(divides && solution.verdict));
        let solution = solution.ok_or(GuestFault::NotInvertible)?;
        if instruction == IsEqMod {
            let is_reduced = [a[0], b[0]].iter().all(|number| integer(number) < problem.modulus);
            return is_reduced.then_some(solution.verdict.into()).ok_or(GuestFault::NotReduced);
        }
        let numbers = solution.result[..counts[2]].iter();
        let result = numbers.flat_map(|number| words::<MAX_WORDS>(number).into_iter().take(size));
        self.write(2, pointers[2], &Vec::from_iter(result.map(|word| word as u32)), watcher)?;
        Ok(pointers[2])
    }
}
