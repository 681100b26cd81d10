//! A [`Table`] as winterfell sees it.

use alloc::{sync::Arc, vec::Vec};

use septet_core::{Felt, FieldElement, StarkField};
use winter_air::{
    Air, AirContext, Assertion, AuxRandElements, BoundaryConstraints, EvaluationFrame, TraceInfo,
    TransitionConstraintDegree, proof::Context,
};
use winter_crypto::{RandomCoin, RandomCoinError};
use winter_math::{ExtensionOf, ToElements};

use super::{BLOWUPS, Challenges, Header, ProofOptions};
use crate::{
    circuit::{Edge, Frame},
    components::Component,
    table::{CHALLENGES, MAX_WIDTH, Table},
};

/// The values of a table's carried columns, in the order of `Circuit::carried`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Carry {
    /// In the first row.
    pub first: Vec<Felt>,
    /// In the last row.
    pub last: Vec<Felt>,
}

impl Carry {
    /// The values in a main trace, whose cells are canonical and which lacks the helpers.
    pub fn of(table: &Table, columns: &[impl AsRef<[u64]>]) -> Self {
        let helpers_before = |column| table.circuit.helpers.partition_point(|h| h.column < column);
        let carried = table.circuit.carried.iter();
        let carried = carried.map(|&column| columns[column - helpers_before(column)].as_ref());
        let ends = carried.map(|cells| (Felt::new(cells[0]), Felt::new(cells[cells.len() - 1])));
        let (first, last) = ends.unzip();
        Self { first, last }
    }
}

/// A table's [pin](crate::table::pin), by the coordinates of its elements.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct PinClaim {
    /// The challenges of every sample.
    pub challenges: Vec<Felt>,
    /// Where the column of each ends.
    pub values: Vec<Felt>,
}

impl PinClaim {
    /// What `header` claims of `table`.
    pub fn of(options: ProofOptions, table: &Table, header: &Header) -> Self {
        Self { challenges: header.pin_challenges(options, table), values: header.pin.clone() }
    }
}

/// What one winterfell proof shows: some trace obeys `table`, with these ends, this pin and this
/// bus total.
#[derive(Clone, Debug)]
pub struct TableClaim {
    /// The columns and their rules.
    pub table: Arc<Table>,
    /// How the carried columns start and end.
    pub carry: Carry,
    /// Which of the traces near the commitment it is.
    pub pin: PinClaim,
    /// The challenges of the whole proof.
    pub challenges: Challenges,
    /// The position of the table in the proof.
    pub index: usize,
    /// The sum of its messages' fractions, by its coordinates.
    pub total: Vec<Felt>,
}

/// The digest already covers the layout, the carried values and the pin.
impl ToElements<Felt> for TableClaim {
    fn to_elements(&self) -> Vec<Felt> {
        [self.challenges.digest(), &[Felt::new(self.index as u64)], &self.total].concat()
    }
}

impl Table {
    /// Whether winterfell can prove it. It insists on a constraint.
    pub fn is_provable(&self) -> bool {
        self.main_width() + self.aux_width() <= MAX_WIDTH && !self.circuit.constraints.is_empty()
    }

    /// Its dimensions at some height.
    pub fn trace_info(&self, height: usize) -> TraceInfo {
        let (main, aux) = (self.main_width(), self.aux_width());
        TraceInfo::new_multi_segment(main, aux, CHALLENGES, height, Vec::new())
    }

    /// The header of its winterfell proof, which starts that proof's transcript.
    pub fn proof_context(&self, height: usize, stark: winter_air::ProofOptions) -> Context {
        let transitions = self.circuit.constraints.len() + self.aux_width();
        let constraints = transitions + self.main_assertions() + self.aux_assertions();
        Context::new::<Felt>(self.trace_info(height), stark, constraints)
    }

    /// The degree of each main constraint, then of each auxiliary one.
    pub fn degrees(&self) -> impl Iterator<Item = usize> {
        let main = self.circuit.constraints.iter().map(|rule| self.circuit.graph.degree(rule.node));
        main.chain((0..self.aux_width()).map(|column| self.aux_degree(column)))
    }

    /// The number of columns into which winterfell cuts the composition polynomial.
    pub fn composition_width(&self) -> usize {
        self.degrees().fold(2, usize::max) - 1
    }

    /// How many columns each of `components` carries, given that they make up this table.
    pub fn carried_counts(&self, components: &[Component]) -> Vec<usize> {
        let owner = |&column: &usize| self.circuit.columns[column].split('.').next();
        let count = |component: &Component| {
            self.circuit
                .carried
                .iter()
                .filter(|column| owner(column) == Some(component.name()))
                .count()
        };
        components.iter().map(count).collect()
    }

    /// Winterfell insists on a main assertion. A table without any gets one of weight zero.
    fn needs_placeholder(&self) -> bool {
        self.circuit.pins.is_empty() && self.circuit.carried.is_empty()
    }

    fn main_assertions(&self) -> usize {
        let placeholders = usize::from(self.needs_placeholder());
        self.circuit.pins.len() + 2 * self.circuit.carried.len() + placeholders
    }

    /// Both ends of the running total, and of each column of the pin.
    fn aux_assertions(&self) -> usize {
        2 * (1 + self.pin_samples)
    }
}

/// The [`Air`] of a [`TableClaim`].
pub struct TableAir {
    context: AirContext<Felt>,
    claim: TableClaim,
    stark: winter_air::ProofOptions,
}

impl TableAir {
    /// The AIR of a provable table of `height` rows.
    pub fn of(claim: TableClaim, height: usize, stark: winter_air::ProofOptions) -> Self {
        Self::new(claim.table.trace_info(height), claim, stark)
    }

    /// What it shows.
    pub fn claim(&self) -> &TableClaim {
        &self.claim
    }

    fn last_row(&self) -> usize {
        self.trace_length() - 1
    }
}

impl Air for TableAir {
    type BaseField = Felt;
    type PublicInputs = TableClaim;

    fn new(info: TraceInfo, claim: TableClaim, stark: winter_air::ProofOptions) -> Self {
        let table = &claim.table;
        let mut main: Vec<_> = table.degrees().map(TransitionConstraintDegree::new).collect();
        let aux = main.split_off(table.circuit.constraints.len());
        // A context refuses a blowup below the degree, which only winterfell's prover needs. So it
        // gets one that suffices, and the methods below give the verifier the real one.
        let roomy = winter_air::ProofOptions::new(
            stark.num_queries(),
            table.composition_width().next_power_of_two().max(BLOWUPS[0]),
            stark.grinding_factor(),
            stark.field_extension(),
            super::FOLDING,
            stark.to_fri_options().remainder_max_degree(),
            stark.constraint_batching_method(),
            stark.deep_poly_batching_method(),
        );
        let options =
            if stark.blowup_factor() < roomy.blowup_factor() { roomy } else { stark.clone() };
        let (own, auxiliary) = (table.main_assertions(), table.aux_assertions());
        let context = AirContext::new_multi_segment(info, main, aux, own, auxiliary, options);
        Self { context, claim, stark }
    }

    fn options(&self) -> &winter_air::ProofOptions {
        &self.stark
    }

    fn lde_blowup_factor(&self) -> usize {
        self.stark.blowup_factor()
    }

    fn lde_domain_size(&self) -> usize {
        self.trace_length() * self.lde_blowup_factor()
    }

    fn lde_domain_generator(&self) -> Felt {
        Felt::get_root_of_unity(self.lde_domain_size().ilog2())
    }

    fn context(&self) -> &AirContext<Felt> {
        &self.context
    }

    fn get_periodic_column_values(&self) -> Vec<Vec<Felt>> {
        self.claim.table.circuit.periodic.clone()
    }

    fn evaluate_transition<E: FieldElement<BaseField = Felt>>(
        &self,
        frame: &EvaluationFrame<E>,
        periodic: &[E],
        result: &mut [E],
    ) {
        let circuit = &self.claim.table.circuit;
        let nodes = circuit.graph.evaluate(frame.current(), frame.next(), periodic);
        for (result, constraint) in result.iter_mut().zip(&circuit.constraints) {
            *result = nodes[constraint.node];
        }
    }

    fn get_assertions(&self) -> Vec<Assertion<Felt>> {
        let (circuit, carry) = (&self.claim.table.circuit, &self.claim.carry);
        let mut assertions = Vec::new();
        for pin in &circuit.pins {
            let row = if pin.edge == Edge::First { 0 } else { self.last_row() };
            assertions.push(Assertion::single(pin.column, row, pin.value));
        }
        for (index, &column) in circuit.carried.iter().enumerate() {
            assertions.push(Assertion::single(column, 0, carry.first[index]));
            assertions.push(Assertion::single(column, self.last_row(), carry.last[index]));
        }
        if self.claim.table.needs_placeholder() {
            assertions.push(Assertion::single(0, 0, Felt::ZERO));
        }
        assertions
    }

    fn get_boundary_constraints<E: FieldElement<BaseField = Felt>>(
        &self,
        challenges: Option<&AuxRandElements<E>>,
        weights: &[E],
    ) -> BoundaryConstraints<E> {
        let mut weights = weights.to_vec();
        if self.claim.table.needs_placeholder() {
            // The main assertions take the first weights.
            weights[0] = E::ZERO;
        }
        let aux = challenges.map_or_else(Vec::new, |c| self.get_aux_assertions(c));
        BoundaryConstraints::new(&self.context, self.get_assertions(), aux, &weights)
    }

    /// The shared challenges. This table's own coin has not seen the other tables.
    fn get_aux_rand_elements<E: FieldElement<BaseField = Felt>, R: RandomCoin<BaseField = Felt>>(
        &self,
        _coin: &mut R,
    ) -> Result<AuxRandElements<E>, RandomCoinError> {
        Ok(AuxRandElements::new(self.claim.challenges.bus().to_vec()))
    }

    fn evaluate_aux_transition<F, E>(
        &self,
        main: &EvaluationFrame<F>,
        aux: &EvaluationFrame<E>,
        periodic: &[F],
        challenges: &AuxRandElements<E>,
        result: &mut [E],
    ) where
        F: FieldElement<BaseField = Felt>,
        E: FieldElement<BaseField = Felt> + ExtensionOf<F>,
    {
        let table = &self.claim.table;
        let nodes = table.circuit.graph.evaluate(main.current(), main.next(), periodic);
        let row = |main: &[F], aux: &[E]| -> Vec<E> {
            main.iter().map(|&cell| cell.into()).chain(aux.iter().copied()).collect()
        };
        let (now, next) = (row(main.current(), aux.current()), row(main.next(), aux.next()));
        let (bus, pin) = (challenges.rand_elements(), &self.claim.pin.challenges);
        result.copy_from_slice(&table.aux_constraints(
            Frame { now: &now, next: &next },
            bus,
            E::slice_from_base_elements(pin),
            |node| nodes[node].into(),
        ));
    }

    fn get_aux_assertions<E: FieldElement<BaseField = Felt>>(
        &self,
        _challenges: &AuxRandElements<E>,
    ) -> Vec<Assertion<E>> {
        let TableClaim { table, pin, total, .. } = &self.claim;
        let pins = (table.bus_columns.len()..).zip(E::slice_from_base_elements(&pin.values));
        let ends = [(0, &E::slice_from_base_elements(total)[0])].into_iter().chain(pins);
        ends.flat_map(|(column, &end)| {
            [Assertion::single(column, 0, E::ZERO), Assertion::single(column, self.last_row(), end)]
        })
        .collect()
    }
}
