//! Every point of small curves, where the exceptional cases are the rule.

use super::{reference::Toy, *};

/// Each has three points with y = 0 and two with x = 0.
const TOYS: [Toy; 2] = [Toy { a: 0, b: 1 }, Toy { a: 7, b: 4 }];

fn numbers<const N: usize>(values: [u64; N]) -> [BigUint; N] {
    values.map(BigUint::from)
}

/// The descriptor claims the order 2, so its subgroup is the points with y = 0.
fn toy_memory(toy: &Toy, p: [u64; 2], q: [u64; 2], scalars: [u64; 2]) -> Vec<Limbs> {
    let descriptor = slots(&numbers([Toy::P, toy.a, toy.b, 2, 0, 0]));
    memory(&descriptor, [&numbers(p), &numbers(q)], numbers(scalars).each_ref())
}

#[test]
fn every_pair_of_points_adds_and_multiplies() {
    let [add, mul_add] = ["add", "mul_add"].map(procedure);
    let rng = &mut ChaCha8Rng::seed_from_u64(4);
    for toy in &TOYS {
        let points = Vec::from_iter(Toy::plane().filter(|&point| toy.contains(point)));
        assert!(points.iter().any(|&[x, y]| x != 0 && y == 0));
        assert!(points.iter().any(|&[x, y]| x == 0 && y != 0));
        for &p in &points {
            for &q in &points {
                let [j, k] = [(); 2].map(|()| rng.random_range(0..1024));
                let memory = toy_memory(toy, p, q, [j, k]);
                let gives = |point| Some(Outcome::writing(&memory, R, &numbers(point)));
                assert_eq!(add.run(&[R, P, Q, CURVE].map(at), &memory), gives(toy.add(p, q)));
                let found = mul_add.run(&[R, P, J, Q, K, CURVE].map(at), &memory);
                assert_eq!(found, gives(toy.add(toy.mul(p, j), toy.mul(q, k))), "{p:?} {q:?}");
            }
        }
    }
}

#[test]
fn every_point_of_the_plane_is_taken_or_refused() {
    let [is_on_curve, is_in_subgroup, double, neg] =
        ["is_on_curve", "is_in_subgroup", "double", "neg"].map(procedure);
    for toy in &TOYS {
        for p @ [x, y] in Toy::plane() {
            let (memory, is_on) = (toy_memory(toy, p, p, [0, 0]), toy.contains(p));
            let answer = |flag| Outcome::answering(&memory, flag);
            assert_eq!(is_on_curve.run(&[P, CURVE].map(at), &memory), Some(answer(is_on)));
            let found = is_in_subgroup.run(&[P, CURVE].map(at), &memory);
            assert_eq!(found, is_on.then(|| answer(y == 0)));
            for (procedure, result) in
                [(&double, toy.add(p, p)), (&neg, [x, (Toy::P - y) % Toy::P])]
            {
                let expected = is_on.then(|| Outcome::writing(&memory, R, &numbers(result)));
                assert_eq!(procedure.run(&[R, P, CURVE].map(at), &memory), expected, "{p:?}");
            }
        }
    }
}

#[test]
fn every_x_decompresses_or_has_no_point() {
    let decompress = procedure("decompress");
    for toy in &TOYS {
        for [x, is_odd] in Toy::plane().filter(|&[_, bit]| bit <= 2) {
            let memory = toy_memory(toy, [x, 0], [0, 0], [0, 0]);
            let fits = |&p: &[u64; 2]| p != [0, 0] && p[0] == x && p[1] % 2 == is_odd;
            let expected = match Toy::plane().filter(fits).find(|&p| toy.contains(p)) {
                Some(point) => Outcome::writing(&memory, R, &numbers(point)).and(true),
                None => Outcome::answering(&memory, false),
            };
            let found = decompress.run(&[at(R), at(P), is_odd, at(CURVE)], &memory);
            assert_eq!(found, (is_odd < 2).then_some(expected), "{x} {is_odd}");
        }
    }
}

#[test]
fn a_curve_through_the_origin_is_refused() {
    let memory = toy_memory(&Toy { a: 1, b: 0 }, [0, 0], [0, 0], [0, 0]);
    assert_eq!(procedure("is_on_curve").run(&[P, CURVE].map(at), &memory), None);
}
