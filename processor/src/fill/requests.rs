//! What components ask of each other while their traces are filled in.

use std::collections::BTreeMap;

use septet_air::{
    Component,
    circuit::Cells,
    messages::{Bitwise, Delegation, Message, Tag},
};

use super::ComponentTrace;

use super::strings::StringUses;

/// What the components filled so far ask of the rest. Memory accesses are in the segment.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Requests {
    /// The operations that the core delegates, in order.
    pub delegations: Vec<Delegation<u64>>,
    /// Each `and` and `xor` that is looked up.
    pub bitwise: Vec<Bitwise<u64>>,
    /// The frame pointer after each `FMPUPDATE`.
    pub frame_pointers: Vec<u64>,
    /// The input of each permutation that is looked up.
    pub permutations: Vec<[u64; 12]>,
    /// Each value that is looked up as a `Range16`.
    pub ranges: Vec<u16>,
    /// How often each sparse string is looked up.
    pub strings: StringUses,
    /// The fields of the messages that stay within a family of components, end to end.
    pub others: BTreeMap<Tag, Vec<u64>>,
}

impl Requests {
    /// Adds `later` after these.
    pub fn append(&mut self, later: Self) {
        self.delegations.extend(later.delegations);
        self.bitwise.extend(later.bitwise);
        self.frame_pointers.extend(later.frame_pointers);
        self.permutations.extend(later.permutations);
        self.ranges.extend(later.ranges);
        self.strings.extend(later.strings);
        for (tag, fields) in later.others {
            self.others.entry(tag).or_default().extend(fields);
        }
    }

    /// Asks for a message of a kind that has no list of its own.
    pub fn ask<M: Message<Cell = u64>>(&mut self, message: M) {
        let fields = self.others.entry(M::TAG).or_default();
        message.write(&mut |field| fields.push(field));
    }

    /// A trace with a row for each item and then one of zeros, unless there are no items. Each
    /// row may ask for more.
    pub(crate) fn rows<T: Sync, R: Cells<Cell = u64>>(
        &mut self,
        component: Component,
        items: &[T],
        row: impl Fn(&T, &mut Self) -> R + Sync,
    ) -> Option<ComponentTrace> {
        let (trace, asked) = ComponentTrace::from_items(component, items, row)?;
        asked.into_iter().for_each(|asked| self.append(asked));
        Some(trace)
    }

    /// Takes those of [`Self::take`] that are `wanted`, and leaves the others.
    pub fn take_if<M: Message<Cell = u64>>(&mut self, wanted: impl Fn(&M) -> bool) -> Vec<M> {
        let (taken, left): (Vec<M>, Vec<M>) = self.take().into_iter().partition(wanted);
        left.into_iter().for_each(|message| self.ask(message));
        taken
    }

    /// Takes the messages of one kind that were [asked](Self::ask) for, in order.
    pub fn take<M: Message<Cell = u64>>(&mut self) -> Vec<M> {
        let fields = self.others.remove(&M::TAG).unwrap_or_default();
        fields.chunks_exact(M::COUNT).map(|each| M::from_cells(each.iter().copied())).collect()
    }
}
