//! What every stage works with, and the transforms of whole sets of columns.

use std::collections::BTreeSet;

use rayon::prelude::*;
use septet_air::circuit::Circuit;
use septet_air::proof::HashFunction;
use septet_core::{Felt, FieldElement, StarkField};

use super::formula::Input;
use super::program::Program;
use crate::kernels::buffer::{Buffer, Workspace};
use crate::kernels::hash::{Function, RowHasher};
use crate::kernels::ntt::{self, Forward, Inverse, fill_powers, root_of_unity};
use crate::kernels::{Isa, order, word};

/// A domain of `blowup` times `height` points is that many cosets of the trace domain. Its point
/// `blowup * i + k` is row `i` of coset `k`.
#[derive(Clone, Copy)]
pub(super) struct Domain {
    pub offset: Felt,
    pub blowup: usize,
}

impl Domain {
    /// That on which winterfell commits to columns.
    pub fn of(blowup: usize) -> Self {
        Self { offset: Felt::GENERATOR, blowup }
    }

    /// What coset `index` multiplies the trace domain by.
    pub fn shift(self, height: usize, index: usize) -> Felt {
        self.offset * root_of_unity(self.blowup * height).exp(index as u64)
    }
}

/// How many columns are worth handing to another thread.
pub(super) fn columns_per_task(height: usize) -> usize {
    ((1 << 13) / height).max(1)
}

/// The processor's kernels, and memory for them.
pub(super) struct Machine {
    pub isa: Isa,
    pub hasher: RowHasher,
    pub workspace: Workspace,
}

impl Machine {
    pub fn new(isa: Isa, hash: HashFunction) -> Self {
        let function = match hash {
            HashFunction::Blake3_192 => Function::Blake3_192,
            HashFunction::Blake3_256 => Function::Blake3_256,
            HashFunction::Rpo => Function::Rpo,
            HashFunction::Rpx => Function::Rpx,
            _ => unreachable!("every hash function has a kernel"),
        };
        Self { isa, hasher: RowHasher { isa, function }, workspace: Workspace::new() }
    }

    /// Turns values on the coset `shift` into coefficients, times `factor`.
    pub fn interpolate(&mut self, columns: &mut [Buffer], shift: Felt, factor: Felt) {
        let height = columns[0].len();
        let twiddles = self.workspace.columns(1, height).remove(0);
        let inverse = Inverse::new(self.isa, shift, factor, twiddles);
        let columns = columns.par_iter_mut().with_min_len(columns_per_task(height));
        columns.for_each(|column| inverse.interpolate(column));
    }

    /// Runs `program` on the coset `shift`, evaluating only the polynomials that it reads.
    pub fn run_on_coset(
        &mut self,
        program: &Program,
        circuit: &Circuit,
        polynomials: &[&[u64]],
        shift: Felt,
        outputs: &mut [Buffer],
    ) {
        let (isa, height) = (self.isa, outputs[0].len());
        let source = |&input: &Input| match input {
            Input::Next(column) => Input::Now(column),
            other => other,
        };
        let sources = Vec::from_iter(program.inputs.iter().map(source).collect::<BTreeSet<_>>());
        let mut columns = self.workspace.columns(1 + sources.len(), height);
        let forward = Forward::new(isa, shift, columns.remove(0));
        let tasks = columns.par_iter_mut().zip(&sources).with_min_len(columns_per_task(height));
        tasks.for_each(|(values, &source)| match source {
            Input::Now(i) | Input::Next(i) => forward.evaluate(polynomials[i], values),
            Input::Periodic(i) => fill_periodic(isa, &circuit.periodic[i], shift, values),
            Input::Point => fill_powers(isa, values, shift, root_of_unity(height)),
        });
        let column = |input: &Input| &*columns[sources.partition_point(|&s| s < source(input))];
        let inputs: Vec<&[u64]> = program.inputs.iter().map(column).collect();
        program.run(isa, &inputs, outputs.iter_mut().map(|output| &mut **output).collect());
    }
}

/// The values of a periodic column on a coset. In bit-reversed order, equal ones are adjacent.
fn fill_periodic(isa: Isa, period: &[Felt], shift: Felt, values: &mut [u64]) {
    let len = period.len().max(ntt::MIN_LEN);
    let repeats = values.len() / len;
    let mut coefficients: Vec<u64> = period.iter().cycle().take(len).map(|&x| word(x)).collect();
    let (mut twiddles, mut distinct) = (vec![0; len], vec![0; len]);
    order::permute(&mut coefficients);
    Inverse::new(isa, Felt::ONE, Felt::ONE, &mut twiddles).interpolate(&mut coefficients);
    Forward::new(isa, shift.exp(repeats as u64), &mut twiddles)
        .evaluate(&coefficients, &mut distinct);
    values.chunks_mut(repeats).zip(distinct).for_each(|(run, value)| run.fill(value));
}

pub(super) fn zeroed_columns(count: usize, height: usize) -> Vec<Buffer> {
    (0..count).map(|_| Buffer::zeroed(height)).collect()
}
