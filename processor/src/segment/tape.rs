//! The cycles of a segment, each stored as its difference from what the one before predicts.
//!
//! That is about three words a cycle, where the trace has forty-one.

use std::sync::LazyLock;

use septet_air::{
    circuit::Cells,
    components::cpu::{SCRATCH, State},
};
use septet_core::{Opcode, Route, STACK_WINDOW, program::GROUP_BASE};

/// The rows that one task fills: few enough to stay in the cache while they are transposed.
pub(crate) const CHUNK_ROWS: usize = 1024;

const VALUES: usize = State::<u64>::COUNT + SCRATCH;
/// A cycle's first word holds its opcode, and from this bit on a mask of the values that follow.
const MASK_SHIFT: u32 = 8;

/// A cycle, without the cells that follow from it and the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cycle {
    /// The machine before it.
    pub state: State<u64>,
    /// What it does.
    pub opcode: Opcode,
    /// What the decoder reads or decides in it.
    pub scratch: [u64; SCRATCH],
}

/// Consecutive cycles, in chunks that can be read on their own.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tape {
    chunks: Vec<Vec<u64>>,
    len: usize,
    expected: [u64; VALUES],
}

/// For each opcode, the cell from which each new cell most likely comes.
static SOURCES: LazyLock<[[u8; STACK_WINDOW]; 128]> = LazyLock::new(|| {
    std::array::from_fn(|value| {
        let opcode = Opcode::from_value(value as u64).unwrap_or(Opcode::Noop);
        std::array::from_fn(|cell| match opcode.route(cell) {
            Route::Copy(source) => source as u8,
            Route::Computed | Route::Overflow => cell as u8,
        })
    })
});

impl Cycle {
    #[inline]
    fn values(&self) -> [u64; VALUES] {
        let (mut values, mut count) = ([0; VALUES], 0);
        let mut put = |value| {
            values[count] = value;
            count += 1;
        };
        self.state.write(&mut put);
        self.scratch.write(&mut put);
        values
    }

    /// A guess at the values of the next cycle.
    #[inline]
    fn predict(&self) -> [u64; VALUES] {
        let now = &self.state;
        let sources = SOURCES[self.opcode as usize];
        let state = State {
            clk: now.clk.wrapping_add(1),
            group: now.group / GROUP_BASE,
            op_index: now.op_index.wrapping_add(1),
            stack: sources.map(|source| now.stack[usize::from(source) % STACK_WINDOW]),
            ..*now
        };
        Self { state, scratch: [0; SCRATCH], ..*self }.values()
    }
}

impl Tape {
    /// The number of cycles.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is no cycle.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// Appends a cycle.
    #[inline]
    pub fn push(&mut self, cycle: &Cycle) {
        if self.len.is_multiple_of(CHUNK_ROWS) {
            self.chunks.push(Vec::new());
            self.expected = [0; VALUES];
        }
        let words = &mut self.chunks[self.len / CHUNK_ROWS];
        let values = cycle.values();
        let differs = |index: usize| u64::from(values[index] != self.expected[index]) << index;
        let mask = (0..VALUES).map(differs).sum();
        words.push(mask << MASK_SHIFT | cycle.opcode.value());
        words.extend(set_bits(mask).map(|index| values[index]));
        self.expected = cycle.predict();
        self.len += 1;
    }

    pub(super) fn chunks(&self) -> &[Vec<u64>] {
        &self.chunks
    }

    /// The tape with these chunks, if each but the last is full and every cycle is whole.
    pub(super) fn from_chunks(chunks: Vec<Vec<u64>>) -> Option<Self> {
        let mut len = 0;
        for (index, chunk) in chunks.iter().enumerate() {
            let mut rest = chunk.as_slice();
            while let Some((header, values)) = rest.split_first() {
                let mask = Some(header >> MASK_SHIFT).filter(|mask| mask >> VALUES == 0)?;
                Opcode::from_value(header % (1 << MASK_SHIFT))?;
                rest = values.get(mask.count_ones() as usize..)?;
                len += 1;
            }
            let least = if index + 1 == chunks.len() { 1 } else { CHUNK_ROWS };
            (least..=CHUNK_ROWS).contains(&(len - index * CHUNK_ROWS)).then_some(())?;
        }
        let last = chunks.last().and_then(|chunk| read_chunk(chunk).last());
        Some(Self { chunks, len, expected: last.map_or([0; VALUES], |cycle| cycle.predict()) })
    }

    /// The cycles from `start` on.
    pub fn cycles_from(&self, start: usize) -> impl Iterator<Item = Cycle> {
        let chunks = self.chunks.iter().skip(start / CHUNK_ROWS);
        chunks.flat_map(|words| read_chunk(words)).skip(start % CHUNK_ROWS)
    }
}

impl FromIterator<Cycle> for Tape {
    fn from_iter<I: IntoIterator<Item = Cycle>>(cycles: I) -> Self {
        let mut tape = Self::default();
        cycles.into_iter().for_each(|cycle| tape.push(&cycle));
        tape
    }
}

fn read_chunk(words: &[u64]) -> impl Iterator<Item = Cycle> {
    let mut words = words.iter().copied();
    let mut values = [0; VALUES];
    std::iter::from_fn(move || {
        let header = words.next()?;
        for index in set_bits(header >> MASK_SHIFT) {
            values[index] = words.next()?;
        }
        let cycle = Cycle {
            state: State::from_cells(values),
            opcode: Opcode::from_value(header % (1 << MASK_SHIFT))?,
            scratch: *values.last_chunk()?,
        };
        values = cycle.predict();
        Some(cycle)
    })
}

#[inline]
fn set_bits(mut mask: u64) -> impl Iterator<Item = usize> {
    (0..mask.count_ones()).map(move |_| {
        let lowest = mask.trailing_zeros();
        mask &= mask - 1;
        lowest as usize
    })
}
