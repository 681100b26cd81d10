use septet_core::{Digest, FMP_MIN, FMP_SYSCALL, MODULUS, Opcode::*};

use super::*;
use crate::{Fault, field::element_cells};

/// Counts the top cell down to zero, under a condition.
fn countdown() -> Program {
    let mut builder = Builder::default();
    let body = builder.span(&[&[push(MODULUS - 1)], &ops([Add, Dup0, Eqz, Not])[..]].concat());
    builder.finish(Node::Loop(body))
}

fn opcodes(program: &Program, cells: &[u64]) -> Vec<Opcode> {
    Recorder::of(program, cells, AdviceInputs::default()).opcodes
}

fn limited(
    program: &Program,
    cells: &[u64],
    change: fn(&mut Limits),
) -> Result<u64, ExecutionError> {
    let mut limits = Limits::default();
    change(&mut limits);
    let mut machine = start(program, cells, AdviceInputs::default(), limits);
    machine.run(&mut (), &mut ()).map(|_| machine.state().clock())
}

#[test]
fn a_loop_pops_one_condition_for_each_test() {
    let body = [Span, Push, Add, Dup0, Eqz, Not, End];
    let twice = [&[Loop][..], &body, &[Repeat], &body, &[End]].concat();
    assert_eq!(opcodes(&countdown(), &[1, 2]), twice);
    assert_eq!(run(&countdown(), &[1, 2, 7]).unwrap(), [0, 7]);
    assert_eq!(opcodes(&countdown(), &[0]), [Loop, End]);
    assert_eq!(run(&countdown(), &[0, 2, 7]).unwrap(), [2, 7]);
}

#[test]
fn conditions_must_be_binary() {
    let empty = |node: fn(NodeId) -> Node| {
        let mut builder = Builder::default();
        let body = builder.span(&[]);
        builder.finish(node(body))
    };
    assert_fault!(run(&empty(Node::Loop), &[2]), Fault::NotBinary(2));
    assert_fault!(run(&empty(Node::Loop), &[1, 1, 2]), Fault::NotBinary(2));
    assert_fault!(run(&empty(|body| Node::Split(body, body)), &[2]), Fault::NotBinary(2));
}

#[test]
fn blocks_take_their_cycles_in_order() {
    let mut builder = Builder::default();
    let (yes, no) = (builder.span(&ops([Incr])), builder.span(&ops([Neg])));
    let (split, long) = (builder.add(Node::Split(yes, no)), builder.span(&[push(5); 8]));
    let program = builder.finish(Node::Join(split, long));
    for (condition, taken) in [(1, Incr), (0, Neg)] {
        let head = [Join, Split, Span, taken, End, End, Span];
        let expected = [&head[..], &[Push; 7], &[Respan, Push, End, End]].concat();
        assert_eq!(opcodes(&program, &[condition]), expected);
    }
}

#[test]
fn a_clone_made_after_any_cycle_finishes_the_same_run() {
    let program = countdown();
    let whole = Recorder::of(&program, &[1, 3], AdviceInputs::default());
    for pause in 0..=whole.opcodes.len() {
        let mut machine = start(&program, &[1, 3], AdviceInputs::default(), Limits::default());
        let mut recorder = Recorder::default();
        (0..pause).for_each(|_| machine.step(&mut (), &mut recorder).unwrap());
        assert_eq!(recorder.opcodes.len(), pause);
        assert_eq!(machine.is_done(), pause == whole.opcodes.len());
        machine.clone().run(&mut (), &mut recorder).unwrap();
        assert_eq!(recorder, whole);
    }
}

#[test]
fn a_call_has_its_own_memory_and_sixteen_cells() {
    let mut builder = Builder::default();
    let callee = builder.span(&ops([SDepth, Pad, MStore, Drop, Drop]));
    let (call, after) = (builder.add(Node::Call(callee)), builder.span(&ops([Pad, MLoad])));
    let cells: Vec<u64> = (1..=18).collect();
    let recorder =
        Recorder::of(&builder.finish(Node::Join(call, after)), &cells, Default::default());
    assert_eq!(recorder.accesses, [(2, 0, [16, 0, 0, 0]), (0, 0, [0; 4])]);
    // The last drop was at depth sixteen, so a zero entered above the caller's hidden cells.
    assert_eq!(recorder.stacks.last().unwrap()[..], [&[0], &cells[1..16], &[0, 17, 18]].concat());
}

#[test]
fn a_call_must_return_at_depth_sixteen() {
    let mut builder = Builder::default();
    let callee = builder.span(&ops([Pad]));
    assert_fault!(run(&builder.finish(Node::Call(callee)), &[]), Fault::DepthOnReturn(17));
}

#[test]
fn a_syscall_runs_in_the_root_context_and_knows_its_caller() {
    let mut builder = Builder::default();
    let service = builder.span(&ops([Pad, FmpAdd, Pad, MStore, Drop, Caller]));
    builder.kernel.push(service);
    let (syscall, back) =
        (builder.add(Node::SysCall(service)), builder.span(&ops([Pad, FmpAdd, Pad, MStore, Drop])));
    let user = builder.add(Node::Join(syscall, back));
    let hash = element_cells(builder.forest.digest(user).word());
    let direct = Program::new(
        builder.forest.clone(),
        syscall,
        Kernel::new([builder.forest.digest(service)]).unwrap(),
    );
    let program = builder.finish(Node::Call(user));

    let recorder = Recorder::of(&program, &[], AdviceInputs::default());
    assert_eq!(recorder.accesses, [(0, 0, [FMP_SYSCALL, 0, 0, 0]), (1, 0, [FMP_MIN, 0, 0, 0])]);
    assert_eq!(run(&program, &[]).unwrap(), hash);
    assert_eq!(run(&direct, &[1, 2, 3, 4, 5]).unwrap(), [0, 0, 0, 0, 5]);
}

#[test]
fn a_syscall_reaches_only_the_kernel_and_calls_nothing() {
    let mut builder = Builder::default();
    let outsider = builder.span(&[]);
    assert_fault!(run(&builder.finish(Node::SysCall(outsider)), &[]), Fault::NotInKernel(_));
    for inner in [Node::Call, Node::SysCall] {
        let mut builder = Builder::default();
        let leaf = builder.span(&[]);
        let service = builder.add(inner(leaf));
        builder.kernel.extend([leaf, service]);
        assert_fault!(run(&builder.finish(Node::SysCall(service)), &[]), Fault::CallInSyscall(_));
    }
}

#[test]
fn procedures_are_found_by_hash() {
    let with_target = |root: fn(Digest) -> Node| {
        let mut builder = Builder::default();
        let target = builder.span(&[push(7)]);
        builder.forest.mark_procedure(target);
        let digest = builder.forest.digest(target);
        (builder.finish(root(digest)), element_cells(digest.word()))
    };
    let (dynamic, hash) = with_target(|_| Node::Dyn);
    assert_eq!(opcodes(&dynamic, &hash), [Dyn, Span, Push, End, End]);
    assert_eq!(run(&dynamic, &hash).unwrap(), [&[7], &hash[..]].concat());
    assert_fault!(run(&dynamic, &[]), Fault::UnknownProcedure(Digest::ZERO));
    assert_eq!(opcodes(&with_target(Node::External).0, &[]), [Span, Push, End]);
    let (missing, _) = with_target(|_| Node::External(Digest::ZERO));
    assert_fault!(run(&missing, &[]), Fault::UnknownProcedure(_));
}

#[test]
fn endless_recursion_ends_at_the_limit() {
    let mut builder = Builder::default();
    let origin = builder.origin("again", 3, None);
    let again = builder.forest.add(Node::Dyn, Some(origin));
    builder.forest.mark_procedure(again);
    let hash = element_cells(builder.forest.digest(again).word());
    let program = builder.finish(Node::Exec(again));
    let error = limited(&program, &hash, |limits| limits.call_depth = 100_000).unwrap_err();
    assert!(matches!(error.fault(), Fault::Limit { limit: 100_000, .. }));
    assert_eq!((error.callers().len(), error.omitted_callers()), (32, 100_000 - 32));
}

#[test]
fn limits_allow_exactly_what_they_say() {
    assert_eq!(limited(&countdown(), &[1, 2], |limits| limits.cycles = 17).unwrap(), 17);
    let over = limited(&countdown(), &[1, 2], |limits| limits.cycles = 16);
    assert_fault!(over, Fault::Limit { resource: "cycles", limit: 16 });

    let pads = |count| straight(&[], &vec![Pad.into(); count]);
    assert!(limited(&pads(34), &[], |limits| limits.stack_depth = 50).is_ok());
    let over = limited(&pads(35), &[], |limits| limits.stack_depth = 50);
    assert_fault!(over, Fault::Limit { resource: "stack cells", .. });

    let stores = straight(&[], &ops([MStore; 3]));
    assert!(limited(&stores, &[1, 2, 1], |limits| limits.memory_words = 2).is_ok());
    let over = limited(&stores, &[1, 2, 3], |limits| limits.memory_words = 2);
    assert_fault!(over, Fault::Limit { resource: "memory words", .. });
}

#[test]
fn a_call_that_returns_frees_its_memory() {
    let mut builder = Builder::default();
    let store = builder.span(&ops([MStore]));
    let call = builder.add(Node::Call(store));
    let program = builder.finish(Node::Join(call, call));
    assert!(limited(&program, &[1, 2], |limits| limits.memory_words = 1).is_ok());
}

#[test]
fn a_failure_names_its_line_and_every_caller() {
    let mut builder = Builder::default();
    let inlining = builder.origin("middle", 5, None);
    let (fine, failing) =
        (builder.origin("middle", 4, None), builder.origin("inner", 2, Some(inlining)));
    let mut span = SpanBuilder::default();
    span.push(Noop.into(), fine);
    span.push(Operation::with_error_code(Assert, 7), failing);
    let span = builder.add(Node::Span(span.finish()));
    let (exec, call) = (builder.origin("outer", 8, None), builder.origin("main", 11, None));
    let outer = builder.forest.add(Node::Exec(span), Some(exec));
    let call = builder.forest.add(Node::Call(outer), Some(call));
    let error = run(&builder.finish(Node::Exec(call)), &[]).unwrap_err();
    let expected = "cycle 3: assertion failed (error code 7)
  at t.masm:2 in inner
  called from t.masm:5 in middle
  called from t.masm:8 in outer
  called from t.masm:11 in main";
    assert_eq!(error.to_string(), expected);
}
