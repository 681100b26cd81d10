//! The names and source lines that a guest's ELF file gives to addresses.

use std::{cell::OnceCell, cmp::Reverse, fmt, iter};

use addr2line::{
    Context, Location,
    gimli::{self, Dwarf, EndianSlice},
};
use object::{
    LittleEndian, SectionIndex,
    elf::{self, FileHeader32},
    read::elf::{FileHeader, SectionHeader, SectionTable, Sym},
};

use crate::Guest;

/// Longer names are cut, since any number of symbols may share one.
const MAX_NAME_BYTES: usize = 4096;

type Sections<'g> = SectionTable<'g, FileHeader32<LittleEndian>>;
type DebugInfo<'g> = Context<EndianSlice<'g, gimli::LittleEndian>>;

/// What a guest's symbol table and debug information say. A part that is missing or damaged says
/// nothing. The program hash does not cover any of it.
pub struct Symbols<'g> {
    /// By address.
    functions: Vec<Function<'g>>,
    debug_info: Option<DebugInfo<'g>>,
}

/// A function of the symbol table.
pub struct Function<'g> {
    /// The address of its first instruction.
    pub start: u32,
    /// Its bytes, or 0 for a label, which reaches to the next function.
    pub size: u32,
    /// The string table from its name on.
    strings: &'g [u8],
    name: OnceCell<String>,
}

/// Where an instruction of a guest comes from, as far as its ELF file says.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The function, demangled.
    pub function: Option<String>,
    /// The source file, and the line in it.
    pub line: Option<(String, u32)>,
}

impl<'g> Symbols<'g> {
    /// Reads those of `guest`.
    pub fn new(guest: &'g Guest) -> Self {
        let file = guest.elf();
        let sections = FileHeader32::<LittleEndian>::parse(file)
            .and_then(|header| header.sections(LittleEndian, file))
            .unwrap_or_default();
        let mut functions = read_functions(&sections, file).unwrap_or_default();
        functions.retain(|function| guest.word_at(function.start).is_some());
        // A linker script's marks, such as the top of the stack, may share the entry's address.
        let is_entry = |function: &Function<'_>| function.strings.starts_with(b"_start\0");
        functions.sort_by_key(|each| (each.start, Reverse((each.size, is_entry(each)))));
        functions.dedup_by_key(|function| function.start);
        Self { functions, debug_info: read_debug_info(&sections, file) }
    }

    /// All functions, by address.
    pub fn functions(&self) -> &[Function<'g>] {
        &self.functions
    }

    /// The function that holds `pc`.
    pub fn function_at(&self, pc: u32) -> Option<&Function<'g>> {
        let before = &self.functions[..self.functions.partition_point(|each| each.start <= pc)];
        before.last().filter(|function| function.size == 0 || pc - function.start < function.size)
    }

    /// The file and the line of the instruction at `pc`.
    pub fn line_at(&self, pc: u32) -> Option<(&str, u32)> {
        file_and_line(&self.debug_info.as_ref()?.find_location(pc.into()).ok()??)
    }

    /// The first address, the file and the line of each run of instructions that share a line.
    pub fn lines(&self) -> impl Iterator<Item = (u32, (&str, u32))> {
        let rows = self.debug_info.iter().flat_map(|info| info.find_location_range(0, 1 << 32));
        let mut last = None;
        rows.flatten().filter_map(move |(address, size, location)| {
            let line = file_and_line(&location)?;
            let goes_on = last.replace((address.wrapping_add(size), line)) == Some((address, line));
            (!goes_on).then_some((address as u32, line))
        })
    }

    /// Where `pc` is: in a function, and then in each that this was inlined into. Never empty.
    pub fn places(&self, pc: u32) -> Vec<Place> {
        let info = self.debug_info.as_ref();
        let mut frames = info.and_then(|info| info.find_frames(pc.into()).skip_all_loads().ok());
        let frames = iter::from_fn(|| frames.as_mut()?.next().ok()?);
        let mut places = Vec::from_iter(frames.map(|frame| {
            let line = frame.location.as_ref().and_then(file_and_line);
            Place {
                function: frame.function.map(|function| demangle(function.name.slice())),
                line: line.map(|(file, line)| (harmless(file), line)),
            }
        }));
        // Debug information may leave out a function's module, which its symbol has.
        let mut outermost = places.pop().unwrap_or_default();
        outermost.function = self.function_at(pc).map(|it| it.name().into()).or(outermost.function);
        places.push(outermost);
        places
    }
}

impl Function<'_> {
    /// Its demangled name.
    pub fn name(&self) -> &str {
        self.name.get_or_init(|| demangle(self.strings))
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.function.as_deref().unwrap_or("a function without a name"))?;
        self.line.iter().try_for_each(|(file, line)| write!(f, " at {file}:{line}"))
    }
}

fn read_functions<'g>(sections: &Sections<'g>, file: &'g [u8]) -> Option<Vec<Function<'g>>> {
    let table = sections.symbols(LittleEndian, file, elf::SHT_SYMTAB).ok()?;
    let data = |index: SectionIndex| sections.section(index).ok()?.data(LittleEndian, file).ok();
    let strings = data(table.string_section())?;
    let named = table.iter().filter(|symbol| match symbol.st_type() {
        // Start-up code in assembly often has only a label.
        elf::STT_NOTYPE => !symbol.is_local() && !symbol.is_absolute(LittleEndian),
        kind => kind == elf::STT_FUNC,
    });
    let functions = named.filter_map(|symbol| {
        Some(Function {
            start: symbol.st_value(LittleEndian),
            size: symbol.st_size(LittleEndian),
            strings: strings.get(symbol.st_name(LittleEndian) as usize..)?,
            name: OnceCell::new(),
        })
    });
    Some(functions.collect())
}

fn read_debug_info<'g>(sections: &Sections<'g>, file: &'g [u8]) -> Option<DebugInfo<'g>> {
    let dwarf = Dwarf::load(|id| {
        let section = sections.section_by_name(LittleEndian, id.name().as_bytes());
        let data = section.map(|(_, section)| section.data(LittleEndian, file)).transpose();
        data.map(|data| EndianSlice::new(data.unwrap_or_default(), gimli::LittleEndian))
    });
    Context::from_dwarf(dwarf.ok()?).ok()
}

fn file_and_line<'a>(location: &Location<'a>) -> Option<(&'a str, u32)> {
    location.file.zip(location.line)
}

/// The name that `bytes` start with, without the hash that ends a Rust symbol.
fn demangle(bytes: &[u8]) -> String {
    let length = bytes.iter().take(MAX_NAME_BYTES).take_while(|&&byte| byte != 0).count();
    let name = String::from_utf8_lossy(&bytes[..length]);
    harmless(&format!("{:#}", rustc_demangle::demangle(&name)))
}

/// Text from a guest, which can then neither start a line nor steer a terminal.
pub(super) fn harmless(text: &str) -> String {
    text.replace(char::is_control, "\u{fffd}")
}
