//! Lets the rest of a run agree with a lie, as far as honest fillers can.

use std::collections::BTreeMap;

use septet_air::{
    circuit::check::Ledger,
    components::{
        Component, cpu,
        spread::{self, Sparse, Spread},
    },
    messages::{Bitwise, Delegation, MemoryAccess, Message, Overflow, Permutation, Tag},
};
use septet_core::{Felt, FieldElement, STACK_WINDOW, StackOutputs};
use septet_processor::{
    components::{FILLERS, range},
    trace::{Access, ComponentTrace, Requests, Segment, StringUses},
};

use super::{Run, circuit, guest::is_for_guests};

impl Run {
    /// Fills every component that was not edited from the messages that are open when its turn
    /// comes. Then picks the outputs, the disclosure and the free multiplicities that fit best.
    pub fn follow(&mut self) -> &mut Self {
        if self.statement.revealed.is_some() {
            return self.follow_lookups();
        }
        assert_eq!(self.segments.len(), 1, "forge a run of one segment");
        let mut ledger = Ledger::default();
        let mut old = std::mem::take(&mut self.traces);
        for &(component, fill) in FILLERS {
            let is_source = matches!(component, Component::Cpu | Component::Code);
            let traces: Vec<ComponentTrace> = if is_source || self.edited.contains(&component) {
                old.extract_if(.., |trace| trace.component == component).collect()
            } else {
                let segment = segment_for(component, &self.segments[0], &ledger);
                fill(&segment, &mut requests(&ledger)).into_iter().collect()
            };
            for trace in traces {
                self.check(&trace, &mut ledger);
                self.traces.push(trace);
            }
        }
        self.claim_the_outcome(&ledger);
        for entry in self.statement.messages(&self.disclosure).unwrap() {
            ledger.book("statement", &entry);
        }
        self.traces.iter_mut().for_each(|trace| settle_uses(trace, &mut ledger));
        self
    }

    /// A guest's tokens follow its [`Record`](crate::guest::Record), so only facts are left.
    fn follow_lookups(&mut self) -> &mut Self {
        let mut ledger = Ledger::default();
        self.traces.retain(|trace| trace.component != Component::Range);
        self.traces.iter().for_each(|trace| drop(self.check(trace, &mut ledger)));
        self.traces.extend(range::fill(&Segment::default(), &mut requests(&ledger)));
        let offers = self.traces.iter_mut().filter(|trace| is_for_guests(trace.component));
        offers.for_each(|trace| settle_uses(trace, &mut ledger));
        self
    }

    fn claim_the_outcome(&mut self, ledger: &Ledger) {
        let core = self.trace(Component::Cpu);
        let last = core.row::<cpu::Row<u64>>(core.height() - 1).state;
        // Inputs that were never popped are still the statement's own entries.
        let mut cells = ledger.clone();
        let own = self.statement.messages(&self.disclosure).unwrap_or_default();
        let inputs = own.iter().filter(|entry| entry.multiplicity == Felt::ONE);
        inputs.for_each(|entry| cells.book("statement", entry));
        let mut entries: BTreeMap<u64, Overflow<u64>> = open::<Overflow<u64>>(&cells)
            .filter(|&(entry, count)| entry.id != 0 && count == Felt::ONE)
            .map(|(entry, _)| (entry.id, entry))
            .collect();

        let (mut outputs, mut ids, mut id) = (last.stack.to_vec(), Vec::new(), last.overflow);
        while let Some(entry) = entries.remove(&id) {
            outputs.push(entry.value);
            ids.push(Felt::new(id));
            id = entry.below;
        }
        self.statement.outputs = StackOutputs::new(outputs).unwrap();
        self.disclosure.overflow_ids = ids;
        let bottom = [0, 0, 0, STACK_WINDOW as u64];
        self.disclosure.underflows = -ledger.count(Tag::Overflow, &bottom);
        let uses = |digest: &septet_core::Digest| {
            -ledger.count(Tag::KernelProcedure, &digest.word().map(|element| element.as_int()))
        };
        self.disclosure.kernel_uses = self.statement.kernel.procedures().iter().map(uses).collect();
    }
}

/// Whether a string is looked up that no tree can vouch for.
pub(super) fn wants_a_false_string(ledger: &Ledger) -> bool {
    wanted(ledger).any(|fact| true_spread(fact).is_none())
        || wanted(ledger).any(|fact| true_sparse(fact).is_none())
}

/// The length and the bits of a string, if the fact is true.
fn true_sparse(Sparse { length, sparse }: Sparse<u64>) -> Option<(usize, u16)> {
    let bits = spread::dense(sparse);
    let fits = length <= spread::BITS as u64 && u64::from(bits) >> length == 0;
    (fits && spread::sparse(bits) == sparse).then_some((length as usize, bits))
}

fn true_spread(Spread { length, dense, sparse }: Spread<u64>) -> Option<(usize, u16)> {
    true_sparse(Sparse { length, sparse }).filter(|&(_, bits)| dense == bits.into())
}

/// The messages of one kind that have not cancelled, with their counts.
fn open<M: Message<Cell = u64>>(ledger: &Ledger) -> impl Iterator<Item = (M, Felt)> {
    let of_kind = ledger.unmatched().filter(|&(tag, ..)| tag == M::TAG);
    of_kind.map(|(_, fields, surplus)| (M::from_cells(fields.iter().copied()), surplus.count))
}

/// The tokens that wait to be received.
fn sent<M: Message<Cell = u64>>(ledger: &Ledger) -> Vec<M> {
    open(ledger).filter(|&(_, count)| count == Felt::ONE).map(|(message, _)| message).collect()
}

/// The facts that wait to be offered, once for each lookup.
fn wanted<M: Message<Cell = u64>>(ledger: &Ledger) -> impl Iterator<Item = M> {
    open(ledger).flat_map(|(fact, count)| std::iter::repeat_n(fact, lookups(count)))
}

/// How often a fact with this count is looked up. A count that is no small number stands for once.
fn lookups(count: Felt) -> usize {
    Some((-count).as_int()).filter(|&n| n < 1 << 24).unwrap_or(1) as usize
}

pub(super) fn requests(ledger: &Ledger) -> Requests {
    use septet_air::messages::{FramePointer, Range16};

    let mut delegations: Vec<Delegation<u64>> = sent(ledger);
    delegations.sort_by_key(|delegation| delegation.clk);
    let mut others = BTreeMap::<Tag, Vec<u64>>::new();
    for (tag, fields, surplus) in ledger.unmatched() {
        let times = if tag.is_fact() {
            lookups(surplus.count)
        } else {
            (surplus.count == Felt::ONE).into()
        };
        others.entry(tag).or_default().extend(std::iter::repeat_n(fields, times).flatten());
    }
    let mut strings = StringUses::default();
    wanted(ledger)
        .filter_map(true_sparse)
        .for_each(|(length, bits)| strings.add_sparse(length, bits));
    wanted(ledger)
        .filter_map(true_spread)
        .for_each(|(length, bits)| strings.add_spread(length, bits));
    Requests {
        delegations,
        strings,
        bitwise: wanted::<Bitwise<u64>>(ledger).collect(),
        frame_pointers: wanted(ledger).map(|FramePointer { value }| value).collect(),
        permutations: wanted(ledger).map(|Permutation { input, .. }| input).collect(),
        ranges: wanted::<Range16<u64>>(ledger).filter_map(|r| r.value.try_into().ok()).collect(),
        others,
    }
}

/// The recorded segment, with the memory that the open messages describe.
fn segment_for(component: Component, recorded: &Segment, ledger: &Ledger) -> Segment {
    let mut segment = recorded.clone();
    match component {
        Component::Memory => {
            let mut messages: Vec<MemoryAccess<u64>> = sent(ledger);
            messages.sort_by_key(|message| message.time);
            let mut cells = BTreeMap::new();
            let access = |message: MemoryAccess<u64>| {
                let old =
                    cells.insert((message.context, message.address), (message.time, message.word));
                let (old_time, old_word) = old.unwrap_or_default();
                Access { message, old_time, old_word }
            };
            segment.accesses = messages.into_iter().map(access).collect();
        }
        Component::Boundary => segment.final_cells = sent(ledger),
        _ => {}
    }
    segment
}

/// Offers each fact of the trace as often as it is looked up.
fn settle_uses(trace: &mut ComponentTrace, ledger: &mut Ledger) {
    let circuit = circuit(trace.component);
    let offers = || circuit.interactions.iter().filter_map(|offer| Some((offer, offer.uses?)));
    if offers().next().is_none() || ledger.unmatched().all(|(tag, ..)| !tag.is_fact()) {
        return;
    }
    for row in 0..trace.height() - 1 {
        // With one use each, a multiplicity shows whether the row offers the fact at all.
        let saved: Vec<u64> =
            offers().map(|(_, uses)| std::mem::replace(&mut trace.columns[uses][row], 1)).collect();
        let values = circuit.evaluate_row(&trace.columns, row);
        for ((offer, uses), mut count) in offers().zip(saved) {
            let mut entry = offer.entry(&values);
            if entry.multiplicity != Felt::ZERO {
                let fields: Vec<u64> = entry.fields.iter().map(Felt::as_int).collect();
                let missing = -ledger.count(entry.tag, &fields);
                count = (Felt::new(count) + missing / entry.multiplicity).as_int();
                entry.multiplicity = missing;
                ledger.book(&offer.name, &entry);
            }
            trace.columns[uses][row] = count;
        }
    }
}
