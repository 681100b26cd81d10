//! Tells true facts from false ones.

use septet_air::{
    circuit::check::Ledger,
    components::{Component, range::LAST_VALUE},
    messages::{Entry, Tag},
};
use septet_core::{Felt, FieldElement};
use septet_processor::{components::FILLERS, trace::Segment};

use crate::{circuit, follow::requests};

/// Whether an honest filler can vouch for a fact. None can for one about the program.
pub(super) fn is_true(fact: &Entry) -> bool {
    if fact.tag == Tag::Range16 {
        return fact.fields[0].as_int() <= LAST_VALUE;
    }
    let offers = |component: Component| {
        let mut interactions = circuit(component).interactions.iter();
        component != Component::Code
            && interactions.any(|each| each.tag == fact.tag && each.uses.is_some())
    };
    let mut ledger = Ledger::default();
    ledger.book("lookup", &Entry { multiplicity: -Felt::ONE, ..fact.clone() });
    let filler = FILLERS.iter().find(|&&(component, _)| offers(component));
    let trace = filler.and_then(|(_, fill)| fill(&Segment::default(), &mut requests(&ledger)));
    let Some(trace) = trace else { return false };

    circuit(trace.component).check(&trace.columns, &mut ledger).is_empty()
        && ledger.unmatched().all(|(tag, fields, surplus)| {
            let fields = fields.iter().copied().map(Felt::new).collect();
            tag != fact.tag && is_true(&Entry { tag, multiplicity: surplus.count, fields })
        })
}
