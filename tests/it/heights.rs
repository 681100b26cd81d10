//! Runs that end just below, at and just above a power of two, in each component.

use std::collections::BTreeSet;

use septet_air::Component;
use septet_kit::{
    Run,
    guest::{corpus::everything, is_for_guests},
    stride, workload,
};

use crate::forged::verdict;

/// Where rows come many at a time, the nearest heights on each side of 256.
fn heights(component: Component) -> BTreeSet<usize> {
    match stride(component) as usize {
        1 => [63, 64, 65].into(),
        rows => [0, 1].map(|more| (255 / rows + more) * rows + 1).into(),
    }
}

/// The run of the least size at which `component` has at least `height` rows.
fn reaching(component: Component, height: usize) -> Run {
    let rows = |size: &u64| workload(component, *size).run().trace(component).height();
    let sizes: Vec<u64> = (1..1024).collect();
    let size = sizes[sizes.partition_point(|size| rows(size) < height)];
    workload(component, size).run()
}

#[test]
fn every_component_is_proved_around_a_power_of_two() {
    // The height of the tree of strings follows from the data, and Keccak's runs prove it.
    let others = Component::ALL.iter().filter(|&&each| !is_for_guests(each));
    for &component in others.filter(|&&each| each != Component::Spread) {
        let mut proved = BTreeSet::new();
        let expected = heights(component);
        for &height in &expected {
            let run = reaching(component, height);
            verdict(&run).unwrap_or_else(|error| panic!("{component:?} at {height}: {error}"));
            proved.insert(run.trace(component).height());
        }
        assert_eq!(proved, expected, "{component:?}");
    }
}

/// A guest's proof always has a hundred hashes, so here idle rows bring all to their heights at once.
#[test]
fn every_component_of_a_guest_is_proved_around_a_power_of_two() {
    let honest = everything().run();
    for more in 0..3 {
        let mut run = honest.clone();
        for trace in run.traces.iter_mut().filter(|trace| is_for_guests(trace.component)) {
            trace.pad((trace.height() + 1).next_power_of_two() - 1 + more);
        }
        verdict(&run).unwrap();
    }
}
