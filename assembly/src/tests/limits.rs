use super::error;
use crate::{Assembler, ErrorKind, Limits};

const DEEP: usize = 50_000;

fn exceeded(error: &crate::AssemblyError) -> &'static str {
    match error.kind() {
        ErrorKind::LimitExceeded { what, .. } => what,
        _ => panic!("{error}"),
    }
}

/// Procedures `p1` to `pN`, whose `body` may `exec.previous`.
fn chain(first: &str, body: &str, length: usize) -> String {
    let link = |i| format!("proc.p{i} {} end\n", body.replace("previous", &format!("p{}", i - 1)));
    let links: String = (1..=length).map(link).collect();
    format!("proc.p0 {first} end {links} begin exec.p{length} end")
}

#[test]
fn nothing_deep_or_long_overflows_a_small_stack() {
    let sources = [
        format!("begin {} nop {} end", "if.true ".repeat(DEEP / 10), "end ".repeat(DEEP / 10)),
        format!("const.A={}1{} begin push.A end", "(1+".repeat(DEEP), ")".repeat(DEEP)),
        format!("const.A=1{} begin push.A end", "+1".repeat(DEEP)),
        format!("{} #{}\nbegin nop end", "\u{a0}#\n".repeat(DEEP), "é".repeat(DEEP)),
        format!("proc.{0} nop end begin exec.\"{0}\" end", "a".repeat(DEEP)),
        chain("neg", "exec.previous", DEEP),
    ];
    let assemble = move || {
        let assembler =
            Assembler::new().with_limits(Limits { nesting: u32::MAX, ..Limits::default() });
        sources.iter().for_each(|source| _ = assembler.assemble(source).unwrap());
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(assemble).unwrap().join().unwrap();
}

#[test]
fn each_limit_has_its_error() {
    let nested = format!("begin {} nop {} end", "if.true ".repeat(4097), "end ".repeat(4097));
    assert_eq!(exceeded(&error(&nested)), "nested blocks");
    let repeated = "begin repeat.4294967295 repeat.4294967295 nop end end end";
    assert_eq!(exceeded(&error(repeated)), "unrolled operations");
    let doubled = chain("neg", "exec.previous exec.previous", 100);
    assert_eq!(exceeded(&error(&doubled)), "unrolled operations");
    assert_eq!(exceeded(&error("begin repeat.4294967295 emit.1 end end")), "stored items of code");

    let small = Assembler::new().with_limits(Limits { source_bytes: 12, ..Limits::default() });
    assert_eq!(exceeded(&small.assemble("begin nop end").unwrap_err()), "bytes of source");
}

#[test]
fn long_runs_and_long_chains_take_little_space() {
    let sources = [
        "begin repeat.1000000000 neg end end".to_owned(),
        "begin repeat.4294967295 repeat.4294967295 add.0 end end end".to_owned(),
        chain("neg", "if.true exec.previous else exec.previous end", 200),
        chain("neg", "exec.previous neg", 2000),
    ];
    let assembler =
        Assembler::new().with_limits(Limits { stored_items: 20_000, ..Limits::default() });
    for source in sources {
        assembler.assemble(source).unwrap();
    }
}
