//! Instructions as an assembler spells them, without its abbreviations.

use septet_air::components::rv::algebra::Instruction;
use septet_processor::riscv::{Action, Decoded, decode};

/// The names of `x0` to `x31`.
pub const REGISTER_NAMES: [&str; 32] = [
    "zero", "ra", "sp", "gp", "tp", "t0", "t1", "t2", "s0", "s1", "a0", "a1", "a2", "a3", "a4",
    "a5", "a6", "a7", "s2", "s3", "s4", "s5", "s6", "s7", "s8", "s9", "s10", "s11", "t3", "t4",
    "t5", "t6",
];

/// The instruction that `word` is at `pc`. Its name ends at the first space.
pub fn disassemble(pc: u32, word: u32) -> String {
    use Action::*;

    let Decoded { action, constant, .. } = decode(pc, word);
    let [rd, rs1, rs2] = [7, 15, 20].map(|from| REGISTER_NAMES[(word >> from & 31) as usize]);
    let (name, immediate) = (format!("{action:?}").to_lowercase(), constant as i32);
    // The core sees many instructions as a sum, so the opcode tells those apart.
    match (action, word & 0x7f) {
        (Illegal, _) if word == 0xc000_1073 => "unimp".into(),
        (Illegal, _) => format!(".word {word:#010x}"),
        (_, 0b011_0111) => format!("lui {rd}, {:#x}", word >> 12),
        (_, 0b001_0111) => format!("auipc {rd}, {:#x}", word >> 12),
        (_, 0b110_1111) => format!("jal {rd}, {constant:#010x}"),
        (_, 0b000_1111) => "fence".into(),
        (_, 0b111_0011) => format!("csrrw {rd}, {:#x}, {rs1}", word >> 20),
        (Sltu, 0b001_0011) => format!("sltiu {rd}, {rs1}, {immediate}"),
        (_, 0b001_0011) => format!("{name}i {rd}, {rs1}, {immediate}"),
        (Jump, _) => format!("jalr {rd}, {immediate}({rs1})"),
        (Beq | Bne | Blt | Bge | Bltu | Bgeu | Beq256, _) => {
            format!("{name} {rs1}, {rs2}, {constant:#010x}")
        }
        (Lw | Lb | Lbu | Lh | Lhu, _) => format!("{name} {rd}, {immediate}({rs1})"),
        (Sw | Sb | Sh, _) => format!("{name} {rs2}, {immediate}({rs1})"),
        (Terminate, _) => format!("terminate {}", constant & 0xfff),
        (Reveal, _) => format!("reveal {rs1}, {immediate}({rd})"),
        (Hint, _) if constant == 1 => format!("hintstorew {rd}"),
        (Hint, _) => format!("hintbuffer {rd}, {rs1}"),
        (HintInput, _) => name,
        (HintRandom, _) => format!("hintrandom {rd}"),
        (Print, _) => format!("printstr {rd}, {rs1}"),
        (Keccak, _) => format!("keccakf {rd}"),
        (HintNonSquare, _) => format!("hint_non_qr {constant}"),
        (HintRoot, _) => format!("hint_sqrt {constant}, {rs1}"),
        (HintPairing, _) => format!("hint_final_exp {constant}, {rs1}, {rs2}"),
        (Algebra, _) => {
            let named = Instruction::from_op(constant.into())
                .map(|(name, index)| format!("{name:?} {index}"));
            format!("{}, {rd}, {rs1}, {rs2}", named.unwrap_or(name).to_lowercase())
        }
        _ => format!("{name} {rd}, {rs1}, {rs2}"),
    }
}
