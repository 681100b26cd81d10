//! A host that lies gains nothing: each hinted instruction accepts the true hint and no other.

use septet_core::{Felt, Injector, Opcode, program::Node};
use septet_processor::{Fault, State, merkle::InnerNodeInfo};

use super::{
    stack::{cells, tree},
    *,
};

/// Gives the same hint whatever is asked, even where an honest host would have none.
struct Liar<'a>(&'a [u64]);

impl Host for Liar<'_> {
    fn hint(
        &mut self,
        _: Injector,
        _: &State,
        _: Result<Vec<Felt>, Fault>,
    ) -> Result<Vec<Felt>, Fault> {
        Ok(self.0.iter().copied().map(Felt::new).collect())
    }
}

/// The distinct hints with which the program runs to its end.
fn accepted(
    program: &Program,
    stack: &[u64],
    advice: &AdviceInputs,
    hints: &[Vec<u64>],
) -> Vec<Vec<u64>> {
    let runs = |hint: &&Vec<u64>| run_with(program, stack, advice.clone(), &mut Liar(hint)).is_ok();
    let mut accepted: Vec<_> = hints.iter().filter(runs).cloned().collect();
    accepted.sort();
    accepted.dedup();
    accepted
}

/// The hint itself, and the hint with each element changed.
fn near(hint: &[u64]) -> Vec<Vec<u64>> {
    let mut hints = vec![hint.to_vec()];
    for index in 0..hint.len() {
        for change in [1, P - 1, 1 << 32, P - (1 << 32)] {
            let mut changed = hint.to_vec();
            changed[index] = ((hint[index] as u128 + change as u128) % P as u128) as u64;
            hints.push(changed);
        }
    }
    hints
}

#[test]
fn a_bit_count_accepts_one_hint_and_none_outside_its_domain() {
    type Count = fn(u64) -> Option<u32>;
    let table: [(&str, Count); 5] = [
        ("ilog2", u64::checked_ilog2),
        ("u32clz", |n| u32::try_from(n).ok().map(u32::leading_zeros)),
        ("u32ctz", |n| u32::try_from(n).ok().map(u32::trailing_zeros)),
        ("u32clo", |n| u32::try_from(n).ok().map(u32::leading_ones)),
        ("u32cto", |n| u32::try_from(n).ok().map(u32::trailing_ones)),
    ];
    // Two has order 192, so a count that is off by 192 gives the same power.
    let counts: Vec<u64> = (0..66).chain(192..226).chain([1 << 32, P - 32, P - 1]).collect();
    let hints = product(&[&counts]);
    let around_powers = (0..64).flat_map(|bit| [(1 << bit) - 1, 1 << bit, (1 << bit) + 1]);
    let mut operands: Vec<u64> = around_powers.chain(element_samples()).collect();
    operands.extend(operands.clone().iter().map(|n| !n & U32_MAX));
    for (name, model) in table {
        let program = program(name);
        for &n in &operands {
            let truth = Vec::from_iter(model(n).map(|count| vec![u64::from(count)]));
            let hints = [hints.clone(), near(&truth.concat())].concat();
            assert_eq!(accepted(&program, &[n], &Default::default(), &hints), truth, "{name} {n}");
        }
    }
}

#[test]
fn an_extension_inverse_accepts_one_hint_and_none_for_zero() {
    let (stack, _) = run(&program("ext2inv"), &[5, 9]).unwrap();
    let inverse = vec![stack[1], stack[0]];
    // These two make only one coefficient of the product right.
    let half_right = [[0, 2], [1, 1]].map(|product| {
        let (stack, _) = run(&program("ext2div"), &[5, 9, product[0], product[1]]).unwrap();
        vec![stack[1], stack[0]]
    });
    let hints = [&near(&inverse)[..], &half_right, &[vec![0, 0]]].concat();
    for name in ["ext2inv", "ext2div"] {
        let accepted = |stack| accepted(&program(name), stack, &Default::default(), &hints);
        assert_eq!(accepted(&[5, 9, 1, 2]), std::slice::from_ref(&inverse), "{name}");
        assert!(accepted(&[0, 0, 0, 0]).is_empty(), "{name}");
    }
}

#[test]
fn a_merkle_node_accepts_one_hint() {
    let tree = tree(&[1, 2, 3, 4]);
    let advice = AdviceInputs::default().with_merkle_nodes(tree.inner_nodes());
    let stack = [vec![2, 2], cells(tree.root())].concat();
    for name in ["mtree_get", "mtree_set"] {
        let accepted = accepted(&program(name), &stack, &advice, &near(&[3, 0, 0, 0]));
        assert_eq!(accepted, [[3, 0, 0, 0]], "{name}");
    }
}

#[test]
fn mtree_verify_accepts_one_node_at_one_place() {
    let tree = tree(&[1, 2, 3, 4]);
    let advice = AdviceInputs::default().with_merkle_nodes(tree.inner_nodes());
    let (program, truth) = (program("mtree_verify"), [vec![0, 0, 0, 3, 2, 2], cells(tree.root())]);
    for stack in near(&truth.concat()) {
        let passes = run_with(&program, &stack, advice.clone(), &mut ()).is_ok();
        assert_eq!(passes, stack == truth.concat(), "{stack:?}");
    }
}

#[test]
fn a_store_cannot_pass_off_another_tree_under_the_root() {
    let root = tree(&[1, 2, 3, 4]).root();
    // The true tree, then others with a false node, sibling or uncle.
    for leaves in [[1, 2, 3, 4], [1, 2, 9, 4], [1, 2, 3, 9], [9, 2, 3, 4], [1, 2, 4, 3]] {
        let other = tree(&leaves);
        let relabel = |node: InnerNodeInfo| InnerNodeInfo {
            value: if node.value == other.root() { root } else { node.value },
            ..node
        };
        let advice = AdviceInputs::default().with_merkle_nodes(other.inner_nodes().map(relabel));
        let node = [0, 0, 0, leaves[2]];
        for (name, top) in [("mtree_get", &[][..]), ("mtree_set", &[]), ("mtree_verify", &node)] {
            let stack = [top, &[2, 2], &cells(root)].concat();
            let passes = run_with(&program(name), &stack, advice.clone(), &mut ()).is_ok();
            assert_eq!(passes, other.root() == root, "{name} {leaves:?}");
        }
    }
}

#[test]
fn a_64_bit_division_accepts_one_hint() {
    let hint = |q: u64, r: u64| vec![q & U32_MAX, q >> 32, r & U32_MAX, r >> 32];
    let values = [0, 1, 2, 7, U32_MAX, 1 << 32, (1 << 33) + 5, 1 << 63, P - 1, P, u64::MAX];
    for name in ["div", "mod", "divmod"] {
        let program = program(&format!("exec.::std::math::u64::{name}"));
        for pair in product(&[&values, &values]) {
            let (a, b) = (pair[0], pair[1]);
            let (q, r) = a.checked_div(b).map_or((0, a), |q| (q, a % b));
            let mut hints = near(&hint(q, r));
            // Each of these satisfies a = q * b + r modulo 2^64 or modulo p.
            for q in [q.wrapping_sub(1), q.wrapping_add(1), q ^ 1 << 32, q ^ 1 << 63] {
                hints.push(hint(q, a.wrapping_sub(q.wrapping_mul(b))));
            }
            for wrapped in [1 << 64, P as u128, (P as u128) << 32].map(|m| m + a as u128) {
                let b = u128::from(b.max(1));
                hints.push(hint((wrapped / b) as u64, (wrapped % b) as u64));
            }
            // These have the true values, in limbs that are too wide.
            hints.extend([
                vec![q % P, 0, r & U32_MAX, r >> 32],
                vec![q & U32_MAX, q >> 32, r % P, 0],
            ]);

            let stack = [b >> 32, b & U32_MAX, a >> 32, a & U32_MAX];
            let truth = Vec::from_iter((b != 0).then(|| hint(q, r)));
            assert_eq!(accepted(&program, &stack, &Default::default(), &hints), truth, "{a} / {b}");
        }
    }
}

#[test]
fn a_64_bit_division_accepts_no_hint_for_a_wide_limb() {
    let program = program("exec.::std::math::u64::divmod");
    let hints = product(&[&[0, 1, 1 << 31][..]; 4]);
    for stack in [[0, 1 << 32, 1, 0], [1 << 32, 0, 0, 1], [0, 1, 0, 1 << 32], [2, 0, 1 << 32, 0]] {
        assert!(accepted(&program, &stack, &Default::default(), &hints).is_empty(), "{stack:?}");
    }
}

/// The prover, not the host, picks the bits of EXPACC, so this is read off the code.
#[test]
fn no_run_of_exponent_bits_is_long_enough_to_add_the_modulus() {
    let program = program("exp");
    let Node::Span(span) = program.forest().node(program.root()) else { panic!("not a span") };
    let opcodes: Vec<Opcode> = span.operations().iter().map(|op| op.opcode()).collect();
    let rounds_before_each_check = opcodes
        .split_inclusive(|&opcode| opcode == Opcode::Assert)
        .map(|part| part.iter().filter(|&&opcode| opcode == Opcode::ExpAcc).count());
    assert_eq!(rounds_before_each_check.collect::<Vec<_>>(), [32, 32]);
}
