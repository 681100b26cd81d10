//! What a format of proof decides. The verifier takes the same steps for each.

use super::{
    BLOWUPS, Challenges, Header, MAX_DOMAIN, Measure, Proof, ProofOptions, Security, security,
};
use crate::{Component, Statement, table::Table};

/// The rules of one format, for one proof.
pub trait Protocol {
    /// Whether a table may hold this component.
    fn allows(&self, component: Component) -> bool {
        Component::ALL.contains(&component)
    }

    /// The columns and constraints of these components, side by side.
    fn table(&self, components: &[Component]) -> Table;

    /// The parameters of a table's winterfell proof, if its height and blowup go together.
    fn stark(&self, header: &Header) -> Option<winter_air::ProofOptions>;

    /// The bus challenges.
    fn challenges(&self, statement: &Statement, proof: &Proof) -> Challenges;

    /// How hard it is to forge a proof of these tables, where the statement adds `messages`.
    fn security(&self, tables: &[Measure], messages: usize) -> Security;
}

/// The format that the prover makes.
#[derive(Clone, Copy, Debug)]
pub struct Format2 {
    /// The preset, hash and field.
    pub options: ProofOptions,
    /// The number of tables in the proof. More take more queries each.
    pub tables: usize,
}

impl Format2 {
    /// The parameters of a table of this size, if winterfell can make as many queries as it needs.
    pub fn parameters(&self, height: usize, blowup: usize) -> Option<winter_air::ProofOptions> {
        let domain = height.checked_mul(blowup).filter(|_| BLOWUPS.contains(&blowup))?;
        let queries = security::queries(self.options.preset(), height, blowup, self.tables)?;
        (queries < domain && domain <= MAX_DOMAIN).then(|| self.options.stark(blowup, queries))
    }
}

impl Protocol for Format2 {
    fn table(&self, components: &[Component]) -> Table {
        Table::new(components, self.options)
    }

    fn stark(&self, header: &Header) -> Option<winter_air::ProofOptions> {
        self.parameters(header.height, header.blowup)
    }

    fn challenges(&self, statement: &Statement, proof: &Proof) -> Challenges {
        let headers = proof.tables.iter().map(|table| &table.header);
        Challenges::of(self.options, statement, &proof.disclosure, headers)
    }

    fn security(&self, tables: &[Measure], messages: usize) -> Security {
        Security::of(self.options, tables, messages)
    }
}
