//! Signers recovered from signatures, against `k256`, EIP-155 and a lying host.

use k256::ecdsa::{RecoveryId, VerifyingKey};
use num_bigint::BigUint;
use septet_core::{Felt, Injector, MODULUS};
use septet_kit::Case;
use septet_processor::{Fault, Host, State};
use sha3::{Digest, Keccak256};

use super::{Curve, ZERO, bytes, cells, ecdsa, hex, largest, number, outcome, random, with};

/// The key by `k256`, which wants a low s. Negating both s and the nonce point keeps the key.
fn recovered_key(id: u8, [hash, r, s]: &[BigUint; 3]) -> Option<[BigUint; 2]> {
    let signature = k256::ecdsa::Signature::from_scalars(bytes(r), bytes(s)).ok()?;
    let (signature, id) = signature.normalize_s().map_or((signature, id), |low| (low, id ^ 1));
    let key =
        VerifyingKey::recover_from_prehash(&bytes(hash), &signature, RecoveryId::from_byte(id)?);
    let point = key.ok()?.to_encoded_point(false);
    Some([point.x()?, point.y()?].map(number))
}

fn address([x, y]: [BigUint; 2]) -> BigUint {
    number(&Keccak256::digest([bytes(&x), bytes(&y)].concat())[12..])
}

#[test]
fn the_nonce_points_x_is_reduced_by_the_order() {
    // Recovery ids 2 and 3 give the key for which that x is r + n.
    let (hash, s) = (random(1), 5u8.into());
    let (r, key) = (1u8..)
        .find_map(|r| Some((r.into(), recovered_key(2, &[hash.clone(), r.into(), 5u8.into()])?)))
        .unwrap();
    let [x, y] = key;
    let signed = [x, y, hash, r, s];
    for curve in [Curve::secp256k1(), Curve::secp256k1().fast()] {
        assert_eq!(curve.verifier()(&signed), Ok(()));
    }
}

#[test]
fn ecrecover_agrees_with_k256() {
    let (case, curve) = (ecdsa("ecrecover"), Curve::secp256k1());
    let hashes = [ZERO, largest(), random(1), random(2)];
    for (seed, hash) in (10..).zip(hashes) {
        let [x, y, hash, r, s] = (curve.sign)(&random(seed), &hash);
        let signed = [hash, r, if seed % 2 == 0 { s } else { &curve.n - s }];
        let expected = [0, 1].map(|id| address(recovered_key(id, &signed).unwrap()));
        assert!(expected.contains(&address([x, y])));
        for (v, address) in (27..).zip(expected) {
            assert_eq!(outcome(&case, &[vec![v], cells(&signed)].concat()), Ok(cells(&[address])));
        }
    }
}

#[test]
fn ecrecover_gives_zero_where_the_precompile_gives_nothing() {
    let (case, curve) = (ecdsa("ecrecover"), Curve::secp256k1());
    let is_zero = |v, signed: &[BigUint; 3]| {
        outcome(&case, &[vec![v], cells(signed)].concat()).unwrap() == [0; 8]
    };
    let ([_, _, signed @ ..], n) = (curve.signed(1), &curve.n);
    for v in [0, 1, 26, 29, 30, 37, 27 + 256, 27 + (1 << 32), MODULUS - 1] {
        assert!(is_zero(v, &signed), "v = {v}");
    }
    for word in [ZERO, n.clone(), n + 1u8, n + 2u8, largest()] {
        assert!(is_zero(27, &with(&signed, 1, word.clone())));
        assert!(is_zero(28, &with(&signed, 2, word)));
    }
    // 1 is the x of a point, and 5 of none.
    assert!(!is_zero(27, &with(&signed, 1, 1u8.into())));
    assert!(is_zero(27, &with(&signed, 1, 5u8.into())));

    // With hash = s * nonce, the key is the identity.
    let [r, y] = curve.multiple(&random(2));
    let (v, signed) = (27 + u64::from(y.bit(0)), [3u8 * random(2) % n, r, 3u8.into()]);
    assert!(is_zero(v, &signed) && !is_zero(55 - v, &signed));
}

/// Answers each request for a square root with the same advice.
struct Liar(Vec<u64>);

impl Host for Liar {
    fn hint(
        &mut self,
        injector: Injector,
        _: &State,
        honest: Result<Vec<Felt>, Fault>,
    ) -> Result<Vec<Felt>, Fault> {
        match injector {
            Injector::ModularSqrt => Ok(self.0.iter().copied().map(Felt::new).collect()),
            _ => honest,
        }
    }
}

#[test]
fn no_hint_changes_the_recovered_address() {
    let curve = Curve::secp256k1();
    let [r, y] = curve.multiple(&random(1));
    let signed = [random(2), r, random(3)];
    let case = ecdsa("ecrecover").stack(&[vec![27], cells(&signed)].concat());
    let run = |has_root: u64, root: &BigUint| {
        let mut hint = vec![has_root];
        hint.extend(root.iter_u32_digits().map(u64::from));
        hint.resize(13, 0);
        let outputs = case.machine().run(&mut Liar(hint), &mut ());
        outputs.ok().map(|outputs| outputs.values()[..8].to_vec())
    };
    let found: Vec<_> = [&y, &(&curve.p - &y)].iter().filter_map(|root| run(1, root)).collect();
    let expected = cells(&[address(recovered_key(0, &signed).unwrap())]);
    assert!(!found.is_empty() && found.iter().all(|address| *address == expected));
    for (has_root, root) in [(0, y.clone()), (2, y.clone()), (1, &y + 1u8), (1, &y + &curve.p)] {
        assert_eq!(run(has_root, &root), None);
    }
}

#[test]
fn the_example_finds_the_sender_of_eip_155() {
    let inputs = include_str!("../../../../examples/sender.inputs");
    let (stack, advice) = inputs.split_once("advice_stack").unwrap();
    let values = |text: &str| text.split('"').flat_map(str::parse).collect::<Vec<u64>>();
    let mut stack: Vec<u64> = values(stack).into_iter().rev().collect();
    let case = Case::new(include_str!("../../../../examples/sender.masm"));
    let case = case.advice_stack(&values(advice));

    let sender = hex("9d8a62f656a8d1615c1294fd71e9cfb3e4855a4f");
    let hash = hex("daf5a779ae972f972197303d7b574746c7ef83eadac0f2791ad23db92e4c8e53");
    assert_eq!(address(Curve::secp256k1().multiple(&number([0x46; 32]))), sender);
    let run = case.clone().stack(&stack).run();
    assert_eq!(run.outputs(), cells(&[sender, hash]));
    run.assert_accepted();

    // The v of another chain.
    stack[1] += 2;
    assert_eq!(outcome(&case, &stack), Err(1));
}
