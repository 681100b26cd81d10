//! How results are written.

use super::*;

#[test]
fn a_result_never_replaces_an_input() {
    let folder = example("fibonacci");
    for command in ["run p.masm -o p.masm", "run p.masm -o ./p.inputs", "compile p.masm -o p.masm"]
    {
        folder.fail(command, "also uses it");
    }
}

#[test]
fn no_result_replaces_a_source_a_library_or_an_executable() {
    let folder = Folder::with(&[
        ("p.masm", "begin add end"),
        ("lib/m.masm", "export.one push.1 end"),
        ("other.masm", "not yet assembly"),
        ("UPPER.MASM", ""),
        ("bare-source", "# A comment\r\n\r\nexport.unfinished"),
        ("foreign.masl", "of another tool"),
        ("guest", "\x7fELF\x01\x01"),
    ]);
    let wide = "\u{feff}begin nop end".encode_utf16().flat_map(u16::to_le_bytes);
    folder.write("wide-source", Vec::from_iter(wide));
    // Each may rewrite its own kind.
    for command in ["bundle lib -o bare-library", "compile p.masm -o bare-program"].repeat(2) {
        folder.succeed(command);
    }
    for (file, kind, maker) in [
        ("other.masm", "a source", None),
        ("UPPER.MASM", "a source", None),
        ("bare-source", "a source", None),
        ("wide-source", "a source", None),
        ("guest", "an ELF file", None),
        ("foreign.masl", "a library", Some("bundle")),
        ("bare-library", "a library", Some("bundle")),
        ("bare-program", "a compiled program", Some("compile")),
    ] {
        for command in [
            "run p.masm -o",
            "prove p.masm -o",
            "prove p.masm -p",
            "analyze p.masm --flamegraph",
            "compile p.masm -o",
            "bundle lib -o",
        ] {
            if maker.is_none_or(|maker| !command.starts_with(maker)) {
                folder.fail(&format!("{command} {file}"), &format!("{file}: it is {kind}"));
            }
        }
    }
    for file in ["guest", "bare-library", "bare-program"] {
        folder.fail(&format!("fmt {file}"), file);
    }
    fs::copy(folder.path("guest"), folder.path("p.proof")).unwrap();
    folder.fail("prove p.masm", "p.proof: it is an ELF file");
    fs::copy(folder.path("guest"), folder.path("segment-0.result")).unwrap();
    folder.fail("prove p.masm -p new.proof --work-dir .", "segment-0.result: it is an ELF file");
}

#[cfg(unix)]
#[test]
fn no_link_or_descriptor_leads_a_result_into_a_source() {
    let folder = Folder::with(&[("p.masm", "begin add end"), ("other.masm", "unfinished")]);
    std::os::unix::fs::symlink("other.masm", folder.path("link")).unwrap();
    folder.fail("run p.masm -o link", "it is a source");
    folder.write("other.masm", "begin mul end");
    let source = fs::File::open(folder.path("other.masm")).unwrap();
    folder.command("run p.masm -o /dev/fd/0").stdin(source).assert().code(1);
    assert_eq!(folder.read("other.masm"), "begin mul end");
}

#[test]
fn an_unusable_destination_is_named() {
    let folder = example("fibonacci");
    folder.write("folder/file", "");
    for destination in ["absent/out", "folder", "p.masm/out", "absent/"] {
        folder
            .fail(&format!("run p.masm -o {destination}"), &format!("cannot write {destination}"));
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    let folder = example("fibonacci");
    let closed = || std::io::pipe().unwrap().1;
    folder.command("run p.masm -o p.outputs").stdout(closed()).assert().success();
    assert!(folder.read("p.outputs").contains("2880067194370816120"));
    folder.command("--help").stdout(closed()).assert().success();
    folder.command("run absent.masm").stderr(closed()).assert().code(1);
}

#[cfg(unix)]
#[test]
fn links_and_permissions_survive_a_rewrite() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = example("fibonacci");
    folder.write("real", "earlier");
    symlink("real", folder.path("link")).unwrap();
    let set_mode =
        |mode| fs::set_permissions(folder.path("real"), PermissionsExt::from_mode(mode)).unwrap();
    set_mode(0o440);
    folder.fail("run p.masm -o link", "read-only");
    set_mode(0o640);
    folder.succeed("run p.masm -o link");
    assert!(folder.path("link").is_symlink() && folder.read("real").contains("stack"));
    assert_eq!(fs::metadata(folder.path("real")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[cfg(unix)]
#[test]
fn a_result_can_go_to_a_stream() {
    assert!(example("fibonacci").succeed("run p.masm -o /dev/stdout").contains("\"stack\""));
}
