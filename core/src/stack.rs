//! The public ends of a run: the stack that it starts with and the stack that it leaves.

use alloc::vec::Vec;

use crate::{Felt, FieldElement, STACK_WINDOW, canonical};

/// Why numbers cannot be a stack.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StackError {
    /// A value is no field element.
    #[error("{0} is at or above the field modulus, 2^64 - 2^32 + 1")]
    NotCanonical(u64),
}

/// The stack at the start of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StackInputs(Vec<Felt>);

impl StackInputs {
    /// Pushes `values` in order, so the last is on top, as in an `.inputs` file.
    pub fn new(values: impl IntoIterator<Item = u64>) -> Result<Self, StackError> {
        let mut cells = elements(values)?;
        cells.reverse();
        Ok(Self::from_cells(cells))
    }

    /// The stack with these cells, top first.
    pub fn from_cells(cells: Vec<Felt>) -> Self {
        Self(padded(cells))
    }

    /// The cells, top first; zeros fill them up to sixteen.
    pub fn cells(&self) -> &[Felt] {
        &self.0
    }
}

impl Default for StackInputs {
    fn default() -> Self {
        Self::from_cells(Vec::new())
    }
}

/// The stack at the end of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StackOutputs(Vec<Felt>);

impl StackOutputs {
    /// The stack with these values, top first, as in an `.outputs` file.
    pub fn new(values: impl IntoIterator<Item = u64>) -> Result<Self, StackError> {
        elements(values).map(Self::from_cells)
    }

    /// The stack with these cells, top first.
    pub fn from_cells(cells: Vec<Felt>) -> Self {
        Self(padded(cells))
    }

    /// The cells, top first; zeros fill them up to sixteen.
    pub fn cells(&self) -> &[Felt] {
        &self.0
    }

    /// The cells as integers, top first.
    pub fn values(&self) -> Vec<u64> {
        self.0.iter().map(Felt::as_int).collect()
    }
}

fn elements(values: impl IntoIterator<Item = u64>) -> Result<Vec<Felt>, StackError> {
    values
        .into_iter()
        .map(|value| canonical(value).ok_or(StackError::NotCanonical(value)))
        .collect()
}

fn padded(mut cells: Vec<Felt>) -> Vec<Felt> {
    cells.resize(cells.len().max(STACK_WINDOW), Felt::ZERO);
    cells
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::MODULUS;

    #[test]
    fn the_last_input_and_the_first_output_are_on_top() {
        let (inputs, outputs) = (StackInputs::new([1, 2]), StackOutputs::new([2, 1, 0]));
        assert_eq!(inputs.unwrap().cells(), outputs.unwrap().cells());
    }

    #[test]
    fn the_modulus_is_no_value() {
        assert_eq!(StackInputs::new([MODULUS]), Err(StackError::NotCanonical(MODULUS)));
    }
}
