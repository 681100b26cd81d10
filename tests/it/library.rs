//! The `septet` crate as an embedding program uses it.

use septet::{
    Advice, Fault, Felt, Host, HostError, Limits, Program, ProofOptions, Run, Source, StackInputs,
    State,
    compiled::{self, FormatError},
};

#[path = "../../examples/prove.rs"]
mod example;

#[test]
fn the_example_proves_and_verifies() {
    example::main().unwrap();
}

/// Answers `emit.1` with the square root of the top cell.
struct SquareRoots;

impl Host for SquareRoots {
    fn event(&mut self, id: u32, state: &State, advice: &mut Advice) -> Result<(), HostError> {
        if id != 1 {
            return Err(format!("unknown event {id}").into());
        }
        advice.push(&[Felt::new(state.window()[0].isqrt())]);
        Ok(())
    }
}

const SQUARE_ROOT: &str = "begin emit.1 adv_push.1 dup dup mul movup.2 assert_eq end";

#[test]
fn a_host_gives_advice_that_the_program_checks() {
    let program = septet::assemble(SQUARE_ROOT).unwrap();
    let root = |square| {
        let inputs = StackInputs::new([square]).unwrap();
        Run::new(&program).with_inputs(inputs).with_host(&mut SquareRoots).execute()
    };
    assert_eq!(root(49).unwrap().outputs.values()[0], 7);
    assert!(matches!(root(50).unwrap_err().fault(), Fault::Assertion(0)));
}

#[test]
fn a_run_with_a_host_is_proved_with_progress() {
    let program = septet::assemble(SQUARE_ROOT).unwrap();
    let (mut host, mut reports) = (SquareRoots, 0);
    let run = Run::new(&program).with_inputs(StackInputs::new([49]).unwrap()).with_host(&mut host);
    let proved = run.prove_with_progress(ProofOptions::default(), |_| reports += 1).unwrap();
    assert!(reports > 1);
    assert_eq!(proved.statement.outputs.values()[0], 7);

    let verified = septet::verify(&proved.statement, &proved.proof).unwrap();
    assert_eq!((verified.cycles, verified.security_bits), (proved.cycles, proved.security_bits));
    let mut other = proved.statement;
    other.inputs = StackInputs::new([50]).unwrap();
    assert!(septet::verify(&other, &proved.proof).is_err());
}

#[test]
fn the_standard_library_is_linked() {
    let program = septet::assemble("use.std::math::u64 begin push.7.1.2.0 exec.u64::div end");
    let outcome = Run::new(&program.unwrap()).execute().unwrap();
    assert_eq!(outcome.outputs.values()[..2], [0, (1 << 31) + 3]);
}

#[test]
fn limits_stop_an_endless_program() {
    let program = septet::assemble("begin push.1 while.true push.1 end end").unwrap();
    let mut limits = Limits::default();
    limits.cycles = 1000;
    assert_eq!(Run::new(&program).with_limits(limits).execute().unwrap_err().cycle(), 1000);
}

/// Has every kind of block and of decorator.
fn varied_program() -> Program {
    let source = "
        proc.small.2 push.300 loc_store.1 debug.local.0.1 end
        proc.branch if.true exec.small else assert.err=9 end end
        begin
            emit.1 trace.2 debug.stack debug.stack.3 debug.mem debug.mem.4.5
            adv.push_mapvaln.4 adv.insert_hdword.6 adv.push_u64div
            exec.branch while.true call.small end syscall.service
            procref.branch dynexec
            call.0x0100000000000000020000000000000003000000000000000400000000000000
        end";
    let assembler =
        septet::Assembler::new().with_kernel(Source::new("k.masm", "export.service caller end"));
    assembler.assemble(source).unwrap()
}

#[test]
fn a_compiled_program_keeps_all_that_a_run_uses() {
    use septet_core::program::Node;

    let describe = |program: &Program| {
        let forest = program.forest();
        let place = |id| {
            let origin = forest.origin(id);
            let inliner = origin.inlined_at.map(|id| forest.origin(id).line());
            format!("{} {} {} {inliner:?}", origin.file.name, origin.procedure, origin.text())
        };
        let blocks = forest.node_ids().map(|id| {
            let contents = match forest.node(id) {
                Node::Span(span) => {
                    let decorations = span.decorations().iter();
                    let decorations = decorations.map(|d| (d.before, d.decorator, place(d.origin)));
                    let origins: Vec<_> = span.origins().iter().copied().map(place).collect();
                    format!("{:?} {origins:?} {:?}", span.operations(), Vec::from_iter(decorations))
                }
                node => format!("{node:?}"),
            };
            (contents, forest.node_origin(id).map(place), forest.find_procedure(forest.digest(id)))
        });
        (program.hash(), program.kernel().clone(), Vec::from_iter(blocks))
    };
    let program = varied_program();
    let decoded = compiled::decode(&compiled::encode(&program).unwrap()).unwrap();
    assert_eq!(describe(&decoded), describe(&program));
}

#[test]
fn a_damaged_compiled_program_is_refused() {
    let bytes = compiled::encode(&varied_program()).unwrap();
    assert_eq!(compiled::decode(b"begin end").unwrap_err(), FormatError::Magic);
    let mut refused_despite_checksum = 0;
    for position in 0..bytes.len() {
        assert!(compiled::decode(&bytes[..position]).is_err());
        let mut changed = bytes.clone();
        changed[position] ^= 0x55;
        assert!(compiled::decode(&changed).is_err());

        // With a fresh checksum the bytes may be another program, but they must not panic.
        let (body, checksum) = changed.split_last_chunk_mut().unwrap();
        *checksum = blake3::hash(body).into();
        refused_despite_checksum += usize::from(compiled::decode(&changed).is_err());
    }
    assert!(refused_despite_checksum > bytes.len() / 10);
}
