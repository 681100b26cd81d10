//! Past a limit, the refusal names it and the flag that raises it.

use super::*;

#[track_caller]
fn assert_limited(source: &str, flag: &str, [low, high]: [u32; 2], resource: &str) {
    let folder = Folder::with(&[("p.masm", source)]);
    for command in ["run", "prove"] {
        let cause = format!("limit of {low} {resource}");
        let message = folder.fail(&format!("{command} p.masm {flag} {low}"), &cause);
        assert!(message.contains(&format!("`{flag} N` raises")), "{message}");
    }
    folder.succeed(&format!("run p.masm {flag} {high}"));
}

#[test]
fn each_limit_on_a_run_has_a_flag() {
    let nested = format!("begin {} nop {} end", "push.1 if.true ".repeat(9), "end ".repeat(9));
    let stores = "begin repeat.20 clk dup mem_store end end";
    assert_limited(stores, "--max-cycles", [20, 200], "cycles");
    assert_limited(&nested, "--max-call-depth", [8, 30], "nested calls");
    assert_limited("begin repeat.20 dup end end", "--max-stack-depth", [30, 40], "stack cells");
    assert_limited(stores, "--max-memory-words", [19, 20], "memory words");
    let advises = "begin push.1.1.1.1 repeat.20 adv.push_u64div end end";
    assert_limited(advises, "--max-advice", [50, 80], "advice elements");
    let rehashes = "begin repeat.20 adv.insert_hdword end end";
    assert_limited(rehashes, "--max-hint-steps", [5000, 6000], "hint steps");
}

#[test]
fn each_limit_on_a_source_has_a_flag() {
    let nested = "begin repeat.5 repeat.5 repeat.5 add end end end end";
    assert_limited(nested, "--max-source-bytes", [40, 60], "bytes of source");
    assert_limited(nested, "--max-nesting", [2, 3], "nested blocks");
    assert_limited(nested, "--max-unrolled-operations", [100, 200], "unrolled operations");
    assert_limited(nested, "--max-stored-items", [100, 1000], "stored items");
}

#[test]
fn words_that_are_only_read_count_in_a_proof() {
    let folder = Folder::with(&[("p.masm", "begin repeat.20 clk mem_load drop end end")]);
    folder.succeed("run p.masm --max-memory-words 19");
    folder.fail("prove p.masm --max-memory-words 19", "19 memory words in a proof");
}

#[test]
fn endless_loops_end_at_the_default_limits() {
    let recursion = "proc.again dynexec end begin procref.again dynexec end";
    let folder = Folder::with(&[
        ("pushes.masm", "begin push.1 while.true repeat.64 padw end push.1 end end"),
        ("recurses.masm", recursion),
    ]);
    folder.fail("prove pushes.masm", "--max-stack-depth");
    folder.fail("run recurses.masm", "--max-call-depth");
}

#[test]
fn a_huge_file_is_refused_unread() {
    let folder = Folder::with(&[("p.masm", "begin nop end"), ("big/p.inputs", "")]);
    fs::File::create(folder.path("big/p.inputs")).unwrap().set_len((1 << 30) + 1).unwrap();
    folder.fail("run p.masm -i big/p.inputs", "the limit of 1 GiB");
}
