//! The standard library of the Septet VM, in Miden assembly.
//!
//! Each file under `asm/` is a module: `asm/math/u64.masm` is `std::math::u64`.
//!
//! This is a part of the `septet` crate. Only what that exports and documents is stable.

#![forbid(unsafe_code)]

use std::sync::LazyLock;

use septet_assembly::Library;

/// Each module's path and text.
const MODULES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/modules.rs"));

/// Every module of Miden v0.10.5, so that importing one which is not here gets a clear error.
const MIDEN_MODULES: &[&str] = &[
    "std::collections::mmr",
    "std::collections::smt",
    "std::crypto::dsa::ecdsa::secp256k1",
    "std::crypto::dsa::rpo_falcon512",
    "std::crypto::elgamal_ecgfp5",
    "std::crypto::fri::ext2fri",
    "std::crypto::fri::frie2f4",
    "std::crypto::fri::helper",
    "std::crypto::hashes::blake3",
    "std::crypto::hashes::keccak256",
    "std::crypto::hashes::native",
    "std::crypto::hashes::sha256",
    "std::crypto::stark",
    "std::crypto::stark::constants",
    "std::crypto::stark::deep_queries",
    "std::crypto::stark::ood_frames",
    "std::crypto::stark::public_inputs",
    "std::crypto::stark::random_coin",
    "std::crypto::stark::utils",
    "std::crypto::stark::verifier",
    "std::math::ecgfp5::base_field",
    "std::math::ecgfp5::group",
    "std::math::ecgfp5::scalar_field",
    "std::math::secp256k1::base_field",
    "std::math::secp256k1::group",
    "std::math::secp256k1::scalar_field",
    "std::math::u256",
    "std::math::u64",
    "std::mem",
    "std::sys",
    "std::utils",
];

/// The `std` library. A module is parsed only when a program refers to it.
pub fn library() -> Library {
    static LIBRARY: LazyLock<Library> = LazyLock::new(|| {
        Library::embedded("std", env!("CARGO_PKG_VERSION"), MODULES, MIDEN_MODULES)
            .expect("the files under asm/ have valid names")
    });
    LIBRARY.clone()
}

#[cfg(test)]
mod tests {
    use septet_assembly::{Assembler, Limits, syntax};

    use super::*;

    #[test]
    fn every_module_passes_the_checks_of_a_bundled_library() {
        Library::from_modules("std", "0.0.0", MODULES.iter().copied()).unwrap();
    }

    #[test]
    fn every_export_assembles_and_documents_its_stack_effect() {
        let assembler = Assembler::new().with_library(library());
        for (path, source) in library().modules() {
            let module = syntax::parse(source, &Limits::default()).unwrap();
            assert!(module.docs.is_some(), "{path} has no doc comment");
            for (name, item) in module.exports() {
                let docs = item.docs.as_deref().unwrap_or_default();
                assert!(docs.contains("] -> ["), "{path}::{name} has no stack effect");
                assembler.assemble(format!("begin exec.::{path}::{name} end")).unwrap();
            }
        }
    }
}
