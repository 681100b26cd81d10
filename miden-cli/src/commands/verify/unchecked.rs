//! The answer to a proof that comes without a program to check it against.

use std::path::Path;

use septet::Proof;

use crate::{error::Error, printable::inline};

pub fn refusal(path: &Path, proof: &Proof) -> Error {
    let word = shell_word(path);
    let advice = match proof.statement() {
        Some(claimed) => {
            let hash = claimed.program_hash;
            let kernel = if claimed.kernel.procedures().is_empty() { "" } else { " -k KERNEL" };
            format!(
                "It claims the program {hash}.\n\
                 If `miden compile` prints that hash for the program that you trust, run:\n  \
                 miden verify -h {hash} -p {word}{kernel}"
            )
        }
        None => format!(
            "It is of format 1, and names no program. With the program that you trust, run:\n  \
             miden verify PROGRAM -p {word}"
        ),
    };
    Error::ProofAlone { path: path.into(), advice }
}

/// The sender chose the name, and the user may paste it into a shell.
fn shell_word(path: &Path) -> String {
    let name = inline(path.display());
    let name = if name.starts_with('-') { format!("./{name}") } else { name };
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "/._-".contains(c);
    if name.chars().all(is_plain) { name } else { format!("'{}'", name.replace('\'', r"'\''")) }
}
