//! Cutting a guest's run, and its segments as bytes.

use std::collections::BTreeSet;

use septet_air::Component;
use septet_kit::guest::{
    self, GuestCase, Record, assemble,
    corpus::{Specimen, everything, specimens},
};
use septet_processor::{riscv::Segment, trace::Capacity};

#[track_caller]
fn assert_fits(segment: &Segment, capacity: Capacity, name: &str) {
    // The 16-bit values and the strings are bounded by themselves.
    let is_exempt = |each| matches!(each, Component::Range | Component::Spread);
    for trace in segment.traces().iter().filter(|trace| !is_exempt(trace.component)) {
        let fits = trace.height() <= capacity.rows(trace.component.width());
        assert!(fits, "{:?} in a run of {name}", trace.component);
    }
}

#[test]
fn an_endless_run_of_any_instruction_is_cut_before_a_component_overflows() {
    let capacity = Capacity::of(13).unwrap();
    for Specimen { name, setup, body } in specimens() {
        let back = -4 * 8 * assemble(&body).len() as i32;
        let case = GuestCase::new(&format!("{setup}{}jal x0 {back}", (body + ";").repeat(8)));
        let mut recorder = case.recorder().with_capacity(capacity);
        let segment = recorder.next_segment(u64::MAX, &mut |_| {}).unwrap().unwrap();
        assert!(segment.steps.len() > 8, "{name}");
        assert_fits(&segment, capacity, &name);
    }
}

#[test]
fn what_is_proved_once_is_shared_among_the_last_segments() {
    let loads = (0..300).map(|page| format!("li x1 {}; lw x2 x1;", 0x2000 + 0x1080 * page));
    let capacity = Capacity::of(8).unwrap();
    let record = GuestCase::new(&String::from_iter(loads)).record(u64::MAX, capacity);
    record.segments.iter().for_each(|segment| assert_fits(segment, capacity, "loads"));
    let run = record.run();
    run.assert_accepted();
    for component in [Component::RvCode, Component::RvPage, Component::RvTree] {
        assert!(run.traces.iter().filter(|trace| trace.component == component).count() > 1);
    }
}

#[test]
fn no_component_of_a_guest_can_be_left_out_or_repeated() {
    let mut seen = BTreeSet::new();
    for specimen in specimens() {
        let run = specimen.case().record(2, Capacity::FULL).run();
        let traces = run.traces.iter().enumerate();
        for (index, trace) in traces.filter(|(_, trace)| seen.insert(trace.component)) {
            let [mut without, mut twice] = [run.clone(), run.clone()];
            without.traces.remove(index);
            twice.traces.push(trace.clone());
            if guest::is_for_guests(trace.component) {
                // Facts may be offered twice, if their uses are shared.
                let is_fact = trace.component == Component::Poseidon2;
                assert_eq!(twice.follow().objections().is_empty(), is_fact);
                without.follow();
            }
            assert!(!without.objections().is_empty(), "{:?}", trace.component);
        }
    }
    assert!(guest::components().all(|component| seen.contains(&component)));
}

#[test]
fn a_register_or_a_word_cannot_change_across_a_cut() {
    let start = "li x1 0x4000; hintinput; hintstorew x1; hintstorew x1";
    // After six cycles the input is in a register, or only in memory.
    for rest in ["lw x2 x1; sw x0 x1; add; reveal x0 x2", "add; add; lw x2 x1; reveal x0 x2"] {
        let case = GuestCase::new(&format!("{start}; {rest}"));
        let [ours, mut theirs] = [1, 2].map(|n| case.clone().input(&[n]).record(7, Capacity::FULL));
        assert_ne!(ours.statement, theirs.statement);
        theirs.segments[0] = ours.segments[0].clone();
        theirs.run().assert_refused_by(&["bus/Cell"]);
    }
}

#[test]
fn a_guests_segments_cannot_be_swapped_and_its_run_cannot_stop_early() {
    let Record { statement, segments } = GuestCase::new("add; add").record(1, Capacity::FULL);
    let of = |order: &[usize]| {
        let segments = order.iter().map(|&index| segments[index].clone()).collect();
        Record { statement: statement.clone(), segments }.run()
    };
    of(&[0, 1, 2]).assert_accepted();
    of(&[1, 0, 2]).assert_refused_by(&["carry/rv_cpu"]);
    assert!(of(&[0, 1]).objections().contains_key("statement/Unfinished"));
}

#[test]
fn a_guests_segment_survives_its_encoding_and_no_part_of_that_decodes() {
    for segment in everything().record(200, Capacity::FULL).segments {
        let bytes = segment.to_bytes();
        assert_eq!(Segment::from_bytes(&bytes), Some(segment));
        for length in (0..bytes.len()).step_by(1 + bytes.len() / 20) {
            assert_eq!(Segment::from_bytes(&bytes[..length]), None);
        }
    }
}

/// A worker fills in whatever job decodes.
#[test]
fn a_segment_with_any_values_is_refused_or_filled_without_a_panic() {
    let mut filled = 0;
    for specimen in specimens() {
        let honest = specimen.case().record(u64::MAX, Capacity::FULL).segments.remove(0);
        for value in [0, 1 << 32, (1 << 48) - 1, u64::MAX] {
            let edits: [&dyn Fn(&mut Segment); 6] = [
                &|s| s.steps.iter_mut().for_each(|step| step.found = [value; 3]),
                &|s| s.steps.iter_mut().for_each(|step| step.result = value),
                &|s| s.accesses.iter_mut().for_each(|each| (each.old, each.new) = (value, value)),
                &|s| s.accesses.iter_mut().for_each(|access| access.time = value),
                &|s| s.settings.iter_mut().for_each(|each| each.value[0] = value << 31),
                &|s| s.ends = [value; 2],
            ];
            for edit in edits {
                let mut segment = Segment { pages: vec![], nodes: vec![], ..honest.clone() };
                edit(&mut segment);
                let decoded = Segment::from_bytes(&segment.to_bytes());
                filled += decoded.map_or(0, |segment| segment.traces().len());
            }
        }
    }
    assert!(filled > 0);
}
