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
