//! The trace of the moduli that a run uses.

use septet_air::Component;

use super::Asks;
use crate::{fill::ComponentTrace, riscv::Segment};

pub(super) fn fill(segment: &Segment, asks: &mut Asks) -> Option<ComponentTrace> {
    asks.rows(Component::RvSetting, &segment.used_settings, |&row, asks| {
        asks.limb(row.setting.index);
        row
    })
}
