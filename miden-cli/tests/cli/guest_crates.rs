//! `new` and `build`, as far as they go without a cross compiler. `.ci/guests` does the rest.

use super::*;

#[test]
fn new_makes_a_crate_of_the_folders_name() {
    let folder = Folder::with(&[("guests/other", "")]);
    folder.succeed("new --rust guests/my-guest");
    let manifest = folder.read("guests/my-guest/Cargo.toml");
    assert!(manifest.contains("name = \"my-guest\"") && manifest.contains("openvm = "));
    assert!(folder.read("guests/my-guest/src/main.rs").contains("fn main()"));
    assert!(folder.read("guests/my-guest/my-guest.inputs").contains("\"input\""));
    assert!(folder.read("guests/my-guest/.gitignore").contains("/my-guest.elf\n"));
}

#[test]
fn new_overwrites_nothing() {
    let folder = Folder::with(&[("old/Cargo.toml", "mine"), ("file", "mine")]);
    folder.fail("new --rust old", "exists");
    folder.fail("new --rust file", "exists");
    assert_eq!(folder.read("old/Cargo.toml"), "mine");
    assert!(!folder.path("old/src").exists());
}

#[test]
fn new_refuses_what_cargo_would() {
    let folder = Folder::with(&[]);
    for name in ["1st", "a.b", "a\"b", "é", ".", ".."] {
        folder.fail(&format!("new --rust {name}"), "a crate's name is");
    }
    folder.fail("new --rust deps", "of this name");
    folder.fail("new hello", "--rust");
}

#[test]
fn only_a_guests_folder_needs_no_program() {
    let folder = Folder::with(&[]);
    folder.fail("build", "miden new --rust");
    folder.write("Cargo.toml", "[package]\nname = \"host\"");
    for command in ["run", "prove", "verify"] {
        folder.fail(command, "required");
    }
}

/// What a command says in a new guest's folder, where the only program is perhaps a `rustc` that
/// claims `sysroot` for its own.
#[cfg(unix)]
fn complaint(line: &str, has_rustc: bool, files: &[&str], rust_src: Option<&str>) -> String {
    use std::os::unix::fs::PermissionsExt;

    let folder = Folder::with(&Vec::from_iter(files.iter().map(|&file| (file, ""))));
    folder.succeed("new --rust g");
    if has_rustc {
        let script = "#!/bin/sh\ncase $1 in\n--version) echo rustc 1.93.1 x;;\n\
            *sysroot) echo $HOME/sysroot;;\n*) echo $HOME/sysroot/host/lib;;\nesac";
        // A child writes it: a script cannot start while another test's child inherits it open.
        folder.write("bin/script", script);
        let [script, rustc] = ["bin/script", "bin/rustc"].map(|name| folder.path(name));
        Command::new("cp").args([&script, &rustc]).assert().success();
        fs::set_permissions(rustc, fs::Permissions::from_mode(0o755)).unwrap();
    }
    let mut command = folder.command(line);
    command.current_dir(folder.path("g")).env_clear();
    command.env("HOME", folder.0.path()).env("PATH", folder.path("bin"));
    command.envs(rust_src.map(|path| ("RUST_SRC_PATH", folder.path(path))));
    String::from_utf8(command.assert().code(1).get_output().stderr.clone()).unwrap()
}

#[test]
#[cfg(unix)]
fn a_missing_part_of_the_toolchain_is_named_with_its_command() {
    let says = |message: String, parts: &[&str]| {
        assert!(parts.iter().all(|part| message.contains(part)), "{message}");
    };
    for line in ["build", "run", "prove", "verify", "run ../g"] {
        says(complaint(line, false, &[], None), &["rustc is missing", "rustup toolchain install"]);
    }
    says(complaint("build", true, &[], None), &["component add rust-src", "rust-src=1.93.1"]);
    says(complaint("build", true, &[], Some("bin")), &["RUST_SRC_PATH must name"]);

    let library = "elsewhere/lib/rustlib/src/rust/library";
    let outside = format!("{library}/std/Cargo.toml");
    says(complaint("build", true, &[&outside], Some(library)), &["rust-lld is missing"]);

    // The sysroot comes first, so the variable may be wrong.
    let inside = [&outside.replace("elsewhere", "sysroot"), "sysroot/host/bin/rust-lld"];
    says(complaint("build", true, &inside, Some("bin")), &["cargo is missing"]);
}
