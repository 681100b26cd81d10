//! A small run for every operation. Together they use every component.

use septet_core::{
    Felt, Opcode,
    Opcode::*,
    Operation, Word,
    accelerator::{KECCAK, ModularFunction, SHA256, SHA512, U256Function},
};
use septet_processor::{AdviceInputs, merkle::MerkleTree};

use super::{Case, Tree, algebra, span};

/// A run, and the cycle in it that is of interest.
pub struct Specimen {
    pub name: String,
    pub opcode: Opcode,
    pub case: Case,
    pub clk: u64,
}

pub fn specimens() -> Vec<Specimen> {
    let runs = Opcode::ALL.iter().filter(|&&opcode| !matches!(opcode, Halt | Accel));
    let mut specimens: Vec<Specimen> = runs
        .map(|&opcode| {
            let case = case_for(opcode);
            Specimen { name: opcode.name().into(), opcode, clk: case.cycle_of(opcode), case }
        })
        .collect();

    specimens.extend(U256Function::ALL.map(|function| {
        let case = u256_case(function);
        Specimen { name: format!("{function:?}"), opcode: Accel, clk: case.cycle_of(Accel), case }
    }));

    let modular =
        ModularFunction::ALL.map(|each| (format!("modular {each:?}"), modular_case(each)));
    let hashes = [
        ("SHA-256".into(), sha256_case()),
        ("SHA-512".into(), sha512_case()),
        ("Keccak".into(), keccak_case()),
    ];
    specimens.extend(modular.into_iter().chain(hashes).map(|(name, case)| Specimen {
        name,
        opcode: Accel,
        clk: case.cycle_of(Accel),
        case,
    }));

    specimens.extend(algebra::specimens().into_iter().map(|(name, case)| Specimen {
        name,
        opcode: Accel,
        clk: case.cycle_of(Accel),
        case,
    }));

    let mut add_end = |name: &str, case: Case| {
        let clk = case.run().cycles().len() as u64 - 2;
        specimens.push(Specimen { name: name.into(), opcode: End, case, clk });
    };
    add_end("END of a loop", span([Noop]).looped().on(&stack(&[1, 0])));
    add_end("END of a call", case_for(Call));
    add_end("END of a syscall", case_for(SysCall));
    specimens
}

/// Runs on the simplest operands, in whose rows a changed cell upsets few others.
pub fn plain_specimens() -> Vec<Specimen> {
    let u256 = U256Function::ALL.into_iter().flat_map(|function| {
        [0, 1].map(|last| {
            let mut cells = [0; 16];
            cells[15] = last;
            (
                format!("{function:?} of 0 and {last}"),
                span([Operation::accel(function.id())]).on(&cells),
            )
        })
    });
    let modular = ModularFunction::ALL.map(|function| {
        let ones = [storing(3, &[1, 0, 0, 0]), storing(9, &[7, 0, 0, 0])].concat();
        let case = span([ones, vec![accel(function.id())]].concat()).on(&[0, 3, 3, 9]);
        (format!("modular {function:?} of ones"), case)
    });
    let specimen = |(name, case): (String, Case)| Specimen {
        name,
        opcode: Accel,
        clk: case.cycle_of(Accel),
        case,
    };
    u256.chain(modular).chain(algebra::plain_specimens()).map(specimen).collect()
}

/// `top`, then distinct values down to a depth of eighteen.
pub fn stack(top: &[u64]) -> Vec<u64> {
    (0..18)
        .map(|cell| top.get(cell).copied().unwrap_or(0x1234_5678 + 0x0101_0203 * cell as u64))
        .collect()
}

/// A program that runs `opcode`, and that still ends if the cells which this leaves are changed.
fn case_for(opcode: Opcode) -> Case {
    let alone = |top: &[u64]| span([opcode]).on(&stack(top));
    let body = || span([Noop]);
    let push = Operation::push(Felt::new(77));
    match opcode {
        Not | Assert | CSwap | CSwapW => alone(&[1]),
        And | Or => alone(&[1, 0]),
        ExpAcc => alone(&[0, 3, 7, 5]),
        FmpUpdate => alone(&[9]),
        AdvPop | AdvPopW | Pipe => alone(&[]).advice_stack(&[11, 12, 13, 14, 15, 16, 17, 18]),
        MLoad | MLoadW | MStore => after_storing(opcode, [0, 0]),
        MStream => after_storing(opcode, [12, 12]),
        RCombBase => after_storing(opcode, [13, 14]),
        FriE2F4 => alone(&[2, 3, 4, 5, 6, 7, 8, 9, 10, 1, 11, 6, 7]),
        MpVerify | MrUpdate => merkle(&span([opcode]), 3),
        Push => span([push]).on(&stack(&[])),
        Respan => span([push; 8]).on(&stack(&[])),
        Span | End => body().on(&stack(&[])),
        Join => body().then(span([Neg])).on(&stack(&[])),
        Split => body().or_else(span([Neg])).on(&stack(&[1])),
        Loop => span([Pad]).looped().on(&stack(&[1])),
        Repeat => span([AdvPop]).looped().on(&stack(&[1])).advice_stack(&[1, 0]),
        Call => body().called().on(&stack(&[])),
        SysCall => body().syscalled().on(&stack(&[])),
        Caller => span([Caller]).syscalled().called().on(&stack(&[])),
        Dyn => body().then(Tree::Dyn).on(&stack(&body().hash_cells())),
        _ => alone(&[]),
    }
}

/// Calls `function` on operands that give it work: a short shift of a negative word, or a dividend
/// above its divisor.
fn u256_case(function: U256Function) -> Case {
    use U256Function::{Sar, Shl, Shr};

    let cells = match function {
        Shl | Shr | Sar => stack(&[0, 0, 0, 0, 0, 0, 0, 77, 0x9876_5432]),
        _ => stack(&[0xfedc_ba98]),
    };
    let store = |offset: u64| [Operation::push(Felt::new(cells[0] + offset)), MStoreW.into()];
    span((0..4).flat_map(store).chain([Operation::accel(function.id())])).on(&cells)
}

/// The operation that calls an accelerator's function.
pub fn accel(id: u64) -> Operation {
    Operation::accel(id as u32)
}

/// Stores elements in the words from `pointer` on, and leaves the stack alone.
pub fn storing(pointer: u64, elements: &[u64]) -> Vec<Operation> {
    let store = |(word, address): (&[u64], u64)| {
        let pushes = word.iter().chain([&address]).map(|&value| Operation::push(Felt::new(value)));
        Vec::from_iter(pushes.chain([MStoreW, Drop, Drop, Drop, Drop].map(Operation::from)))
    };
    elements.chunks(4).zip(pointer..).flat_map(store).collect()
}

/// Values below 2^32 that show no pattern.
pub fn noise(seed: u64, count: u64) -> Vec<u64> {
    (1..=count).map(|i| (seed + i).pow(2).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32).collect()
}

fn sha256_case() -> Case {
    let pointer = stack(&[])[8];
    span([storing(pointer, &noise(0, 16)), vec![accel(SHA256)]].concat()).on(&stack(&[]))
}

fn sha512_case() -> Case {
    span([storing(9, &noise(0, 48)), vec![accel(SHA512)]].concat()).on(&stack(&[9, 13]))
}

fn keccak_case() -> Case {
    span([storing(9, &noise(0, 52)), vec![accel(KECCAK)]].concat()).on(&stack(&[9]))
}

/// Calls `function` on long operands, under the prime 2^384 - 317.
fn modular_case(function: ModularFunction) -> Case {
    let mut modulus = vec![u32::MAX.into(); 12];
    modulus[0] -= 316;
    let numbers = [noise(0, 12), noise(50, 12), modulus].concat();
    span([storing(3, &numbers), vec![accel(function.id())]].concat()).on(&stack(&[0, 3, 6, 9]))
}

/// Runs `opcode` on memory that holds a word at the addresses in two cells.
fn after_storing(opcode: Opcode, pointers: [usize; 2]) -> Case {
    let cells = stack(&[]);
    let store = |cell: usize| [Operation::push(Felt::new(cells[cell])), MStoreW.into()];
    span(pointers.into_iter().flat_map(store).chain([opcode.into()])).on(&cells)
}

/// `program` on a stack that names a leaf of a tree of this depth.
pub(super) fn merkle(program: &Tree, depth: u64) -> Case {
    let index = 5 % (1 << depth);
    let leaves: Vec<Word> =
        (0..1 << depth).map(|leaf| [1, 2, 3, 4].map(|i| Felt::new(10 * leaf + i))).collect();
    let tree = MerkleTree::new(leaves.iter().map(|&leaf| leaf.into()).collect::<Vec<_>>()).unwrap();
    let cells = |word: Word| [3, 2, 1, 0].map(|element| word[element].as_int());
    let top =
        [cells(leaves[index as usize]).as_slice(), &[depth, index], &cells(*tree.root())].concat();
    let advice = AdviceInputs::default().with_merkle_nodes(tree.inner_nodes());
    program.on(&stack(&top)).advice(advice)
}
