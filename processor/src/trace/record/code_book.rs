//! Gives blocks their addresses as the run reaches them, and counts their uses.

use hashbrown::HashMap;
use septet_air::components::code::{ADDRESS_STEP, NULL_ADDRESS};
use septet_core::{
    Digest, Opcode, Program,
    program::{Node, NodeId},
};

use crate::trace::CodeRow;

/// The rows of the code component so far. Blocks with equal hashes share theirs.
#[derive(Clone, Debug)]
pub(super) struct CodeBook<'p> {
    program: &'p Program,
    pub rows: Vec<CodeRow>,
    /// For each procedure of the kernel, the rows that call it.
    pub kernel_uses: Vec<u64>,
    addresses: HashMap<Digest, u64>,
    /// The number of batches of each span that has several.
    long_spans: HashMap<Digest, usize>,
}

impl<'p> CodeBook<'p> {
    pub fn new(program: &'p Program) -> Self {
        let forest = program.forest();
        let long_span = |id| match forest.node(id) {
            Node::Span(span) if span.batches().len() > 1 => {
                Some((forest.digest(id), span.batches().len()))
            }
            _ => None,
        };
        let mut book = Self {
            program,
            rows: Vec::new(),
            kernel_uses: vec![0; program.kernel().procedures().len()],
            addresses: HashMap::new(),
            long_spans: forest.node_ids().filter_map(long_span).collect(),
        };
        // The statement looks up these two, at the first two addresses.
        book.look_up(Digest::ZERO);
        book.look_up(program.hash());
        book
    }

    /// The address of the block with this hash, counting one lookup. A new block is opaque, with
    /// room for the rows that it needs if it runs.
    pub fn look_up(&mut self, digest: Digest) -> u64 {
        let address = *self.addresses.entry(digest).or_insert_with(|| {
            let start = self.rows.len();
            let opaque = CodeRow { slots: slots([digest, Digest::ZERO]), ..CodeRow::default() };
            self.rows.resize(start + self.long_spans.get(&digest).unwrap_or(&1), opaque);
            NULL_ADDRESS + start as u64 * ADDRESS_STEP
        });
        self.row(address).hash_uses += 1;
        address
    }

    /// Counts the opening of `node`, which lies at `address`, and returns its first row.
    #[inline]
    pub fn open(&mut self, address: u64, node: NodeId) -> &CodeRow {
        if self.row(address).opcode.is_none() {
            self.reveal(address, node);
        }
        let row = self.row(address);
        row.uses[0] += 1;
        row
    }

    /// What the slot at `address` holds, counting the read.
    #[inline]
    pub fn read(&mut self, address: u64) -> u64 {
        let (row, slot) = (self.row(address), (address % ADDRESS_STEP) as usize);
        row.uses[slot] += 1;
        row.slots[slot]
    }

    #[inline]
    pub fn row(&mut self, address: u64) -> &mut CodeRow {
        &mut self.rows[(address / ADDRESS_STEP) as usize]
    }

    #[cold]
    fn reveal(&mut self, address: u64, id: NodeId) {
        let forest = self.program.forest();
        let node = forest.node(id);
        if let Node::Span(span) = node {
            for (index, batch) in (0..).zip(span.batches()) {
                let row = self.row(address + index * ADDRESS_STEP);
                row.opcode = Some(if index == 0 { Opcode::Span } else { Opcode::Respan });
                row.slots = batch.slots;
            }
            return;
        }

        let digests = forest.child_digests(node);
        let children = digests.map(|digest| self.look_up(digest));
        let row = self.row(address);
        (row.opcode, row.children, row.slots) = (node.opcode(), children, slots(digests));
        if let (Node::SysCall(_), Some(index)) = (node, self.program.kernel().position(digests[0]))
        {
            self.kernel_uses[index] += 1;
        }
    }
}

fn slots(digests: [Digest; 2]) -> [u64; 8] {
    std::array::from_fn(|slot| digests[slot / 4].word()[slot % 4].as_int())
}
