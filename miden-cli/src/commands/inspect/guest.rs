//! What a guest's ELF file holds.

use std::fmt;

use object::{
    LittleEndian, elf,
    read::elf::{FileHeader, ProgramHeader},
};
use septet::{Guest, tools::riscv::Symbols};
use serde::Serialize;

use crate::printable::inline;

#[derive(Serialize)]
#[serde(tag = "kind", rename = "guest")]
pub struct GuestReport {
    program_hash: String,
    entry: u32,
    output_bytes: usize,
    has_source_lines: bool,
    segments: Vec<Segment>,
    functions: Vec<Function>,
}

#[derive(Serialize)]
struct Segment {
    address: u32,
    /// In memory, with the zeros that the file leaves out.
    bytes: u32,
    is_code: bool,
}

#[derive(Serialize)]
struct Function {
    address: u32,
    bytes: u32,
    name: String,
}

impl GuestReport {
    pub fn new(guest: &Guest) -> Self {
        let symbols = Symbols::new(guest);
        let functions = symbols.functions().iter().map(|function| Function {
            address: function.start,
            bytes: function.size,
            name: function.name().into(),
        });
        Self {
            program_hash: guest.hash().to_string(),
            entry: guest.entry(),
            output_bytes: guest.config().output_size(),
            has_source_lines: symbols.lines().next().is_some(),
            segments: segments(guest.elf()).expect("the file has been loaded"),
            functions: functions.collect(),
        }
    }
}

fn segments(file: &[u8]) -> object::Result<Vec<Segment>> {
    let all = elf::FileHeader32::parse(file)?.program_headers(LittleEndian, file)?;
    let loaded = all.iter().filter(|each| each.p_type(LittleEndian) == elf::PT_LOAD);
    Ok(Vec::from_iter(loaded.map(|each| Segment {
        address: each.p_vaddr(LittleEndian),
        bytes: each.p_memsz(LittleEndian),
        is_code: each.p_flags(LittleEndian) & elf::PF_X != 0,
    })))
}

impl fmt::Display for GuestReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Program hash: {}\nEntry point: {:#010x}", self.program_hash, self.entry)?;
        writeln!(f, "Output: {} bytes", self.output_bytes)?;
        writeln!(f, "Source lines: {}", if self.has_source_lines { "yes" } else { "no" })?;
        write!(f, "\n   Address     Bytes  Segment")?;
        for Segment { address, bytes, is_code } in &self.segments {
            write!(f, "\n{address:#010x} {bytes:>9}  {}", if *is_code { "code" } else { "data" })?;
        }
        if !self.functions.is_empty() {
            write!(f, "\n\n   Address     Bytes  Function")?;
        }
        self.functions.iter().try_for_each(|Function { address, bytes, name }| {
            write!(f, "\n{address:#010x} {bytes:>9}  {}", inline(name))
        })
    }
}
