//! Cutting a run where a component fills up, and segments as bytes.

use septet_air::Component;
use septet_kit::{corpus::specimens, random, workload};
use septet_processor::trace::{Capacity, Segment};

#[test]
fn whichever_component_fills_up_first_ends_the_segment() {
    let capacity = Capacity::of(10).unwrap();
    for &component in Component::ALL {
        let run = workload(component, 4000).run_within(capacity);
        run.assert_accepted();
        assert!(run.segments.len() > 1, "{component:?}");
        // The walk through the 16-bit values is bounded by itself, and a span is hashed whole.
        let is_exempt = |each| each == Component::Range;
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
