//! The hints that the host works out for a guest.

use septet_kit::guest::{GuestCase, algebra::config};
use septet_processor::GuestFault;

const OPERANDS: u32 = 0x4000;
const ANSWER: u32 = 0x5000;

/// The first `count` words of the hint that `request` leaves. No setup comes before it.
fn hint(modulus: u32, request: &str, count: u32) -> Result<Vec<u32>, GuestFault> {
    let source = format!("{request}; li x5 {ANSWER}; li x6 {count}; hintbuffer x5 x6");
    let case = GuestCase::new(&source).configured(&config(&[&modulus.to_string()], &[], &[]));
    let mut machine = case.machine();
    machine.run_to_the_end(&mut |_| {}).map_err(|error| error.fault)?;
    Ok((0..count).map(|at| machine.word(ANSWER + 4 * at).unwrap()).collect())
}

fn root(modulus: u32, number: u32) -> Result<Vec<u32>, GuestFault> {
    hint(modulus, &format!("li x1 {OPERANDS}; li x2 {number}; sw x2 x1; hintroot x0 x1"), 9)
}

#[test]
fn a_root_is_hinted_for_every_number_or_for_its_product_with_a_non_square() {
    // They are 1, 3, 5 and 7 modulo 8.
    for prime in [97, 43, 29, 23] {
        let is_square = |number: u32| (0..prime).any(|root| root * root % prime == number % prime);
        let non_square = hint(prime, "hintnonsquare", 8).unwrap();
        assert!(!is_square(non_square[0]) && non_square[1..] == [0; 7]);
        for number in 0..=prime + 1 {
            let answer = root(prime, number).unwrap();
            let square = if is_square(number) { number } else { number * non_square[0] };
            assert_eq!(answer[0], u32::from(is_square(number)));
            assert_eq!(answer[1] * answer[1] % prime, square % prime);
            assert!(answer[1] < prime && answer[2..] == [0; 7]);
        }
    }
}

#[test]
fn a_root_under_an_even_or_a_missing_modulus_is_an_error() {
    assert!(matches!(root(16, 3), Err(GuestFault::Hint(_))));
    assert!(hint(7, "hintnonsquare.1", 1).is_err());
}

#[test]
fn a_pairing_hint_answers_for_identities_and_refuses_bad_lists() {
    for (instruction, words) in [("hintpairing", 8), ("hintpairing.2", 12)] {
        // Both lists are at one address, where memory is zero.
        let pairing = |address: u32, [in_g1, in_g2]: [u32; 2]| {
            let request = format!(
                "li x1 {OPERANDS}; addi x2 x1 8; li x3 {address}; sw x3 x1; sw x3 x2;
                 li x3 {in_g1}; sw x3 x1 4; li x3 {in_g2}; sw x3 x2 4; {instruction} x0 x1 x2"
            );
            hint(7, &request, 2 * 12 * words)
        };
        for count in [0, 2] {
            let answer = pairing(0x8000, [count; 2]).unwrap();
            assert!(answer[..12 * words as usize].iter().any(|&word| word != 0));
        }
        assert!(matches!(pairing(0x8000, [1, 2]), Err(GuestFault::Hint(_))));
        assert!(matches!(pairing(0x8001, [1; 2]), Err(GuestFault::Misaligned { .. })));
        assert!(matches!(pairing((1 << 29) - 4, [1; 2]), Err(GuestFault::Address(_))));
        assert!(matches!(pairing(0x8000, [u32::MAX; 2]), Err(GuestFault::HintLimit(_))));
    }
}
