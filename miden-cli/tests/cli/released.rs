//! What was stored with the first release still opens. Never make these fixtures again.

use septet::{AssemblyLimits, tools::syntax};

use super::*;

pub fn fixtures() -> Folder {
    let folder = Folder::with(&[]);
    for file in files_in("tests/fixtures").chain(files_in("tests/fixtures/own")) {
        folder.write(&file["tests/fixtures/".len()..], fs::read(root().join(&file)).unwrap());
    }
    folder
}

/// The hash on each line of a list, and what follows it.
fn entries(list: &str) -> impl Iterator<Item = (&str, &str)> {
    list.lines().map(|line| line.split_once(' ').unwrap())
}

#[test]
fn programs_keep_their_hashes_and_their_proofs_verify() {
    let (folder, mut verified) = (fixtures(), 0);
    for (hash, arguments) in entries(&folder.read("hashes.txt")) {
        assert_eq!(hash_in(&folder.succeed(&format!("compile {arguments} -o new.masb"))), hash);
        let (name, linked) = arguments.split_once(".masm").unwrap();
        if folder.path(&format!("{name}.proof")).exists() {
            folder.succeed(&format!("verify -h {hash} -p {name}.proof {linked}"));
            folder.succeed(&format!("run {arguments} -o new.outputs"));
            assert_eq!(folder.read("new.outputs"), folder.read(&format!("{name}.outputs")));
            verified += 1;
        }
    }
    assert_eq!(verified, 4);
}

#[test]
fn a_compiled_program_and_a_library_open_whole() {
    let folder = fixtures();
    folder.succeed("verify plain.masb");
    folder.succeed("run plain.masb -o new.outputs");
    assert_eq!(folder.read("new.outputs"), folder.read("plain.outputs"));

    let library = septet::Library::from_bytes(&fs::read(folder.path("own.masl")).unwrap()).unwrap();
    let modules = Vec::from_iter(library.modules().map(|(path, source)| (path, source.text())));
    assert_eq!((library.namespace(), library.version()), ("own", "1.2.3"));
    assert_eq!(modules, [("own::numbers", &*folder.read("own/numbers.masm"))]);
}

#[test]
fn every_standard_procedure_keeps_its_hash() {
    let list = fixtures().read("procedures.txt");
    let line = |path: &str| {
        let program = septet::assemble(format!("begin exec.::{path} end")).unwrap();
        format!("{} {path}\n", program.hash())
    };
    for (hash, path) in entries(&list) {
        assert_eq!(hash_in(&line(path)), hash, "{path}");
    }
    let mut unlisted = String::new();
    for (module, source) in septet::tools::standard_library().modules() {
        for (name, _) in syntax::parse(source, &AssemblyLimits::default()).unwrap().exports() {
            let path = format!("{module}::{name}");
            if entries(&list).all(|(_, listed)| listed != path) {
                unlisted += &line(&path);
            }
        }
    }
    assert!(unlisted.is_empty(), "add these to procedures.txt:\n{unlisted}");
}
