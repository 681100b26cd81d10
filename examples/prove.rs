//! Proves that a number is a square, and verifies that from the proof's bytes alone.

use septet::{AdviceInputs, Felt, Proof, ProofOptions, Run, StackInputs, StackOutputs, Statement};

/// Plays both sides.
pub fn main() -> Result<(), septet::Error> {
    let program = septet::assemble("begin adv_push.1 u32assert dup mul assert_eq end")?;
    let inputs = StackInputs::new([1764])?;

    // The prover knows the root.
    let advice = AdviceInputs::default().with_stack([Felt::new(42)]);
    let run = Run::new(&program).with_inputs(inputs.clone()).with_advice(advice);
    let bytes = run.prove(ProofOptions::default())?.proof.to_bytes();

    // The verifier writes down for itself what it wants shown.
    let statement = Statement::new(program.hash(), inputs, StackOutputs::new([])?);
    let verified = septet::verify(&statement, &Proof::from_bytes(&bytes)?)?;
    println!(
        "1764 is a square: {} bytes, {} bits of security",
        bytes.len(),
        verified.security_bits
    );
    Ok(())
}
