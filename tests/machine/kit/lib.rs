//! Runs programs into traces, forges them, and says who objects.
//!
//! A [`Case`] runs honestly, or with an operation that lies. The [`Run`] can then be edited cell
//! by cell. [`Run::follow`] lets everything downstream agree with the lie, as a cheating prover
//! would, and [`Run::objections`] names the constraints and messages that still do not. A
//! [`guest::GuestCase`] makes such runs on the RISC-V core.

pub mod algebra;
mod case;
pub mod corpus;
mod follow;
pub mod guest;
mod lowered;
mod objections;
mod path;
mod probe;
pub mod puppet;
pub mod random;
mod run;
mod sweep;
pub mod tamper;
mod tree;
mod workload;

use std::{collections::BTreeMap, sync::LazyLock};

pub use case::{Case, Lie, overwrite};
pub use lowered::lowered;
pub use objections::family;
pub use path::Path;
pub use probe::{excess, message};
pub use run::Run;
use septet_air::{circuit::Circuit, components::Component};
use septet_core::Felt;
pub use sweep::{free_columns, free_columns_of_a_guest};
pub use tree::{Tree, span};
pub use workload::{stride, workload};

/// The rules of a component.
pub fn circuit(component: Component) -> &'static Circuit {
    static CIRCUITS: LazyLock<BTreeMap<Component, Circuit>> =
        LazyLock::new(|| Component::ALL.iter().map(|&each| (each, each.circuit())).collect());
    &CIRCUITS[&component]
}

/// `-value` in the field.
pub fn minus(value: u64) -> u64 {
    (-Felt::new(value)).as_int()
}

/// `left + right` in the field.
pub fn plus(left: u64, right: u64) -> u64 {
    (Felt::new(left) + Felt::new(right)).as_int()
}

/// `left / right` in the field.
pub fn over(left: u64, right: u64) -> u64 {
    (Felt::new(left) / Felt::new(right)).as_int()
}
