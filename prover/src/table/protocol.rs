//! The steps of a table's proof, once its auxiliary columns are known.

use std::collections::BTreeMap;

use rayon::prelude::*;
use septet_air::proof::{FOLDING, TableAir};
use septet_core::Felt;
use winter_air::proof::{Proof, QuotientOodFrame, TraceOodFrame};
use winter_air::{Air, AuxRandElements, ConstraintCompositionCoefficients, ConstraintDivisor};
use winter_crypto::ElementHasher;
use winter_fri::folding::fold_positions;

use super::bus::Bus;
use super::column::{Column, Rows};
use super::commitment::Commitment;
use super::extension::Extension;
use super::fri::Layer;
use super::machine::{Domain, Machine, columns_per_task, zeroed_columns};
use super::pin::Pin;
use super::polynomial::{Point, Polynomial, combine};
use super::quotient::{Transitions, add_assertions};
use super::stage::{Reporter, Stage};
use super::transcript::{Answers, DRAWN, Transcript};
use crate::kernels::buffer::Buffer;

/// A table's trace, and the means to prove it.
pub(super) struct Witness<'a> {
    pub machine: &'a mut Machine,
    pub reporter: &'a Reporter<'a>,
    pub main: Commitment,
    /// The values of the bus's columns.
    pub auxiliary: Vec<Buffer>,
    pub pin: Pin,
}

pub(super) fn prove<H, E>(air: &TableAir, witness: Witness) -> Proof
where
    H: ElementHasher<BaseField = Felt>,
    E: Extension,
{
    let Witness { machine, reporter, mut main, mut auxiliary, mut pin } = witness;
    let mut transcript = Transcript::<H>::new(air, machine.hasher);
    let (height, domain) = (main.height, Domain::of(air.lde_blowup_factor()));

    // 1. Commit to the trace.
    transcript.send_root(&main);
    let mut auxiliary = reporter.during(Stage::Auxiliary, || {
        auxiliary.append(&mut pin.columns);
        let rows = auxiliary.into_par_iter().map(Rows::from_words).collect();
        let columns = machine.interpolate(rows, height, usize::MAX);
        Commitment::new(machine, columns, height, domain, 1)
    });
    transcript.send_root(&auxiliary);

    // 2. Commit to a random sum of the constraints' quotients: a polynomial only if all hold.
    let weights = air.get_constraint_composition_coefficients(&mut transcript.coin).expect(DRAWN);
    let composition = reporter.during(Stage::Constraints, || {
        compose::<E>(machine, air, &mut main.columns, &mut auxiliary.columns, &pin, &weights)
    });
    // The later stages reuse that memory.
    auxiliary.columns.iter_mut().for_each(Column::release_unpaid);
    let composition = reporter.during(Stage::Composition, || {
        let columns = composition.into_iter().map(|each| Column::from_coefficients(each, machine));
        let columns = columns.collect();
        Commitment::new(machine, columns, height, domain, 1)
    });
    transcript.send_root(&composition);

    // 3. Reveal every polynomial at a random point and its successor, where the verifier checks
    // that sum. The DEEP polynomial has a low degree only if the revealed values are true.
    let deep = reporter.during(Stage::Deep, || {
        let extended = [&auxiliary, &composition].map(|c| c.columns.chunks(E::EXTENSION_DEGREE));
        let all: Vec<Polynomial> =
            main.columns.chunks(1).chain(extended.into_iter().flatten()).collect();
        let z: E = transcript.draw();
        let points = [z, z.mul_base(air.trace_domain_generator())];
        let points = points.map(|point| Point::new(machine.isa, point, height));
        let (trace, quotient) = frames(air, &all, &points);
        transcript.send_frame(&trace, &quotient);
        let weights = air.get_deep_composition_coefficients(&mut transcript.coin).expect(DRAWN);
        deep_polynomial(
            machine,
            height,
            &all,
            [weights.trace, weights.constraints].concat(),
            &points,
        )
    });

    // 4. Fold it until it is short enough to send.
    let mut layers: Vec<Commitment> = Vec::new();
    let remainder: Vec<E> = reporter.during(Stage::Fri, || {
        let mut layer = Layer::first(deep, domain);
        for _ in 0..air.options().to_fri_options().num_fri_layers(air.lde_domain_size()) {
            let (commitment, next) = layer.fold::<E>(machine, &mut |commitment| {
                transcript.send_root(commitment);
                transcript.draw()
            });
            layers.push(commitment);
            layer = next;
        }
        layer.remainder()
    });
    transcript.send_remainder(&remainder);

    // 5. Open everything at random positions.
    let mut positions = reporter.during(Stage::Grinding, || transcript.draw_positions());
    let _stage = reporter.begin(Stage::Queries);
    let trees = [main, auxiliary, composition]
        .map(|tree| (positions.clone(), tree.open(machine, &positions)));
    let mut points = air.lde_domain_size();
    let mut answers: Vec<Answers> = Vec::new();
    for layer in layers {
        positions = fold_positions(&positions, points, FOLDING);
        points /= FOLDING;
        answers.push((positions.clone(), layer.open(machine, &positions)));
    }
    transcript.finish(trees, &answers, &remainder)
}

/// The coefficients of the composition polynomial's columns.
fn compose<E: Extension>(
    machine: &mut Machine,
    air: &TableAir,
    main: &mut [Column],
    auxiliary: &mut [Column],
    pin: &Pin,
    weights: &ConstraintCompositionCoefficients<E>,
) -> Vec<Buffer> {
    let bus = Bus { table: &air.claim().table, challenges: air.claim().challenges.bus::<E>() };
    let challenges = AuxRandElements::new(bus.challenges.to_vec());
    let columns = air.context().num_constraint_composition_columns();
    let transitions = Transitions {
        bus,
        weights: &weights.transition,
        height: air.trace_length(),
        blowup: air.lde_blowup_factor(),
        columns,
    };
    let mut polynomials: Vec<&mut Column> = main.iter_mut().chain(&mut *auxiliary).collect();
    let mut quotient = transitions.quotient(machine, &mut polynomials);
    pin.add_quotient(&mut quotient, &weights.transition);

    let assertions = air.get_boundary_constraints(Some(&challenges), &weights.boundary);
    let mut rows: BTreeMap<u64, Vec<(Polynomial, E)>> = BTreeMap::new();
    for group in assertions.main_constraints() {
        let cells =
            group.constraints().iter().map(|cell| (&main[cell.column()..][..1], *cell.cc()));
        rows.entry(asserted_point(group.divisor())).or_default().extend(cells);
    }
    let auxiliary: Vec<Polynomial> = auxiliary.chunks(E::EXTENSION_DEGREE).collect();
    for group in assertions.aux_constraints() {
        let cells = group.constraints().iter().map(|cell| (auxiliary[cell.column()], *cell.cc()));
        rows.entry(asserted_point(group.divisor())).or_default().extend(cells);
    }
    for (point, cells) in rows {
        add_assertions(machine, &mut quotient, Felt::new(point), &cells);
    }
    quotient
}

fn asserted_point(divisor: &ConstraintDivisor<Felt>) -> u64 {
    let &[(1, point)] = divisor.numerator() else { unreachable!("a table asserts single cells") };
    point.as_int()
}

/// The values of all polynomials at both points.
fn frames<E: Extension>(
    air: &TableAir,
    polynomials: &[Polynomial],
    points: &[Point<E>; 2],
) -> (TraceOodFrame<E>, QuotientOodFrame<E>) {
    let tasks = polynomials.par_iter().with_min_len(columns_per_task(air.trace_length()));
    let both =
        |polynomial: &Polynomial| (points[0].evaluate(polynomial), points[1].evaluate(polynomial));
    let (mut now, mut next): (Vec<E>, Vec<E>) = tasks.map(both).unzip();
    let info = air.trace_info();
    let quotient = QuotientOodFrame::new(now.split_off(info.width()), next.split_off(info.width()));
    (TraceOodFrame::new(now, next, info.main_trace_width()), quotient)
}

fn deep_polynomial<E: Extension>(
    machine: &mut Machine,
    height: usize,
    polynomials: &[Polynomial],
    weights: Vec<E>,
    points: &[Point<E>; 2],
) -> Vec<Buffer> {
    let terms: Vec<(Polynomial, E)> = polynomials.iter().copied().zip(weights).collect();
    let sum = combine(machine, height, &terms);
    let mut deep = zeroed_columns(E::EXTENSION_DEGREE, height);
    points.iter().for_each(|point| point.add_quotient(&sum, &mut deep));
    deep
}
