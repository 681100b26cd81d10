//! Whole proofs, byte for byte against winterfell's default components.

use septet_core::FieldElement;
use std::sync::Mutex;

use septet_air::Preset;
use septet_air::circuit::{Circuit, Edge, Expr};
use septet_air::messages::{Bitwise, Permutation, Range16};
use septet_air::proof::{BLOWUPS, Format2, PinClaim, TableAir, TableClaim};
use winter_crypto::{DefaultRandomCoin, MerkleTree, hashers::Blake3_192};
use winter_math::fields::QuadExtension;

use super::bus::Bus;
use super::quotient::Transitions;
use super::*;
use crate::kernels::tests::sample;
use crate::reference;

/// The columns that repeat `state` wherever `flag` is 1.
const COPIES: usize = 10;

/// A counter, a state that is raised to `degree` with periodic constants, a flag, gated copies,
/// and free columns. With `talks`, messages of many degrees fill several auxiliary columns.
pub(super) fn toy<const FREE: usize>(
    degree: usize,
    talks: bool,
    options: ProofOptions,
) -> Arc<Table> {
    let circuit = Circuit::record(|air| {
        let (counter, state, flag) =
            (air.columns::<Expr>(), air.columns::<Expr>(), air.columns::<Expr>());
        let (copies, free) = (air.columns::<[Expr; COPIES]>(), air.columns::<[Expr; FREE]>());
        let (short, long) = (air.periodic([0, 1]), air.periodic(sample(1, 16)));
        air.pin("starts", Edge::First, counter.now, 0);
        air.carry(state.now);
        air.equal("counts", counter.next, counter.now + 1);
        air.binary("flag", flag.now);
        let power: Expr = std::iter::repeat_n(state.now, degree).product();
        air.equal("state", state.next, power + short * long + counter.now * 7);
        for (index, copy) in copies.now.into_iter().enumerate() {
            air.when(flag.now).equal("copy", copy, state.now * (index as u64) - state.next);
        }
        if talks {
            let cell = |index: usize| free.now[index % FREE];
            let (input, output) =
                (std::array::from_fn(cell), std::array::from_fn(|i| free.next[i % FREE]));
            air.when(flag.now * short).look_up("wide", Permutation { input, output });
            air.offer("constant", cell(0), Range16 { value: Expr::ONE });
            for times in 1..8 {
                let uses: Expr = (0..times).map(cell).product();
                let (left, right) = (cell(times), state.next * cell(1));
                air.offer("narrow", uses, Bitwise { is_xor: short, left, right, result: long });
            }
        }
    });
    Arc::new(Table::from_circuit(circuit, options.pin_samples()))
}

pub(super) fn toy_trace(table: &Table, degree: usize, height: usize) -> Vec<Vec<u64>> {
    let mut columns: Vec<_> =
        (0..table.main_width()).map(|seed| sample(seed as u64 + 2, height)).collect();
    let mut state = Felt::new(3);
    for row in 0..height {
        let [short, long] =
            [0, 1].map(|i| table.circuit.periodic[i][row % table.circuit.periodic[i].len()]);
        let next = state.exp(degree as u64) + short * long + Felt::new(7 * row as u64);
        (columns[0][row], columns[1][row], columns[2][row]) =
            (row as u64, state.as_int(), columns[2][row] % 2);
        if columns[2][row] == 1 {
            for (index, copy) in columns[3..3 + COPIES].iter_mut().enumerate() {
                copy[row] = (state * Felt::new(index as u64) - next).as_int();
            }
        }
        state = next;
    }
    columns
}

pub(super) fn draft(height: usize, blowup: usize) -> Header {
    Header { instances: Vec::new(), degree: 9, height, blowup, root: Vec::new(), pin: Vec::new() }
}

fn stark(options: ProofOptions, header: &Header) -> winterfell::ProofOptions {
    Format2 { options, tables: 1 }.parameters(header.height, header.blowup).unwrap()
}

fn challenges(options: ProofOptions) -> Challenges {
    Challenges::draw(options, &[Felt::ONE])
}

/// Every instruction set gives the reference prover's commitment, total and proof.
fn check(table: &Arc<Table>, trace: &[Vec<u64>], options: ProofOptions) {
    check_at(8, table, trace, options);
}

fn check_at(blowup: usize, table: &Arc<Table>, trace: &[Vec<u64>], options: ProofOptions) {
    let (challenges, draft) = (challenges(options), draft(trace[0].len(), blowup));
    let expected = reference::Committed::new(table.clone(), draft.clone(), trace, options);
    let header = expected.header().clone();
    let (total, proof) = expected.prove(&challenges, 1, stark(options, &header));
    for isa in Isa::available() {
        let mut prover = TableProver::new(options, isa);
        let committed = prover.commit(table.clone(), draft.clone(), trace.to_vec()).unwrap();
        assert_eq!(committed.header(), &header, "{isa} {options:?}");
        let ours = prover.prove(committed, &challenges, 1, stark(options, &header));
        assert_eq!(ours.0, total, "{isa} {options:?}");
        assert_eq!(ours.1.commitments, proof.commitments, "{isa} {options:?}");
        assert!(ours.1.to_bytes() == proof.to_bytes(), "{isa} {options:?}");
    }
}

#[test]
fn every_hash_and_extension_gives_the_reference_bytes() {
    let table = toy::<3>(9, true, ProofOptions::default());
    assert!(table.aux_width() > 2);
    let trace = toy_trace(&table, 9, 512);
    let (quadratic, cubic) =
        (ProofOptions::new(Preset::Bits96), ProofOptions::new(Preset::Bits128));
    for options in [
        quadratic,
        cubic,
        quadratic.with_rpo(),
        cubic.with_rpx(),
        quadratic.with_wider_field(),
        Preset::Bits100Proven.into(),
    ] {
        check(&toy::<3>(9, true, options), &trace, options);
    }
}

#[test]
fn every_blowup_gives_the_reference_bytes() {
    let table = toy::<1>(3, false, ProofOptions::default());
    for blowup in BLOWUPS {
        check_at(blowup, &table, &toy_trace(&table, 3, 512), ProofOptions::default());
    }
}

#[test]
fn every_degree_gives_the_reference_bytes() {
    for degree in 2..=9 {
        let table = toy::<1>(degree, false, ProofOptions::default());
        check(&table, &toy_trace(&table, degree, 64), ProofOptions::default());
    }
}

#[test]
fn a_wide_table_gives_the_reference_bytes() {
    let table = toy::<220>(9, true, ProofOptions::default());
    check(&table, &toy_trace(&table, 9, 128), ProofOptions::default());
}

#[test]
fn a_tall_table_that_skips_cosets_gives_the_reference_bytes() {
    const HEIGHT: usize = 1 << 14;
    let (table, options) = (toy::<1>(9, false, ProofOptions::default()), ProofOptions::default());
    let challenges = challenges(options);
    let bus = Bus::<QuadExtension<Felt>> { table: &table, challenges: challenges.bus() };
    let transitions = Transitions {
        weights: &bus.challenges[..table.degrees().count()],
        bus,
        height: HEIGHT,
        blowup: 8,
        columns: 8,
    };
    assert!(transitions.best_plan(&super::formula::Formula::default()).low_cosets > 0);
    check(&table, &toy_trace(&table, 9, HEIGHT), options);
}

#[test]
fn only_a_valid_trace_verifies_and_a_prover_can_be_reused() {
    type Hash = Blake3_192<Felt>;
    let (table, options) = (toy::<3>(9, true, ProofOptions::default()), ProofOptions::default());
    let mut prover = TableProver::new(options, Isa::default());
    let mut verifies = |blowup: usize, trace: Vec<Vec<u64>>| {
        let committed = prover.commit(table.clone(), draft(trace[0].len(), blowup), trace).unwrap();
        let stark = stark(options, committed.header());
        let pin = PinClaim::of(options, &table, committed.header());
        let (carry, challenges) = (committed.carry().clone(), challenges(options));
        let (total, proof) = prover.prove(committed, &challenges, 0, stark.clone());
        let claim = TableClaim { table: table.clone(), carry, pin, challenges, index: 0, total };
        let accepted = winterfell::AcceptableOptions::OptionSet(vec![stark]);
        winterfell::verify::<TableAir, Hash, DefaultRandomCoin<Hash>, MerkleTree<Hash>>(
            proof, claim, &accepted,
        )
        .is_ok()
    };
    // Winterfell's own prover cannot go below a blowup of 8 at this degree.
    for blowup in [2, 4, 8] {
        assert!(verifies(blowup, toy_trace(&table, 9, 1 << 15)));
        let mut trace = toy_trace(&table, 9, 64);
        assert!(verifies(blowup, trace.clone()));
        trace[2][5] = 2;
        assert!(!verifies(blowup, trace));
    }
}

#[test]
fn progress_names_every_stage_in_order() {
    let (table, options, stages) = (
        toy::<1>(2, false, ProofOptions::default()),
        ProofOptions::default(),
        Mutex::new(Vec::new()),
    );
    let mut prover = TableProver::new(options, Isa::default())
        .with_progress(|stage| stages.lock().unwrap().push(stage));
    let committed = prover.commit(table.clone(), draft(64, 8), toy_trace(&table, 2, 64)).unwrap();
    prover.prove(committed, &challenges(options), 0, stark(options, &draft(64, 8)));
    assert_eq!(*stages.lock().unwrap(), Stage::ALL);
}

#[test]
fn a_trace_of_the_wrong_shape_is_refused() {
    let table = toy::<1>(2, false, ProofOptions::default());
    let width = table.main_width();
    let mut prover = TableProver::new(ProofOptions::default(), Isa::default());
    let mut refusal =
        |table: &Arc<Table>, trace| prover.commit(table.clone(), draft(64, 8), trace).err();
    assert_eq!(refusal(&table, Vec::new()), Some(TableError::Width { expected: width, found: 0 }));
    for found in [0, 32, 96] {
        assert_eq!(
            refusal(&table, vec![vec![0; found]; width]),
            Some(TableError::Height { least: 64, found })
        );
    }
    assert_eq!(
        refusal(&table, (0..width).map(|i| vec![0; 64 << (i % 2)]).collect()),
        Some(TableError::Ragged)
    );
    let empty = Arc::new(Table::from_circuit(Circuit::default(), 0));
    assert_eq!(refusal(&empty, Vec::new()), Some(TableError::Unprovable));
}
