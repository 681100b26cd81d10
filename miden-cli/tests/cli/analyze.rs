//! `miden analyze`

use serde_json::Value;

use super::{Folder, example};

/// Every way into a procedure: copied, shared, through a wrapper, called, dynamic and by syscall.
const CALLS: &str = "
proc.leaf add.2 end
proc.copied.1 exec.leaf mul.3 end
proc.branch if.true exec.leaf else exec.copied end end
proc.wrapper exec.branch end
proc.called push.0 exec.wrapper end
proc.dynamic swap swap end
begin
    push.1 if.true exec.copied else push.1 exec.branch end
    push.0 if.true exec.copied else push.1 exec.branch end
    call.called syscall.service
    procref.dynamic dyncall dynexec dropw
end";

fn calls() -> Folder {
    Folder::with(&[("p.masm", CALLS), ("k.masm", "export.service neg end")])
}

fn report(folder: &Folder, arguments: &str) -> Value {
    serde_json::from_str(&folder.succeed(&format!("analyze --json {arguments}"))).unwrap()
}

/// A number about the item of a list that has this name.
fn figure(list: &Value, name: &str, key: &str) -> u64 {
    let item = list.as_array().unwrap().iter().find(|item| item["name"] == name);
    item.unwrap_or_else(|| panic!("no {name} in {list}"))[key].as_u64().unwrap()
}

/// The tooltip of each frame of a flame graph.
fn frames(image: &str) -> Vec<&str> {
    image.split("<title>").skip(1).map(|rest| rest.split_once("</title>").unwrap().0).collect()
}

#[track_caller]
fn assert_cycles_add_up(folder: &Folder, arguments: &str) -> Value {
    let report = report(folder, arguments);
    let cycles = report["cycles"].as_u64().unwrap();
    let run = folder.succeed(&format!("run {arguments}"));
    assert!(run.contains(&format!("VM cycles: {cycles}\n")), "{cycles}: {run}");
    for (list, key) in [("procedures", "self_cycles"), ("instructions", "cycles")] {
        let items = report[list].as_array().unwrap().iter();
        assert_eq!(items.map(|item| item[key].as_u64().unwrap()).sum::<u64>(), cycles, "{list}");
    }
    assert_eq!(report["procedures"][0]["total_cycles"], cycles);
    assert_eq!(figure(&report["components"], "cpu", "rows"), cycles);
    report
}

#[test]
fn the_report_follows_every_kind_of_call() {
    let folder = calls();
    insta::assert_snapshot!(folder.succeed("analyze -a p.masm -k k.masm --flamegraph p.svg"));
    insta::assert_snapshot!("frames", frames(&folder.read("p.svg")).join("\n"));
}

#[test]
fn json_has_the_whole_report() {
    let folder = Folder::with(&[("p.masm", "proc.double dup add end begin exec.double end")]);
    insta::assert_snapshot!(folder.succeed("analyze p.masm --json"));
}

#[test]
fn cycles_add_up_to_those_of_the_run() {
    assert_cycles_add_up(&calls(), "p.masm -k k.masm");
    for name in ["factors", "ledger", "raffle", "swap"] {
        assert_cycles_add_up(&example(name), "-a p.masm -i p.inputs");
    }
}

#[test]
fn deep_recursion_counts_once_and_spans_segments() {
    let source = "
        proc.last mul.3 end
        proc.down movup.4 sub.1 dup movdn.5 neq.0 if.true dynexec else exec.last end end
        begin push.20000 procref.down dynexec dropw drop end";
    let folder = Folder::with(&[("p.masm", source)]);
    let report = assert_cycles_add_up(&folder, "p.masm");
    assert!(report["cycles"].as_u64().unwrap() > 1 << 17);
    let cycles = |name, key| figure(&report["procedures"], name, key);
    assert_eq!(cycles("last", "total_cycles"), 2);
    assert_eq!(cycles("down", "total_cycles"), cycles("down", "self_cycles") + 2);

    folder.succeed("analyze p.masm --flamegraph p.svg");
    assert_eq!(frames(&folder.read("p.svg")).len(), 1 + 64);
}

#[test]
fn hashing_can_outweigh_the_core() {
    let folder = Folder::with(&[("p.masm", "begin repeat.1000 hperm end end")]);
    let report = report(&folder, "p.masm");
    assert_eq!(report["costliest_component"], "permutation");
    assert_eq!(figure(&report["instructions"], "hperm", "cycles"), 1000);
}

#[test]
fn odd_names_stay_text() {
    use septet::{
        Kernel, Origin, Program, SourceFile,
        tools::blocks::{Forest, Node, Opcode, SpanBuilder},
    };

    // A compiled program can hold names that no source can spell.
    for (name, in_image) in [
        ("<script>é", "&lt;script&gt;é"),
        ("# a;b & c 42", "# a;b &amp; c 42"),
        (" f_[k]", " f_[k]"),
        ("\u{1b}[2J\u{1}", "\u{fffd}[2J\u{fffd}"),
    ] {
        let (mut forest, mut span) = (Forest::default(), SpanBuilder::default());
        let file = SourceFile::new("p.masm".into(), "add".into()).into();
        let origin = Origin::new(file, 0..3, name.into(), None);
        span.push(Opcode::Add.into(), forest.add_origin(origin));
        let root = forest.add(Node::Span(span.finish()), None);
        let program = Program::new(forest, root, Kernel::default());
        let folder = Folder::with(&[]);
        folder.write("a&b.masb", septet::compiled::encode(&program).unwrap());

        assert_eq!(report(&folder, "a&b.masb")["procedures"][0]["name"], name);
        assert!(!folder.succeed("analyze a&b.masb --flamegraph p.svg").contains('\u{1b}'));
        let image = folder.read("p.svg");
        assert!(frames(&image).contains(&&*format!("{in_image} (3 cycles, 100.00%)")), "{name}");
        assert!(image.contains(">a&amp;b.masb<"));
    }
}

#[test]
fn errors_leave_no_image() {
    let folder = Folder::with(&[("p.masm", "begin push.0 assert end")]);
    let errors = [
        folder.fail("analyze p.masm --flamegraph p.svg", "failed here"),
        folder.fail("analyze p.masm --flamegraph p.masm", "also uses it"),
        folder.fail("analyze p.masm --max-cycles 1", "cycles"),
    ];
    insta::assert_snapshot!(errors.join("\n"));
    folder.fail("analyze absent.masm", "cannot read absent.masm");
}
