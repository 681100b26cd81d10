//! A tiny assembler and ELF writer, so that tests need no cross compiler.

/// Where operands go, in the order in which they are written.
#[derive(Clone, Copy)]
enum Format {
    /// `rd rs1 rs2`
    R,
    /// `rd rs1 immediate`
    I,
    /// `rs2 rs1 offset`
    S,
    /// `rs1 rs2 offset`
    B,
    /// `rd value`, of which the low twelve bits are dropped
    U,
    /// `rd offset`
    J,
}

use Format::*;

/// What counts up from one name to the next.
const FUNCT3: u32 = 1 << 12;
const FUNCT7: u32 = 1 << 25;
const IMMEDIATE: u32 = 1 << 20;

/// Names, their format, the word of the first, and what each later one adds. `-` is a gap.
const MNEMONICS: &[(&str, Format, u32, u32)] = &[
    ("add sll slt sltu xor srl or and", R, 0x33, FUNCT3),
    ("sub - - - - sra", R, 0x4000_0033, FUNCT3),
    ("mul mulh mulhsu mulhu div divu rem remu", R, 0x0200_0033, FUNCT3),
    ("addi slli slti sltiu xori srli ori andi", I, 0x13, FUNCT3),
    ("srai", I, 0x4000_5013, 0),
    ("lb lh lw - lbu lhu", I, 0x03, FUNCT3),
    ("sb sh sw", S, 0x23, FUNCT3),
    ("beq bne - - blt bge bltu bgeu", B, 0x63, FUNCT3),
    ("auipc lui", U, 0x17, 0x20),
    ("jal", J, 0x6f, 0),
    ("jalr", I, 0x67, 0),
    ("terminate - reveal", I, 0x0b, FUNCT3),
    ("hintstorew hintbuffer", I, 0x100b, IMMEDIATE),
    ("hintinput printstr hintrandom", I, 0x300b, IMMEDIATE),
    ("keccakf xorin sha256 sha512", R, 0x400b, FUNCT7),
    ("add256 sub256 xor256 or256 and256 sll256 srl256 sra256", R, 0x500b, FUNCT7),
    ("slt256 sltu256 mul256", R, 0x500b + 8 * FUNCT7, FUNCT7),
    ("beq256", B, 0x600b, 0),
    ("addmod submod mulmod divmod iseqmod setupmod hintnonsquare hintroot", R, 0x002b, FUNCT7),
    ("addpoints doublepoint setupcurve", R, 0x102b, FUNCT7),
    ("addfp2 subfp2 mulfp2 divfp2 setupfp2", R, 0x202b, FUNCT7),
    ("hintpairing", R, 0x302b, 0),
];

/// The words of statements such as `li x1 -7; lw x2 x1 0x10`. Missing operands are zero. `li` always
/// takes two words, and `word` is its operand. `addmod.2` has the modulus with the index 2.
pub fn assemble(source: &str) -> Vec<u32> {
    let statement = |text: &str| {
        let mut words = text.split_whitespace();
        let name = words.next();
        let [a, b, c] = [(); 3].map(|()| words.next().map_or(0, number));
        match name {
            None => vec![],
            Some("word") => vec![a],
            Some("li") => {
                vec![encode("lui", [a, b.wrapping_add(0x800), 0]), encode("addi", [a, a, b])]
            }
            Some(name) => vec![encode(name, [a, b, c])],
        }
    };
    source.split(';').flat_map(statement).collect()
}

fn number(text: &str) -> u32 {
    let parsed = match text.strip_prefix("0x") {
        Some(digits) => i64::from_str_radix(digits, 16),
        None => text.trim_start_matches('x').parse(),
    };
    parsed.unwrap_or_else(|_| panic!("{text} is no operand")) as u32
}

fn encode(name: &str, [a, b, c]: [u32; 3]) -> u32 {
    if let Some((name, index)) = name.split_once('.') {
        return encode(name, [a, b, c]) + number(index) * 8 * FUNCT7;
    }
    let found = MNEMONICS.iter().find_map(|&(names, format, first, step)| {
        Some((format, first + step * names.split(' ').position(|each| each == name)? as u32))
    });
    let (format, word) = found.unwrap_or_else(|| panic!("no instruction is called {name}"));
    // Moves each run of bits: from where, how many, and to where.
    let scatter = |value: u32, runs: &[[u32; 3]]| -> u32 {
        runs.iter().map(|[from, count, to]| (value >> from & ((1 << count) - 1)) << to).sum()
    };
    word | match format {
        R | I => a << 7 | b << 15 | c << 20,
        S => a << 20 | b << 15 | scatter(c, &[[0, 5, 7], [5, 7, 25]]),
        B => a << 15 | b << 20 | scatter(c, &[[11, 1, 7], [1, 4, 8], [5, 6, 25], [12, 1, 31]]),
        U => a << 7 | b & !0xfff,
        J => a << 7 | scatter(b, &[[12, 8, 12], [11, 1, 20], [1, 10, 21], [20, 1, 31]]),
    }
}

/// An executable with these segments: an address, whether it is code, and the words there.
pub fn elf(entry: u32, segments: &[(u32, bool, &[u32])]) -> Vec<u8> {
    const HEADER: u32 = 52;
    const SEGMENT_HEADER: u32 = 32;
    let (count, halves) = (segments.len() as u32, |low: u32, high: u32| low | high << 16);
    // 32 bits and little-endian; an executable for RISC-V; no sections.
    let mut words = vec![u32::from_le_bytes(*b"\x7fELF"), 0x01_01_01, 0, 0, halves(2, 243), 1];
    words.extend([entry, HEADER, 0, 0, halves(HEADER, SEGMENT_HEADER), count, 0]);
    let mut offset = HEADER + count * SEGMENT_HEADER;
    for &(address, is_code, contents) in segments {
        let (size, flags) = (4 * contents.len() as u32, if is_code { 5 } else { 6 });
        words.extend([1, offset, address, address, size, size, flags, 4]);
        offset += size;
    }
    words.extend(segments.iter().flat_map(|segment| segment.2));
    words.into_iter().flat_map(u32::to_le_bytes).collect()
}
