//! The components as tables of a lower degree have them.

use std::{collections::BTreeMap, sync::LazyLock};

use septet_air::{
    Component, ProofOptions,
    circuit::{DEGREES, check::Ledger},
    table::Table,
};

use super::Run;

/// The table of a component alone, at each degree that a proof may name.
pub fn lowered(component: Component) -> &'static [Table; DEGREES.len()] {
    static TABLES: LazyLock<BTreeMap<Component, [Table; DEGREES.len()]>> = LazyLock::new(|| {
        let tables =
            |each| DEGREES.map(|degree| Table::new(&[each], degree, ProofOptions::default()));
        Component::ALL.iter().map(|&each| (each, tables(each))).collect()
    });
    &TABLES[&component]
}

impl Run {
    /// Asserts that with honest helpers, the same rules object in the same rows at each degree,
    /// and that the same messages are sent.
    #[track_caller]
    pub fn assert_judged_alike_when_lowered(&self) -> &Self {
        for trace in &self.traces {
            let tables = lowered(trace.component).iter();
            for table in tables.filter(|table| !table.circuit.helpers.is_empty()) {
                let (mut written, mut low) = (Ledger::default(), Ledger::default());
                let expected = super::circuit(trace.component).check(&trace.columns, &mut written);
                let columns = table.circuit.with_helpers(trace.columns.clone());
                assert_eq!(table.circuit.check(&columns, &mut low), expected);
                assert!(low == written, "lowering changes the messages of {:?}", trace.component);
            }
        }
        self
    }
}
