//! A stretch of a guest's run, written down. Filling it in needs neither the guest nor its input.

use septet_air::{
    cells,
    components::rv::{
        layout::PAGE_WORDS,
        messages::{Cell, Node},
        page::BLOCKS,
        setting::{self, List, Setting},
    },
};

extern crate alloc;

cells! {
    /// One cycle.
    pub struct Step<T> {
        /// The address of its instruction.
        pc: T,
        /// That instruction, packed.
        packed: T,
        /// What its three registers held.
        found: [T; 3],
        /// For each, the time strictly between its previous access and this one.
        gaps: [T; 3],
        /// What the third holds afterwards.
        result: T,
    }

    /// An access to memory or to the output.
    pub struct Access<T> {
        /// Which kind.
        op: T,
        /// When.
        time: T,
        /// The guest's address.
        address: T,
        /// The word that it lies in, before.
        old: T,
        /// The same afterwards.
        new: T,
        /// The time strictly between the word's previous access and this one.
        gap: T,
    }

    /// A cell that moves to a later time.
    pub struct Refresh<T> {
        /// The cell afterwards.
        cell: Cell<T>,
        /// Its time before.
        old_time: T,
    }

    /// An instruction that the run uses.
    pub struct CodeRow<T> {
        /// Its address.
        pc: T,
        /// The instruction, packed.
        packed: T,
        /// How often it runs.
        uses: T,
    }

    /// A page that the run uses.
    pub struct PageRow<T> {
        /// Its position.
        index: T,
        /// What it holds at the start.
        words: [T; PAGE_WORDS],
        /// Its hash after each block, or zeros if it is empty.
        hashes: [[T; 4]; BLOCKS],
        /// A bit for each word that the run uses.
        used: T,
    }

    /// A node above such a page.
    pub struct NodeRow<T> {
        /// The node.
        node: Node<T>,
        /// The hashes of its children.
        children: [[T; 4]; 2],
        /// Whether each is opened.
        is_opened: [T; 2],
    }
}

/// All that is needed to fill in the traces of a stretch of a run. The last segments share what
/// is proved once for the whole run: from `code` on.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Segment {
    /// The cycles before it, and the `pc` after it.
    pub ends: [u64; 2],
    /// Its cycles.
    pub steps: Vec<Step<u64>>,
    /// Its accesses, in order.
    pub accesses: Vec<Access<u64>>,
    /// The cells that had been idle for long.
    pub refreshes: Vec<Refresh<u64>>,
    /// The moduli of the guest.
    pub settings: Vec<Setting<u64>>,
    /// The instructions that ran.
    pub code: Vec<CodeRow<u64>>,
    /// The moduli that those used.
    pub used_settings: Vec<setting::Row<u64>>,
    /// How the run leaves registers and memory.
    pub final_cells: Vec<Cell<u64>>,
    /// The pages that it used.
    pub pages: Vec<PageRow<u64>>,
    /// The nodes above those.
    pub nodes: Vec<NodeRow<u64>>,
}

impl Segment {
    /// An entry of the guest's configuration.
    pub fn setting(&self, list: List, index: u64) -> Option<&Setting<u64>> {
        self.settings.iter().find(|each| each.list == list as u64 && each.index == index)
    }

    /// The accesses at one time, in order.
    pub fn accesses_at(&self, time: u64) -> &[Access<u64>] {
        let later = &self.accesses[self.accesses.partition_point(|access| access.time < time)..];
        &later[..later.iter().take_while(|access| access.time == time).count()]
    }

    /// The words that those leave, and then zeros.
    pub fn words_at<const N: usize>(&self, time: u64) -> [u64; N] {
        let accesses = self.accesses_at(time);
        std::array::from_fn(|index| accesses.get(index).map_or(0, |access| access.new))
    }
}
