//! Finds a tampering: breaks one rule in one cell, then mends all others cell by cell.

use std::collections::{BTreeMap, BTreeSet};

use septet_air::components::Component;
use septet_core::{Felt, FieldElement};
use septet_processor::trace::ComponentTrace;

use super::{
    Tampering, is_fixed, message, range_checks,
    scratch::{Check, Rule, Scratch, Wiring},
};
use crate::{Run, circuit};

/// The most cells that a tampering changes.
const MAX_CELLS: usize = 8;
/// The ways to mend a rule that are followed up.
const BRANCHES: usize = 3;
/// The rules that are mended for one member at one size, before that size is given up.
const PATIENCE: usize = 20_000;
/// The rows that are tried, from each end of those that say something.
const ROWS_FROM_EACH_END: usize = 2;

/// For as many of these rules of a component as it can, a tampering that each alone refuses.
pub fn search(
    component: Component,
    members: &BTreeSet<&str>,
    specimens: &BTreeMap<String, Run>,
) -> BTreeMap<String, Tampering> {
    let circuit = circuit(component);
    let constraints = circuit.constraints.iter().enumerate();
    let wanted: Vec<_> = constraints
        .map(|(index, each)| (&each.name, Rule::Constraint(index)))
        .chain(range_checks(circuit).map(|(index, each)| (&each.name, Rule::RangeCheck(index))))
        .filter(|(name, _)| members.contains(name.as_str()))
        .collect();
    if wanted.is_empty() {
        return BTreeMap::new();
    }
    let wiring = Wiring::new(circuit);
    let mut sites = sites(component, specimens, &wiring);
    let mut find = |target: Rule| {
        let ways = [(nearby as Guesses, true), (a_power_of_two_away, true), (nearby, false)];
        let sizes = |way| (1..=MAX_CELLS).map(move |size| (way, size));
        ways.into_iter().flat_map(sizes).find_map(|((guesses, is_direct), size)| {
            let patience = PATIENCE / sites.len().max(1);
            let goal = Goal { target, is_direct, size, patience };
            sites.iter_mut().find_map(|site| site.attack(guesses, &mut { goal }))
        })
    };
    wanted.into_iter().filter_map(|(name, target)| Some((name.clone(), find(target)?))).collect()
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
        let messages = |&row: &usize| {
            let values = circuit.evaluate_row(&trace.columns, row);
            circuit.interactions.iter().filter_map(|each| message(each, &values)).count()
        };
        let speaks = |row: &usize| messages(row) > 0;
        let rows = || (0..trace.height() - 1).filter(speaks);
        let ends = rows().rev().take(ROWS_FROM_EACH_END).chain(rows().take(ROWS_FROM_EACH_END));
        let idle = Some(trace.height() - 2).filter(|row| !speaks(row));
        for row in ends.chain(rows().max_by_key(messages)).chain(idle) {
            if seen.insert(Vec::from_iter(trace.columns.iter().map(|column| column[row]))) {
                let scratch = Scratch::new(trace, row, wiring);
                sites.push(Site { specimen, run, trace, row, scratch, changed: Vec::new() });
            }
        }
    }
    sites
}

#[derive(Clone, Copy)]
struct Goal {
    /// The one rule that is to stay broken.
    target: Rule,
    /// Whether the first cell breaks it. Otherwise the mending of another cell has to.
    is_direct: bool,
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

/// New values for one column, or for the two limbs of a number.
type Move = Vec<(usize, Felt)>;

impl Site<'_> {
    fn attack(&mut self, guesses: Guesses, goal: &mut Goal) -> Option<Tampering> {
        let checks = self.scratch.checks(goal.target);
        let columns = match goal.is_direct {
            true => checks.flat_map(|check| self.scratch.columns_in(check)).collect(),
            false => (0..self.trace.columns.len()).collect(),
        };
        self.open(columns).into_iter().find_map(|column| {
            let values = guesses(self.scratch.get(column));
            values.into_iter().find_map(|value| self.try_move(&[(column, value)], goal))
        })
    }

    /// The last come first: a row lists what is asked of it before what the prover chooses.
    fn open(&self, mut columns: Vec<usize>) -> Vec<usize> {
        columns.reverse();
        columns.retain(|&at| !self.changed.contains(&at) && !is_fixed(self.trace, at, self.row));
        columns
    }

    /// Looks at the row with these cells changed, if that is promising.
    fn with<T>(
        &mut self,
        cells: &[(usize, Felt)],
        goal: &mut Goal,
        look: impl FnOnce(&mut Self, &mut Goal) -> Option<T>,
    ) -> Option<T> {
        for &(column, value) in cells {
            self.scratch.set(column, value);
            self.changed.push(column);
        }
        let is_promising = (!goal.is_direct || self.scratch.breaks(goal.target))
            && cells.iter().all(|&(column, _)| !self.scratch.overflows(column, goal.target));
        let found = is_promising.then(|| look(self, goal)).flatten();
        for &(column, _) in cells {
            self.changed.pop();
            self.scratch.set(column, Felt::new(self.trace.columns[column][self.row]));
        }
        found
    }

    fn try_move(&mut self, cells: &[(usize, Felt)], goal: &mut Goal) -> Option<Tampering> {
        self.with(cells, goal, Self::mend)
    }

    fn mend(&mut self, goal: &mut Goal) -> Option<Tampering> {
        let Some(check) = self.others_broken(goal).next() else {
            let tampering = self.scratch.breaks(goal.target).then(|| self.tampering())?;
            return tampering.objectors(self.run).is_ok().then_some(tampering);
        };
        if self.changed.len() >= goal.size {
            return None;
        }
        goal.patience = goal.patience.checked_sub(1)?;
        let mut repairs = self.repairs(check, goal);
        repairs.sort_by_key(|&(still_broken, _)| still_broken);
        repairs.into_iter().take(BRANCHES).find_map(|(_, cells)| self.try_move(&cells, goal))
    }

    fn others_broken(&self, &Goal { target, .. }: &Goal) -> impl Iterator<Item = Check> + use<> {
        self.scratch.broken(&self.changed).into_iter().filter(move |check| check.rule != target)
    }

    /// The moves that satisfy a check, each after the number of checks that it leaves to change.
    fn repairs(&mut self, check: Check, goal: &mut Goal) -> Vec<(usize, Move)> {
        let (excess, mut repairs) = (self.scratch.excess(check), Vec::new());
        for column in self.open(self.scratch.columns_in(check)) {
            let honest = self.scratch.get(column);
            self.scratch.set(column, honest + Felt::ONE);
            let slope = self.scratch.excess(check) - excess;
            self.scratch.set(column, honest);
            // This is the root if the check is linear in the cell.
            let root = (slope != Felt::ZERO).then(|| honest - excess / slope);
            let steps = [honest + Felt::ONE, honest - Felt::ONE];
            let values = root.into_iter().chain(steps.into_iter().filter(|&at| Some(at) != root));
            let carried = root.and_then(|root| self.carried(column, root));
            for cells in values.map(|value| vec![(column, value)]).chain(carried) {
                let still_broken = self.with(&cells, goal, |site, goal| {
                    let spares_the_target = usize::from(!site.scratch.breaks(goal.target));
                    let cost = || site.others_broken(goal).count() + spares_the_target;
                    site.scratch.holds(check).then(cost)
                });
                repairs.extend(still_broken.map(|count| (count, cells)));
            }
        }
        repairs
    }

    /// If `value` overflows a lower limb, the move that carries into the upper one.
    fn carried(&self, column: usize, value: Felt) -> Option<Move> {
        let is_lower = circuit(self.trace.component).columns[column].ends_with(".lower");
        (is_lower && value.as_int() >> 16 != 0 && !self.changed.contains(&(column + 1))).then(
            || {
                let number = (value + self.scratch.get(column + 1) * Felt::new(1 << 16)).as_int();
                vec![(column, Felt::new(number & 0xffff)), (column + 1, Felt::new(number >> 16))]
            },
        )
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
