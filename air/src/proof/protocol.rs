//! What a format of proof decides. The verifier takes the same steps for each.

use super::{
    BLOWUPS, Challenges, Header, MAX_DOMAIN, Measure, Proof, ProofOptions, Security, security,
};
use crate::{Component, Statement, circuit::DEGREES, table::Table};

/// The rules of one format, for one proof.
pub trait Protocol {
    /// Whether a table may hold this component.
    fn allows(&self, component: Component) -> bool {
        Component::ALL.contains(&component)
    }

    /// The columns and constraints of these components, side by side and lowered to `degree`.
    fn table(&self, components: &[Component], degree: usize) -> Table;

    /// The parameters of a table's winterfell proof, if its height and blowup go together.
    fn stark(&self, header: &Header) -> Option<winter_air::ProofOptions>;

    /// The bus challenges.
    fn challenges(&self, statement: &Statement, proof: &Proof) -> Challenges;

    /// How hard it is to forge a proof of these tables, where the statement adds `messages`.
    fn security(&self, tables: &[Measure], messages: usize) -> Security;
}

impl dyn Protocol + '_ {
    /// The table of `components`, if the format has them, and they are distinct, in order, and fit
    /// into one at this degree.
    pub fn layout(&self, components: &[Component], degree: usize) -> Option<Table> {
        let is_well_formed = components.iter().all(|&component| self.allows(component))
            && components.is_sorted_by(|a, b| a < b)
            && DEGREES.contains(&degree);
        is_well_formed.then(|| self.table(components, degree)).filter(Table::is_provable)
    }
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
    fn table(&self, components: &[Component], degree: usize) -> Table {
        Table::new(components, degree, self.options)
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
