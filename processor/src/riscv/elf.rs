//! Reads what a run needs from an ELF file.

use object::{
    LittleEndian, elf,
    read::elf::{FileHeader, ProgramHeader},
};
use septet_air::components::rv::layout::MEMORY_BYTES;

const MAX_SEGMENTS: usize = 256;

/// Why a file is no guest.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant and fields mean")]
pub enum ElfError {
    #[error("this is not an ELF file")]
    Magic,
    #[error("the ELF file is cut short or damaged")]
    Damaged,
    #[error("the ELF file is for another processor than little-endian RISC-V")]
    Machine,
    #[error("the ELF file is for 64-bit RISC-V, and a guest has 32 bits")]
    Wide,
    #[error("the ELF file uses compressed instructions, which RV32IM does not have")]
    Compressed,
    #[error("the ELF file uses floating-point registers, which RV32IM does not have")]
    Floats,
    #[error("the ELF file is not a statically linked executable")]
    NotExecutable,
    #[error("the ELF file has more than {MAX_SEGMENTS} segments")]
    TooManySegments,
    #[error("the ELF file's segment at {0:#010x} ends beyond the 512 MiB of memory")]
    HugeSegment(u32),
    #[error("the ELF file's segment at {0:#010x} overlaps another")]
    Overlap(u32),
    #[error("the ELF file's entry point {0:#010x} is no instruction of an executable segment")]
    Entry(u32),
}

impl ElfError {
    /// How to make a file that works.
    pub const ADVICE: &'static str = "build a Rust guest with `miden build`, or a C guest with \
        `-march=rv32im -mabi=ilp32 -static` and a linker script that stays below 0x20000000";
}

/// Bytes that memory starts with. Zeros follow them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Loaded<'a> {
    pub address: u32,
    pub bytes: &'a [u8],
    pub is_code: bool,
}

/// The entry point, and the segments by increasing address.
pub(super) fn load(file: &[u8]) -> Result<(u32, Vec<Loaded<'_>>), ElfError> {
    let (header, endian) = (header(file)?, LittleEndian);
    let all = header.program_headers(endian, file).map_err(|_| ElfError::Damaged)?;
    // A run needs no sections, but their table ends the file, and so shows whether it is whole.
    header.section_headers(endian, file).map_err(|_| ElfError::Damaged)?;
    if all.len() > MAX_SEGMENTS {
        return Err(ElfError::TooManySegments);
    }
    if all.iter().any(|each| matches!(each.p_type(endian), elf::PT_INTERP | elf::PT_DYNAMIC)) {
        return Err(ElfError::NotExecutable);
    }
    let mut headers: Vec<_> =
        all.iter().filter(|each| each.p_type(endian) == elf::PT_LOAD).collect();
    headers.sort_by_key(|each| each.p_vaddr(endian));

    let (mut segments, mut end, mut total) = (Vec::new(), 0, 0);
    for each in headers {
        let (address, size) = (each.p_vaddr(endian), u64::from(each.p_memsz(endian)));
        if size > 0 && u64::from(address) + size > MEMORY_BYTES {
            return Err(ElfError::HugeSegment(address));
        }
        let bytes = each.data(endian, file).ok().filter(|bytes| bytes.len() as u64 <= size);
        let bytes = bytes.ok_or(ElfError::Damaged)?;
        if size == 0 {
            continue;
        }
        // Segments may share a page of the file, but a small file must not fill all memory.
        total += bytes.len();
        if u64::from(address) < end || total > 2 * file.len() {
            return Err(ElfError::Overlap(address));
        }
        end = u64::from(address) + size;
        segments.push(Loaded { address, bytes, is_code: each.p_flags(endian) & elf::PF_X != 0 });
    }
    Ok((header.e_entry(endian), segments))
}

fn header(file: &[u8]) -> Result<&elf::FileHeader32<LittleEndian>, ElfError> {
    let rest = file.strip_prefix(&elf::ELFMAG).ok_or(ElfError::Magic)?;
    // These fields lie at the same place in every kind of ELF file.
    let &[class, order, .., low, high] = rest.first_chunk::<16>().ok_or(ElfError::Damaged)?;
    if order != elf::ELFDATA2LSB || u16::from_le_bytes([low, high]) != elf::EM_RISCV {
        return Err(ElfError::Machine);
    }
    if class == elf::ELFCLASS64 {
        return Err(ElfError::Wide);
    }
    let header = elf::FileHeader32::<LittleEndian>::parse(file).map_err(|_| ElfError::Damaged)?;
    match header.e_flags(LittleEndian) {
        flags if flags & elf::EF_RISCV_RVC != 0 => Err(ElfError::Compressed),
        flags if flags & elf::EF_RISCV_FLOAT_ABI != 0 => Err(ElfError::Floats),
        _ if header.e_type(LittleEndian) != elf::ET_EXEC => Err(ElfError::NotExecutable),
        _ => Ok(header),
    }
}
