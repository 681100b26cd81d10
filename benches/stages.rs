//! The prover's kernels and stages, and whole commands. `SEPTET_ISA` picks the instruction set.

use std::{
    fs,
    hint::black_box,
    sync::{Arc, Mutex},
    time::{Duration, Instant},
};

use criterion::{Criterion, SamplingMode, Throughput};
use k256::ecdsa::SigningKey;
use septet::{AdviceInputs, Felt, FieldElement, Limits, Program, ProofOptions, Run, StackInputs};
use septet_air::{
    Component,
    proof::{Challenges, Format2, Header},
    table::Table,
};
use septet_processor::trace::{Recorder, Segment};
use septet_prover::{
    kernels::{Forward, Function, Isa, RowHasher, rpo_rounds},
    table::{Stage, TableProver},
};

const ROWS: usize = 1 << 16;

/// Arithmetic, a branch and memory on a full stack, for just under `ROWS` cycles.
const SOURCE: &str = "begin
    push.1900 dup mem_store.256 neq.0
    while.true
        swapdw dup.9 mul add.7 u32split u32xor dup u32and.255 mem_load add
        dup dup u32split drop u32and.255 mem_store
        mem_load.256 sub.1 dup mem_store.256 neq.0
    end
end";

fn isa() -> Isa {
    Isa::from_env().expect("SEPTET_ISA names an instruction set of this processor")
}

fn program() -> Program {
    septet::assemble(SOURCE).expect("the source assembles")
}

fn inputs() -> StackInputs {
    StackInputs::new(1..=16).expect("the inputs are small")
}

fn record(program: &Program) -> Segment {
    let mut recorder =
        Recorder::new(program, &inputs(), AdviceInputs::default(), Limits::default());
    recorder.run_for(u64::MAX, &mut ()).expect("the program runs");
    recorder.cut()
}

fn columns(count: usize) -> Vec<Vec<u64>> {
    let values = std::iter::successors(Some(Felt::new(3)), |x| Some(x.square() + Felt::ONE));
    let mut values = values.map(|value| value.as_int());
    (0..count).map(|_| values.by_ref().take(ROWS).collect()).collect()
}

fn kernels(criterion: &mut Criterion) {
    let columns = columns(Component::Cpu.width());
    let columns: Vec<&[u64]> = columns.iter().map(Vec::as_slice).collect();
    let mut group = criterion.benchmark_group("kernels");
    group.throughput(Throughput::Elements(ROWS as u64));

    let (mut twiddles, mut values) = (vec![0; ROWS], vec![0; ROWS]);
    let forward = Forward::new(isa(), Felt::new(7), &mut twiddles);
    group.bench_function("ntt", |bencher| {
        bencher.iter(|| forward.evaluate(columns[0], &mut values))
    });

    let hasher = RowHasher { isa: isa(), function: Function::Blake3_192 };
    let mut digests = vec![0; hasher.digest_words() * ROWS];
    let mut digests: Vec<&mut [u64]> = digests.chunks_mut(ROWS).collect();
    group.bench_function("row hashing", |bencher| {
        bencher.iter(|| hasher.hash_elements(&columns, &mut digests));
    });
    group.bench_function("rpo", |bencher| {
        bencher.iter(|| rpo_rounds(isa(), std::array::from_fn(|i| columns[i])));
    });
}

/// The time from the start of the core's constraint evaluation to that of the next stage.
fn time_constraints(table: &Arc<Table>, trace: &[Vec<u64>]) -> Duration {
    let (options, starts) = (ProofOptions::default(), Mutex::new(Vec::new()));
    let note = |stage: Stage| {
        if matches!(stage, Stage::Constraints | Stage::Composition) {
            starts.lock().expect("nothing panics").push(Instant::now());
        }
    };
    let mut prover = TableProver::new(options, isa()).with_progress(note);
    let header =
        Header { instances: vec![], degree: 3, height: ROWS, blowup: 2, root: vec![], pin: vec![] };
    let stark = Format2 { options, tables: 1 }.parameters(ROWS, 8).expect("the preset allows it");
    let committed = prover.commit(table.clone(), header, trace.to_vec()).expect("the trace fits");
    black_box(prover.prove(committed, &Challenges::draw(options, &[Felt::ONE]), 0, stark));
    let starts = starts.lock().expect("nothing panics");
    starts[1] - starts[0]
}

fn stages(criterion: &mut Criterion) {
    let program = program();
    let mut group = criterion.benchmark_group("stages");
    group.bench_function("assembling", |bencher| bencher.iter(self::program));
    group.bench_function("trace building", |bencher| bencher.iter(|| record(&program).traces()));

    let mut core = record(&program).traces().swap_remove(0);
    assert_eq!(core.height().next_power_of_two(), ROWS);
    core.pad(ROWS);
    let table = Arc::new(Table::new(&[core.component], 3, ProofOptions::default()));
    group.bench_function("constraint evaluation", |bencher| {
        bencher
            .iter_custom(|count| (0..count).map(|_| time_constraints(&table, &core.columns)).sum());
    });
}

fn commands(criterion: &mut Criterion) {
    let program = program();
    let run = || Run::new(&program).with_inputs(inputs());
    let prove = || run().prove(ProofOptions::default()).expect("the program runs");
    let proved = prove();
    let mut group = criterion.benchmark_group("commands");
    group.throughput(Throughput::Elements(proved.cycles));
    group.bench_function("run", |bencher| bencher.iter(|| run().execute()));
    group.bench_function("prove", |bencher| bencher.iter(prove));
    group.bench_function("verify", |bencher| {
        bencher.iter(|| septet::verify(&proved.statement, &proved.proof).expect("it is honest"));
    });
}

/// Proves `count` of something in one run, so that the throughput is how many a second.
fn bench_proving(criterion: &mut Criterion, name: &str, count: u64, body: &str) {
    let source = format!("begin repeat.{count} {body} end end");
    bench_source(criterion, name, count, &source, &AdviceInputs::default());
}

/// Proves an example, whose advice starts with the number of pairs.
fn bench_pairings(criterion: &mut Criterion, example: &str) {
    let read = |extension: &str| {
        let path = format!("{}/examples/{example}.{extension}", env!("CARGO_MANIFEST_DIR"));
        fs::read_to_string(path).expect("the example exists")
    };
    let inputs: serde_json::Value = serde_json::from_str(&read("inputs")).expect("it is JSON");
    let cells: Vec<String> =
        serde_json::from_value(inputs["advice_stack"].clone()).expect("it lists texts");
    let cells: Vec<u32> = cells.iter().map(|cell| cell.parse().expect("it has 32 bits")).collect();
    let advice = AdviceInputs::default().with_stack(cells.iter().map(|&cell| Felt::from(cell)));
    bench_source(criterion, example, cells[0].into(), &read("masm"), &advice);
}

fn bench_source(
    criterion: &mut Criterion,
    name: &str,
    count: u64,
    source: &str,
    advice: &AdviceInputs,
) {
    let program = septet::assemble(source).expect("the source assembles");
    let run = || Run::new(&program).with_advice(advice.clone());
    let mut group = criterion.benchmark_group("proved");
    group.throughput(Throughput::Elements(count)).sampling_mode(SamplingMode::Flat);
    group.bench_function(name, |bencher| {
        bencher.iter(|| run().prove(ProofOptions::default()).expect("it runs"));
    });
}

/// Pushes the operands of `ecdsa::verify_secp256k1`.
fn signature() -> String {
    let (key, hash) = (SigningKey::from_slice(&[7; 32]).expect("it is below the order"), [9; 32]);
    let (signature, _) = key.sign_prehash_recoverable(&hash).expect("the hash has 32 bytes");
    let point = key.verifying_key().to_encoded_point(false);
    let bytes = [&point.as_bytes()[1..], &hash, &signature.to_bytes()].concat();
    let limbs = bytes.as_chunks().0.iter().rev().map(|&limb| u32::from_be_bytes(limb));
    limbs.map(|limb| format!("push.{limb} ")).collect()
}

fn accelerators(criterion: &mut Criterion) {
    let hashes = "exec.::std::crypto::hashes";
    bench_proving(criterion, "sha256", 1000, &format!("{hashes}::sha256::hash_1to1"));
    bench_proving(criterion, "keccak", 200, &format!("padw padw {hashes}::keccak256::hash"));
    let ecdsa = signature() + "exec.::std::crypto::dsa::ecdsa";
    bench_proving(criterion, "secp256k1", 1, &format!("{ecdsa}::verify_secp256k1"));
    bench_proving(criterion, "secp256k1_fast", 1, &format!("{ecdsa}::fast::verify_secp256k1"));
    bench_pairings(criterion, "bn254_pairing");
    bench_pairings(criterion, "bls12_381_pairing");
}

fn main() {
    let mut criterion = Criterion::default().sample_size(10).configure_from_args();
    kernels(&mut criterion);
    stages(&mut criterion);
    commands(&mut criterion);
    accelerators(&mut criterion);
    criterion.final_summary();
}
