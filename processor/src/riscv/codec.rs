//! A guest's segment as bytes.

use std::array;

use septet_air::circuit::Cells;

use super::{Segment, Step};
use crate::segment::codec::{Reader, Writer};

/// Nothing in an honest segment but a hash or a packed instruction reaches this. Below it, no
/// filler's arithmetic overflows.
const BOUND: u64 = 1 << 48;

/// The latest step at each of some addresses. A step is stored as its difference from that one,
/// since loops repeat most of their values.
struct Recent(Vec<[u64; Step::<u64>::COUNT]>);

impl Recent {
    const SIZE: usize = 1 << 12;

    fn new() -> Self {
        Self(vec![Default::default(); Self::SIZE])
    }

    /// Turns a step into its difference, or back. The `pc` stays as it is.
    fn flip(&mut self, step: Step<u64>, is_difference: bool) -> Step<u64> {
        let (latest, mut cells) =
            (&mut self.0[step.pc as usize / 4 % Self::SIZE], [0; Step::<u64>::COUNT]);
        let mut slots = cells.iter_mut();
        step.write(&mut |cell| slots.next().into_iter().for_each(|slot| *slot = cell));
        let flipped = array::from_fn(|at| cells[at] ^ latest[at]);
        *latest = if is_difference { flipped } else { cells };
        latest[0] = 0;
        Step::from_cells(flipped)
    }
}

impl Segment {
    /// Its encoding: some twenty bytes a cycle.
    pub fn to_bytes(&self) -> Vec<u8> {
        let Self {
            ends,
            steps,
            accesses,
            refreshes,
            settings,
            code,
            used_settings,
            final_cells,
            pages,
            nodes,
        } = self;
        let (mut writer, mut recent) = (Writer::default(), Recent::new());
        writer.cells(ends);
        writer.list(steps, |writer, &step| writer.cells(&recent.flip(step, false)));
        writer.list(accesses, Writer::cells);
        writer.list(refreshes, Writer::cells);
        writer.list(settings, Writer::cells);
        writer.list(code, Writer::cells);
        writer.list(used_settings, Writer::cells);
        writer.list(final_cells, Writer::cells);
        writer.list(pages, Writer::cells);
        writer.list(nodes, Writer::cells);
        writer.0
    }

    /// Decodes a segment, unless the bytes are none. Whether it is part of a true run shows only
    /// when its proof is verified.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let (reader, mut recent) = (&mut Reader(bytes), Recent::new());
        let segment = Self {
            ends: reader.cells()?,
            steps: reader.list(|reader| Some(recent.flip(reader.cells()?, true)))?,
            accesses: reader.list(Reader::cells)?,
            refreshes: reader.list(Reader::cells)?,
            settings: reader.list(Reader::cells)?,
            code: reader.list(Reader::cells)?,
            used_settings: reader.list(Reader::cells)?,
            final_cells: reader.list(Reader::cells)?,
            pages: reader.list(Reader::cells)?,
            nodes: reader.list(Reader::cells)?,
        };
        let is_sane = is_small(segment.ends)
            && segment
                .steps
                .iter()
                .all(|&step| is_small(Step { packed: step.packed >> 16, ..step }))
            && segment.accesses.iter().copied().all(is_small)
            && segment.refreshes.iter().copied().all(is_small)
            && segment.settings.iter().copied().all(is_small);
        (is_sane && reader.0.is_empty()).then_some(segment)
    }
}

fn is_small(cells: impl Cells<Cell = u64>) -> bool {
    let mut bits = 0;
    cells.write(&mut |cell| bits |= cell);
    bits < BOUND
}
