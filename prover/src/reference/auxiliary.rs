//! The auxiliary columns, row by row.

use septet_air::table::{Table, pin};
use septet_core::{Felt, FieldElement};
use winterfell::matrix::ColMatrix;

/// The column of each sample of the pin.
pub fn pin_columns<E: FieldElement<BaseField = Felt>>(
    main: &ColMatrix<Felt>,
    challenges: &[E],
) -> Vec<Vec<E>> {
    let cells =
        |row: usize| -> Vec<E> { main.columns().map(|column| column[row].into()).collect() };
    let column = |sample: pin::Sample<E>| {
        let mut column = vec![E::ZERO];
        for row in 1..main.num_rows() {
            column.push(sample.step(column[row - 1], &cells(row - 1), &cells(row)));
        }
        column
    };
    pin::samples(challenges, main.num_cols()).map(column).collect()
}

/// The running total, then the sum of each other column's fractions.
pub fn bus_columns<E: FieldElement<BaseField = Felt>>(
    table: &Table,
    main: &ColMatrix<Felt>,
    challenges: &[E],
) -> Vec<Vec<E>> {
    let circuit = &table.circuit;
    let cells = |row: usize| -> Vec<Felt> { main.columns().map(|column| column[row]).collect() };
    let mut aux = vec![vec![E::ZERO; main.num_rows()]; table.bus_columns.len()];
    for row in 0..main.num_rows() - 1 {
        let periodic: Vec<Felt> =
            circuit.periodic.iter().map(|period| period[row % period.len()]).collect();
        let nodes = circuit.graph.evaluate(&cells(row), &cells(row + 1), &periodic);
        let mut total = aux[0][row];
        for (index, column) in aux.iter_mut().enumerate() {
            let (numerator, denominator) =
                table.fraction(index, challenges, |node| nodes[node].into());
            let sum = numerator / denominator;
            total += sum;
            if index > 0 {
                column[row] = sum;
            }
        }
        aux[0][row + 1] = total;
    }
    aux
}
