//! Compiling a formula to a tape, and running it over whole columns.

use rayon::prelude::*;
use septet_core::Felt;

use super::formula::{Formula, Input, Operation, Value};
use crate::kernels::Isa;
use crate::kernels::buffer::bands;
use crate::kernels::order::reverse;
use crate::kernels::tape::{BLOCK, MAX_TERMS, MUL_COST, Slot, Step, Tape, sum_cost};

/// The rows that a thread takes at a time.
const BAND: usize = 16 * BLOCK;

/// A tape, and what it reads.
pub(super) struct Program {
    pub tape: Tape,
    pub inputs: Vec<Input>,
    pub outputs: usize,
    /// Roughly the vector instructions that a vector of rows takes.
    pub cost: usize,
}

impl Program {
    /// The part of `formula` that `outputs` need.
    pub fn compile(formula: &Formula, outputs: &[Value]) -> Self {
        let mut operations = formula.operations().to_vec();
        merge_sums(&mut operations, outputs);
        let mut uses = count_uses(&operations, outputs);

        let (mut tape, mut inputs, mut cost) = (Tape::default(), Vec::new(), 0);
        let mut slots: Vec<Option<Slot>> = vec![None; operations.len()];
        let mut free: Vec<Slot> = Vec::new();
        // An input is fetched when it is first used, and a slot is reused once it is not needed.
        let live: Vec<Value> = (0..operations.len()).filter(|&value| uses[value] > 0).collect();
        let is_input = |value: &Value| matches!(operations[*value], Operation::Input(_));
        let order = live.into_iter().filter(|value| !is_input(value)).flat_map(|value| {
            operations[value].operands().into_iter().filter(is_input).chain([value])
        });
        for value in order.chain(outputs.iter().copied()) {
            if slots[value].is_some() {
                continue;
            }
            let slot = |value: Value| slots[value].expect("operands come first");
            let (step, step_cost) = match operations[value] {
                Operation::Input(input) => {
                    inputs.push(input);
                    (Step::Input(inputs.len() - 1), 4)
                }
                Operation::Mul(a, b) => (Step::Mul(slot(a), slot(b)), MUL_COST),
                Operation::Invert(a) => (Step::Invert(slot(a)), 8 * MUL_COST),
                Operation::Sum(ref terms, constant) => {
                    let weighted: Vec<_> =
                        terms.iter().map(|&(v, w)| (slot(v), Felt::new(w))).collect();
                    (Step::sum(&weighted, Felt::new(constant)), cost_of(terms))
                }
            };
            for operand in operations[value].operands() {
                uses[operand] -= 1;
                free.extend((uses[operand] == 0).then(|| slot(operand)));
            }
            let target = free.pop().unwrap_or(tape.slots as Slot);
            tape.slots = tape.slots.max(target as usize + 1);
            tape.steps.push((target, step));
            slots[value] = Some(target);
            cost += step_cost;
        }
        for (index, &value) in outputs.iter().enumerate() {
            tape.steps.push((slots[value].expect("outputs were computed"), Step::Output(index)));
        }
        Self { tape, inputs, outputs: outputs.len(), cost }
    }

    /// Fills `outputs`, given the column behind each input. A program that reads the next row
    /// needs columns in bit-reversed order.
    pub fn run(&self, isa: Isa, columns: &[&[u64]], outputs: Vec<&mut [u64]>) {
        let height = outputs[0].len();
        let rows = BLOCK.min(height);
        let blocks = height / rows;
        // Only the last block's successors are not a block: they are the first one, rotated.
        let rotate = |column: &&[u64]| -> Vec<u64> {
            (0..rows).map(|lane| column[reverse((reverse(lane, rows) + 1) % rows, rows)]).collect()
        };
        let rotated: Vec<Vec<u64>> = columns.iter().map(rotate).collect();

        let run_band = |scratch: &mut Vec<_>, (index, mut band): (usize, Vec<&mut [u64]>)| {
            let mut inputs: Vec<&[u64]> = Vec::with_capacity(columns.len());
            for at in (0..band[0].len()).step_by(rows) {
                let block = (index * BAND + at) / rows;
                let next = reverse(reverse(block, blocks) + 1, blocks);
                inputs.clear();
                inputs.extend(self.inputs.iter().enumerate().map(|(i, input)| match input {
                    Input::Next(_) if block + 1 == blocks => &rotated[i][..],
                    Input::Next(_) => &columns[i][next * rows..][..rows],
                    _ => &columns[i][block * rows..][..rows],
                }));
                self.tape.run(isa, scratch, &inputs, &mut band, at);
            }
        };
        let bands = bands(outputs, BAND).into_par_iter().enumerate();
        bands.for_each_init(|| self.tape.scratch(), run_band);
    }

    /// Overwrites the first of `columns` with the outputs, where `Now(i)` reads `columns[i]`.
    pub fn update(&self, isa: Isa, columns: Vec<&mut [u64]>) {
        let memory = || (self.tape.scratch(), vec![0; self.outputs * BLOCK]);
        bands(columns, BAND).into_par_iter().for_each_init(
            memory,
            |(scratch, results), mut band| {
                let rows = BLOCK.min(band[0].len());
                let mut results: Vec<&mut [u64]> = results.chunks_mut(BLOCK).collect();
                for at in (0..band[0].len()).step_by(rows) {
                    let inputs: Vec<&[u64]> =
                        self.columns().map(|i| &band[i][at..at + rows]).collect();
                    self.tape.run(isa, scratch, &inputs, &mut results, 0);
                    for (column, result) in band.iter_mut().zip(&results) {
                        column[at..at + rows].copy_from_slice(&result[..rows]);
                    }
                }
            },
        );
    }

    /// The column of each input that is a cell of this row or the next.
    pub fn columns(&self) -> impl Iterator<Item = usize> {
        self.inputs.iter().filter_map(|input| match *input {
            Input::Now(column) | Input::Next(column) => Some(column),
            Input::Periodic(_) | Input::Point => None,
        })
    }
}

fn count_uses(operations: &[Operation], outputs: &[Value]) -> Vec<usize> {
    let mut uses = vec![0; operations.len()];
    outputs.iter().for_each(|&value| uses[value] += 1);
    for (value, operation) in operations.iter().enumerate().rev() {
        if uses[value] > 0 {
            operation.operands().into_iter().for_each(|operand| uses[operand] += 1);
        }
    }
    uses
}

fn cost_of(terms: &[(Value, u64)]) -> usize {
    sum_cost(terms.iter().map(|&(_, weight)| Felt::new(weight)))
}

/// Folds into each sum the sums that only it uses, where one reduction is cheaper than several.
fn merge_sums(operations: &mut [Operation], outputs: &[Value]) {
    let uses = count_uses(operations, outputs);
    for value in (0..operations.len()).filter(|&value| uses[value] > 0) {
        let mut inner = operations[value].operands();
        inner.retain(|&operand| {
            uses[operand] == 1 && matches!(operations[operand], Operation::Sum(..))
        });
        if let Some(merged) = merged(operations, value, &inner) {
            operations[value] = merged;
            continue;
        }
        for operand in inner {
            if let Some(merged) = merged(operations, value, &[operand]) {
                operations[value] = merged;
            }
        }
    }
}

/// The sum `outer` with the sums `inner` spelled out, if that pays.
fn merged(operations: &[Operation], outer: Value, inner: &[Value]) -> Option<Operation> {
    let Operation::Sum(outer_terms, constant) = &operations[outer] else { return None };
    let (mut terms, mut constant) = (Vec::new(), Felt::new(*constant));
    let mut cost_apart = cost_of(outer_terms);
    for &(value, weight) in outer_terms {
        match &operations[value] {
            Operation::Sum(inner_terms, offset) if inner.contains(&value) => {
                let scale = |by: u64| Felt::new(by) * Felt::new(weight);
                terms.extend(inner_terms.iter().map(|&(value, by)| (value, scale(by).as_int())));
                constant += scale(*offset);
                cost_apart += cost_of(inner_terms);
            }
            _ => terms.push((value, weight)),
        }
    }
    let pays = terms.len() <= MAX_TERMS && cost_of(&terms) <= cost_apart;
    pays.then(|| Operation::Sum(terms, constant.as_int()))
}
