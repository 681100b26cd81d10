//! Random programs, against the emulator `rrs-lib` and with faults.

use std::collections::{BTreeMap, BTreeSet};

use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rand_chacha::ChaCha8Rng;
use rrs_lib::{HartState, MemAccessSize, Memory, instruction_executor::InstructionExecutor};
use septet_kit::guest::{DATA, GuestCase, TEXT, assemble, data};
use septet_processor::{
    riscv::{Action, Decoded, Machine},
    trace::Capacity,
};

/// Only goes forwards. `x31` points into the data. A few accesses go elsewhere, and may fail.
fn program(seed: u64) -> String {
    const EDGES: [i64; 10] = [0, 1, -1, 31, 32, 0xffff, 0x1_0000, (1 << 31) - 1, 1 << 31, -7];
    let rng = &mut ChaCha8Rng::seed_from_u64(seed);
    let mut source = format!("li x31 {};", DATA + 128);
    let registers: Vec<u32> = (0..6).map(|_| rng.random_range(0..31)).collect();
    for register in &registers {
        let value = [*EDGES.choose(rng).unwrap(), rng.random::<u32>().into()];
        source += &format!("li x{register} {};", value.choose(rng).unwrap());
    }
    for _ in 0..60 {
        let [rd, rs1, rs2] = [(); 3].map(|()| *registers.choose(rng).unwrap());
        let (immediate, skip) = (rng.random_range(-2048..2048), 4 * rng.random_range(1..4));
        let is_wild = rng.random_ratio(1, 50);
        let base = if is_wild { rs1 } else { 31 };
        let offset = |size: i32| immediate / 12 / size * size;
        let (names, operands) = match rng.random_range(0..14) {
            0..3 => ("add sub sll slt sltu xor srl sra or and", format!("{rd} {rs1} {rs2}")),
            3..5 => ("mul mulh mulhsu mulhu div divu rem remu", format!("{rd} {rs1} {rs2}")),
            5 => ("addi slti sltiu xori ori andi", format!("{rd} {rs1} {immediate}")),
            6 => ("slli srli srai", format!("{rd} {rs1} {}", immediate & 31)),
            7 => ("lui auipc", format!("{rd} {}", rng.random::<u32>())),
            8 => ("lb lbu sb", format!("{rd} {base} {}", offset(1))),
            9 => ("lh lhu sh", format!("{rd} {base} {}", offset(2))),
            10 => ("lw sw", format!("{rd} {base} {}", offset(4))),
            11 => ("beq bne blt bge bltu bgeu", format!("{rs1} {rs2} {skip}")),
            12 => ("jal", format!("{rd} {skip}")),
            _ => {
                // An odd target loses its low bit.
                let here = TEXT + 4 * assemble(&source).len() as u32;
                source += &format!("add; add; li x30 {};", here + 16 + skip + rd % 2);
                ("jalr", format!("{rd} x30"))
            }
        };
        source += &format!("{} {operands};", Vec::from_iter(names.split(' ')).choose(rng).unwrap());
    }
    source + "add; add"
}

/// The emulator's memory: 512 MiB of bytes.
struct Bytes(BTreeMap<u32, u8>);

fn span(address: u32, size: MemAccessSize) -> Option<std::ops::Range<u32>> {
    (address < 1 << 29).then(|| address..address + (1 << size as u32))
}

impl Memory for Bytes {
    fn read_mem(&mut self, address: u32, size: MemAccessSize) -> Option<u32> {
        let byte = |at| u32::from(self.0.get(&at).copied().unwrap_or(0));
        Some(span(address, size)?.rfold(0, |word, at| word << 8 | byte(at)))
    }

    fn write_mem(&mut self, address: u32, size: MemAccessSize, value: u32) -> bool {
        span(address, size).map(|span| self.0.extend(span.zip(value.to_le_bytes()))).is_some()
    }
}

/// Compares the two after each instruction. Returns whether the program got to its end.
fn runs_as_in_the_emulator(source: &str) -> bool {
    let (case, code) = (GuestCase::new(source), assemble(&format!("{source}; terminate")));
    let bytes = |start: u32, words: &[u32]| {
        Vec::from_iter((start..).zip(words.iter().flat_map(|word| word.to_le_bytes())))
    };
    let mut memory =
        Bytes([bytes(TEXT, &code), bytes(DATA, &data())].concat().into_iter().collect());
    let (mut hart, mut machine) = (HartState { pc: TEXT, ..HartState::new() }, case.machine());
    while hart.pc != TEXT + 4 * (code.len() as u32 - 1) {
        let word = code[(hart.pc - TEXT) as usize / 4];
        // A store changes no instruction of a guest, but it would change the emulator's.
        if memory.read_mem(hart.pc, MemAccessSize::Word) != Some(word) {
            return false;
        }
        let theirs = InstructionExecutor { mem: &mut memory, hart_state: &mut hart }.step();
        let ours = machine.run_until(machine.cycles() + 1, &mut |_| {}, &mut ());
        assert_eq!(ours.is_ok(), theirs.is_ok(), "{ours:?} and {theirs:?} in {source}");
        if ours.is_err() {
            return false;
        }
        let states = [(machine.pc, &machine.registers[..32]), (hart.pc, &hart.registers[..])];
        assert_eq!(states[0], states[1], "after {word:#010x}");
    }
    for address in memory.0.clone().into_keys().map(|address| address & !3) {
        assert_eq!(machine.word(address), memory.read_mem(address, MemAccessSize::Word));
    }
    true
}

#[test]
fn random_guests_agree_with_another_emulator() {
    let finished = (0..1000).filter(|&seed| runs_as_in_the_emulator(&program(seed))).count();
    assert!((500..950).contains(&finished), "{finished}");
}

fn guests_that_finish() -> impl Iterator<Item = GuestCase> {
    let cases = (0..).map(|seed| GuestCase::new(&program(seed)));
    cases.filter(|case| case.machine().run_to_the_end(&mut |_| {}).is_ok())
}

#[test]
fn random_guests_satisfy_every_constraint_wherever_they_are_cut() {
    for (case, cycles) in guests_that_finish().zip(1..=100) {
        case.record(cycles, Capacity::FULL).run().assert_accepted();
    }
}

/// Changes the machine after one instruction and before the next. Returns whether it did.
type Fault = fn(&mut Machine<'_>, [Decoded; 2], u32) -> bool;

fn flip(machine: &mut Machine<'_>, register: u8, bit: u32) -> bool {
    machine.registers[usize::from(register)] ^= 1 << bit;
    true
}

const FAULTS: [(&str, Fault); 5] = [
    ("result", |machine, [ran, _], bit| flip(machine, ran.result, bit)),
    ("first operand", |machine, [_, next], bit| flip(machine, next.x, bit)),
    ("second operand", |machine, [_, next], bit| flip(machine, next.y, bit)),
    ("pc", |machine, _, _| {
        machine.pc += 4;
        true
    }),
    // The verdict changes too, so that the branch itself is right.
    ("branch", |machine, [ran, _], _| {
        use Action::*;
        let is_branch = matches!(ran.action, Beq | Bne | Blt | Bge | Bltu | Bgeu);
        if is_branch && machine.pc != ran.constant {
            machine.pc = ran.constant;
            return flip(machine, ran.result, 0);
        }
        false
    }),
];

#[test]
fn no_random_guest_with_a_fault_is_accepted() {
    // Each kind of fault meets each instruction once.
    let (mut tried, rng) = (BTreeSet::new(), &mut ChaCha8Rng::seed_from_u64(0));
    for case in guests_that_finish().take(40) {
        let mut ran = Vec::new();
        case.with_faults(|_, instruction| ran.push(instruction)).unwrap();
        for (cycles, pair) in (1..).zip(ran.windows(2)) {
            for (name, fault) in FAULTS {
                let victim = pair[usize::from(name.ends_with("operand"))].action;
                if tried.contains(&(name, victim as u8)) {
                    continue;
                }
                let (bit, mut is_injected) = (rng.random_range(0..32), false);
                let record = case.with_faults(|machine, _| {
                    is_injected |=
                        machine.cycles() == cycles && fault(machine, [pair[0], pair[1]], bit);
                });
                if let Some(record) = record.ok().filter(|_| is_injected) {
                    let objections = record.run().follow().objections();
                    assert!(!objections.is_empty(), "a wrong {name} of {victim:?} is accepted");
                    tried.insert((name, victim as u8));
                }
            }
        }
    }
    let count = |fault| tried.iter().filter(|(name, _)| *name == fault).count();
    // The actions before `Terminate` are those of RV32IM.
    let all = Action::Terminate as usize;
    assert_eq!(["result", "pc", "branch"].map(count), [all, all, 6]);
    assert!(["first operand", "second operand"].map(count).iter().all(|&n| n > all - 8));
}
