//! The custom instructions that work on memory. Each reads all that it needs before it writes.

use septet_air::components::rv::{
    hint::MAX_WORDS, instruction::Op, keccak::WORDS, xorin::MAX_BYTES,
};

use super::{GuestFault, Machine, Watcher};
use crate::components::rv::{keccak, u256};

impl Machine<'_> {
    pub(super) fn read(
        &mut self,
        slot: u64,
        pointer: u32,
        words: &mut [u32],
        watcher: &mut impl Watcher,
    ) -> Result<(), GuestFault> {
        (u64::from(pointer)..).step_by(4).zip(words).try_for_each(|(address, word)| {
            self.load(Op::Lw, slot, address, watcher).map(|value| *word = value)
        })
    }

    pub(super) fn write(
        &mut self,
        slot: u64,
        pointer: u32,
        words: &[u32],
        watcher: &mut impl Watcher,
    ) -> Result<(), GuestFault> {
        let mut words = (u64::from(pointer)..).step_by(4).zip(words);
        words.try_for_each(|(address, &word)| {
            self.store(Op::Sw, slot, address, word, watcher).map(drop)
        })
    }

    pub(super) fn reveal(
        &mut self,
        offset: u32,
        value: u32,
        watcher: &mut impl Watcher,
    ) -> Result<(), GuestFault> {
        if !offset.is_multiple_of(4) {
            return Err(GuestFault::Misaligned { address: offset, size: 4 });
        }
        let size = 4 * self.output.len();
        let word =
            self.output.get_mut(offset as usize / 4).ok_or(GuestFault::Output { offset, size })?;
        watcher.access(Op::Reveal, 0, offset, [std::mem::replace(word, value), value]);
        Ok(())
    }

    pub(super) fn store_hints(
        &mut self,
        pointer: u32,
        count: u32,
        watcher: &mut impl Watcher,
    ) -> Result<(), GuestFault> {
        if !(1..=MAX_WORDS).contains(&count.into()) {
            return Err(GuestFault::HintLength(count));
        }
        let words: Vec<u32> = (0..count).map(|_| self.hints.next()).collect::<Result<_, _>>()?;
        self.write(0, pointer, &words, watcher)
    }

    pub(super) fn xorin(
        &mut self,
        [source, destination]: [u32; 2],
        length: u32,
        watcher: &mut impl Watcher,
    ) -> Result<(), GuestFault> {
        if !length.is_multiple_of(4) || u64::from(length) > MAX_BYTES {
            return Err(GuestFault::XorinLength(length));
        }
        let mut buffers = [[0; MAX_BYTES as usize / 4]; 2];
        let [input, state] = buffers.each_mut().map(|words| &mut words[..length as usize / 4]);
        self.read(0, source, input, watcher)?;
        self.read(1, destination, state, watcher)?;
        state.iter_mut().zip(input).for_each(|(word, input)| *word ^= *input);
        self.write(2, destination, state, watcher)
    }

    pub(super) fn keccak(
        &mut self,
        pointer: u32,
        watcher: &mut impl Watcher,
    ) -> Result<(), GuestFault> {
        let mut state = [0; WORDS];
        self.read(0, pointer, &mut state, watcher)?;
        self.write(2, pointer, &keccak::permute(state), watcher)
    }

    pub(super) fn compress<const STATE: usize, const BLOCK: usize>(
        &mut self,
        function: fn([u32; STATE], [u32; BLOCK]) -> [u32; STATE],
        pointers: [u32; 3],
        watcher: &mut impl Watcher,
    ) -> Result<(), GuestFault> {
        let (mut state, mut block) = ([0; STATE], [0; BLOCK]);
        self.read(0, pointers[0], &mut state, watcher)?;
        self.read(1, pointers[1], &mut block, watcher)?;
        self.write(2, pointers[2], &function(state, block), watcher)
    }

    #[inline(never)]
    pub(super) fn wide_operands(
        &mut self,
        pointers: [u32; 2],
        watcher: &mut impl Watcher,
    ) -> Result<[[u32; 8]; 2], GuestFault> {
        let mut operands = [[0; 8]; 2];
        self.read(0, pointers[0], &mut operands[0], watcher)?;
        self.read(1, pointers[1], &mut operands[1], watcher)?;
        Ok(operands)
    }

    pub(super) fn wide(
        &mut self,
        op: Op,
        pointers: [u32; 3],
        watcher: &mut impl Watcher,
    ) -> Result<(), GuestFault> {
        let [x, y] = self.wide_operands([pointers[0], pointers[1]], watcher)?;
        self.write(2, pointers[2], &u256::compute(op, x, y), watcher)
    }
}
