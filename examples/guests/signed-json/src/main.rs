//! Proves what one field says in a JSON document that has an Ed25519 signature.
//!
//! The input is the signer's key, the signature, the document, and a JSON pointer to the field.
//!
//! | Output bytes | Meaning |
//! | --- | --- |
//! | 0 to 31 | The key, which the verifier must know and trust |
//! | 32 to 63 | The document's SHA-256 |
//! | 64 to 127 | The text `{"POINTER":VALUE}`, then zeros |

use ed25519_dalek::{Signature, VerifyingKey};
use openvm::io::{read_vec, reveal_u32};
use openvm_sha2::{Digest, Sha256};
use serde_json::{Value, json};

/// The `num_public_values` of `openvm.toml`.
const OUTPUT_BYTES: usize = 128;

fn main() {
    let key = VerifyingKey::try_from(&read_vec()[..]).expect("the key is malformed");
    let signature = Signature::from_slice(&read_vec()).expect("the signature is malformed");
    let document = read_vec();
    let pointer = String::from_utf8(read_vec()).expect("the pointer is not text");

    key.verify_strict(&document, &signature).expect("the signature does not fit the document");
    let root: Value = serde_json::from_slice(&document).expect("the document is not JSON");
    let value = root.pointer(&pointer).expect("the document has no such field");
    let field = json!({ pointer: value }).to_string();
    println!("{field}");

    let mut output = [&key.as_bytes()[..], &Sha256::digest(&document), field.as_bytes()].concat();
    assert!(output.len() <= OUTPUT_BYTES, "the field is too long for the output");
    output.resize(OUTPUT_BYTES, 0);
    for (index, &word) in output.as_chunks().0.iter().enumerate() {
        reveal_u32(u32::from_le_bytes(word), index);
    }
}
