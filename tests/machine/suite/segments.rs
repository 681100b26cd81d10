//! Cutting a run where a component fills up, and segments as bytes.

use septet_air::Component;
use septet_core::{
    Opcode::Accel,
    accelerator::{KECCAK, ModularFunction, SHA256, U256Function},
};
use septet_kit::{Case, Run, corpus::specimens, guest::is_for_guests, random, workload};
use septet_processor::trace::{Capacity, Segment};

#[test]
fn whichever_component_fills_up_first_ends_the_segment() {
    let capacity = Capacity::of(10).unwrap();
    // The rounds of Keccak and SHA-512 fill up long before these do.
    let never_first = [Component::KeccakState, Component::Sha512, Component::Spread];
    // `guests::segments` takes the components of guests.
    let others = Component::ALL.iter().filter(|&&each| !is_for_guests(each));
    for &component in others.filter(|each| !never_first.contains(each)) {
        let run = workload(component, 4000).run_within(capacity);
        run.assert_accepted();
        assert!(run.segments.len() > 1, "{component:?}");
        // The 16-bit values and the strings are bounded by themselves, and a span is hashed whole.
        let is_exempt = |each| matches!(each, Component::Range | Component::Spread);
        for (segment, trace) in
            run.segments.iter().flat_map(|s| s.traces().into_iter().map(move |t| (s, t)))
        {
            let fits = trace.height() <= capacity.rows(trace.component.width());
            let is_one_span = segment.tape.is_empty() && !segment.code.is_empty();
            assert!(
                fits || is_one_span || is_exempt(trace.component),
                "{:?} in a run of {component:?}",
                trace.component
            );
        }
    }
}

#[test]
fn code_and_final_cells_are_shared_among_the_last_segments() {
    let cases = (0..20).map(|seed| random::program(seed, 0.0));
    let cases = cases.chain([workload(Component::Boundary, 20)]);
    let runs = cases.map(|case| case.run_within(Capacity::of(2).unwrap()));
    let mut most = [0, 0];
    for run in runs.filter(|run| run.segments.len() < 300) {
        run.assert_accepted();
        let instances = |component| run.traces.iter().filter(|t| t.component == component).count();
        most =
            [most[0].max(instances(Component::Code)), most[1].max(instances(Component::Boundary))];
    }
    assert!(most.iter().all(|&instances| instances > 1), "{most:?}");
}

#[test]
fn every_accelerator_can_be_cut_off_on_either_side() {
    for specimen in specimens().into_iter().filter(|specimen| specimen.opcode == Accel) {
        let run = specimen.case.run_cut_after(&[specimen.clk, 1]);
        let alone = run.segments[1].tape.cycles_from(0).next().unwrap();
        assert_eq!((alone.opcode, run.segments.len()), (Accel, 3), "{}", specimen.name);
        run.assert_accepted();
    }
}

/// Runs on one advice up to and with the accelerator's call, and goes on as it would on another.
fn spliced(source: &str, stack: &[u64]) -> Run {
    let [first, second] = [1, 2].map(|advice| {
        let case = Case::new(source).stack(stack).advice_stack(&[advice]);
        case.run_cut_after(&[case.cycle_of(Accel) + 1])
    });
    assert_ne!(first.outputs(), second.outputs());
    let segments = [&first.segments[..1], &second.segments[1..]].concat();
    Run::new(second.statement, second.disclosure, segments)
}

#[test]
fn a_word_that_an_accelerator_wrote_cannot_change_across_a_cut() {
    for id in ModularFunction::ALL.map(ModularFunction::id).into_iter().chain([KECCAK]) {
        // The result replaces the one word that depends on the advice.
        let stores = "adv_push.1 mem_store.0 push.3 mem_store.20 push.7 mem_store.30";
        spliced(&format!("{stores} accel.{id} mem_load.0"), &[0, 0, 20, 30])
            .assert_refused_by(&["bus/MemoryCell"]);
    }
}

#[test]
fn a_result_on_the_stack_cannot_change_across_a_cut() {
    for id in [SHA256, U256Function::Add.id().into()] {
        spliced(&format!("adv_push.1 add accel.{id}"), &[]).assert_refused_by(&["carry/cpu"]);
    }
}

#[test]
fn a_segment_survives_its_encoding_and_no_part_of_that_decodes() {
    let long = workload(Component::Memory, 1500);
    for case in specimens().into_iter().map(|specimen| specimen.case).chain([long]) {
        let segment = &case.run().segments[0];
        let bytes = segment.to_bytes();
        assert_eq!(Segment::from_bytes(&bytes).as_ref(), Some(segment));
        for length in (0..bytes.len()).step_by(1 + bytes.len() / 20) {
            assert_eq!(Segment::from_bytes(&bytes[..length]), None);
        }
    }
}
