//! Wrong states after Keccak-f, and permutations of what is no state.

use std::{array, collections::BTreeSet};

use septet_air::{
    circuit::{Cells, check::Ledger},
    components::{
        Component,
        keccak::{
            LANES, ROUNDS, WORDS,
            rounds::{self, QUARTERS, ROWS_PER_CALL, neighbours},
            state,
        },
        request::Request,
        spread::{BASE, BITS, dense, sparse},
    },
    messages::Tag,
};
use septet_core::{Opcode::Accel, accelerator::KECCAK};
use septet_kit::{
    Case, Run, circuit,
    corpus::{accel, storing},
    minus, over, plus, span,
};
use septet_processor::{
    components::keccak::{Step, state, state_rows},
    trace::ComponentTrace,
};

use super::{Account, Forgery, MemberForgery, Redundancy};

type Words = [[u64; 4]; WORDS];
type Quarter = rounds::Row<u64>;

/// A step that has both χ and θ.
const MIDDLE: usize = 12;

fn permuting(words: Words) -> Case {
    span([storing(0, words.as_flattened()), vec![accel(KECCAK)]].concat()).on(&[0])
}

/// The run in which a call on `words`, whatever they hold, takes these steps.
fn forge(words: Words, steps: &[Step]) -> Run {
    // The interpreter permutes fresh memory instead.
    let mut run = permuting(words).pretend(Accel, &[(0, 100)], &[(0, 0)]);
    let request = run.request(Accel);
    let mut halves = state_rows(request, &words, &steps[ROUNDS].output()).to_vec();
    let mut quarters = Vec::from_iter(steps.iter().flat_map(|step| step.rows(request.clk)));
    halves.push(Cells::zeroed());
    quarters.push(Cells::zeroed());
    run.replace(ComponentTrace::from_rows(Component::KeccakState, &halves));
    run.replace(ComponentTrace::from_rows(Component::KeccakRounds, &quarters)).follow().clone()
}

/// Permutes zeros, but for one element. The rounds take it for zero too.
pub fn on_a_wide_half(element: usize, half: u64) -> Run {
    let mut words = Words::zeroed();
    words.as_flattened_mut()[element] = half;
    forge(words, &honest_steps())
}

fn honest_steps() -> Vec<Step> {
    Step::new(0, [0; LANES]).onwards().collect()
}

/// Goes on from a wrong step, in a call on `words`.
fn wrong_step_on(words: Words, index: usize, edit: impl FnOnce(&mut Step)) -> Run {
    let mut steps = Vec::from_iter(Step::new(0, state(&words)).onwards());
    let result = steps[ROUNDS].output();
    edit(&mut steps[index]);
    for next in index + 1..steps.len() {
        steps[next] = Step::new(next, steps[next - 1].moved());
    }
    assert_ne!(steps[ROUNDS].output(), result);
    forge(words, &steps)
}

fn wrong_step(index: usize, edit: impl FnOnce(&mut Step)) -> Run {
    wrong_step_on(Words::zeroed(), index, edit)
}

/// Edits the first quarter of a step.
fn with_quarter(mut run: Run, step: usize, edit: impl FnOnce(&mut Quarter)) -> Run {
    run.edit_rows(Component::KeccakRounds, |rows: &mut Vec<Quarter>| {
        edit(&mut rows[QUARTERS * step]);
    });
    run.follow().clone()
}

/// Permutes zeros, and edits both rows that write the state back.
fn wrong_write(edit: impl Fn(&mut state::Row<u64>)) -> Run {
    let mut run = permuting(Words::zeroed()).run();
    run.edit_rows(Component::KeccakState, |rows: &mut Vec<state::Row<u64>>| {
        rows[2..state::PERIOD].iter_mut().for_each(edit);
    });
    run.follow().clone()
}

/// Adds two calls that nobody asked for. One is negative, so it offers what it should look up.
fn cancelling_calls<R: Cells<Cell = u64> + Sync>(
    component: Component,
    activity: fn(&mut R) -> &mut u64,
) -> Run {
    let mut run = permuting(Words::zeroed()).run();
    run.edit_rows(component, |rows: &mut Vec<R>| {
        let positive = rows[..rows.len() - 1].to_vec();
        let mut negative = positive.clone();
        negative.iter_mut().for_each(|row| *activity(row) = minus(1));
        rows.splice(..0, [positive, negative].concat());
    });
    run.follow().clone()
}

const FORGERIES: &[Forgery] = &[
    ("keccak_state/activity_is_binary", || {
        cancelling_calls::<state::Row<_>>(Component::KeccakState, |row| &mut row.request.is_active)
    }),
    ("keccak_rounds/activity_is_binary", || {
        cancelling_calls::<Quarter>(Component::KeccakRounds, |row| &mut row.is_active)
    }),
];

const REDUNDANT: &[Redundancy] = &[(
    "keccak_state/last_row_is_idle",
    "the last row takes nothing off the bus, so half of its call's result would stay there",
)];

const MEMBER_FORGERIES: &[MemberForgery] = &[
    // A row of the first step does χ, as the later ones do.
    ("keccak_rounds/first_step_has_no_chi", 0..LANES, |lane| {
        let mut words = Words::zeroed();
        words.as_flattened_mut()[2 * neighbours(lane)[1]] = 1;
        let terms = array::from_fn(|other| (other == lane).into());
        wrong_step_on(words, 0, |step| *step = Step::with_terms(0, step.input, terms))
    }),
    ("keccak_rounds/last_step_has_no_theta", 0..5, |x| {
        wrong_step(ROUNDS, |step| step.effects[x] = 1)
    }),
    ("keccak_state/spare_lane_is_kept", 0..2, |half| wrong_write(|row| row.spare[half] = 7)),
    // A call stops after its read, and one that nobody asked for writes its result.
    ("keccak_state/request_is_kept", 0..1, |_| {
        let mut run = permuting(Words::zeroed()).run();
        run.edit_rows(Component::KeccakState, |rows: &mut Vec<state::Row<u64>>| {
            let call = rows[..state::PERIOD].to_vec();
            let (mut reads, mut writes) = (call.clone(), call);
            reads[2..].iter_mut().for_each(|row| row.request.is_active = 0);
            writes[..2].iter_mut().for_each(|row| row.request.is_active = 0);
            rows.splice(..state::PERIOD, [reads, writes].concat());
        });
        run.follow().clone()
    }),
    // Each of two calls goes on as the other, which could have another address.
    ("keccak_state/request_is_kept", 2..3, |_| {
        let mut run = span([accel(KECCAK); 2]).on(&[0]).run();
        run.edit_rows(Component::KeccakState, |rows: &mut Vec<state::Row<u64>>| {
            (2..state::PERIOD).for_each(|row| rows.swap(row, row + state::PERIOD));
        });
        run.follow().clone()
    }),
    // The state goes to another context or address. The other cells make a table malformed.
    ("keccak_state/request_is_kept", 1..2, wrong_request),
    ("keccak_state/request_is_kept", 3..Request::<u64>::COUNT, wrong_request),
];

fn wrong_request(cell: usize) -> Run {
    wrong_write(|row| {
        let mut cells = row.request.to_cells();
        cells[cell] += 1;
        row.request = Cells::from_cells(cells);
    })
}

pub const ACCOUNT: Account = Account {
    forgeries: FORGERIES,
    redundant: REDUNDANT,
    member_forgeries: MEMBER_FORGERIES,
    ..Account::EMPTY
};

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}

#[test]
fn each_member_refuses() {
    super::assert_each_member_refuses(MEMBER_FORGERIES);
}

/// The lookups of the rounds that ask for what is no sparse string of their length.
fn false_lookups(run: &Run) -> BTreeSet<String> {
    let (trace, mut ledger) = (run.trace(Component::KeccakRounds), Ledger::default());
    circuit(trace.component).check(&trace.columns, &mut ledger);
    let is_true = |length: u64, value| sparse(dense(value)) == value && value < 1 << (3 * length);
    let unmatched = ledger.unmatched().filter(|&(tag, ..)| tag == Tag::Sparse);
    let wrong = unmatched.filter(|(_, fields, _)| !is_true(fields[0], fields[1]));
    wrong.flat_map(|(.., surplus)| surplus.sources.iter().cloned()).collect()
}

#[track_caller]
fn assert_only_false_lookup(run: &Run, name: &str) {
    run.assert_refused_by(&["bus/Sparse"]);
    assert_eq!(false_lookups(run), [format!("keccak_rounds/{name}")].into());
}

#[test]
fn a_wrong_chi_shows_in_the_ones_or_the_fours_of_its_sum() {
    for lane in [0, 13, 24] {
        let run = wrong_step(MIDDLE, |step| {
            step.terms[lane] ^= 1;
            *step = Step::with_terms(MIDDLE, step.input, step.terms);
        });
        assert_only_false_lookup(&run, &format!("ones[{lane}]"));
        let honest = honest_steps()[MIDDLE].rows(0)[0];
        let run = with_quarter(run, MIDDLE, |row| row.ones = honest.ones);
        assert_only_false_lookup(&run, &format!("fours[{lane}]"));
    }
}

#[test]
fn a_wrong_parity_shows_in_the_twos_or_the_fours_of_its_sum() {
    for x in [0, 4] {
        let run = wrong_step(MIDDLE, |step| {
            step.parities[x] ^= 1;
            step.set_parities(step.parities);
        });
        assert_only_false_lookup(&run, &format!("parity_fours[{x}]"));
        let run = with_quarter(run, MIDDLE, |row| {
            row.parity_twos[x] = plus(row.parity_twos[x], over(1, 2));
        });
        assert_only_false_lookup(&run, &format!("parity_twos[{x}]"));
    }
}

#[test]
fn a_wrong_effect_or_round_constant_is_refused() {
    for x in [0, 4] {
        let run = wrong_step(MIDDLE, |step| step.effects[x] ^= 1);
        assert_only_false_lookup(&run, &format!("twos_of_effect[{x}]"));
    }
    let run = wrong_step(MIDDLE, |step| *step = Step::new(MIDDLE + 1, step.input));
    assert_only_false_lookup(&run, "twos_of_corner_effect");
}

#[test]
fn a_limb_is_cut_in_one_place_only() {
    // Lane 1 has one top bit. Nothing else reads the last step's.
    let honest = permuting(Words::zeroed()).run();
    let lane = honest_steps()[ROUNDS].output()[1];
    let run = with_quarter(honest.clone(), ROUNDS, |row| row.tops.lanes[0] ^= 1);
    assert_only_false_lookup(&run, "lane_rest[1]");
    // A fraction in the top makes up for the lowest bit of the rest.
    let fraction = over(if lane % 2 == 1 { 1 } else { minus(1) }, BASE.pow(BITS as u32 - 1));
    let run = with_quarter(honest, ROUNDS, |row| {
        row.tops.lanes[0] = plus(row.tops.lanes[0], fraction);
    });
    assert_only_false_lookup(&run, "lane_top[1]");
}

#[test]
fn two_calls_cannot_exchange_their_later_steps() {
    let mut run = span([accel(KECCAK); 2]).on(&[0]).run();
    run.edit_rows(Component::KeccakRounds, |rows: &mut Vec<Quarter>| {
        let (first, second) = rows.split_at_mut(ROWS_PER_CALL);
        for row in QUARTERS * MIDDLE..ROWS_PER_CALL {
            std::mem::swap(&mut first[row].clk, &mut second[row].clk);
        }
    });
    run.follow().assert_refused_by(&["bus/KeccakMove", "bus/KeccakQuarter"]);
}

#[test]
fn calls_hold_across_the_idle_rows_of_a_period() {
    let calls = vec![accel(KECCAK); 2 * rounds::CALLS_PER_PERIOD + 1];
    span(calls).on(&[0]).run().assert_accepted();
}

#[test]
fn a_wide_half_in_the_keccak_state_cannot_be_proved() {
    // Each sheet, each plane and both halves have a turn.
    for element in [0, 13, 24, 37, 48, 49] {
        on_a_wide_half(element, 1 << 32).assert_refused_by(&["bus/Spread"]);
    }
}

#[test]
fn the_spare_keccak_lane_may_hold_anything() {
    let mut words = Words::zeroed();
    words[WORDS - 1] = [0, 0, 1 << 32, minus(1)];
    permuting(words).run().assert_accepted();
}
