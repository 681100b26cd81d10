//! An array with an item for each word of the guest's memory, which grows as it is written.

use septet_air::components::rv::layout::MEMORY_BYTES;

/// The items that are allocated together.
pub(super) const CHUNK: usize = 1 << 12;
const CHUNKS: usize = MEMORY_BYTES as usize / 4 / CHUNK;

#[derive(Clone, Debug)]
pub(super) struct Paged<T> {
    chunks: Vec<Option<Box<[T; CHUNK]>>>,
    allocated: usize,
}

impl<T: Copy + Default + PartialEq> Paged<T> {
    pub fn new() -> Self {
        Self { chunks: vec![None; CHUNKS], allocated: 0 }
    }

    /// The items that have memory.
    pub fn allocated(&self) -> usize {
        self.allocated * CHUNK
    }

    /// The item, or `None` beyond the end.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Option<T> {
        let chunk = self.chunks.get(index / CHUNK)?;
        Some(chunk.as_ref().map_or_else(T::default, |chunk| chunk[index % CHUNK]))
    }

    /// The item, if it has memory.
    #[inline(always)]
    pub fn existing(&mut self, index: usize) -> Option<&mut T> {
        Some(&mut self.chunks.get_mut(index / CHUNK)?.as_mut()?[index % CHUNK])
    }

    /// An item before the end.
    #[inline]
    pub fn entry(&mut self, index: usize) -> &mut T {
        let chunk = self.chunks[index / CHUNK].get_or_insert_with(|| {
            self.allocated += 1;
            Box::new([T::default(); CHUNK])
        });
        &mut chunk[index % CHUNK]
    }

    /// The items that are not zero, with their indices.
    pub fn iter(&self) -> impl Iterator<Item = (usize, T)> {
        let chunks = self.chunks.iter().enumerate();
        let chunks = chunks.filter_map(|(at, chunk)| Some((at * CHUNK, chunk.as_ref()?)));
        let items = chunks.flat_map(|(first, chunk)| (first..).zip(chunk.iter().copied()));
        items.filter(|&(_, item)| item != T::default())
    }
}
