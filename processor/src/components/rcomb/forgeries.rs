//! Wrong answers to `RCOMBBASE`.

use septet_air::components::Component;
use septet_core::Opcode::*;
use septet_kit::span;

use super::{Account, Forgery, delegated::answered_in_halves};

const FORGERIES: &[Forgery] = &[("rcomb/activity_is_binary", || {
    answered_in_halves(span([RCombBase]).on(&[]), Component::RComb)
})];

pub const ACCOUNT: Account = Account { forgeries: FORGERIES, ..Account::EMPTY };

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}
