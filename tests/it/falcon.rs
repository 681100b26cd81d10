//! A Falcon signature inside a real proof.

use miden_crypto::dsa::falcon512_rpo::{Polynomial, SecretKey};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use septet::{AdviceInputs, Fault, Felt, ProofOptions, Run, StackInputs};

const SOURCE: &str =
    "use.std::crypto::dsa::rpo_falcon512 begin exec.rpo_falcon512::verify_from_advice end";
/// The module's error code for a signature that is not short.
const LARGE_NORM: u32 = 6;

#[test]
fn a_falcon_signature_is_proved_for_its_message_only() {
    let (message, other) = ([1, 2, 3, 4], [1, 2, 3, 5]);
    let key = SecretKey::with_rng(&mut ChaCha8Rng::seed_from_u64(512));
    let signature = key.sign(message.map(Felt::new).into());
    let (h, s2) = (signature.public_key(), signature.sig_poly());
    let product = Polynomial::mul_modulo_p(h, s2).map(Felt::new);
    let nonce = signature.nonce().to_elements();
    let advice = [&nonce[..], &h.to_elements(), &s2.to_elements(), &product].concat();
    let advice = AdviceInputs::default().with_stack(advice);

    let public_key = <[Felt; 4]>::from(h.to_commitment()).map(|element| element.as_int());
    let inputs = |message: [u64; 4]| StackInputs::new([message, public_key].concat()).unwrap();
    let program = septet::assemble(SOURCE).unwrap();
    let run = |message| Run::new(&program).with_inputs(inputs(message)).with_advice(advice.clone());

    let mut proved = run(message).prove(ProofOptions::default()).unwrap();
    septet::verify(&proved.statement, &proved.proof).unwrap();

    proved.statement.inputs = inputs(other);
    assert!(septet::verify(&proved.statement, &proved.proof).is_err());
    assert!(matches!(run(other).execute().unwrap_err().fault(), Fault::Assertion(LARGE_NORM)));
}
