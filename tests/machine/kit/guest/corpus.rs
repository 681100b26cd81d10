//! A small guest for every instruction. Together they use every component that is for guests.

use super::GuestCase;

/// An instruction, and what comes before it.
pub struct Specimen {
    pub name: String,
    pub setup: String,
    /// It can run again and again.
    pub body: String,
}

/// Instructions, their operands, and for each specimen the values of `x1`, `x2` and `x3`.
///
/// Memory has noise at `0x2000` and zeros at `0x4000`. In a row with plain values a changed cell
/// upsets few others, which helps the search for forgeries.
const TABLE: &[(&str, &str, &[&str])] = &[
    ("add sub sltu and or xor slt", "x3 x1 x2", &["7 3", "0x89abcdef 0xfedc1234"]),
    ("sll srl sra", "x3 x1 x2", &["7 0", "0 31", "0x89abcdef 0x12345"]),
    ("mul mulh mulhsu mulhu", "x3 x1 x2", &["7 1", "1 7", "0 0", "0x89abcdef 0xfedc1234"]),
    ("div divu rem remu", "x3 x1 x2", &["7 3", "-7 3", "0 1", "7 0", "0x89abcdef 0xfedc1234"]),
    ("beq bne blt bge bltu bgeu", "x1 x2 8; addi x3 x3 1", &["3 3", "-7 3"]),
    ("auipc", "x4; jalr x3 x4 9", &["0"]),
    ("lw sw", "x2 x1 -4", &["0x2008 0x89abcdef"]),
    ("lb lbu sb", "x2 x1 0", &["0x2000 0x89abcdef", "0x2003 5", "0x4001 0"]),
    ("lh lhu sh", "x2 x1 0", &["0x2000 0x89abcdef", "0x2002 5", "0x4000 0"]),
    ("reveal", "x1 x2 4", &["8 0x89abcdef"]),
    ("hintrandom", "x2; hintbuffer x1 x2", &["0x4000 3", "0x4000 1"]),
    ("xorin", "x1 x2 x3", &["0x2000 0x2004 12"]),
    ("keccakf", "x1", &["0x4000"]),
    ("sha256 sha512", "x3 x1 x2", &["0x2000 0x2010 0x2004"]),
    ("add256 sub256 mul256 slt256 sltu256", "x3 x1 x2", &["0x2000 0x2020 0x2004"]),
    ("and256 or256 xor256 sll256 srl256 sra256", "x3 x1 x2", &["0x2000 0x2020 0x2004"]),
    ("beq256", "x1 x2 8; addi x3 x3 1", &["0x2000 0x2000", "0x2000 0x2020"]),
    // See `algebra::numbers`.
    ("addmod.0 submod.0 mulmod.0 divmod.0 iseqmod.0", "x3 x1 x2", &["0x3200 0x3100 0x3300"]),
    ("addmod.1 submod.1 mulmod.1 divmod.1 iseqmod.1", "x3 x1 x2", &["0x3200 0x3100 0x3300"]),
    ("addfp2.0 subfp2.0 mulfp2.0 divfp2.0 addpoints.0", "x3 x1 x2", &["0x3200 0x3100 0x3300"]),
    ("addfp2.1 subfp2.1 mulfp2.1 divfp2.1 addpoints.1", "x3 x1 x2", &["0x3200 0x3100 0x3300"]),
    ("addfp2.0 addfp2.1", "x3 x1 x2", &["0x3200 0x3200 0x3300", "0x3180 0x3180 0x3300"]),
    ("addmod.0 addmod.1 iseqmod.0 iseqmod.1", "x3 x1 x2", &["0x3200 0x3200 0x3300"]),
    ("doublepoint.0 doublepoint.1", "x3 x1", &["0x3180 0 0x3300"]),
    ("setupmod.0 setupfp2.0 setupcurve.0", "x3 x1", &["0x3000"]),
    ("setupmod.1 setupfp2.1 setupcurve.1", "x3 x1", &["0x3080"]),
    ("setupcurve.0", "x3 x1 x1", &["0x3000 0"]),
    ("setupcurve.1", "x3 x1 x1", &["0x3080 0"]),
];

pub fn specimens() -> Vec<Specimen> {
    let mut specimens = Vec::new();
    for &(names, operands, cases) in TABLE {
        for (name, values) in names.split(' ').flat_map(|n| cases.iter().map(move |v| (n, v))) {
            let loads = values.split(' ').zip(1..).map(|(value, x)| format!("li x{x} {value};"));
            let (name, body) = (format!("{name} {values}"), format!("{name} {operands}"));
            specimens.push(Specimen { name, setup: loads.collect(), body });
        }
    }
    specimens
}

impl Specimen {
    /// Its hints are the same in each run.
    pub fn case(&self) -> GuestCase {
        with_input(&format!("{}{}", self.setup, self.body))
    }
}

/// All specimens in one guest.
pub fn everything() -> GuestCase {
    with_input(&String::from_iter(specimens().iter().map(|s| format!("{}{};", s.setup, s.body))))
}

fn with_input(source: &str) -> GuestCase {
    let case = GuestCase::new(&source.replace("hintrandom", "hintinput"));
    source.matches("hintrandom").fold(case, |case, _| case.input(b"eight or more bytes"))
}
