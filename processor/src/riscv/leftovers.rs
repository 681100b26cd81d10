//! What is proved once for a whole run: its code, the cells that it leaves, and the pages of both.

use std::collections::{BTreeMap, BTreeSet};

use septet_air::{
    Component,
    components::rv::{
        layout::{CODE, PAGE_BYTES, SETTINGS, TREE_HEIGHT},
        messages::{Cell, Node},
        page::BLOCKS,
        setting,
    },
};
use septet_core::Word;

use super::{
    CodeRow, NodeRow, PageRow, Refresh, Segment,
    image::{Image, page_hashes},
};
use crate::trace::{Capacity, Load};

/// The rows that no segment has taken yet.
#[derive(Clone, Debug)]
pub(super) struct Leftovers(Segment);

impl Leftovers {
    pub fn new(
        image: &Image,
        code: Vec<CodeRow<u64>>,
        used_settings: Vec<setting::Row<u64>>,
        final_cells: Vec<Cell<u64>>,
        outputs: Vec<Refresh<u64>>,
    ) -> Self {
        let mut used: BTreeMap<u64, u64> = BTreeMap::new();
        let addresses = final_cells.iter().map(|cell| cell.address);
        let addresses = addresses
            .chain(used_settings.iter().flat_map(|row| row.setting.cells()).map(|cell| cell.0));
        for address in addresses.chain(code.iter().map(|row| CODE + row.pc)).chain([SETTINGS]) {
            *used.entry(address / PAGE_BYTES).or_default() |= 1 << (address % PAGE_BYTES / 4);
        }
        let canonical = |digest: Word| digest.map(|element| element.as_int());
        let page = |(&index, &used)| {
            let words = image.page(index);
            let is_empty = words.iter().all(|&word| word == 0);
            let hashes =
                if is_empty { [[0; 4]; BLOCKS] } else { page_hashes(&words).map(canonical) };
            PageRow { index, words, hashes, used }
        };
        let pages = used.iter().map(page).collect();

        let (mut nodes, mut opened) = (Vec::new(), BTreeSet::from_iter(used.into_keys()));
        for height in 1..=TREE_HEIGHT {
            let parents: BTreeSet<u64> = opened.iter().map(|index| index / 2).collect();
            nodes.extend(parents.iter().map(|&index| NodeRow {
                node: Node {
                    height: height.into(),
                    index,
                    digest: canonical(image.digest(height, index)),
                },
                children: [0, 1].map(|side| canonical(image.digest(height - 1, 2 * index + side))),
                is_opened: [0, 1].map(|side| opened.contains(&(2 * index + side)).into()),
            }));
            opened = parents;
        }
        Self(Segment {
            refreshes: outputs,
            code,
            used_settings,
            final_cells,
            pages,
            nodes,
            ..Segment::default()
        })
    }

    pub fn is_empty(&self) -> bool {
        self.0 == Segment::default()
    }

    /// Gives `segment` what fits beside its `load`. An empty segment gets something in any case.
    pub fn top_up(&mut self, segment: &mut Segment, load: Load, capacity: Capacity) {
        let mut room = Room { load, capacity, least: usize::from(segment.steps.is_empty()) };
        room.fill(Component::RvRefresh, 0, &mut self.0.refreshes, &mut segment.refreshes);
        room.fill(Component::RvCode, 0, &mut self.0.code, &mut segment.code);
        room.fill(Component::RvSetting, 0, &mut self.0.used_settings, &mut segment.used_settings);
        room.fill(Component::RvBoundary, 0, &mut self.0.final_cells, &mut segment.final_cells);
        room.fill(Component::RvPage, BLOCKS, &mut self.0.pages, &mut segment.pages);
        room.fill(Component::RvTree, 1, &mut self.0.nodes, &mut segment.nodes);
    }
}

struct Room {
    load: Load,
    capacity: Capacity,
    least: usize,
}

impl Room {
    /// Moves the rows that fit, if each brings so many `hashes`.
    fn fill<R>(&mut self, component: Component, hashes: usize, from: &mut Vec<R>, to: &mut Vec<R>) {
        let cells = component.width() + hashes * Component::Poseidon2.width();
        let by_hashes = self.load.room(self.capacity, Component::Poseidon2, 1).checked_div(hashes);
        let room =
            self.load.room(self.capacity, component, cells).min(by_hashes.unwrap_or(usize::MAX));
        let rows = room.max(self.least).min(from.len());
        self.load.add(component, rows);
        self.load.add(Component::Poseidon2, rows * hashes);
        to.extend(from.drain(from.len() - rows..));
    }
}
