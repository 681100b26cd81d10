//! Wrong answers from arithmetic in fields and on curves, on both cores. Every constraint and range
//! check that is not named here has a line in `tamperings.txt`.

use septet_air::{
    circuit::Cells,
    components::{
        Component,
        algebra::{call::Row, equation, operands::Operands, padded},
        limbs::{BASE, CARRY_OFFSET},
        rv::{instruction::Op, layout::MEMORY},
    },
};
use septet_core::{
    Opcode::Accel,
    accelerator::AlgebraFunction::{self, *},
};
use septet_kit::{
    Run,
    algebra::{Call, POINTERS, prime, top_limb},
    corpus::{accel, storing},
    guest::{
        GuestCase,
        algebra::{config, spelled},
    },
    over, span,
};
use septet_processor::{riscv::Segment, trace::ComponentTrace};

use super::{Account, Forgery, MemberForgery, MemberRedundancy, Redundancy};

const ALL_ONES: [u64; 12] = [u32::MAX as u64; 12];

/// The run in which a call on these operands, whatever they are, gives their result and verdict.
fn claim<const W: usize>(call: Call, mut operands: Operands<u64, W>) -> Run {
    let Operands { modulus, a, b, result, hints, verdict, .. } = operands;
    let divides = AlgebraFunction::DIVIDING.contains(&call.function);
    let total = if divides { hints } else { result }.as_flattened().iter().sum();
    operands.inverse = if total == 0 { 0 } else { over(1 - verdict, total) };

    let numbers = [a.as_flattened(), b.as_flattened(), &modulus, &[1, 0, 0, 0]];
    let stores = [10, 20, 30, 40].into_iter().zip(numbers).flat_map(|(at, n)| storing(at, n));
    let case = span(Vec::from_iter(stores.chain([accel(call.id())]))).on(&POINTERS);
    // The interpreter works on zeros modulo one instead.
    let leaves = [(0, verdict), (1, 10), (2, 20), (3, 30)];
    let mut run = case.pretend(Accel, &[(1, 0), (2, 0), (3, 40)], &leaves);
    let flags = AlgebraFunction::ALL.map(|each| (each == call.function).into());
    let row = Row { request: run.request(Accel), flags, is_pair: call.is_pair.into(), operands };
    let component = if W == 8 { Component::Algebra256 } else { Component::Algebra384 };
    run.replace(ComponentTrace::from_rows(component, &[row, Row::zeroed()]));
    run.follow().clone()
}

/// Operands of one word each: the pairs `[a, b, result, hints]`.
fn small<const W: usize>(modulus: u64, pairs: [[u64; 2]; 4], verdict: u64) -> Operands<u64, W> {
    let [a, b, result, hints] = pairs.map(|pair| pair.map(|word| padded(&[word])));
    Operands { modulus: padded(&[modulus]), a, b, result, hints, verdict, inverse: 0 }
}

/// The run in which `a * b` is zero, and whose equation has this quotient and no carry.
fn vanishing<const W: usize>(
    [modulus, a, b]: [&[u64]; 3],
    edit: impl FnOnce(&mut equation::Row<u64, W>),
) -> Run {
    let [a, b] = [a, b].map(|number| [padded(number), [0; W]]);
    let operands = Operands { modulus: padded(modulus), a, b, verdict: 1, ..Operands::zeroed() };
    let mut run = claim::<W>(Call::new(Mul, W), operands);
    let component = if W == 8 { Component::Equation256 } else { Component::Equation384 };
    run.edit_rows(component, |rows: &mut Vec<equation::Row<u64, W>>| {
        (rows[0].quotient, rows[0].quotient_top) = (Cells::zeroed(), equation::QUOTIENT_OFFSET);
        rows[0].carries = [[[0, CARRY_OFFSET / BASE]; 2]; W];
        edit(&mut rows[0]);
    });
    run.follow().clone()
}

/// The square of a power of two is zero.
fn vanishing_square<const W: usize>(limb: usize) -> Run {
    let mut power = [0; W];
    power[limb / 2] = [1, BASE][limb % 2];
    vanishing::<W>([&top_limb(3, W), &power, &power], |_| ())
}

/// With `n = 2^(32 W)`, the product 1 and `(n + 1) * (n - 1)` add up to `n^2`.
fn overflowing<const W: usize>() -> Run {
    vanishing::<W>([&ALL_ONES[..W], &[1], &[1]], |row| {
        // The quotient is -n - 1.
        (row.quotient, row.quotient_top) = ([[BASE - 1; 2]; W], equation::QUOTIENT_OFFSET - 2);
        let signed = |limbs: [[u64; 2]; W]| limbs.map(|pair| pair.map(|limb| limb as i64));
        let integers = equation::Row {
            factors: [1, 0],
            terms: row.terms.map(|term| term.map(signed)),
            modulus: signed(row.modulus),
            quotient: signed(row.quotient),
            sum: [0; W],
            carries: [[[0; 2]; 2]; W],
            is_active: 0,
            id: 0,
            has_terms: 0,
            quotient_top: 0,
        };
        let (columns, mut carry) = (integers.columns(-2), 0);
        for (limbs, pair) in row.carries.as_flattened_mut().iter_mut().zip(columns.chunks(2)) {
            carry = (carry + pair[0] + (pair[1] << 16)) >> 32;
            let stored = CARRY_OFFSET.wrapping_add_signed(carry);
            *limbs = [stored % BASE, stored / BASE];
        }
    })
}

/// Modulo 1, where zero is its own inverse, a divisor passes for nonzero.
fn dividing_modulo_one<const W: usize>(function: AlgebraFunction) -> Run {
    claim::<W>(Call::new(function, W), small(1, [[0; 2]; 4], 0))
}

/// A guest whose instruction finds the `honest` words at `x1`, which it takes from hints. Its `x2`
/// points 24 words further, and its `x3` 48. In the run that results, memory holds `forged` there.
fn misled(
    instruction: &str,
    modulus: &[u64],
    honest: &[(usize, u64)],
    forged: &[(usize, u64)],
) -> Run {
    const START: u64 = 0x4000;
    let mut words = [0; 48];
    honest.iter().for_each(|&(at, word)| words[at] = word as u32);
    let source = format!(
        "li x1 {START}; addi x2 x1 96; addi x3 x1 192; addi x4 x0 48; \
         hintinput; hintstorew x0; hintbuffer x1 x4; {instruction}"
    );
    let modulus = spelled(modulus);
    let case = GuestCase::new(&source).input(&words.map(u32::to_le_bytes).concat());
    let case = case.configured(&config(&[&modulus], &[&modulus], &[[&modulus, "5"]]));
    let mut record = case.with_faults(|_, _| {}).unwrap();
    let Segment { accesses, final_cells, .. } = &mut record.segments[0];
    for &(at, word) in forged {
        let address = START + 4 * at as u64;
        for access in accesses.iter_mut().filter(|access| access.address == address) {
            access.new = word;
            if access.op == Op::Lw.number() {
                access.old = word;
            }
        }
        final_cells.iter_mut().find(|cell| cell.address == MEMORY + address).unwrap().value = word;
    }
    record.run()
}

/// A guest divides zero by zero.
fn zero_by_zero(words: usize) -> Run {
    misled("divmod x3 x1 x2", &prime(words), &[(24, 1)], &[(24, 0)])
}

const FORGERIES: &[Forgery] = &[
    ("algebra_call_bits256/inverse_is_not_zero", || dividing_modulo_one::<8>(Div)),
    ("algebra_call_bits256/inverse_is_not_zero", || dividing_modulo_one::<8>(CurveAdd)),
    ("algebra_call_bits384/inverse_is_not_zero", || dividing_modulo_one::<12>(CurveDouble)),
    ("algebra_equation_bits256/nothing_is_carried_out", overflowing::<8>),
    ("algebra_equation_bits384/nothing_is_carried_out", overflowing::<12>),
    ("rv_algebra_bits256/divisor_is_not_zero", || zero_by_zero(8)),
    ("rv_algebra_bits384/divisor_is_not_zero", || zero_by_zero(12)),
];

const MEMBER_FORGERIES: &[MemberForgery] = &[
    ("algebra_equation_bits256/pair_balances", 0..16, vanishing_square::<8>),
    ("algebra_equation_bits384/pair_balances", 0..24, vanishing_square::<12>),
];

const LAST_CARRY: &str = "the last carry is zero, however its limbs make that up";
const NO_VERDICT: &str = "`divisor_is_not_zero` leaves a guest no undefined result";
const NO_ONE: &str = "a guest's modulus is at least 2, where no inverse is zero";
const TIMES_ZERO: &str =
    "a second hint is multiplied by zero, and no guest needs `inverse_is_not_zero`";
const FIXED_VERDICT: &str = "`zero_is_noticed` and `only_zero_is_zero` make it a bit, or else \
    `divisor_is_not_zero` does, and a row that computes nothing passes it to nobody";

const REDUNDANT: &[Redundancy] = &[
    ("rv_algebra_bits256/divisor_is_zero", NO_VERDICT),
    ("rv_algebra_bits384/divisor_is_zero", NO_VERDICT),
    ("rv_algebra_bits256/tangent_is_vertical", NO_VERDICT),
    ("rv_algebra_bits384/tangent_is_vertical", NO_VERDICT),
    ("rv_algebra_bits256/inverse_is_not_zero", NO_ONE),
    ("rv_algebra_bits384/inverse_is_not_zero", NO_ONE),
    ("rv_algebra_bits256/verdict_is_binary", FIXED_VERDICT),
    ("rv_algebra_bits384/verdict_is_binary", FIXED_VERDICT),
];

const REDUNDANT_MEMBERS: &[MemberRedundancy] = &[
    ("algebra_equation_bits256/carry", 30..32, LAST_CARRY),
    ("algebra_equation_bits384/carry", 46..48, LAST_CARRY),
    ("rv_algebra_bits256/line_is_vertical", 0..8, NO_VERDICT),
    ("rv_algebra_bits384/line_is_vertical", 0..12, NO_VERDICT),
    ("rv_algebra_bits256/undefined_result_is_the_operand", 0..16, NO_VERDICT),
    ("rv_algebra_bits384/undefined_result_is_the_operand", 0..24, NO_VERDICT),
    ("rv_algebra_bits256/single_number_has_no_second", 24..32, TIMES_ZERO),
    ("rv_algebra_bits384/single_number_has_no_second", 36..48, TIMES_ZERO),
];

pub const ACCOUNT: Account = Account {
    forgeries: FORGERIES,
    member_forgeries: MEMBER_FORGERIES,
    redundant: REDUNDANT,
    redundant_members: REDUNDANT_MEMBERS,
};

const GAP: &str = "algebra_number_bits256/slack_fills_the_gap";

/// Asserts that an equation objects, and nothing else.
#[track_caller]
fn assert_unbalanced(run: &Run) {
    let objections = run.objections();
    let is_an_equation = |rule: &String| rule.starts_with("algebra_equation");
    assert!(!objections.is_empty() && objections.keys().all(is_an_equation), "{objections:?}");
}

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}

#[test]
fn each_member_refuses() {
    super::assert_each_member_refuses(MEMBER_FORGERIES);
}

#[test]
fn a_result_cannot_keep_a_multiple_of_its_modulus() {
    let sum = |a, b, r| small::<8>(7, [[a, 0], [b, 0], [r, 0], [0; 2]], 0);
    claim(Call::new(Add, 8), sum(6, 2, 1)).assert_accepted();
    assert_unbalanced(&claim(Call::new(Add, 8), sum(6, 2, 2)));
    for operands in [sum(6, 2, 8), sum(8, 2, 3), sum(2, 8, 3)] {
        claim(Call::new(Add, 8), operands).assert_refused_by(&[GAP]);
    }
    // 3 + 100 is 0 modulo 103, and never 103.
    let honest = [(0, 3), (24, 100)];
    misled("addmod x3 x1 x2", &[103], &honest, &[]).assert_accepted();
    assert!(
        misled("addmod x3 x1 x2", &[103], &honest, &[(48, 103)]).objections().contains_key(GAP)
    );
}

#[test]
fn a_quotient_by_zero_cannot_be_chosen() {
    // Each claims a result that fits all congruences but that of the inverse.
    for inverse in 1..7 {
        let division = [[0; 2], [0; 2], [0; 2], [inverse, 0]];
        // With a slope of 3, twice (0, 0) is (2, 1).
        let step = [[0; 2], [0; 2], [2, 1], [3, inverse]];
        for (call, pairs) in [
            (Call::new(Div, 8), division),
            (Call::new(Div, 8).on_pairs(), division),
            (Call::new(CurveAdd, 8), step),
            (Call::new(CurveDouble, 8), step),
        ] {
            assert_unbalanced(&claim::<8>(call, small(7, pairs, 0)));
        }
    }
}

#[test]
fn a_guest_cannot_divide_by_zero_however_it_is_written() {
    // The word of the divisor, and all words of the result that are not those of the operand.
    let cases = [
        ("divmod x3 x1 x2", 24, vec![]),
        ("divfp2 x3 x1 x2", 24, vec![]),
        ("addpoints x3 x1 x2", 24, vec![(48, 0), (56, 0)]),
        ("doublepoint x3 x1", 8, vec![(48, 0), (56, 0)]),
    ];
    for (instruction, divisor, result) in cases {
        for zero in [0, 103] {
            let forged = [&result[..], &[(divisor, zero)]].concat();
            let mut run = misled(instruction, &[103], &[(divisor, 1)], &forged);
            run.assert_refused_by(&["rv_algebra_bits256/divisor_is_not_zero"]);
            // Without the verdict, the congruences are due.
            run.set("rv_algebra_bits256.operands.verdict", 0, 0).follow();
            assert!(run.objections().contains_key("bus/Equation"), "{instruction}");
        }
    }
}

#[test]
fn iseqmod_of_an_unreduced_number_cannot_be_proved() {
    for at in [0, 24] {
        misled("iseqmod x5 x1 x2", &[103], &[], &[(at, 103)])
            .assert_refused_by(&["rv_algebra_bits256/only_an_operand_is_replaced"]);
    }
}

#[test]
fn a_setup_binds_every_word() {
    for words in [8, 12] {
        let modulus = prime(words);
        let honest = Vec::from_iter(modulus.iter().copied().chain([5]).enumerate());
        let setups = ["setupmod x3 x1", "setupfp2 x3 x1", "setupcurve x3 x1 x1"];
        let firsts = setups.into_iter().zip([0, 3, words - 1]);
        for (instruction, at) in firsts.chain((0..2 * words).map(|at| ("setupcurve x3 x1", at))) {
            let what = if at < words { "modulus" } else { "coefficient" };
            misled(instruction, &modulus, &honest, &[(at, 9)]).assert_refused_by(&[&format!(
                "rv_algebra_bits{}/setup_names_the_{what}",
                32 * words
            )]);
        }
    }
}

#[test]
fn a_proof_cannot_choose_a_guests_modulus_or_its_width() {
    let record = |modulus| {
        let case = GuestCase::new("addmod x0 x0 x0").configured(&config(&[modulus], &[], &[]));
        case.with_faults(|_, _| {}).unwrap()
    };
    // The row has another modulus than the one that is offered, and then both have.
    let (mut forged, other) = (record("103"), record("107").segments.remove(0));
    forged.segments[0].settings = other.settings;
    forged.run().assert_refused_by(&["bus/Setting"]);
    forged.segments[0].used_settings = other.used_settings;
    forged.run().assert_refused_by(&["bus/Cell"]);

    let mut wider = record("103");
    wider.segments[0].settings[0].words = 12;
    assert!(wider.run().objections().contains_key("bus/Setting"));
    let mut wider = record("103");
    wider.segments[0].used_settings[0].setting.words = 12;
    wider.run().assert_refused_by(&["bus/Cell", "bus/Setting"]);
}
