//! Word-addressed memory, one for each context.

use hashbrown::HashMap;

use crate::{Fault, MemoryWord, Observer, Touch};

/// The memory of one context. A word that was never written holds zeros.
#[derive(Clone, Debug, Default)]
pub struct Memory {
    words: HashMap<u32, MemoryWord>,
}

impl Memory {
    /// The word at an address.
    #[inline]
    pub fn word(&self, address: u32) -> MemoryWord {
        self.words.get(&address).copied().unwrap_or_default()
    }

    /// Whether the word at an address was ever written.
    pub fn is_written(&self, address: u32) -> bool {
        self.words.contains_key(&address)
    }

    /// The words that were written, by increasing address.
    pub fn written(&self) -> Vec<(u32, MemoryWord)> {
        let mut words: Vec<_> =
            self.words.iter().map(|(&address, &word)| (address, word)).collect();
        words.sort_unstable_by_key(|&(address, _)| address);
        words
    }
}

/// The address that a stack cell names.
#[inline(always)]
pub(crate) fn address(cell: u64) -> Result<u32, Fault> {
    u32::try_from(cell).map_err(|_| Fault::Address(cell))
}

/// The memories of the contexts that have not returned. No other can be reached again.
#[derive(Clone, Debug)]
pub(crate) struct Memories {
    /// The root context first.
    open: Vec<Memory>,
    current: usize,
    words: usize,
    limit: usize,
}

impl Memories {
    pub fn new(limit: usize) -> Self {
        Self { open: vec![Memory::default()], current: 0, words: 0, limit }
    }

    #[inline(always)]
    pub fn current(&self) -> &Memory {
        &self.open[self.current]
    }

    pub fn enter_new(&mut self) {
        self.current = self.open.len();
        self.open.push(Memory::default());
    }

    pub fn enter_root(&mut self) {
        self.current = 0;
    }

    /// Goes back to the memory from before the last entry.
    pub fn leave(&mut self) {
        if self.current != 0 {
            self.words -= self.current().words.len();
            self.open.pop();
        }
        self.current = self.open.len() - 1;
    }
}

/// The current context's memory as an operation uses it: the observer learns of each access.
pub(crate) struct ObservedMemory<'a> {
    pub memories: &'a mut Memories,
    pub context: u32,
}

impl ObservedMemory<'_> {
    #[inline]
    pub fn read(
        &self,
        address: u32,
        slot: u64,
        observer: &mut (impl Observer + ?Sized),
    ) -> MemoryWord {
        let word = self.memories.current().word(address);
        observer.memory(self.context, address, word, Touch { slot, written: 0 });
        word
    }

    /// Overwrites the first `N` elements of a word.
    #[inline]
    pub fn write<const N: usize>(
        &mut self,
        address: u32,
        slot: u64,
        elements: [u64; N],
        observer: &mut (impl Observer + ?Sized),
    ) -> Result<(), Fault> {
        use hashbrown::hash_map::Entry;

        let Memories { open, current, words, limit } = self.memories;
        let word = match open[*current].words.entry(address) {
            Entry::Occupied(entry) => entry.into_mut(),
            Entry::Vacant(_) if words >= limit => return Err(Fault::limit("memory words", *limit)),
            Entry::Vacant(entry) => {
                *words += 1;
                entry.insert([0; 4])
            }
        };
        word[..N].copy_from_slice(&elements);
        observer.memory(self.context, address, *word, Touch { slot, written: N });
        Ok(())
    }
}
