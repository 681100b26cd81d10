//! No bytes make the verifier panic, and only the seed proves the seed's statement.

#![no_main]

use std::sync::{LazyLock, OnceLock};

use septet::{Proof, Run, StackInputs, Statement};

static STATEMENT: LazyLock<Statement> = LazyLock::new(|| {
    let program = septet::assemble(include_str!("../proved.masm")).unwrap();
    Statement::of(&program, StackInputs::default(), Run::new(&program).execute().unwrap().outputs)
});

static ACCEPTED: OnceLock<Vec<u8>> = OnceLock::new();

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(proof) = Proof::from_bytes(bytes) else { return };
    assert!(proof.to_bytes() == bytes, "two encodings of one proof");
    if septet::verify(&STATEMENT, &proof).is_ok() {
        assert!(ACCEPTED.get_or_init(|| bytes.to_vec()) == bytes, "an altered proof verifies");
    }
});
