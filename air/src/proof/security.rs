//! How hard a proof of some shape is to forge. `docs/security.md` argues each term.
//!
//! The chances of a lucky draw in every round of every table are added up. Only sums, products and
//! quotients of floats occur, so all machines agree on the result.

use core::f64::consts::SQRT_2;

use winter_air::proof::Context;

use super::{FOLDING, Preset, ProofOptions, options::GRINDING_BITS};
use crate::table::Table;

/// The most queries in a winterfell proof.
const MAX_QUERIES: usize = 254;

/// The queries of a conjectured preset reach the agreement at which a list has 2 to this power
/// traces. Two samples of the pin tell that many apart. Much nearer to the rate, even a random word
/// over the base field has a huge list.
const LIST_BITS: u32 = 55;

/// The queries of a proven preset reach the Johnson bound with this multiplicity.
const MULTIPLICITY: u32 = 32;

/// The security of a proof, in bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Security {
    /// Under the conjecture about Reed-Solomon codes.
    pub conjectured: u32,
    /// Without it.
    pub proven: u32,
}

/// What the security of a table depends on.
#[derive(Clone, Debug)]
pub struct Measure {
    /// Its dimensions and parameters.
    pub context: Context,
    /// The highest degree of a constraint.
    pub degree: usize,
    /// How many messages its rows can put on the bus or take off.
    pub messages: u64,
    /// The independent samples of its pin.
    pub pin_samples: usize,
}

impl Security {
    /// That of a proof in format 2, whose statement adds `messages` to the bus.
    pub fn of(options: ProofOptions, tables: &[Measure], messages: usize) -> Self {
        let field = power(septet_core::MODULUS as f64, options.extension_degree());
        let messages: f64 = tables.iter().fold(messages as f64, |sum, t| sum + t.messages as f64);
        // An unbalanced bus passes at a root of its numerator or of its denominator.
        let (mut conjectured, mut proven) = (2.0 * messages / field, 2.0 * messages / field);
        for table in tables {
            let code = Code::of(table.context.trace_info().length(), table.blowup());
            let error = |radius| table.error(field, code, radius);
            let johnson = [3, 4, 6, 8, 12, 16, 24, MULTIPLICITY].map(|m| code.johnson(m));
            let least = johnson.map(error).into_iter().fold(error(code.unique()), f64::min);
            let beyond = (1..=LIST_BITS).map(|list_bits| error(code.conjectured(list_bits)));
            proven += least;
            conjectured += beyond.fold(least, f64::min);
        }
        let bits = |error| (0..=options.hash().collision_bits()).rfind(|&b| error <= chance(b));
        Self { conjectured: bits(conjectured).unwrap_or(0), proven: bits(proven).unwrap_or(0) }
    }

    /// The figure that `preset` promises.
    pub fn under(self, preset: Preset) -> u32 {
        if preset.is_proven() { self.proven } else { self.conjectured }
    }
}

/// The fewest queries with which all `tables` together use half the error that `preset` allows.
pub(super) fn queries(
    preset: Preset,
    height: usize,
    blowup: usize,
    tables: usize,
) -> Option<usize> {
    let code = Code::of(height, blowup);
    let radius =
        if preset.is_proven() { code.johnson(MULTIPLICITY) } else { code.conjectured(LIST_BITS) };
    let allowed = chance(preset.bits() + 1 - GRINDING_BITS) / tables as f64;
    (1..=MAX_QUERIES).find(|&queries| power(radius.agreement, queries) <= allowed)
}

impl Measure {
    /// That of a provable table of `height` rows.
    pub fn of(table: &Table, height: usize, stark: winter_air::ProofOptions) -> Self {
        Self {
            context: table.proof_context(height, stark),
            degree: table.composition_width() + 1,
            messages: height as u64 * table.circuit.interactions.len() as u64,
            pin_samples: table.pin_samples,
        }
    }

    fn blowup(&self) -> usize {
        self.context.options().blowup_factor()
    }

    /// The chance that the table passes though no pinned trace within `radius` obeys it.
    fn error(&self, field: f64, code: Code, radius: Radius) -> f64 {
        let stark = self.context.options();
        let pin = radius.pairs * power(code.height / field, self.pin_samples);
        let weights = radius.list * self.context.num_constraints() as f64;
        let point = radius.list * (self.degree + 1) as f64 * code.dimension() + code.length();
        // One line batches the columns and one rules out a pole. Each fold is a curve of degree 7,
        // on an eighth of the domain before.
        let low_degree = (2 + FOLDING) as f64 * radius.exceptions;
        let queries =
            power(radius.agreement, stark.num_queries()) * chance(stark.grinding_factor());
        pin + (weights + point + low_degree) / field + queries
    }
}

/// The Reed-Solomon code in which a table's columns are committed to.
#[derive(Clone, Copy)]
struct Code {
    height: f64,
    blowup: usize,
}

/// What holds of the polynomials that agree with a committed word in some share of its places.
#[derive(Clone, Copy)]
struct Radius {
    /// That share, which is also the chance that one query misses a word with less.
    agreement: f64,
    /// Among how many of them the prover can choose within one table's proof.
    list: f64,
    /// How many pairs of them the pin must tell apart.
    pairs: f64,
    /// How many points of a line can be that near the code, if the line is not.
    exceptions: f64,
}

impl Code {
    fn of(height: usize, blowup: usize) -> Self {
        Self { height: height as f64, blowup }
    }

    fn length(self) -> f64 {
        self.height * self.blowup as f64
    }

    /// Opening at two points admits two more coefficients.
    fn dimension(self) -> f64 {
        self.height + 2.0
    }

    fn rate(self) -> f64 {
        self.dimension() / self.length()
    }

    fn unique(self) -> Radius {
        let agreement = (1.0 + self.rate()) / 2.0;
        Radius { agreement, list: 1.0, pairs: 0.0, exceptions: self.length() + 1.0 }
    }

    fn johnson(self, multiplicity: u32) -> Radius {
        let (m, halvings) = (f64::from(multiplicity), self.blowup.ilog2() as usize);
        let root_of_blowup = power(SQRT_2, halvings);
        // The first factor bounds the square root of `dimension / height`.
        let agreement = (1.0 + 1.0 / self.height) * (1.0 + 0.5 / m) / root_of_blowup;
        let list = (m + 0.5) * root_of_blowup;
        let inverse_rate = self.length() / (self.height - 1.0);
        let exceptions = 8.0 / 3.0 * power(m + 0.5, 3) * self.length() * inverse_rate;
        Radius { agreement, list, pairs: list * list / 2.0, exceptions }
    }

    /// Where a list has at most `2^list_bits` members.
    fn conjectured(self, list_bits: u32) -> Radius {
        let agreement = self.rate() + 1.0 / f64::from(list_bits);
        Radius { agreement, pairs: two_to(2 * list_bits as i32 - 1), ..self.unique() }
    }
}

pub(super) fn power(base: f64, exponent: usize) -> f64 {
    (0..usize::BITS - exponent.leading_zeros())
        .rfold(1.0, |power, bit| power * power * if exponent >> bit & 1 == 1 { base } else { 1.0 })
}

pub(super) fn two_to(exponent: i32) -> f64 {
    power(if exponent < 0 { 0.5 } else { 2.0 }, exponent.unsigned_abs() as usize)
}

fn chance(bits: u32) -> f64 {
    two_to(-(bits as i32))
}
