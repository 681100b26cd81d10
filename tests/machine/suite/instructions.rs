//! The assembly language and the standard library, against models on plain integers.

mod control;
mod field;
mod hints;
mod stack;
mod stdlib;
mod u32s;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use septet_assembly::Assembler;
use septet_core::{Program, StackInputs};
use septet_processor::{AdviceInputs, ExecutionError, Host, Limits, Machine};

const P: u64 = 0xffff_ffff_0000_0001;
const U32_MAX: u64 = u32::MAX as u64;

/// What lies under the operands, to show that it is left alone.
const BELOW: [u64; 16] =
    [901, 902, 903, 904, 905, 906, 907, 908, 909, 910, 911, 912, 913, 914, 915, 916];

fn assemble(source: &str) -> Program {
    let assembler = Assembler::new().with_library(septet_stdlib::library());
    assembler.assemble(source).unwrap_or_else(|error| panic!("{error}"))
}

fn program(body: &str) -> Program {
    assemble(&format!("begin {body} end"))
}

/// Stacks have their top first. Gives the final stack and the number of cycles.
fn run_with(
    program: &Program,
    stack: &[u64],
    advice: AdviceInputs,
    host: &mut impl Host,
) -> Result<(Vec<u64>, u64), ExecutionError> {
    let inputs = StackInputs::new(stack.iter().rev().copied()).unwrap();
    let mut machine = Machine::new(program, &inputs, advice, Limits::default());
    let outputs = machine.run(host, &mut ())?;
    Ok((outputs.values(), machine.state().clock()))
}

fn run(program: &Program, stack: &[u64]) -> Result<(Vec<u64>, u64), ExecutionError> {
    run_with(program, stack, AdviceInputs::default(), &mut ())
}

/// Checks that `body` turns each list of operands into what the model says, or fails where the
/// model gives `None`. It may have at most `budget` operations.
fn check(
    body: &str,
    budget: usize,
    cases: impl IntoIterator<Item = Vec<u64>>,
    model: impl Fn(&[u64]) -> Option<Vec<u64>>,
) {
    let program = program(body);
    let septet_core::program::Node::Span(span) = program.forest().node(program.root()) else {
        panic!("`{body}` is not straight-line code");
    };
    let operations = span.operations().len();
    assert!(operations <= budget, "`{body}` has {operations} operations, not {budget}");
    for operands in cases {
        let actual = run(&program, &[&operands[..], &BELOW].concat());
        let expected = model(&operands).map(|results| [&results[..], &BELOW].concat());
        assert_eq!(actual.ok().map(|(stack, _)| stack), expected, "`{body}` on {operands:?}");
    }
}

/// Edges, then random values of every length.
fn samples(edges: &[u64], max: u64) -> Vec<u64> {
    let mut rng = ChaCha8Rng::seed_from_u64(max);
    let random = (0..=max.ilog2()).step_by(5).map(|shift| rng.random_range(0..=max) >> shift);
    edges.iter().copied().chain(random).collect()
}

fn u32_samples() -> Vec<u64> {
    samples(&[0, 1, 2, 3, 0xffff, 1 << 16, (1 << 31) - 1, 1 << 31, U32_MAX - 1, U32_MAX], U32_MAX)
}

fn element_samples() -> Vec<u64> {
    let edges = [0, 1, 2, 7, U32_MAX - 1, U32_MAX, 1 << 32, (1 << 32) + 1, 1 << 63, P - 2, P - 1];
    samples(&edges, P - 1)
}

/// Every list with one value from each column.
fn product(columns: &[&[u64]]) -> Vec<Vec<u64>> {
    columns.iter().fold(vec![vec![]], |lists, column| {
        lists.iter().flat_map(|list| column.iter().map(|&x| [&list[..], &[x]].concat())).collect()
    })
}

/// Checks `name` on `[b, a]`, and `name.b` on `[a]` for each `b` where the model has any result.
fn check_binary(
    name: &str,
    (budget, immediate_budget): (usize, usize),
    (a_values, b_values): (&[u64], &[u64]),
    model: impl Fn(u64, u64) -> Option<Vec<u64>>,
) {
    check(name, budget, product(&[b_values, a_values]), |s| model(s[1], s[0]));
    for &b in b_values.iter().filter(|&&b| model(1, b).is_some()) {
        check(&format!("{name}.{b}"), immediate_budget, product(&[a_values]), |s| model(s[0], b));
    }
}

fn one(value: impl Into<u64>) -> Option<Vec<u64>> {
    Some(vec![value.into()])
}
