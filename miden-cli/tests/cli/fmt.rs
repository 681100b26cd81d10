//! `miden fmt`, and the answers to source in other dialects.

mod dialects;
mod random;

use std::{fs, path::Path};

use assert_cmd::prelude::*;
use insta::assert_snapshot;

use crate::Folder;

const UNTIDY: &str = "begin  push.1\ndrop end";
const TIDY: &str = "begin\n    push.1\n    drop\nend\n";

/// Also checks that the result is a fixed point.
fn formatted(text: &str) -> String {
    let folder = Folder::with(&[]);
    let once = folder.converse("fmt -", text);
    assert_eq!(folder.converse("fmt -", &once), once);
    once
}

#[test]
fn blocks_are_indented_and_the_authors_grouping_is_kept() {
    assert_snapshot!(formatted(
        "\n\n  # Top.  \nuse.std::sys   use.std::math::u64 -> wide\nconst.A = ( 1 + 2 ) * 3\n\n\n\n\
         #! Docs.\n  proc.f.1 loc_store . 0 end   proc.g nop\n end\n\
         begin push.1\tpush.2#tight\n  if.true add\n# Before else.\nelse repeat.2 neg end mul end drop\n\n\n\
         push.1.2\n.3.4 dropw\n   while.true # Why.\n push.0 end end # Done."
    ));
}

#[test]
fn aligned_comments_stay_aligned() {
    let text = "begin\npush.1 push.2 # [2, 1]\nadd           # [3], and\n              # no more\n\n\
                \tneg\t\t\t\t# kept\n\n        inv # alone\nend\n";
    assert_snapshot!(formatted(text));
}

#[test]
fn a_procedures_docs_do_not_become_the_modules() {
    assert_eq!(formatted("\n\n#! Of f.\nproc.f nop end"), "\n#! Of f.\nproc.f nop end\n");
    assert_eq!(formatted(" \n\n"), "");
}

#[test]
fn indentation_is_bounded() {
    let text = format!("begin\n{}nop\n{}", "repeat.1\n".repeat(4000), "end\n".repeat(4001));
    assert_eq!(formatted(&text).lines().map(str::len).max(), Some(128 + "repeat.1".len()));
}

#[test]
fn a_folder_is_searched_and_only_untidy_files_are_written() {
    let skipped = [".git/c.masm", "target/d.masm", "notes.txt"];
    let folder = Folder::with(&[("a.masm", UNTIDY), ("sub/b.masm", UNTIDY), ("tidy.masm", TIDY)]);
    skipped.iter().for_each(|name| folder.write(name, UNTIDY));
    // Writing to it would be refused.
    let mut permissions = fs::metadata(folder.path("tidy.masm")).unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(folder.path("tidy.masm"), permissions).unwrap();

    folder.fail("fmt --check", "would change 2 of 3 files");
    let check = folder.command("fmt --check a.masm tidy.masm").assert().code(1);
    check.stdout("a.masm:1: not formatted\n");
    let report = folder.succeed("fmt").replace('\\', "/");
    assert_eq!(report, "Formatted a.masm\nFormatted sub/b.masm\n");
    assert_eq!([folder.read("a.masm"), folder.read("sub/b.masm")], [TIDY; 2]);
    assert_eq!(skipped.map(|name| folder.read(name)), [UNTIDY; 3]);
    assert_eq!(folder.succeed("fmt --check"), "");
}

#[test]
fn a_file_that_does_not_parse_is_left_alone() {
    let broken = "begin  if.true\nnop end";
    let folder = Folder::with(&[("a.masm", broken), ("b.masm", UNTIDY), ("empty/notes", "")]);
    assert_snapshot!(folder.fail("fmt a.masm", "has no `end`"));
    folder.fail("fmt missing.masm", "cannot read missing.masm");
    folder.fail("fmt empty", "found no .masm file");

    folder.command("fmt").assert().code(1);
    assert_eq!([folder.read("a.masm"), folder.read("b.masm")], [broken, TIDY]);
}

#[test]
fn a_control_character_is_kept_in_a_file_and_never_printed() {
    let folder = Folder::with(&[("p.masm", "begin  nop end # \u{1b}[2J")]);
    let input = fs::File::open(folder.path("p.masm")).unwrap();
    folder.command("fmt -").stdin(input).assert().code(1).stdout("");
    folder.succeed("fmt");
    assert_eq!(folder.read("p.masm"), "begin nop end # \u{1b}[2J\n");
}

#[test]
fn the_repositorys_assembly_is_formatted() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let folder = Folder::with(&[]);
    folder.command("fmt --check stdlib examples fuzz").current_dir(root).assert().success();
}
