//! What a proof says about itself. None of it is verified, so any of it may be made up.

use std::{
    collections::{BTreeMap, btree_map::Entry},
    fmt,
};

use septet::{
    Felt, Proof,
    tools::{
        proving::{Cells, Component, CoreState as State, Header, Measure, Part},
        riscv::CoreState as GuestState,
    },
};
use serde::Serialize;

use crate::commands::security::Security;

// Weighing a table takes time, and building its layout more. These bound both by the file's size.
const MIN_TABLE_BYTES: usize = 1024;
const MAX_LAYOUTS: usize = 256;

/// The messages of any statement, beside those for its kernel and its deep inputs and outputs.
const FIXED_MESSAGES: usize = 4;

#[derive(Serialize)]
#[serde(tag = "kind", rename = "proof")]
pub struct ProofReport {
    verified: bool,
    format_version: u16,
    bytes: usize,
    preset: &'static str,
    hash_function: String,
    security_bits: u32,
    security_proven: bool,
    conjectured_bits: u32,
    proven_bits: u32,
    cycles: u64,
    #[serde(flatten)]
    guest: Option<GuestClaim>,
    tables: Vec<TableReport>,
}

#[derive(Serialize)]
struct GuestClaim {
    program_hash: String,
    output: String,
}

#[derive(Serialize)]
struct TableReport {
    components: Vec<&'static str>,
    height: usize,
    degree: usize,
    blowup: usize,
    main_width: usize,
    aux_width: usize,
    bytes: usize,
}

impl ProofReport {
    pub fn new(proof: &Proof, bytes: usize) -> Result<Self, String> {
        let (options, run) = (proof.options(), &proof.disclosure);
        let cycles = cycles(proof).ok_or("the proof is damaged: it has no final state")?;
        let guest = proof.statement().and_then(|claim| Some((claim, claim.revealed.as_ref()?)));
        let messages = match guest {
            Some((claim, _)) => claim
                .messages(run)
                .map_err(|_| "the proof is damaged: no guest has its output")?
                .len(),
            None => FIXED_MESSAGES + run.overflow_ids.len() + run.kernel_uses.len(),
        };
        let (protocol, mut measures) = (proof.protocol(), Vec::new());
        let (mut layouts, mut tables) = (BTreeMap::new(), Vec::new());
        for (index, table) in proof.tables().iter().enumerate() {
            let damaged = || format!("the proof is damaged: table {index} has an impossible shape");
            let (components, height) = (table.components(), table.height());
            let Header { degree, blowup, .. } = table.header;
            let layout = match layouts.entry((components.clone(), degree)) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    new.insert(protocol.layout(&components, degree).ok_or_else(damaged)?)
                }
            };
            let mut encoding = Vec::new();
            table.write(&mut encoding);
            if height < layout.min_height() || encoding.len() < MIN_TABLE_BYTES {
                return Err(damaged());
            }
            let stark = protocol.stark(&table.header).ok_or_else(damaged)?;
            measures.push(Measure::of(layout, height, stark));
            tables.push(TableReport {
                components: components.into_iter().map(Component::name).collect(),
                height,
                degree,
                blowup,
                main_width: layout.main_width(),
                aux_width: layout.aux_width(),
                bytes: encoding.len(),
            });
            if layouts.len() > MAX_LAYOUTS {
                return Err(format!("the proof has more than {MAX_LAYOUTS} kinds of table"));
            }
        }
        let security = protocol.security(&measures, messages);
        Ok(Self {
            verified: false,
            format_version: proof.format(),
            bytes,
            preset: options.preset().name(),
            hash_function: options.hash().to_string(),
            security_bits: security.under(options.preset()),
            security_proven: options.preset().is_proven(),
            conjectured_bits: security.conjectured,
            proven_bits: security.proven,
            cycles,
            guest: guest.map(|(claim, output)| GuestClaim {
                program_hash: claim.program_hash.to_string(),
                output: hex::encode(output),
            }),
            tables,
        })
    }
}

/// The clock with which the core's last instance ends.
fn cycles(proof: &Proof) -> Option<u64> {
    let mut instances = proof.tables().iter().flat_map(|table| &table.header.instances);
    let core = proof.statement().map_or(Component::Cpu, |claimed| claimed.core());
    let last = &instances.rfind(|instance| instance.component == core)?.carried;
    let cells = last.iter().copied();
    if core == Component::Cpu {
        return (last.len() == State::<Felt>::COUNT).then(|| State::from_cells(cells).clk.as_int());
    }
    let state = (last.len() == GuestState::<Felt>::COUNT).then(|| GuestState::from_cells(cells))?;
    // The branch to the entry point is no cycle of the guest.
    state.clk.as_int().checked_sub(1)
}

impl fmt::Display for ProofReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let security = Security {
            conjectured: self.conjectured_bits,
            proven: self.proven_bits,
            is_proven: self.security_proven,
        };
        writeln!(f, "Proof: format {}, {} bytes", self.format_version, self.bytes)?;
        writeln!(f, "Preset: {}\nHash function: {}", self.preset, self.hash_function)?;
        writeln!(f, "{security}\nVM cycles: {}", self.cycles)?;
        if let Some(GuestClaim { program_hash, output }) = &self.guest {
            writeln!(f, "Claimed guest: {program_hash}\nClaimed output: {output}")?;
        }
        writeln!(f, "\nTable    Height  Degree  Blowup  Main   Aux     Bytes  Components")?;
        for (index, table) in self.tables.iter().enumerate() {
            let TableReport { height, degree, blowup, main_width, aux_width, bytes, .. } = table;
            let names = table.components.join(", ");
            writeln!(
                f,
                "{index:>5} {height:>9} {degree:>7} {blowup:>7} {main_width:>5} {aux_width:>5} {bytes:>9}  {names}"
            )?;
        }
        write!(f, "\nThis proof was not verified. `miden verify` checks it.")
    }
}
