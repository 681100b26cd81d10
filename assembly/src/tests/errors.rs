use super::{error, report};
use crate::{Assembler, Source, instruction_names};

/// Checks the message, and that it marks the text between `«` and `»`.
fn check(marked: &str, message: &str, assemble: impl Fn(&str) -> crate::AssemblyError) {
    let source = marked.replace(['«', '»'], "");
    let error = assemble(&source);
    let bytes = marked.find('«').unwrap()..marked.find('»').unwrap() - '«'.len_utf8();
    assert!(error.to_string().contains(message), "{marked}: {error}");
    assert_eq!(error.bytes(), bytes, "{marked}: {error}");
    assert!(report(&error).contains("help: "), "{marked}");
}

#[test]
fn a_bad_instruction_is_marked_and_explained() {
    let table = [
        ("«frobnicate»", "unknown instruction `frobnicate`"),
        ("«ADD»", "unknown instruction"),
        ("«push»", "`push` needs a decimal or hex number"),
        ("push.«0b11»", "`push` needs a decimal or hex number"),
        ("push.«-»1", "expected a number"),
        ("push.1«,»2", "expected an instruction"),
        ("push.«0x123»", "not a valid number"),
        ("push.«12ab»", "not a valid number"),
        ("push.«18446744069414584321»", "at or above the field modulus"),
        ("push.«99999999999999999999»", "at or above the field modulus"),
        ("push.1.2.3.4.5.6.7.8.9.10.11.12.13.14.15.16.«17»", "too many arguments"),
        ("push.«A»", "undefined constant `A`"),
        ("neg.«1»", "too many arguments"),
        ("div.«0»", "division by zero"),
        ("u32mod.«0»", "division by zero"),
        ("u32and.«4294967296»", "out of range"),
        ("u32shl.«32»", "out of range"),
        ("exp.«u65»", "out of range"),
        ("dup.«16»", "out of range"),
        ("dup.«0x01»", "needs a decimal number from 0 to 15"),
        ("assert.«5»", "`err=<code>`"),
        ("assert.«err=4294967296»", "out of range"),
        ("adv.«push_nothing»", "one of `push_mapval`"),
        ("debug.mem.9.«1»", "out of range"),
        ("loc_load.«0»", "no local 0"),
        ("«caller»", "outside a kernel"),
        ("repeat.«0» nop end", "out of range"),
        ("while.«false» nop end", "expected `.true`"),
        ("«if.true» else end", "empty"),
        ("nop «else» nop", "`else` is not allowed"),
        ("«#! Doc.»\n nop", "doc comment"),
        ("exec.«f»", "undefined procedure `f`"),
        ("exec.«m»::f", "no module is imported as `m`"),
        ("exec.«::a::b::f»", "no library has a module `a::b`"),
        ("exec.«a::b::f»", "not a valid name"),
        ("exec.«0x1234»", "not a valid number"),
        ("syscall.«f»", "not a procedure of the kernel"),
    ];
    for (body, message) in table {
        check(&format!("begin {body} end"), message, error);
    }
}

#[test]
fn a_bad_declaration_is_marked_and_explained() {
    let table = [
        ("«»", "no `begin`"),
        ("proc.f nop end«»\n", "no `begin`"),
        ("«begin» if.true nop end", "no `end`"),
        ("proc.«f» nop begin nop end", "no `end`"),
        ("begin nop end «end»", "expected `use`"),
        ("begin nop end «begin» nop end", "defined twice"),
        ("proc.f nop end proc.«\"f\"» nop end begin nop end", "`f` is defined twice"),
        ("use.a::m use.b::«m» begin nop end", "`m` is defined twice"),
        ("export.«f» nop end begin nop end", "not allowed in a program"),
        ("proc.«\"a b\"» nop end", "not a valid name"),
        ("proc.f.«65536» nop end", "out of range"),
        ("const.«a»=1", "not a valid name"),
        ("const.A=«B» const.B=1", "undefined constant `B`"),
        ("const.Z=0 const.A=1«//»Z", "division by zero"),
        ("const.Z=0 const.A=1«/»Z", "division by zero"),
        ("const.A=(1+2 «begin» nop end", "`)`"),
        ("proc.f exec.g end proc.g call.«f» end begin exec.f end", "recursion: f -> g -> f"),
        ("proc.f procref.«f» end begin nop end", "recursion: f -> f"),
    ];
    for (source, message) in table {
        check(source, message, error);
    }
}

#[test]
fn a_kernel_neither_changes_context_nor_shows_its_private_procedures() {
    let with_kernel = |kernel: &str, program: &str| {
        Assembler::new().with_kernel(kernel).assemble(program).unwrap_err()
    };
    for (kernel, message) in [
        ("proc.g nop end export.f «call.g» end", "not allowed in a kernel"),
        ("export.f «dyncall» end", "not allowed in a kernel"),
        ("export.::a::b::«f»", "not allowed in a kernel"),
        ("«begin» nop end", "outside a program"),
    ] {
        check(kernel, message, |kernel| with_kernel(kernel, "begin nop end"));
    }
    let kernel = "proc.hidden neg end export.f exec.hidden inv end";
    let hidden = Assembler::new().assemble("begin neg end").unwrap().hash();
    for target in ["hidden".to_owned(), format!("0x{hidden}")] {
        let program = format!("begin syscall.«{target}» end");
        check(&program, "not a procedure of the kernel", |program| with_kernel(kernel, program));
    }
    let large: String = (0..256).map(|i| format!("export.f{i} push.{i} end ")).collect();
    assert!(with_kernel(&large, "begin nop end").to_string().contains("at most 255"));
}

#[test]
fn a_report_shows_file_line_span_and_hint() {
    let source = Source::new("sum.masm", "# größe\r\nbegin\r\n\tpush.1 u32wraping_add\r\nend");
    let report = report(&Assembler::new().assemble(source).unwrap_err());
    let expected = [
        "[sum.masm:3:9]",
        " 3 |  push.1 u32wraping_add",
        "   :         ^^^^^^^|^^^^^^",
        "not an instruction",
        "help: did you mean `u32wrapping_add`?",
    ];
    for line in expected {
        assert!(report.contains(line), "{report}");
    }
}

#[test]
fn a_report_stays_short_and_passes_no_control_character() {
    let source = format!("begin {}\u{1b}[2J {}", "nop ".repeat(100_000), "x".repeat(100_000));
    let report = report(&error(&source));
    assert!(report.len() < 2000 && !report.contains('\u{1b}'), "{report}");
    assert!(report.contains(":1:400007"), "{report}");
}

#[test]
fn no_two_rules_share_a_name() {
    let names: std::collections::BTreeSet<_> = instruction_names().collect();
    assert_eq!(names.len(), instruction_names().count());
}

#[test]
fn no_damage_to_a_program_causes_a_panic() {
    let source = "#! Doc é.\nuse.a::b->c const.A=(1+0x02)//3 proc.\"f\".1 loc_load.0 assert.err=A end\n\
                  begin if.true exec.f else repeat.2 exp.u7 end end debug.mem.1.2 end";
    Assembler::new().assemble(source).unwrap();
    let mut refused = 0;
    for (at, character) in source.char_indices() {
        let (before, after) = (&source[..at], &source[at + character.len_utf8()..]);
        for insert in ["", ".", "\"", "é", "0", "(", ")", "::", "\n", "\0", "#!", " end "] {
            for damaged in [format!("{before}{insert}{after}"), format!("{before}{insert}")] {
                if let Err(error) = Assembler::new().assemble(&damaged) {
                    assert!(report(&error).contains("help: "), "{damaged}");
                    refused += 1;
                }
            }
        }
    }
    assert!(refused > source.len());
}
