use std::fs;

use crate::{Assembler, Library, LibraryError};

fn library(modules: &[(&str, &str)]) -> Result<Library, LibraryError> {
    Library::from_modules("lib", "1.2.3", modules.iter().copied())
}

fn sample() -> Library {
    library(&[
        ("a::inner", "const.K=3 proc.hidden mul.K end export.triple exec.hidden end"),
        ("outer", "use.lib::a::inner export.inner::triple->thrice export.f exec.thrice neg end"),
    ])
    .unwrap()
}

#[test]
fn imports_aliases_and_reexports_name_the_same_code() {
    let assembler = Assembler::new().with_library(sample());
    let expected = assembler.assemble("begin mul.3 end").unwrap().hash();
    for source in [
        "use.lib::a::inner begin exec.inner::triple end",
        "use.lib::outer->o const.K=4 begin exec.o::thrice end",
        "use.never::used begin exec.::lib::outer::thrice end",
    ] {
        assert_eq!(assembler.assemble(source).unwrap().hash(), expected, "{source}");
    }
    let error = assembler.assemble("begin exec.::lib::a::inner::hidden end").unwrap_err();
    assert!(error.to_string().contains("exports no procedure `hidden`"), "{error}");
}

#[test]
fn a_library_is_checked_when_it_is_made() {
    let table: [(&[(&str, &str)], &str); 8] = [
        (&[], "no modules"),
        (&[("my-module", "")], "not a valid name"),
        (&[("m", ""), ("m", "")], "defined twice"),
        (&[("m", "proc.unused frobnicate end")], "unknown instruction"),
        (&[("m", "begin nop end")], "outside a program"),
        (&[("m", "export.f exec.::lib::n::g end")], "no library has a module `lib::n`"),
        (&[("m", "export.other::f")], "no module is imported"),
        (&[("m", "export.::lib::n::f"), ("n", "export.::lib::m::f")], "recursion"),
    ];
    for (modules, message) in table {
        let error = library(modules).unwrap_err();
        assert!(error.to_string().contains(message), "{error}");
    }
    let error = Library::from_modules("lib", "1.x", [("m", "")]).unwrap_err();
    assert!(matches!(error, LibraryError::InvalidVersion(_)));
    library(&[("m", "use.other::m export.f exec.m::f syscall.g end")]).unwrap();
}

#[test]
fn two_libraries_may_share_a_module_only_if_they_agree() {
    let source = "begin exec.::lib::outer::f end";
    let assembler = Assembler::new().with_library(sample());
    assembler.clone().with_library(sample()).assemble(source).unwrap();
    let other = library(&[("outer", "export.f nop end")]).unwrap();
    let error = assembler.with_library(other).assemble(source).unwrap_err();
    assert!(error.to_string().contains("two libraries"), "{error}");
}

#[test]
fn an_embedded_library_is_lazy_and_knows_what_it_lacks() {
    let modules = [("good", "export.f neg end export.g frobnicate end"), ("bad", "???")];
    let library = Library::embedded("std", "0.1.0", &modules, &["std::good", "std::gone"]).unwrap();
    let assembler = Assembler::new().with_library(library);
    assembler.assemble("use.std::good use.std::bad begin exec.good::f dynexec end").unwrap();
    for source in ["use.std::gone begin nop end", "begin exec.::std::gone::f end"] {
        let error = assembler.assemble(source).unwrap_err();
        assert!(error.to_string().contains("module of Miden v0.10.5"), "{error}");
    }
}

#[test]
fn bytes_round_trip_and_any_damage_is_refused() {
    let bytes = sample().to_bytes();
    let read = Library::from_bytes(&bytes).unwrap();
    assert_eq!((read.namespace(), read.version(), &read.to_bytes()), ("lib", "1.2.3", &bytes));
    for at in 0..bytes.len() {
        let mut damaged = bytes.clone();
        damaged[at] ^= 1;
        assert!(Library::from_bytes(&damaged).is_err(), "byte {at}");
        assert!(Library::from_bytes(&bytes[..at]).is_err(), "{at} bytes");
    }
}

#[test]
fn a_valid_checksum_does_not_excuse_a_bad_length() {
    let bytes = sample().to_bytes();
    let (namespace_length, module_count) = (12, 12 + (8 + 3) + (8 + 5));
    for (at, value) in [(namespace_length, u64::MAX), (module_count, u64::MAX), (module_count, 1)] {
        let mut forged = bytes[..bytes.len() - 32].to_vec();
        forged[at..at + 8].copy_from_slice(&value.to_le_bytes());
        forged.extend(blake3::hash(&forged).as_bytes());
        assert!(matches!(Library::from_bytes(&forged), Err(LibraryError::Damaged(_))));
    }
}

#[test]
fn a_folder_gives_one_module_for_each_file() {
    let folder = tempfile::tempdir().unwrap();
    let write = |file: &str, text: &[u8]| fs::write(folder.path().join(file), text).unwrap();
    let read = || Library::from_dir("geo", "0.1.0", folder.path());
    fs::create_dir(folder.path().join("flat")).unwrap();
    for file in ["flat/mod.masm", "flat/square.masm", "solid.masm", "notes.txt"] {
        write(file, b"export.f nop end");
    }
    let library = read().unwrap();
    let paths: Vec<_> = library.modules().map(|(path, _)| path).collect();
    assert_eq!(paths, ["geo::flat", "geo::flat::square", "geo::solid"]);

    write("flat.masm", b"");
    assert!(matches!(read(), Err(LibraryError::DuplicateModule(_))));
    write("flat.masm", b"\0");
    assert!(matches!(read(), Err(LibraryError::Read { .. })));
}
