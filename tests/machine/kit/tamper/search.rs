//! Finds a tampering: breaks one constraint in one cell, then mends all others cell by cell.

use std::collections::{BTreeMap, BTreeSet};

use septet_air::components::Component;
use septet_core::{Felt, FieldElement};
use septet_processor::trace::ComponentTrace;

use super::{
    Tampering, is_fixed, message,
    scratch::{Check, Scratch, Wiring},
};
use crate::{Run, circuit};

/// The most cells that a tampering changes.
const MAX_CELLS: usize = 8;
/// The ways to mend a constraint that are followed up.
const BRANCHES: usize = 3;
/// The constraints that are mended for one member at one size, before that size is given up.
const PATIENCE: usize = 5_000;
/// The rows that are tried, from each end of those that say something.
const ROWS_FROM_EACH_END: usize = 2;

/// For as many of these constraints of a component as it can, a tampering that each alone refuses.
pub fn search(
    component: Component,
    members: &BTreeSet<&str>,
    specimens: &BTreeMap<String, Run>,
) -> BTreeMap<String, Tampering> {
    let constraints = circuit(component).constraints.iter().enumerate();
    let wanted: Vec<_> = constraints.filter(|(_, each)| members.contains(&*each.name)).collect();
    if wanted.is_empty() {
        return BTreeMap::new();
    }
    let wiring = Wiring::new(circuit(component));
    let mut sites = sites(component, specimens, &wiring);
    let mut find = |target: usize| {
        let sizes = |guesses| (1..=MAX_CELLS).map(move |size| (guesses, size));
        [nearby as Guesses, a_power_of_two_away].into_iter().flat_map(sizes).find_map(
            |(guesses, size)| {
                let patience = PATIENCE / sites.len().max(1);
                sites
                    .iter_mut()
                    .find_map(|site| site.attack(guesses, &mut Goal { target, size, patience }))
            },
        )
    };
    wanted.into_iter().filter_map(|(index, each)| Some((each.name.clone(), find(index)?))).collect()
}

/// The distinct rows that are worth trying.
fn sites<'a>(
    component: Component,
    specimens: &'a BTreeMap<String, Run>,
    wiring: &'a Wiring,
) -> Vec<Site<'a>> {
    let (circuit, mut sites, mut seen) = (circuit(component), Vec::new(), BTreeSet::new());
    for (specimen, run) in specimens {
        let Some(trace) = run.traces.iter().find(|trace| trace.component == component) else {
            continue;
        };
        let speaks = |&row: &usize| {
            let values = circuit.evaluate_row(&trace.columns, row);
            circuit.interactions.iter().any(|each| message(each, &values).is_some())
        };
        let rows = || (0..trace.height() - 1).filter(speaks);
        for row in rows().rev().take(ROWS_FROM_EACH_END).chain(rows().take(ROWS_FROM_EACH_END)) {
            if seen.insert(Vec::from_iter(trace.columns.iter().map(|column| column[row]))) {
                let scratch = Scratch::new(trace, row, wiring);
                sites.push(Site { specimen, run, trace, row, scratch, changed: Vec::new() });
            }
        }
    }
    sites
}

struct Goal {
    /// The one constraint that is to stay broken.
    target: usize,
    /// The most cells to change.
    size: usize,
    patience: usize,
}

/// A row of a specimen, and the columns that are changed so far.
struct Site<'a> {
    specimen: &'a str,
    run: &'a Run,
    trace: &'a ComponentTrace,
    row: usize,
    scratch: Scratch<'a>,
    changed: Vec<usize>,
}

impl Site<'_> {
    fn attack(&mut self, guesses: Guesses, goal: &mut Goal) -> Option<Tampering> {
        let checks = self.scratch.checks(goal.target);
        let columns: Vec<usize> = checks.flat_map(|check| self.open_columns(check)).collect();
        columns.into_iter().find_map(|column| {
            let values = guesses(self.scratch.get(column));
            values.into_iter().find_map(|value| self.try_cell(column, value, goal))
        })
    }

    /// The last come first: a row lists what is asked of it before what the prover chooses.
    fn open_columns(&self, check: Check) -> Vec<usize> {
        let mut columns = self.scratch.columns_in(check);
        columns.reverse();
        columns.retain(|&at| !self.changed.contains(&at) && !is_fixed(self.trace, at, self.row));
        columns
    }

    fn try_cell(&mut self, column: usize, value: Felt, goal: &mut Goal) -> Option<Tampering> {
        let honest = self.scratch.get(column);
        self.scratch.set(column, value);
        self.changed.push(column);
        let found = self.is_promising(column, goal).then(|| self.mend(goal)).flatten();
        self.changed.pop();
        self.scratch.set(column, honest);
        found
    }

    fn is_promising(&self, column: usize, goal: &Goal) -> bool {
        let mut checks = self.scratch.checks(goal.target);
        checks.any(|check| self.scratch.excess(check) != Felt::ZERO)
            && self.scratch.is_in_range(column)
    }

    fn mend(&mut self, goal: &mut Goal) -> Option<Tampering> {
        let Some(check) = self.scratch.broken().find(|check| check.constraint != goal.target)
        else {
            let tampering = self.tampering();
            return tampering.objectors(self.run).is_ok().then_some(tampering);
        };
        if self.changed.len() == goal.size {
            return None;
        }
        goal.patience = goal.patience.checked_sub(1)?;
        let mut repairs = self.repairs(check, goal);
        repairs.sort_by_key(|&(still_broken, ..)| still_broken);
        let mut best = repairs.into_iter().take(BRANCHES);
        best.find_map(|(_, column, value)| self.try_cell(column, value, goal))
    }

    /// The cells that satisfy a check, each after the number of checks that it leaves broken.
    fn repairs(&mut self, check: Check, goal: &Goal) -> Vec<(usize, usize, Felt)> {
        let (excess, mut repairs) = (self.scratch.excess(check), Vec::new());
        for column in self.open_columns(check) {
            let honest = self.scratch.get(column);
            self.scratch.set(column, honest + Felt::ONE);
            let slope = self.scratch.excess(check) - excess;
            // This is the root if the check is linear in the cell.
            let root = (slope != Felt::ZERO).then(|| honest - excess / slope);
            let steps = [honest + Felt::ONE, honest - Felt::ONE];
            for value in root.into_iter().chain(steps.into_iter().filter(|&at| Some(at) != root)) {
                self.scratch.set(column, value);
                if self.scratch.excess(check) == Felt::ZERO && self.is_promising(column, goal) {
                    repairs.push((self.scratch.broken().count(), column, value));
                }
            }
            self.scratch.set(column, honest);
        }
        repairs
    }

    fn tampering(&self) -> Tampering {
        let change = |&column: &usize| {
            let change = self.scratch.get(column) - Felt::new(self.trace.columns[column][self.row]);
            (circuit(self.trace.component).columns[column].clone(), change.as_int())
        };
        let changes = self.changed.iter().map(change).collect();
        Tampering { specimen: self.specimen.into(), row: self.row, changes }
    }
}

/// The values to try in the first cell, given its honest one.
type Guesses = fn(Felt) -> Vec<Felt>;

/// With these a digit can make up for any other digit of its number.
fn a_power_of_two_away(honest: Felt) -> Vec<Felt> {
    let powers = (1..=32).map(|exponent| Felt::new(1 << exponent));
    let steps = powers.flat_map(|power| [power, power.inv()]);
    steps.flat_map(|step| [honest + step, honest - step]).collect()
}

/// Values near the honest one, and those just outside a bit or a digit.
fn nearby(honest: Felt) -> Vec<Felt> {
    let [one, two, four] = [1, 2, 4].map(Felt::new);
    let mut guesses = vec![honest + one, honest - one, honest + two, honest - two];
    for value in [-one, two, four] {
        if value != honest && !guesses.contains(&value) {
            guesses.push(value);
        }
    }
    guesses
}
