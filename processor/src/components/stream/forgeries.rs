//! Wrong answers to `MSTREAM` and `PIPE`.

use septet_air::{
    circuit::Cells,
    components::{Component, stream},
};
use septet_core::Opcode::*;
use septet_kit::span;

use super::{
    Account, Forgery,
    delegated::{answered_in_halves, flag_for_hperm, impostor},
};

const FORGERIES: &[Forgery] = &[
    ("stream/activity_is_binary", || {
        answered_in_halves(span([MStream]).on(&[]), Component::Stream)
    }),
    ("stream/is_mstream_or_pipe", || {
        let honest = span([MStream]).on(&[]).run();
        let row: stream::Row<u64> = honest.trace(Component::Stream).row(0);
        let row = stream::Row { is_pipe: flag_for_hperm(Pipe, MStream), ..row };
        impostor(Component::Stream, row, &[], Cells::from_cells(honest.outputs()))
    }),
];

pub const ACCOUNT: Account = Account { forgeries: FORGERIES, ..Account::EMPTY };

#[test]
fn each_is_refused() {
    super::assert_each_is_refused(FORGERIES);
}
