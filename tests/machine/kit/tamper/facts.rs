//! Tells true facts from false ones.

use septet_air::{
    circuit::{Cells, check::Ledger},
    components::{
        Component,
        poseidon2::Compression,
        range::LAST_VALUE,
        rv::{instruction::Op, messages::Operation},
    },
    messages::{Entry, Tag},
};
use septet_core::{Felt, FieldElement, poseidon2::compress};
use septet_processor::{
    components::{
        FILLERS,
        rv::{self, Asks},
    },
    riscv,
    trace::{ComponentTrace, Segment},
};

use crate::{circuit, follow::requests};

/// Whether an honest filler can vouch for a fact. None can for one about the program.
pub(super) fn is_true(fact: &Entry) -> bool {
    if fact.tag == Tag::Range16 {
        return fact.fields[0].as_int() <= LAST_VALUE;
    }
    if fact.tag == Tag::Compression {
        let Compression { chain, block, digest } = Cells::from_cells(fact.fields.iter().copied());
        return compress(chain, block) == digest;
    }
    let offers = |component: Component| {
        let mut interactions = circuit(component).interactions.iter();
        component != Component::Code
            && interactions.any(|each| each.tag == fact.tag && each.uses.is_some())
    };
    let mut ledger = Ledger::default();
    ledger.book("lookup", &Entry { multiplicity: -Felt::ONE, ..fact.clone() });
    let mut fillers = FILLERS.iter().filter(|&&(component, _)| offers(component));
    let trace = fillers.find_map(|(_, fill)| fill(&Segment::default(), &mut requests(&ledger)));
    let Some(trace) = trace else { return false };

    circuit(trace.component).check(&trace.columns, &mut ledger).is_empty()
        && ledger.unmatched().all(|(tag, fields, surplus)| {
            let fields = fields.iter().copied().map(Felt::new).collect();
            tag != fact.tag && is_true(&Entry { tag, multiplicity: surplus.count, fields })
        })
}

/// Whether a token answers an operation that no core asks for, or answers it rightly.
pub(super) fn is_harmless(token: &Entry) -> bool {
    if token.tag != Tag::Operation || token.multiplicity == Felt::ONE {
        return false;
    }
    let operation = Operation::from_cells(token.fields.iter().map(Felt::as_int));
    if Op::from_number(operation.op).is_none() || (operation.x | operation.y) >> 32 != 0 {
        return true;
    }
    let mut asks = Asks { operations: vec![operation], ..Asks::default() };
    let mut traces =
        rv::FILLERS.iter().filter_map(|(_, fill)| fill(&riscv::Segment::default(), &mut asks));
    let is_right = |trace: ComponentTrace| {
        let mut ledger = Ledger::default();
        ledger.book("core", &Entry { multiplicity: Felt::ONE, ..token.clone() });
        circuit(trace.component).check(&trace.columns, &mut ledger).is_empty()
            && ledger
                .unmatched()
                .all(|(tag, fields, _)| tag == Tag::Range16 && fields[0] <= LAST_VALUE)
    };
    traces.next().is_none_or(is_right)
}
