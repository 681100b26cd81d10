//! Everything that the verifier would hold against a run.

use std::collections::BTreeMap;

use septet_air::{
    circuit::check::{Ledger, Violation},
    components::Component,
};
use septet_core::Felt;
use septet_processor::trace::ComponentTrace;

use super::{Run, circuit};

/// The name of a rule without its index: `cpu/stack/cell_is_routed` for `…[3]`.
pub fn family(rule: &str) -> &str {
    rule.split('[').next().unwrap()
}

impl Run {
    /// Checks a trace with enough padding that its idle row follows itself, in every phase.
    pub(super) fn check(&self, trace: &ComponentTrace, ledger: &mut Ledger) -> Vec<Violation> {
        let circuit = circuit(trace.component);
        let period = circuit.periodic.iter().map(Vec::len).max().unwrap_or(1);
        let mut padded = trace.clone();
        if !self.unpadded.contains(&trace.component) {
            padded.pad((trace.height() + period).next_multiple_of(period));
        }
        circuit.check(&padded.columns, ledger)
    }

    /// Who objects, each with an example: a family of constraints by its name, a kind of message
    /// as `bus/Tag`, a break between two instances as `carry/component`, or `statement/Mismatch`.
    pub fn objections(&self) -> BTreeMap<String, String> {
        self.objections_under(family)
    }

    /// The same, but with each member of a family by its own name.
    pub fn objections_by_member(&self) -> BTreeMap<String, String> {
        self.objections_under(|rule| rule)
    }

    fn objections_under(&self, name: fn(&str) -> &str) -> BTreeMap<String, String> {
        let mut objections = BTreeMap::new();
        let mut object = |who: &str, detail: String| {
            objections.entry(who.to_owned()).or_insert(detail);
        };

        let mut ledger = Ledger::default();
        let mut carries: BTreeMap<Component, Vec<Felt>> = BTreeMap::new();
        for trace in &self.traces {
            for Violation { rule, row } in self.check(trace, &mut ledger) {
                object(name(&rule), format!("{rule} in row {row}"));
            }
            let columns = &circuit(trace.component).carried;
            let carry = |row: usize| -> Vec<Felt> {
                columns.iter().map(|&column| Felt::new(trace.columns[column][row])).collect()
            };
            let handed = carries.insert(trace.component, carry(trace.height() - 1));
            let first = || self.statement.first_carry(trace.component, columns.len());
            if handed.unwrap_or_else(first) != carry(0) {
                object(&format!("carry/{}", trace.component.name()), format!("{:?}", carry(0)));
            }
        }

        let cpu = carries.remove(&self.statement.core()).unwrap_or_default();
        if let Err(mismatch) = self.statement.check_last_carry(&cpu, &self.disclosure) {
            object(&format!("statement/{mismatch:?}"), mismatch.to_string());
        }
        match self.statement.messages(&self.disclosure) {
            Ok(entries) => entries.iter().for_each(|entry| ledger.book("statement", entry)),
            Err(mismatch) => object(&format!("statement/{mismatch:?}"), mismatch.to_string()),
        }
        for (tag, fields, surplus) in ledger.unmatched() {
            object(&format!("bus/{tag:?}"), format!("{fields:?}: {surplus:?}"));
        }
        objections
    }

    /// Asserts that exactly these object.
    #[track_caller]
    pub fn assert_refused_by(&self, expected: &[&str]) {
        let objections = self.objections();
        let mut expected = expected.to_vec();
        expected.sort_unstable();
        assert!(objections.keys().eq(&expected), "expected {expected:?}, got {objections:#?}");
    }

    /// Asserts that every constraint holds and that the bus balances.
    #[track_caller]
    pub fn assert_accepted(&self) {
        self.assert_refused_by(&[]);
    }
}
