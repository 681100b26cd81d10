//! Builds small ELF files, so that no test needs a cross compiler.

pub const CODE: u32 = 0x1000;
pub const DATA: u32 = 0x400;
/// Where the program headers of the code and of the data start in the file.
pub const SEGMENT_HEADERS: [usize; 2] = [52, 84];

pub const ZERO: u32 = 0;
pub const RA: u32 = 1;
pub const A0: u32 = 10;
pub const A1: u32 = 11;

const CUSTOM: u32 = 0b000_1011;
pub const HINT_INPUT: u32 = instruction(CUSTOM, 3, ZERO, ZERO, 0);
pub const RETURN: u32 = instruction(0b110_0111, 0, ZERO, RA, 0);
pub const SQUARE_A0: u32 = instruction(0b011_0011, 0, A0, A0, 1 << 5 | A0);
pub const STORE_A0_AT_256: u32 = instruction(0b010_0011, 2, 0, ZERO, 256 | A0);

const fn instruction(opcode: u32, funct3: u32, rd: u32, rs1: u32, immediate: u32) -> u32 {
    opcode | rd << 7 | funct3 << 12 | rs1 << 15 | immediate << 20
}

pub fn set(register: u32, value: u32) -> u32 {
    instruction(0b001_0011, 0, register, ZERO, value)
}

pub fn load(register: u32, address: u32) -> u32 {
    instruction(0b000_0011, 2, register, ZERO, address)
}

/// Calls what lies this many bytes ahead.
pub fn call(distance: u32) -> u32 {
    instruction(0b110_1111, 0, RA, 0, distance)
}

pub fn terminate(code: u32) -> u32 {
    instruction(CUSTOM, 0, ZERO, ZERO, code)
}

pub fn reveal(register: u32, offset: u32) -> u32 {
    instruction(CUSTOM, 2, ZERO, register, offset)
}

/// Stores the next hint at the address in `pointer`.
pub fn store_hint(pointer: u32) -> u32 {
    instruction(CUSTOM, 1, pointer, ZERO, 0)
}

pub fn hint_random(count: u32) -> u32 {
    instruction(CUSTOM, 3, count, ZERO, 2)
}

pub fn print(pointer: u32, length: u32) -> u32 {
    instruction(CUSTOM, 3, pointer, length, 1)
}

#[derive(Default)]
pub struct Elf<'a> {
    pub code: &'a [u32],
    pub data: &'a [u8],
    /// Each symbol, with the position of its first instruction and the number of them.
    pub functions: &'a [(&'a str, u32, u32)],
    /// The line of `src/main.rs` for each instruction, or none.
    pub lines: &'a [u8],
}

pub fn elf(code: &[u32]) -> Vec<u8> {
    Elf { code, ..Elf::default() }.bytes()
}

fn words(words: &[u32]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn with_length(parts: &[&[u8]]) -> Vec<u8> {
    let body = parts.concat();
    [words(&[body.len() as u32]), body].concat()
}

impl Elf<'_> {
    pub fn bytes(&self) -> Vec<u8> {
        const HEADERS: u32 = 52 + 2 * 32;
        let (code_size, data_size) = (4 * self.code.len() as u32, self.data.len() as u32);
        let mut body = [&words(self.code), self.data].concat();

        let (mut strings, mut symbols) = (vec![0], vec![0; 16]);
        let mut name = |text: &str| {
            let offset = strings.len() as u32;
            strings.extend(text.bytes().chain([0]));
            offset
        };
        for &(symbol, first, count) in self.functions {
            symbols.extend(words(&[name(symbol), CODE + 4 * first, 4 * count, 0x1_0012]));
        }
        let mut sections = vec![(name(".symtab"), 2, symbols)];
        if !self.lines.is_empty() {
            sections.extend(self.debug_info().map(|(title, bytes)| (name(title), 1, bytes)));
        }
        let title = name(".strtab");
        sections.insert(0, (title, 3, strings));

        let mut table = vec![0; 40];
        for (name, kind, bytes) in &sections {
            let (offset, size) = (HEADERS + body.len() as u32, bytes.len() as u32);
            table.extend(words(&[*name, *kind, 0, 0, offset, size, 1, 0, 1, 0]));
            body.extend(bytes);
        }
        let table_offset = HEADERS + body.len() as u32;
        let halves = [52, 32, 2, 40, sections.len() as u16 + 1, 1];
        [
            b"\x7fELF\x01\x01\x01\0\0\0\0\0\0\0\0\0\x02\0\xf3\0".into(),
            words(&[1, CODE, 52, table_offset, 0]),
            halves.iter().flat_map(|half| half.to_le_bytes()).collect(),
            words(&[1, HEADERS, CODE, CODE, code_size, code_size, 5, 4]),
            words(&[1, HEADERS + code_size, DATA, DATA, data_size, data_size, 6, 4]),
            body,
            table,
        ]
        .concat()
    }

    /// One unit of DWARF 2, with only its range of addresses and its table of lines.
    fn debug_info(&self) -> [(&'static str, Vec<u8>); 3] {
        let abbreviations = vec![1, 0x11, 0, 0x10, 6, 0x11, 1, 0x12, 1, 0, 0, 0];
        let attributes = words(&[0, CODE, CODE + 4 * self.code.len() as u32]);
        let unit = with_length(&[&[2, 0, 0, 0, 0, 0, 4, 1], &attributes]);

        let settings = [4, 1, 0, 1, 10, 0, 1, 1, 1, 1, 0, 0, 0, 1];
        let header = with_length(&[&settings, b"\0src/main.rs\0\0\0\0\0"]);
        let (mut rows, mut last) = ([&[0, 5, 2][..], &words(&[CODE])].concat(), 1);
        for &line in self.lines {
            // Advance the line, add a row, and advance the address.
            rows.extend([3, line.wrapping_sub(last) & 0x7f, 1, 2, 1]);
            last = line;
        }
        let lines = with_length(&[&[2, 0], &header, &rows, &[0, 1, 1]]);
        [(".debug_abbrev", abbreviations), (".debug_info", unit), (".debug_line", lines)]
    }
}
