//! What a verifier asks of a proof, so that the proof's sender does not choose what is checked.

use alloc::{format, string::String, vec::Vec};
use core::fmt::Display;

use septet_core::{Digest, Felt, Kernel, Program, StackInputs, StackOutputs};

use crate::{Proof, Statement, Verified, VerifyError, verify_without_floor};

/// What a proof must show to be accepted.
///
/// The program and the kernel are always demanded. Inputs and outputs that are not demanded may be
/// anything: read them from the [`Verdict`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[must_use]
pub struct Demands {
    program_hash: Digest,
    kernel: Kernel,
    inputs: Option<StackInputs>,
    outputs: Option<StackOutputs>,
    revealed: Option<Vec<u8>>,
    min_security: u32,
    proven_only: bool,
}

/// What a proof has shown, and how surely.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Verdict {
    /// The program, the kernel, the inputs and the outputs of the run.
    pub statement: Statement,
    /// The bits of security, and the cycles of the run.
    pub verified: Verified,
}

/// Why a proof does not meet the demands.
///
/// A difference is the first one. Its `index` counts from the top of the stack, or in the order of
/// [`Kernel::procedures`], and a value is `None` where its list has ended.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message says what its variant and fields mean")]
pub enum DemandError {
    #[error("the proof is for the program {found}, not {demanded}")]
    Program { found: Digest, demanded: Digest },
    #[error("the proof has another kernel: procedure {index} {}", differs(found, demanded))]
    Kernel { index: usize, found: Option<Digest>, demanded: Option<Digest> },
    #[error("the proof has other inputs: cell {index} from the top {}", differs(found, demanded))]
    Inputs { index: usize, found: Option<u64>, demanded: Option<u64> },
    #[error("the proof has other outputs: cell {index} from the top {}", differs(found, demanded))]
    Outputs { index: usize, found: Option<u64>, demanded: Option<u64> },
    #[error("the proof has another output: byte {index} {}", differs(found, demanded))]
    Revealed { index: usize, found: Option<u8>, demanded: Option<u8> },
    #[error("the proof is of a {}", if *is_guest { "RISC-V guest, which has no stacks" } else { "program in assembly, which reveals no bytes" })]
    Core { is_guest: bool },
    #[error("a proof of format 1 carries no statement, so its inputs and outputs must be given")]
    NoStatement,
    #[error(
        "in a proof of format 1 a kernel cannot tell who made a `dyncall`, so with a kernel it \
         meets only a demand for fewer than {} bits",
        Demands::DEFAULT_SECURITY
    )]
    BlindKernel,
    /// The proof is invalid, or too weak.
    #[error(transparent)]
    Verify(#[from] VerifyError),
}

impl Demands {
    /// The bits that are demanded unless [`Self::with_min_security`] says otherwise.
    pub const DEFAULT_SECURITY: u32 = 96;

    /// Demands a run of the program with this hash, and no kernel.
    pub fn new(program_hash: Digest) -> Self {
        Self {
            program_hash,
            kernel: Kernel::default(),
            inputs: None,
            outputs: None,
            revealed: None,
            min_security: Self::DEFAULT_SECURITY,
            proven_only: false,
        }
    }

    /// Demands a run of `program`, with its kernel.
    pub fn of(program: &Program) -> Self {
        Self::new(program.hash()).with_kernel(program.kernel().clone())
    }

    /// Demands this kernel instead.
    pub fn with_kernel(self, kernel: Kernel) -> Self {
        Self { kernel, ..self }
    }

    /// Demands this whole stack at the start.
    pub fn with_inputs(self, inputs: StackInputs) -> Self {
        Self { inputs: Some(inputs), ..self }
    }

    /// Demands this whole stack at the end.
    pub fn with_outputs(self, outputs: StackOutputs) -> Self {
        Self { outputs: Some(outputs), ..self }
    }

    /// Demands that the program is a guest, and reveals exactly these bytes.
    pub fn with_revealed(self, bytes: impl Into<Vec<u8>>) -> Self {
        Self { revealed: Some(bytes.into()), ..self }
    }

    /// Demands that [`Verified::security_bits`] is at least `bits`.
    pub fn with_min_security(self, bits: u32) -> Self {
        Self { min_security: bits, ..self }
    }

    /// Counts only [`Verified::proven_bits`] towards the security that is demanded.
    pub fn proven_only(self) -> Self {
        Self { proven_only: true, ..self }
    }

    /// Checks that `proof` is valid and meets every demand, and returns what it shows.
    pub fn verify(&self, proof: &Proof) -> Result<Verdict, DemandError> {
        let statement = match (proof.statement(), &self.inputs, &self.outputs) {
            (Some(claimed), ..) => self.compare(claimed).map(|()| claimed.clone())?,
            (None, ..) if self.revealed.is_some() => {
                return Err(DemandError::Core { is_guest: false });
            }
            (None, Some(inputs), Some(outputs)) => {
                Statement::new(self.program_hash, inputs.clone(), outputs.clone())
                    .with_kernel(self.kernel.clone())
            }
            (None, ..) => return Err(DemandError::NoStatement),
        };
        let verified = verify_without_floor(&statement, proof)?;
        let proven = self.proven_only || proof.options().preset().is_proven();
        let bits = if proven { verified.proven_bits } else { verified.security_bits };
        if bits < self.min_security {
            return Err(VerifyError::TooWeak { bits, floor: self.min_security, proven }.into());
        }
        // Otherwise the sender could choose the old meaning of `caller`, at no cost in bits.
        let is_blind = proof.format() == 1 && !self.kernel.procedures().is_empty();
        if is_blind && self.min_security >= Self::DEFAULT_SECURITY {
            return Err(DemandError::BlindKernel);
        }
        Ok(Verdict { statement, verified })
    }

    fn compare(&self, claimed: &Statement) -> Result<(), DemandError> {
        if claimed.program_hash != self.program_hash {
            let (found, demanded) = (claimed.program_hash, self.program_hash);
            return Err(DemandError::Program { found, demanded });
        }
        match (&claimed.revealed, &self.revealed) {
            (Some(_), _) if self.inputs.is_some() || self.outputs.is_some() => {
                return Err(DemandError::Core { is_guest: true });
            }
            (None, Some(_)) => return Err(DemandError::Core { is_guest: false }),
            (Some(found), Some(demanded)) => {
                if let Some((index, found, demanded)) = difference(found, demanded, |&byte| byte) {
                    return Err(DemandError::Revealed { index, found, demanded });
                }
            }
            (_, None) => {}
        }
        if let Some((index, found, demanded)) =
            difference(claimed.kernel.procedures(), self.kernel.procedures(), |&hash| hash)
        {
            return Err(DemandError::Kernel { index, found, demanded });
        }
        if let Some(inputs) = &self.inputs
            && let Some((index, found, demanded)) =
                difference(claimed.inputs.cells(), inputs.cells(), Felt::as_int)
        {
            return Err(DemandError::Inputs { index, found, demanded });
        }
        if let Some(outputs) = &self.outputs
            && let Some((index, found, demanded)) =
                difference(claimed.outputs.cells(), outputs.cells(), Felt::as_int)
        {
            return Err(DemandError::Outputs { index, found, demanded });
        }
        Ok(())
    }
}

/// The first position at which two lists differ, and the `value` of each there.
fn difference<T: PartialEq, V>(
    a: &[T],
    b: &[T],
    value: impl Fn(&T) -> V,
) -> Option<(usize, Option<V>, Option<V>)> {
    let index = (0..a.len().max(b.len())).find(|&index| a.get(index) != b.get(index))?;
    Some((index, a.get(index).map(&value), b.get(index).map(&value)))
}

fn differs<T: Display>(found: &Option<T>, demanded: &Option<T>) -> String {
    let text =
        |value: &Option<T>| value.as_ref().map_or("absent".into(), |value| format!("{value}"));
    format!("is {}, but should be {}", text(found), text(demanded))
}
