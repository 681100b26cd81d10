//! A RISC-V program.

use std::{fmt, sync::OnceLock};

use rayon::prelude::*;
use septet_air::components::rv::layout::{CODE, MEMORY, SETTINGS, SINK, START};
use septet_core::Digest;

use super::{
    GuestConfig,
    decode::{Action, Decoded, decode},
    elf::{self, ElfError},
    image::Image,
    paged::Paged,
};

/// Instructions at consecutive addresses.
#[derive(Clone, Debug)]
pub(super) struct Code {
    pub start: u32,
    pub instructions: Vec<Decoded>,
}

/// A RISC-V program, loaded from an ELF file.
#[derive(Clone)]
pub struct Guest {
    elf: Vec<u8>,
    config: GuestConfig,
    pub(super) entry: u32,
    pub(super) code: Vec<Code>,
    pub(super) memory: Paged<u32>,
    /// A run without a proof never needs it.
    image: OnceLock<Image>,
}

impl Guest {
    /// Whether `bytes` start like an ELF file.
    pub fn is_elf(bytes: &[u8]) -> bool {
        bytes.starts_with(&object::elf::ELFMAG)
    }

    /// Loads an executable for RV32IM. It reveals 32 bytes.
    pub fn from_elf(elf: impl Into<Vec<u8>>) -> Result<Self, ElfError> {
        let (elf, mut memory, mut code) = (elf.into(), Paged::<u32>::new(), Vec::new());
        let (entry, segments) = elf::load(&elf)?;
        for segment in &segments {
            for (address, &byte) in (segment.address as usize..).zip(segment.bytes) {
                *memory.entry(address / 4) |= u32::from(byte) << (address % 4 * 8);
            }
        }
        for segment in segments.iter().filter(|segment| segment.is_code) {
            let (start, end) =
                (segment.address.div_ceil(4), segment.address + segment.bytes.len() as u32);
            let at = |index: u32| decode(4 * index, memory.get(index as usize).unwrap_or(0));
            code.push(Code { start: 4 * start, instructions: (start..end / 4).map(at).collect() });
        }
        let (config, image) = (GuestConfig::default(), OnceLock::new());
        let guest = Self { elf, config, entry, code, memory, image };
        guest.code_at(entry).ok_or(ElfError::Entry(entry))?;
        Ok(guest)
    }

    /// The same code under another configuration, which is another program.
    #[must_use]
    pub fn with_config(self, config: GuestConfig) -> Self {
        Self { config, image: OnceLock::new(), ..self }
    }

    /// The program hash. It covers the instructions, the entry point, the first contents of memory
    /// and the configuration, but no part of the file that is not loaded.
    pub fn hash(&self) -> Digest {
        self.image().root().into()
    }

    /// The file that it was loaded from.
    pub fn elf(&self) -> &[u8] {
        &self.elf
    }

    /// Its configuration.
    pub fn config(&self) -> &GuestConfig {
        &self.config
    }

    /// The address of its first instruction.
    #[doc(hidden)]
    pub fn entry(&self) -> u32 {
        self.entry
    }

    /// The word of the instruction at `pc`, if the code has one there.
    #[doc(hidden)]
    pub fn word_at(&self, pc: u32) -> Option<u32> {
        self.code_at(pc).and(self.memory.get(pc as usize / 4))
    }

    pub(super) fn code_at(&self, pc: u32) -> Option<&Code> {
        self.code.iter().find(|code| code.get(pc).is_some())
    }

    /// The instruction at [`START`].
    pub(super) fn opening(&self) -> Decoded {
        Decoded { action: Action::Beq, x: 0, y: 0, result: SINK, constant: self.entry }
    }

    pub(super) fn image(&self) -> &Image {
        self.image.get_or_init(|| {
            let memory = self.memory.iter().map(|(at, word)| (MEMORY + 4 * at as u64, word.into()));
            let code = self.code.iter().flat_map(|code| {
                let packed: Vec<u64> =
                    code.instructions.par_iter().map(|each| each.packed()).collect();
                (CODE + u64::from(code.start)..).step_by(4).zip(packed)
            });
            let mut settings = vec![(SETTINGS, self.config.output_size() as u64)];
            settings.extend(self.config.settings().flat_map(|setting| setting.cells()));
            settings.sort_unstable();
            Image::new(
                memory.chain(settings).chain(code).chain([(CODE + START, self.opening().packed())]),
            )
        })
    }
}

impl Code {
    #[inline(always)]
    pub fn get(&self, pc: u32) -> Option<Decoded> {
        // The rotation puts a misaligned address far out of range.
        self.instructions.get(pc.wrapping_sub(self.start).rotate_right(2) as usize).copied()
    }
}

impl fmt::Debug for Guest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut guest = f.debug_struct("Guest");
        guest.field("entry", &self.entry).field("config", &self.config).finish_non_exhaustive()
    }
}
