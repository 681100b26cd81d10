//! `MPVERIFY` and `MRUPDATE`.

mod execute;
mod fill;

use septet_air::{
    Component,
    components::merkle::{DEPTH, MAX_DEPTH},
};
use septet_core::Opcode;

pub(crate) use self::execute::{update_root, verify_path};
pub use self::fill::fill;
use super::cost::Cost;
use crate::Window;

pub(super) const COST: Cost = Cost::rows(&[
    (Component::Merkle, MAX_DEPTH as usize),
    (Component::Permutation, 2 * MAX_DEPTH as usize),
])
.or_fewer(rows);

#[inline]
fn rows(component: Component, opcode: Opcode, stack: &Window) -> usize {
    let depth = stack[DEPTH].min(MAX_DEPTH) as usize;
    match (component, opcode) {
        (Component::Permutation, Opcode::MrUpdate) => 2 * depth,
        _ => depth,
    }
}
