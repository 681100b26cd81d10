//! Memory for columns.

use std::ops::{Deref, DerefMut};
use std::sync::atomic::{AtomicUsize, Ordering};

use memmap2::MmapMut;

const HUGE_PAGE: usize = 2 << 20;
const MAX_STAGGER: usize = 64 << 10;

/// Words that live in huge pages if there are enough of them.
pub(crate) struct Buffer(Storage);

enum Storage {
    Heap(Vec<u64>),
    /// `len` words from byte `start` on. A page costs nothing until it is touched, and all go
    /// back to the system when dropped, which the heap does not promise.
    Mapped {
        map: MmapMut,
        start: usize,
        len: usize,
    },
}

impl Buffer {
    pub fn zeroed(len: usize) -> Self {
        let bytes = len * size_of::<u64>();
        let map = (bytes >= HUGE_PAGE).then(|| MmapMut::map_anon(bytes + HUGE_PAGE + MAX_STAGGER));
        let Some(Ok(map)) = map else { return vec![0; len].into() };
        let start = map.as_ptr().align_offset(HUGE_PAGE);
        // Only a wish: small pages work too.
        #[cfg(target_os = "linux")]
        let _ = map.advise_range(memmap2::Advice::HugePage, start, bytes);
        // Were all aligned alike, the cells of a row would compete for one set of the cache.
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let stagger = COUNT.fetch_add(1, Ordering::Relaxed) * 17 * 64 % MAX_STAGGER;
        Self(Storage::Mapped { map, start: start + stagger, len })
    }
}

impl From<Vec<u64>> for Buffer {
    fn from(words: Vec<u64>) -> Self {
        Self(Storage::Heap(words))
    }
}

impl Deref for Buffer {
    type Target = [u64];

    fn deref(&self) -> &[u64] {
        match &self.0 {
            Storage::Heap(words) => words,
            Storage::Mapped { map, start, len } => &bytemuck::cast_slice(&map[*start..])[..*len],
        }
    }
}

impl DerefMut for Buffer {
    fn deref_mut(&mut self) -> &mut [u64] {
        match &mut self.0 {
            Storage::Heap(words) => words,
            Storage::Mapped { map, start, len } => {
                &mut bytemuck::cast_slice_mut(&mut map[*start..])[..*len]
            }
        }
    }
}

/// Gives the heap's free pages back. Glibc keeps those of dropped traces, where no mapped
/// [`Buffer`] can use them, and a long run would take a seventh more memory than a short one.
pub(crate) fn trim_heap() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it takes no pointer, locks what it visits, and touches no memory that is in use.
    unsafe {
        libc::malloc_trim(0);
    }
}

/// Columns that one stage after another overwrites, since fresh memory is slow to touch.
pub(crate) struct Workspace(Buffer);

impl Workspace {
    const CACHE_LINE: usize = 8;

    pub fn new() -> Self {
        Self(Buffer::zeroed(0))
    }

    /// Makes room for `count` columns of `height` words.
    fn reserve(&mut self, count: usize, height: usize) {
        let len = count * Self::stride(height) + Self::CACHE_LINE;
        if self.0.len() < len {
            self.0 = Buffer::zeroed(len);
        }
    }

    /// Columns of arbitrary content, each starting on a cache line.
    pub fn columns(&mut self, count: usize, height: usize) -> Vec<&mut [u64]> {
        self.reserve(count, height);
        let start = self.0.as_ptr().align_offset(Self::CACHE_LINE * size_of::<u64>());
        let columns = self.0[start..].chunks_mut(Self::stride(height));
        columns.take(count).map(|column| &mut column[..height]).collect()
    }

    /// One such column.
    pub fn column(&mut self, height: usize) -> &mut [u64] {
        self.columns(1, height).remove(0)
    }

    /// An odd number of cache lines, so that a row's cells fall into different cache sets.
    fn stride(height: usize) -> usize {
        ((height.div_ceil(Self::CACHE_LINE) + 16) | 1) * Self::CACHE_LINE
    }
}

/// Cuts equally tall columns into bands of `rows` rows, which threads can then share out.
pub(crate) fn bands<'a>(
    columns: impl IntoIterator<Item = &'a mut [u64]>,
    rows: usize,
) -> Vec<Vec<&'a mut [u64]>> {
    let mut bands: Vec<Vec<&mut [u64]>> = Vec::new();
    for column in columns {
        bands.resize_with(column.len().div_ceil(rows), Vec::new);
        for (band, piece) in bands.iter_mut().zip(column.chunks_mut(rows)) {
            band.push(piece);
        }
    }
    bands
}
