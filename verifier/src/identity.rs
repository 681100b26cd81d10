//! The one equation that ties a table's commitments to its constraints.
//!
//! Winterfell checks it too, but with products that are sometimes wrong. A prover could draw points
//! until `z^n` came out as `z^n - 1`, and so prove the constraints on points that are not the rows.
//! Here every product is [`Exact`]. Winterfell's other checks are repeated for each query, so a
//! rare fault in one gains nothing.

use alloc::vec::Vec;

use septet_air::{
    circuit::Frame,
    proof::{TableAir, TableClaim},
};
use septet_core::{Felt, FieldElement};
use winter_air::{Air, AuxRandElements, ConstraintCompositionCoefficients, proof::Proof};
use winter_crypto::{DefaultRandomCoin, ElementHasher, RandomCoin};
use winter_math::ToElements;

use crate::{TableFault, error::encoding_fault, exact::Exact};

/// Checks that the composition polynomial is the constraints' quotient at the out-of-domain point.
pub fn check<H, E>(proof: &Proof, claim: &TableClaim) -> Result<(), TableFault>
where
    H: ElementHasher<BaseField = Felt>,
    E: FieldElement<BaseField = Felt>,
{
    let air = TableAir::new(proof.trace_info().clone(), claim.clone(), proof.options().clone());
    let (weights, z) = replay::<H, E>(&air, proof)?;
    let (table, height) = (&claim.table, air.trace_length());
    let (main, aux) = (table.main_width(), table.aux_width());
    let frames = proof.ood_frame.clone().parse::<E>(main, aux, table.composition_width());
    let (trace, composition) = frames.map_err(encoding_fault)?;
    let (now, next) = (exact(trace.current_row()), exact(trace.next_row()));

    // The constraints, which vanish on every row but the last.
    let periodic: Vec<Exact<E>> = (air.get_periodic_column_polys().iter())
        .map(|column| z.power(height / column.len()).horner(column.iter().map(|&c| c.into())))
        .collect();
    let nodes = table.circuit.graph.evaluate(&now, &next, &periodic);
    let bus = exact(claim.challenges.bus());
    let pin = exact(E::slice_from_base_elements(&claim.pin.challenges));
    let rows = Frame { now: &now[..], next: &next[..] };
    let values = (table.circuit.constraints.iter().map(|constraint| nodes[constraint.node]))
        .chain(table.aux_constraints(rows, &bus, &pin, |node| nodes[node]));
    let terms = values.zip(exact(&weights.transition)).map(|(value, weight)| value * weight);
    let last_row = air.trace_domain_generator().inv();
    let top = terms.fold(Exact(E::ZERO), |sum, term| sum + term) * (z - last_row.into());
    let mut quotient = (top, z.power(height) - Exact(E::ONE));

    // The assertions, each of which vanishes on one row.
    let challenges = AuxRandElements::new(claim.challenges.bus().to_vec());
    let assertions = air.get_boundary_constraints(Some(&challenges), &weights.boundary);
    let mut add = |row: &[(usize, Felt)], cells: Vec<(usize, E, E)>| {
        let miss = |(column, value, weight)| (now[column] - Exact(value)) * Exact(weight);
        let top = cells.into_iter().map(miss).fold(Exact(E::ZERO), |sum, term| sum + term);
        let bottom = z - row[0].1.into();
        quotient = (quotient.0 * bottom + top * quotient.1, quotient.1 * bottom);
    };
    for group in assertions.main_constraints() {
        let cells = group.constraints().iter().map(|c| (c.column(), c.poly()[0].into(), *c.cc()));
        add(group.divisor().numerator(), cells.collect());
    }
    for group in assertions.aux_constraints() {
        let cells = group.constraints().iter().map(|c| (main + c.column(), c.poly()[0], *c.cc()));
        add(group.divisor().numerator(), cells.collect());
    }

    let claimed = z.power(height).horner(exact(composition.current_row()).into_iter());
    (claimed * quotient.1 == quotient.0).then_some(()).ok_or(TableFault::Constraints)
}

/// The constraints' weights and the out-of-domain point, as winterfell's transcript draws them.
fn replay<H, E>(
    air: &TableAir,
    proof: &Proof,
) -> Result<(ConstraintCompositionCoefficients<E>, Exact<E>), TableFault>
where
    H: ElementHasher<BaseField = Felt>,
    E: FieldElement<BaseField = Felt>,
{
    let layers = air.options().to_fri_options().num_fri_layers(air.lde_domain_size());
    let roots = proof.commitments.clone().parse::<H>(air.trace_info().num_segments(), layers);
    let (trace_roots, composition_root, _) = roots.map_err(encoding_fault)?;

    let seed = [proof.context.to_elements(), air.claim().to_elements()].concat();
    let mut coin = DefaultRandomCoin::<H>::new(&seed);
    trace_roots.into_iter().for_each(|root| coin.reseed(root));
    let weights = air.get_constraint_composition_coefficients(&mut coin).map_err(encoding_fault)?;
    coin.reseed(composition_root);
    Ok((weights, Exact(coin.draw().map_err(encoding_fault)?)))
}

fn exact<E: Copy>(values: &[E]) -> Vec<Exact<E>> {
    values.iter().copied().map(Exact).collect()
}
