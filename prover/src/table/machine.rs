//! What every stage works with, and the transforms of whole sets of columns.

use rayon::prelude::*;
use septet_air::proof::HashFunction;
use septet_air::table::Table;
use septet_core::{Felt, FieldElement, StarkField};

use super::cache::Cache;
use super::column::{Column, Evict};
use super::formula::{Formula, Input, Value};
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
    pub cache: Cache,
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
        Self {
            isa,
            hasher: RowHasher { isa, function },
            workspace: Workspace::new(),
            cache: Cache::default(),
        }
    }

    /// Turns values on the coset `shift` into coefficients, times `factor`.
    pub fn interpolate_on(&mut self, columns: &mut [Buffer], shift: Felt, factor: Felt) {
        let height = columns[0].len();
        let twiddles = self.workspace.column(height);
        let inverse = Inverse::new(self.isa, shift, factor, twiddles);
        let columns = columns.par_iter_mut().with_min_len(columns_per_task(height));
        columns.for_each(|column| inverse.interpolate(column));
    }

    /// The values of `outputs` on a coset, for which it loads only the columns that they read.
    pub fn run_on_coset(
        &mut self,
        job: &Job,
        coset: Coset,
        columns: &mut [&mut Column],
    ) -> Vec<Buffer> {
        let mut is_read = vec![false; columns.len()];
        job.program.columns().for_each(|column| is_read[column] = true);
        let read = columns.iter_mut().zip(is_read).filter(|(_, is_read)| *is_read);
        self.load(read.map(|(column, _)| &mut **column), coset.shift, Evict::First);
        self.run(job, coset, |column| columns[column].on(coset.shift).expect("it was loaded"))
    }

    /// The same, given the values of each column.
    pub fn run<'a>(
        &mut self,
        job: &Job,
        coset: Coset,
        column: impl Fn(usize) -> &'a [u64],
    ) -> Vec<Buffer> {
        let (isa, Coset { height, shift, periodic }) = (self.isa, coset);
        let is_fixed = |input: &&Input| matches!(input, Input::Periodic(_) | Input::Point);
        let fixed: Vec<&Input> = job.program.inputs.iter().filter(is_fixed).collect();
        let mut scratch = self.workspace.columns(fixed.len(), height);
        scratch.par_iter_mut().zip(fixed).for_each(|(values, input)| match *input {
            Input::Periodic(index) => fill_periodic(isa, &periodic[index], shift, values),
            _ => fill_powers(isa, values, shift, root_of_unity(height)),
        });
        let mut fixed = scratch.iter();
        let input = |input: &Input| match *input {
            Input::Now(index) | Input::Next(index) => column(index),
            _ => fixed.next().expect("each was filled"),
        };
        let inputs: Vec<&[u64]> = job.program.inputs.iter().map(input).collect();
        let mut outputs = zeroed_columns(job.is_written.len(), height);
        let written =
            outputs.iter_mut().zip(&job.is_written).filter(|(_, is_written)| **is_written);
        if job.program.outputs > 0 {
            job.program.run(isa, &inputs, written.map(|(output, _)| &mut **output).collect());
        }
        outputs
    }
}

/// Where a [`Job`] runs.
#[derive(Clone, Copy)]
pub(super) struct Coset<'a> {
    pub height: usize,
    pub shift: Felt,
    /// One period of each periodic column.
    pub periodic: &'a [Vec<Felt>],
}

impl<'a> Coset<'a> {
    /// The rows of a table.
    pub fn rows(table: &'a Table, height: usize) -> Self {
        Self { height, shift: Felt::ONE, periodic: &table.circuit.periodic }
    }
}

/// A program for some columns. It leaves out those that are zero, whose memory is never touched.
pub(super) struct Job {
    pub program: Program,
    is_written: Vec<bool>,
}

impl Job {
    pub fn new(formula: &Formula, outputs: &[Value]) -> Self {
        let is_written = |output: &Value| formula.as_constant(*output) != Some(Felt::ZERO);
        let written: Vec<Value> = outputs.iter().copied().filter(is_written).collect();
        let is_written = outputs.iter().map(is_written).collect();
        Self { program: Program::compile(formula, &written), is_written }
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
