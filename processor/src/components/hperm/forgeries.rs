//! Wrong answers to `HPERM`.

use septet_air::components::Component;
use septet_core::Opcode::*;
use septet_kit::span;

use super::{Account, Forgery, delegated::answered_in_halves};

const FORGERIES: &[Forgery] =
    &[("hperm/activity_is_binary", || answered_in_halves(span([HPerm]).on(&[]), Component::HPerm))];

pub const ACCOUNT: Account = Account { forgeries: FORGERIES, ..Account::EMPTY };

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}
