//! Finds the cells of a row that can change unnoticed.

use septet_air::{
    circuit::{Cells, Interaction, check::Ledger},
    components::{Component, range::LAST_VALUE, spread::Node},
    messages::{Entry, MemoryAccess, Tag},
};
use septet_processor::trace::ComponentTrace;

use super::{Run, circuit, follow::wants_a_false_string, minus, plus};

/// The columns in which an accepted run stays so if this row's cell changes by one, and all else
/// follows.
pub fn free_columns(run: &Run, component: Component, row: usize) -> Vec<&'static str> {
    sweep(run.trace(component), row, |trace, column, changes| {
        bus_accepts(run, trace, [column, row], changes)
    })
}

/// The same for any row of a guest's trace with this index. Only range checks follow.
pub fn free_columns_of_a_guest(run: &Run, index: usize, row: usize) -> Vec<&'static str> {
    sweep(&run.traces[index], row, |trace, column, changes| {
        let can_follow = changes
            .unmatched()
            .all(|(tag, fields, _)| tag == Tag::Range16 && fields[0] <= LAST_VALUE);
        let holds_at_the_edges = || {
            let mut run = run.clone();
            run.traces[index] = trace.clone();
            run.follow().objections().is_empty()
        };
        can_follow && (!is_bound_at_an_edge(trace.component, column) || holds_at_the_edges())
    })
}

fn is_bound_at_an_edge(component: Component, column: usize) -> bool {
    let circuit = circuit(component);
    circuit.carried.contains(&column) || circuit.pins.iter().any(|pin| pin.column == column)
}

/// The columns whose change breaks no constraint, and whose changed messages are `accepted`.
fn sweep(
    trace: &ComponentTrace,
    row: usize,
    accepted: impl Fn(&ComponentTrace, usize, &Ledger) -> bool,
) -> Vec<&'static str> {
    let (circuit, mut trace) = (circuit(trace.component), trace.clone());
    let near = row.saturating_sub(1)..(row + 1).min(trace.height() - 1);
    let mut taken_back = Ledger::default();
    for values in near.clone().map(|row| circuit.evaluate_row(&trace.columns, row)) {
        for interaction in &circuit.interactions {
            let entry = interaction.entry(&values);
            let entry = Entry { multiplicity: -entry.multiplicity, ..entry };
            taken_back.book(&interaction.name, &entry);
        }
    }

    let mut is_free = |column: usize, change: u64| {
        let honest = trace.columns[column][row];
        trace.columns[column][row] = plus(honest, change);
        let mut changes = taken_back.clone();
        let holds = |row| circuit.check_row(&trace.columns, row, &mut changes).is_empty();
        let is_free = near.clone().all(holds) && accepted(&trace, column, &changes);
        trace.columns[column][row] = honest;
        is_free
    };
    let names = circuit.columns.iter().enumerate();
    let free = names.filter(|&(column, _)| is_free(column, 1) || is_free(column, minus(1)));
    free.map(|(_, name)| name.as_str()).collect()
}

/// Whether the run is accepted with a trace that breaks no constraint, and differs in one cell and
/// so in some messages. Following is slow, so this first tries to tell from those.
fn bus_accepts(
    run: &Run,
    trace: &ComponentTrace,
    [column, row]: [usize; 2],
    changes: &Ledger,
) -> bool {
    let (component, circuit) = (trace.component, circuit(trace.component));
    if changes.unmatched().next().is_none() && !is_bound_at_an_edge(component, column) {
        return true;
    }
    let has_changed = |each: &Interaction| {
        changes.unmatched().any(|(.., surplus)| surplus.sources.contains(&each.name))
    };
    let mut answers = circuit.interactions.iter().filter(|each| is_an_answer(component, each));
    // Rows that offer the same fact may share its uses. In the tree of strings, only roots do.
    let has_parent = || trace.columns[column - column % Node::<u64>::COUNT][row] == 1;
    let counts_uses = circuit.interactions.iter().any(|each| each.uses == Some(column))
        && !(component == Component::Spread && has_parent());
    if (!counts_uses && answers.any(has_changed)) || wants_a_false_string(changes) {
        return false;
    }
    if component != Component::Memory && misreads(changes) {
        return false;
    }
    let mut run = run.clone();
    // A count of uses that following puts back was noticed by the bus.
    let followed = run.replace(trace.clone()).follow().trace(component);
    followed.columns[column][row] == trace.columns[column][row] && run.objections().is_empty()
}

/// Whether one access to memory changes, and it is a read that now finds another word.
fn misreads(changes: &Ledger) -> bool {
    let accesses = changes.unmatched().filter(|&(tag, ..)| tag == Tag::MemoryAccess);
    let accesses = accesses.map(|(_, fields, _)| MemoryAccess::from_cells(fields.iter().copied()));
    let [first, second] = Vec::from_iter(accesses)[..] else { return false };
    let is_a_read = first.writes_first == 0 && first.writes_rest == 0;
    is_a_read && MemoryAccess { word: second.word, ..first } == second
}

/// Whether it answers an earlier component, which following leaves as it is.
fn is_an_answer(component: Component, interaction: &Interaction) -> bool {
    match interaction.tag {
        Tag::Delegation => component != Component::Cpu,
        Tag::Sha256Start => component != Component::Sha256,
        Tag::Sha512Start | Tag::Sha512Block => component != Component::Sha512,
        Tag::Equation | Tag::Term => {
            matches!(component, Component::Equation256 | Component::Equation384)
        }
        Tag::KeccakQuarter | Tag::KeccakSpill | Tag::KeccakMove => {
            component == Component::KeccakRounds
        }
        _ => interaction.uses.is_some(),
    }
}
