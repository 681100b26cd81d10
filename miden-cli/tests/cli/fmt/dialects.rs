//! Source for an older or a newer Miden assembly.

use insta::assert_snapshot;

use crate::Folder;

fn refusal(source: &str, cause: &str) -> String {
    Folder::with(&[("p.masm", source)]).fail("run p.masm", cause)
}

fn hint(message: &str) -> &str {
    message.split_once("help: ").unwrap().1.trim_end()
}

fn program(body: &str) -> String {
    format!("use.std::math::u64 proc.f.2 {body} end begin exec.f end")
}

/// What an older instruction is answered with.
fn replacement(older: &str) -> String {
    let message = refusal(&program(older), "is from an older Miden assembly; Septet reads v0.10");
    hint(&message).split('`').nth(1).unwrap().to_owned()
}

#[test]
fn an_older_instruction_is_answered_with_code_that_assembles() {
    let older = "u32checked_add u32checked_sub.5 u32checked_mul u32checked_div.3 u32checked_eq \
        u32checked_not u32checked_shl.4 u32checked_popcnt u32checked_lte u32unchecked_add.1 \
        u32unchecked_divmod u32unchecked_rotr.7 u32unchecked_max u32assert.1 u32assert.2 push.adv.3 \
        loadw.adv push.env.sdepth push.env.locaddr.1 push.mem push.mem.7 pushw.mem pushw.mem.7 \
        pop.mem.7 popw.mem popw.mem.7 loadw.mem.7 storew.mem push.local.0 pushw.local.1 pop.local.0 \
        popw.local.1 loadw.local.0 storew.local.0 rpperm rphash mtree_cwm adv.u64div adv.keyval \
        adv.ext2intt adv.smtget adv.mem exec.u64::checked_add exec.u64::checked_mul \
        exec.u64::checked_eqz exec.u64::checked_and exec.u64::checked_lt exec.u64::unchecked_div \
        exec.u64::unchecked_shl exec.::std::math::u64::checked_sub";
    let answers = older.split(' ').map(|older| {
        let now = replacement(older);
        septet::assemble(program(&now)).unwrap();
        format!("{older} => {now}\n")
    });
    assert_snapshot!(answers.collect::<String>());
}

#[test]
fn the_answer_to_a_checked_instruction_still_checks() {
    let run = |operands: &str, older: &str, result: &str| {
        let body = format!("push.{operands} {} {result}", replacement(older));
        septet::Run::new(&septet::assemble(program(&body)).unwrap()).execute().is_ok()
    };
    assert!(run("7", "u32checked_sub.5", "push.2 assert_eq"));
    assert!(!run("4", "u32checked_sub.5", ""));
    assert!(!run("4294967295.1", "u32checked_add", ""));
    assert!(!run("4294967296.1", "u32checked_eq", ""));
    assert!(run("6.0.7.0", "exec.u64::checked_mul", "assertz push.42 assert_eq"));
    assert!(!run("0.1.0.1", "exec.u64::checked_mul", ""));
}

#[test]
fn newer_syntax_is_answered_by_naming_the_dialect() {
    let sources = [
        "use miden::core::sys",
        "use.miden::core::sys begin exec.sys::truncate_stack end",
        "pub proc f nop end",
        "proc f nop end",
        "const A = 1",
        "const.E=\"too large\"",
        "const.E=event(\"a::b\")",
        "@locals(4) proc f nop end",
        "type Pair = felt",
        "adv_map.A=[1]",
        "begin assert.err=\"too large\" end",
        "begin emit.event(\"a::b\") end",
        "begin push.[1,2,3,4] end",
        "begin mem_loadw_be end",
        "begin mem_storew_le.4 end",
        "begin reversew end",
        "begin u32widening_mul end",
        "begin horner_eval_base end",
        "begin adv.has_mapkey end",
    ];
    let answers = sources.map(|source| {
        let message = refusal(source, "is from a newer Miden assembly; Septet reads v0.10");
        format!("{source}\n    {}\n", hint(&message))
    });
    assert_snapshot!(answers.concat());
}

#[test]
fn an_answer_shows_the_line() {
    let older = refusal("begin\n    push.1 u32checked_add.2\nend\n", "older");
    let newer = refusal("# Newer.\nuse miden::core::sys\n", "newer");
    assert_snapshot!(older + &newer);
}

#[test]
fn a_plain_mistake_is_not_blamed_on_a_dialect() {
    refusal("begin u32checked_frob end", "unknown instruction");
    refusal("begin push.memory end", "`push` needs");
    refusal(&program("exec.u64::checked_frob"), "exports no procedure");
    refusal("proc 1", "expected a dot");
}

#[test]
fn a_comment_ends_at_any_line_end() {
    let hash = |text: &str| septet::assemble(text).unwrap().hash();
    for line_end in ["\n", "\r\n", "\r"] {
        let text = ["#! Doc.", "begin # one", "neg # two", "inv", "end"].join(line_end);
        assert_eq!(hash(&text), hash("begin neg inv end"));
        let report = Folder::with(&[("p.masm", &text)]).succeed("compile p.masm");
        assert_eq!(crate::hash_in(&report), hash(&text).to_string());
    }
}
