//! Control flow, procedures, kernels and decorators.

use septet_assembly::{Library, Source};
use septet_core::DebugRequest;
use septet_processor::{Advice, Fault, HostError, State};

use super::{stack::cells, *};

fn top(program: &Program, stack: &[u64]) -> u64 {
    run(program, stack).unwrap().0[0]
}

#[test]
fn each_form_of_if_takes_the_right_branch() {
    let table = [
        ("if.true add.1 else add.2 end", [12, 11]),
        ("if.false add.1 else add.2 end", [11, 12]),
        ("if.true add.1 end", [10, 11]),
        ("if.false add.1 end", [11, 10]),
        ("if.true else add.2 end", [12, 10]),
        ("if.false add.1 else end", [11, 10]),
    ];
    for (body, results) in table {
        let program = program(body);
        assert_eq!([0, 1].map(|bit| top(&program, &[bit, 10])), results, "{body}");
        assert!(matches!(run(&program, &[2]).unwrap_err().fault(), Fault::NotBinary(2)));
    }
}

#[test]
fn loops_nest() {
    let triangle = "dup neq.0 while.true dup movup.2 add swap sub.1 dup neq.0 end drop";
    let body = format!("repeat.2 push.0 swap {triangle} end");
    assert_eq!(top(&program(&body), &[4]), 55);
}

#[test]
fn repeat_runs_its_body_exactly_as_often_whether_copied_or_shared() {
    for count in [1, 2, 3, 7, 100, 8191, 8192, 16383, 16384, 16385, 50_001] {
        for body in ["add.1", "push.1 if.true add.1 end"] {
            let source = format!("const.N={count} begin mul.2 repeat.N {body} end mul.2 end");
            assert_eq!(top(&assemble(&source), &[1]), 2 * (2 + count), "{source}");
        }
    }
}

#[test]
fn a_straight_procedure_costs_no_more_than_its_body() {
    let inlined = assemble("proc.g add.5 end proc.f exec.g mul.3 end begin exec.f exec.g end");
    assert_eq!(inlined.hash(), program("add.5 mul.3 add.5").hash());
}

#[test]
fn a_failure_names_its_line_and_every_caller() {
    let text = "proc.fail\n push.0 assert.err=7 end\n\
                proc.copied\n repeat.2 exec.fail end end\n\
                proc.branch\n push.1 if.true exec.copied end end\n\
                proc.called\n exec.branch end\n\
                proc.harmless\n push.0 if.true exec.copied end end\n\
                begin exec.harmless\n call.called end";
    let program = Assembler::new().assemble(Source::new("p.masm", text)).unwrap();
    let error = run(&program, &[]).unwrap_err();
    assert!(matches!(error.fault(), Fault::Assertion(7)));
    let places: Vec<_> = (error.origin().into_iter().chain(error.callers()))
        .map(|origin| (&*origin.procedure, origin.line(), origin.text()))
        .collect();
    let expected = [
        ("fail", 2, "assert.err=7"),
        ("copied", 4, "exec.fail"),
        ("branch", 6, "exec.copied"),
        ("called", 8, "exec.branch"),
        ("begin", 12, "call.called"),
    ];
    assert_eq!(places, expected);
}

#[test]
fn every_assertion_carries_its_error_code() {
    let names =
        ["assert", "assertz", "assert_eq", "assert_eqw", "u32assert", "u32assert2", "u32assertw"];
    for name in names {
        let program = assemble(&format!("const.E=77 begin {name}.err=E end"));
        let error = run(&program, &[1 << 32]).unwrap_err();
        assert!(error.fault().to_string().contains("error code 77"), "{name}: {error}");
        assert_eq!(program.hash(), super::program(name).hash());
    }
}

#[test]
fn call_and_dyncall_have_their_own_memory_and_exec_and_dynexec_do_not() {
    let table = [("exec.f", 5), ("call.f", 0), ("procref.f dynexec", 5), ("procref.f dyncall", 0)];
    for (invocation, seen) in table {
        let source = format!("proc.f push.5 mem_store.1 end begin {invocation} mem_load.1 end");
        assert_eq!(top(&assemble(&source), &[]), seen, "{invocation}");
    }
}

#[test]
fn a_hash_finds_a_procedure_that_was_only_inlined() {
    let hash = program("add.5").hash();
    for invocation in ["exec.0xH", "call.0xH", "push.0xH dynexec"] {
        let invocation = invocation.replace('H', &hash.to_string());
        let program = assemble(&format!("proc.f add.5 end begin exec.f {invocation} end"));
        assert!(run(&program, &[]).is_ok(), "{invocation}");
        let error = run(&super::program(&invocation), &[]).unwrap_err();
        assert!(matches!(error.fault(), Fault::UnknownProcedure(_)), "{invocation}");
    }
}

#[test]
fn a_hash_finds_a_library_procedure_that_is_never_named() {
    let hash = program("exec.::std::math::u64::eqz").hash();
    assert_eq!(top(&program(&format!("exec.0x{hash}")), &[0, 0]), 1);

    let modules = [("broken", "export.f exec.::other::m::f end"), ("m", "export.f dropw neg end")];
    let library = Library::from_modules("lib", "1.0.0", modules).unwrap();
    let jump = Assembler::new().with_library(library).assemble("begin dynexec end").unwrap();
    let stack = [cells(program("dropw neg").hash().word()), vec![1]].concat();
    assert_eq!(top(&jump, &stack), P - 1);
}

#[test]
fn a_syscall_sees_root_memory_and_its_caller() {
    let kernel = "proc.helper mem_load.1 add end export.add exec.helper end export.who caller end";
    let assembler = Assembler::new().with_kernel(kernel);
    let adds = "proc.f syscall.add end begin push.5 mem_store.1 call.f end";
    let adds = assembler.assemble(adds).unwrap();
    assert_eq!(adds.kernel().procedures().len(), 2);
    assert_eq!(top(&adds, &[2]), 7);

    let asks = "proc.f syscall.who end begin call.f procref.f assert_eqw end";
    run(&assembler.assemble(asks).unwrap(), &[]).unwrap();
}

#[test]
fn decorators_reach_the_host_in_order_and_change_no_hash() {
    struct Log(Vec<String>);
    impl Host for Log {
        fn event(&mut self, id: u32, state: &State, _: &mut Advice) -> Result<(), HostError> {
            self.0.push(format!("event {id} over {}", state.window()[0]));
            Ok(())
        }
        fn trace(&mut self, id: u32, _: &State) {
            self.0.push(format!("trace {id}"));
        }
        fn debug(&mut self, request: DebugRequest, _: &State) {
            self.0.push(format!("{request:?}"));
        }
    }

    let program = assemble(
        "proc.f.2 emit.1 add.1 debug.local end
         begin trace.2 repeat.2 exec.f end debug.mem.3.4 debug.stack.5 end",
    );
    let mut log = Log(Vec::new());
    run_with(&program, &[], AdviceInputs::default(), &mut log).unwrap();
    let locals = "Locals { first: 0, last: 1, count: 2 }";
    let (first, second) = ("event 1 over 0", "event 1 over 1");
    assert_eq!(
        log.0,
        ["trace 2", first, locals, second, locals, "MemoryRange(3, 4)", "StackTop(5)"]
    );
    assert_eq!(program.hash(), assemble("proc.f.2 add.1 end begin exec.f exec.f end").hash());
}

#[test]
fn accel_names_its_function() {
    let error = run(&program("accel.4000000000"), &[]).unwrap_err();
    assert!(matches!(error.fault(), Fault::UnknownAccelerator(4_000_000_000)));
}
