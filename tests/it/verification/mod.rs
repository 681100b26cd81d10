//! Real proofs: what the verifier accepts, and what it refuses.

mod acceptance;
mod damage;
mod statements;
mod tables;

use std::sync::LazyLock;

use septet_air::{Proof, ProofOptions, Statement};
use septet_assembly::Assembler;
use septet_core::{Program, StackInputs};
use septet_processor::AdviceInputs;
use septet_prover::{Proved, Prover};
use septet_verifier::{TableFault, VerifyError, verify};

const KERNEL: &str = "export.double dup add end export.unused push.7 drop end";

/// Uses the kernel, memory and u32 operations, and leaves cells below the sixteenth. It is long
/// enough for a FRI layer.
const SOURCE: &str = "begin
    syscall.double dup mem_store.3 push.12 u32and
    repeat.260 add.1 end
    mem_load.3
end";

fn program() -> Program {
    Assembler::new().with_kernel(KERNEL).assemble(SOURCE).unwrap()
}

fn inputs() -> StackInputs {
    StackInputs::new(1..=18).unwrap()
}

/// The shortest kind of run.
fn tiny_program() -> Program {
    Assembler::new().assemble("begin add end").unwrap()
}

fn prove(prover: &mut Prover, program: &Program) -> (Statement, Proved) {
    let proved = prover.prove(program, &inputs(), AdviceInputs::default(), &mut ()).unwrap();
    (Statement::of(program, inputs(), proved.statement.outputs.clone()), proved)
}

/// A true statement and its proof.
struct Sample {
    statement: Statement,
    proof: Proof,
}

/// [`SOURCE`] with the default options.
static SAMPLE: LazyLock<Sample> =
    LazyLock::new(|| Sample::new(ProofOptions::default(), &program()));

impl Sample {
    fn new(options: ProofOptions, program: &Program) -> Self {
        let (statement, proved) = prove(&mut Prover::new(options), program);
        verify(&statement, &proved.proof).unwrap();
        Self { statement, proof: proved.proof }
    }

    /// Why the proof is refused after `edit`.
    fn refusal(&self, edit: impl FnOnce(&mut Proof)) -> VerifyError {
        let mut proof = self.proof.clone();
        edit(&mut proof);
        verify(&self.statement, &proof).unwrap_err()
    }

    /// What is wrong with the first table after `edit`.
    fn fault(&self, edit: impl FnOnce(&mut septet_air::TableProof)) -> TableFault {
        match self.refusal(|proof| edit(&mut proof.tables[0])) {
            VerifyError::Table { fault, .. } => fault,
            other => panic!("no table is blamed: {other}"),
        }
    }
}
