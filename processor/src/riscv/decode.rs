//! From a word of code to what it does, and to the instruction that a proof shows.

use septet_air::{
    circuit::Cells,
    components::rv::{
        algebra::Instruction as Algebraic,
        instruction::Op,
        layout::{EXIT, SINK},
        messages::{Instruction, Kind},
    },
};

/// What an instruction does. Those with an immediate share the action of those without.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "they are named after their instructions")]
#[rustfmt::skip]
pub enum Action {
    Add, Sub, Sltu, And, Or, Xor, Slt, Sll, Srl, Sra,
    Mul, Mulh, Mulhsu, Mulhu, Div, Divu, Rem, Remu,
    Jump, Beq, Bne, Blt, Bge, Bltu, Bgeu,
    Lw, Lb, Lbu, Lh, Lhu, Sw, Sb, Sh,
    Terminate, Reveal, Hint, HintInput, HintRandom, Print,
    Xorin, Keccak, Sha256, Sha512, Beq256,
    Add256, Sub256, Xor256, Or256, And256, Sll256, Srl256, Sra256, Slt256, Sltu256, Mul256,
    // The constant is the index of a modulus or a curve.
    HintNonSquare, HintRoot, HintPairing,
    /// A modular, complex or curve instruction, whose op is the constant.
    Algebra,
    /// A word that is none of these.
    Illegal,
}

/// An instruction in the form of the core: every one reads two registers and writes a third.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Decoded {
    /// What it does.
    pub action: Action,
    /// The register of `x`.
    pub x: u8,
    /// That of `y`.
    pub y: u8,
    /// That of the result. A store or a custom instruction only reads it.
    pub result: u8,
    /// The immediate, or where a branch goes. What is relative to `pc` has been added to it.
    pub constant: u32,
}

const CUSTOM: u32 = 0b000_1011;
/// The custom instructions that name an entry of the configuration.
const CONFIGURED: u32 = 0b010_1011;

/// The instruction that `word` is at `pc`.
pub fn decode(pc: u32, word: u32) -> Decoded {
    let illegal = Decoded { action: Action::Illegal, x: 0, y: 0, result: SINK, constant: word };
    legal(pc, word).unwrap_or(illegal)
}

fn legal(pc: u32, word: u32) -> Option<Decoded> {
    use Action::*;

    let bits = |from: u32, count: u32| word >> from & ((1 << count) - 1);
    let [rd, rs1, rs2] = [7, 15, 20].map(|from| bits(from, 5) as u8);
    let (funct3, funct7) = (bits(12, 3) as usize, bits(25, 7));
    let written = if rd == 0 { SINK } else { rd };

    let signed = |shift: u32| ((word as i32) >> 31 << shift) as u32;
    let (immediate, upper) = (signed(11) | bits(20, 11), word & !0xfff);
    let store_offset = immediate & !31 | bits(7, 5);
    let branch =
        pc.wrapping_add(signed(12) | bits(7, 1) << 11 | bits(25, 6) << 5 | bits(8, 4) << 1);
    let jump = signed(20) | bits(12, 8) << 12 | bits(20, 1) << 11 | bits(21, 10) << 1;

    let arithmetic = match (funct3, funct7) {
        (0, 0b010_0000) => Some(Sub),
        (5, 0b010_0000) => Some(Sra),
        (_, 0) => Some([Add, Sll, Slt, Sltu, Xor, Srl, Or, And][funct3]),
        _ => None,
    };
    let nothing = (Add, 0, 0, SINK, 0);
    let (action, x, y, result, constant) = match (bits(0, 7), funct3) {
        (0b011_0111, _) => (Add, 0, 0, written, upper),
        (0b001_0111, _) => (Add, 0, 0, written, pc.wrapping_add(upper)),
        (0b110_1111, _) => (Jump, 0, 0, written, pc.wrapping_add(jump)),
        (0b110_0111, 0) => (Jump, rs1, 0, written, immediate),
        (0b110_0011, 0 | 1) => ([Beq, Bne][funct3], rs1, rs2, SINK, branch),
        (0b110_0011, 4..) => ([Blt, Bge, Bltu, Bgeu][funct3 - 4], rs1, rs2, SINK, branch),
        (0b000_0011, 0..=2) => ([Lb, Lh, Lw][funct3], rs1, 0, written, immediate),
        (0b000_0011, 4 | 5) => ([Lbu, Lhu][funct3 - 4], rs1, 0, written, immediate),
        (0b010_0011, 0..=2) => ([Sb, Sh, Sw][funct3], rs1, 0, rs2, store_offset),
        (0b001_0011, 1 | 5) => (arithmetic?, rs1, 0, written, rs2.into()),
        (0b001_0011, _) => {
            ([Add, Sll, Slt, Sltu, Xor, Srl, Or, And][funct3], rs1, 0, written, immediate)
        }
        (0b011_0011, _) if funct7 == 1 => {
            ([Mul, Mulh, Mulhsu, Mulhu, Div, Divu, Rem, Remu][funct3], rs1, rs2, written, 0)
        }
        (0b011_0011, _) => (arithmetic?, rs1, rs2, written, 0),
        // `fence` has nothing to order.
        (0b000_1111, 0) => nothing,
        // OpenVM ignores the clearing of a control register. `unimp` clears a read-only one.
        (0b111_0011, 1) if rd == 0 && rs1 == 0 && bits(30, 2) != 0b11 => nothing,
        (CUSTOM, 0) => (Terminate, 0, 0, SINK, immediate),
        (CUSTOM, 1) if immediate == 0 => (Hint, 0, 0, rd, 1),
        (CUSTOM, 1) if immediate == 1 => (Hint, rs1, 0, rd, 0),
        (CUSTOM, 2) => (Reveal, rd, 0, rs1, immediate),
        (CUSTOM, 3) => (*[HintInput, Print, HintRandom].get(immediate as usize)?, rd, rs1, SINK, 0),
        (CUSTOM, 4) if funct7 == 0 && rs1 == 0 && rs2 == 0 => (Keccak, 0, 0, rd, 0),
        (CUSTOM, 4) if funct7 == 1 => (Xorin, rs1, rs2, rd, 0),
        (CUSTOM, 4) if funct7 == 2 => (Sha256, rs1, rs2, rd, 0),
        (CUSTOM, 4) if funct7 == 3 => (Sha512, rs1, rs2, rd, 0),
        (CUSTOM, 5) => {
            let actions = [
                Add256, Sub256, Xor256, Or256, And256, Sll256, Srl256, Sra256, Slt256, Sltu256,
                Mul256,
            ];
            (*actions.get(funct7 as usize)?, rs1, rs2, rd, 0)
        }
        (CUSTOM, 6) => (Beq256, rs1, rs2, SINK, branch),
        (CONFIGURED, 0) if funct7 % 8 == 6 && rd | rs1 | rs2 == 0 => {
            (HintNonSquare, 0, 0, SINK, funct7 / 8)
        }
        (CONFIGURED, 0) if funct7 % 8 == 7 && rd | rs2 == 0 => (HintRoot, rs1, 0, SINK, funct7 / 8),
        (CONFIGURED, 3) if matches!(funct7, 0 | 16) && rd == 0 => {
            (HintPairing, rs1, rs2, SINK, funct7 / 16)
        }
        (CONFIGURED, 0..=2) => {
            let instruction = algebraic(funct3, funct7 % 8, rd, rs2)?;
            let op = instruction.op((funct7 / 8).into()) as u32;
            match instruction {
                Algebraic::IsEqMod if rd == 0 => nothing,
                _ => (Algebra, rs1, if instruction.numbers()[1] > 0 { rs2 } else { 0 }, rd, op),
            }
        }
        _ => return None,
    };
    Some(Decoded { action, x, y, result, constant })
}

/// The `rs2` of a `setup` says what it sets up.
fn algebraic(funct3: usize, kind: u32, rd: u8, rs2: u8) -> Option<Algebraic> {
    use Algebraic::*;

    Some(match (funct3, kind, rs2) {
        (0, 0..=4, _) => [AddMod, SubMod, MulMod, DivMod, IsEqMod][kind as usize],
        (0, 5, 0 | 1) => SetupMod,
        (0, 5, 2) if rd != 0 => SetupMod,
        (2, 0..=3, _) => [AddComplex, SubComplex, MulComplex, DivComplex][kind as usize],
        (2, 4, 0 | 1) => SetupComplex,
        (1, 0, _) => AddPoints,
        (1, 1, 0) => DoublePoint,
        (1, 2, 0) => SetupDouble,
        (1, 2, _) => SetupAdd,
        _ => return None,
    })
}

impl Action {
    /// What the core leaves to another component.
    pub fn op(self) -> Option<Op> {
        macro_rules! same_names {
            ($($name:ident)*) => {
                match self {
                    $(Self::$name => Some(Op::$name),)*
                    Self::Blt | Self::Bge => Some(Op::Slt),
                    Self::Beq256 => Some(Op::Eq256),
                    _ => None,
                }
            };
        }
        same_names! {
            And Or Xor Slt Sll Srl Sra Mul Mulh Mulhsu Mulhu Div Divu Rem Remu
            Lw Lb Lbu Lh Lhu Sw Sb Sh Reveal Hint Xorin Keccak Sha256 Sha512 Algebra
            Add256 Sub256 Xor256 Or256 And256 Sll256 Srl256 Sra256 Slt256 Sltu256 Mul256
        }
    }
}

impl Decoded {
    /// Its element in the program's tree: 0 if no proof may run it.
    pub fn packed(self) -> u64 {
        use Action::*;

        let none = Kind::zeroed();
        let kind = match self.action {
            Illegal => return 0,
            Algebra => match Algebraic::from_op(self.constant.into()) {
                Some((Algebraic::IsEqMod, _)) => Kind { query: 1, ..none },
                _ => Kind { command: 1, ..none },
            },
            Terminate if self.constant != 0 => return 0,
            // These speak only to the host.
            Add | HintInput | HintRandom | Print => Kind { add: 1, ..none },
            HintNonSquare | HintRoot | HintPairing => Kind { add: 1, ..none },
            Sub => Kind { subtract: 1, ..none },
            Sltu | Bltu | Bgeu => Kind { less: 1, ..none },
            Beq | Bne | Terminate => Kind { equal: 1, ..none },
            Jump => Kind { jump: 1, ..none },
            And | Or | Xor | Slt | Blt | Bge | Sll | Srl | Sra => Kind { compute: 1, ..none },
            Mul | Mulh | Mulhsu | Mulhu | Div | Divu | Rem | Remu => Kind { compute: 1, ..none },
            Lw | Lb | Lbu | Lh | Lhu | Beq256 => Kind { query: 1, ..none },
            Sw | Sb | Sh | Reveal | Hint => Kind { command: 1, ..none },
            Xorin | Keccak | Sha256 | Sha512 => Kind { command: 1, ..none },
            Add256 | Sub256 | Xor256 | Or256 | And256 | Mul256 => Kind { command: 1, ..none },
            Sll256 | Srl256 | Sra256 | Slt256 | Sltu256 => Kind { command: 1, ..none },
        };
        let constant = u64::from(self.constant);
        let (branches_on, immediate, target) = match self.action {
            Terminate => ([0, 1], 0, EXIT),
            Beq | Blt | Bltu | Beq256 => ([0, 1], 0, constant),
            Bne | Bge | Bgeu => ([1, 0], 0, constant),
            Algebra | HintNonSquare | HintRoot | HintPairing => ([0, 0], 0, 0),
            _ => ([0, 0], constant, 0),
        };
        let op =
            if self.action == Algebra { constant } else { self.action.op().map_or(0, Op::number) };
        let registers = [self.x, self.y, self.result].map(u64::from);
        Instruction { pc: 0, kind, op, registers, immediate, branches_on, target }.pack()
    }
}
