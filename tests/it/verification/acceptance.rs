//! Honest proofs verify.

use septet_air::{Component, Preset};
use septet_processor::Limits;
use septet_prover::{Backend, ProveError, Stage, kernels::Isa};

use super::*;

#[test]
fn every_preset_verifies_with_every_hash() {
    let program = tiny_program();
    for options in ProofOptions::all() {
        let (statement, proved) = prove(&mut Prover::new(options), &program);
        let bytes = proved.proof.to_bytes();
        let proof = Proof::from_bytes(&bytes).unwrap();
        assert_eq!((&proof, proof.options(), proof.size()), (&proved.proof, options, bytes.len()));

        let verified = verify(&statement, &proof).unwrap();
        assert_eq!(
            (verified.cycles, verified.security_bits),
            (proved.cycles, proved.security_bits)
        );
        let bits = (verified.conjectured_bits, verified.proven_bits);
        assert_eq!(bits, (proved.conjectured_bits, proved.proven_bits));
        let promised = options.preset().bits();
        assert!((promised..promised + 8).contains(&verified.security_bits), "{options}");
        assert_eq!(verified.proven_bits >= promised, options.preset().is_proven(), "{options}");
    }
}

#[test]
fn a_proof_in_the_wider_field_verifies_as_one_of_its_preset() {
    let sample = Sample::new(ProofOptions::default().with_wider_field(), &tiny_program());
    assert_eq!(Proof::from_bytes(&sample.proof.to_bytes()).as_ref(), Ok(&sample.proof));
    assert_eq!(sample.proof.tables[0].total.len(), 3);
    assert_eq!(sample.proof.options(), ProofOptions::default());
}

#[test]
fn a_run_of_many_tables_keeps_the_bits_of_its_preset() {
    let mut prover = Prover::new(ProofOptions::default()).with_segment_cycles(12);
    let (statement, proved) = prove(&mut prover, &program());
    assert!(proved.proof.tables().len() >= 23);
    assert_eq!(verify(&statement, &proved.proof).unwrap().security_bits, 96);
}

#[test]
fn every_vector_path_gives_the_bytes_of_the_reference_prover() {
    for (preset, program) in [(Preset::Bits96, program()), (Preset::Bits128, tiny_program())] {
        let bytes = |backend| {
            let mut prover = Prover::new(preset.into()).with_backend(backend);
            prove(&mut prover, &program).1.proof.to_bytes()
        };
        let expected = bytes(Backend::Reference);
        for isa in Isa::available() {
            assert!(bytes(Backend::Vector(isa)) == expected, "{preset} on {isa}");
        }
    }
}

#[test]
fn presets_are_parsed_and_shown_by_name() {
    for name in ["96bits", "128bits", "100bits-proven", "128bits-proven"] {
        assert_eq!(name.parse::<ProofOptions>().unwrap().to_string(), name);
    }
    assert_eq!(ProofOptions::default().with_rpx().to_string(), "96bits with RPX");
    assert!("64bits".parse::<ProofOptions>().unwrap_err().to_string().contains("\"64bits\""));
}

#[test]
fn a_small_run_is_one_table() {
    assert_eq!(Sample::new(ProofOptions::default(), &tiny_program()).proof.tables().len(), 1);
}

#[test]
fn a_run_in_several_segments_verifies() {
    let mut prover = Prover::new(ProofOptions::default()).with_segment_cycles(100);
    let (statement, proved) = prove(&mut prover, &program());
    let tables = proved.proof.tables().iter();
    let cores = tables.filter(|table| table.components().contains(&Component::Cpu));
    assert_eq!(cores.count() as u64, proved.cycles.div_ceil(100));
    assert_eq!(statement, SAMPLE.statement);
    assert_eq!(verify(&statement, &proved.proof).unwrap().cycles, proved.cycles);
}

#[test]
fn progress_only_rises_and_ends_at_one() {
    let mut reports = Vec::new();
    let prover = Prover::new(ProofOptions::default()).with_segment_cycles(2);
    prove(&mut prover.with_progress(|p| reports.push((p.stage, p.fraction))), &tiny_program());
    assert!(reports.is_sorted_by(|a, b| a.0 <= b.0 && a.1 <= b.1));
    assert_eq!((reports[0], reports.pop().unwrap()), ((Stage::Run, 0.0), (Stage::Prove, 1.0)));
}

#[test]
fn a_run_that_fails_has_no_proof() {
    let mut limits = Limits::default();
    limits.cycles = 50;
    let mut prover = Prover::new(ProofOptions::default()).with_limits(limits);
    let error = prover.prove(&program(), &inputs(), AdviceInputs::default(), &mut ()).unwrap_err();
    assert!(matches!(error, ProveError::Execution(_)), "{error}");
}
