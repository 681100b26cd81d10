//! Advice, and requests to the host.

use septet_core::{DebugRequest, Decorator, Felt, Injector, Opcode::*};

use super::{Arguments, Code, Immediate, Rule::*, Table, memory::LOCAL};
use crate::error::Result;

#[rustfmt::skip]
pub(super) const RULES: Table = &[
    ("adv_push", Required(Immediate::index(1, 16), |code, n| code.times(n, AdvPop))),
    ("adv_loadw", Fixed(&[AdvPopW])),
    ("adv_pipe", Fixed(&[Pipe])),
    ("adv", Custom(|code, arguments| request(code, arguments, INJECTORS, Decorator::Advice))),
    ("debug", Custom(|code, arguments| request(code, arguments, VIEWS, Decorator::Debug))),
    ("emit", Required(Immediate::U32, |code, id| code.decorate(Decorator::Event(id as u32)))),
    ("trace", Required(Immediate::U32, |code, id| code.decorate(Decorator::Trace(id as u32)))),
];

/// For each keyword, how to read the arguments after it.
type Requests<T> = &'static [(&'static str, fn(&mut Arguments<'_>) -> Result<T>)];

const INJECTORS: Requests<Injector> = &[
    ("push_mapval", |arguments| map_value(arguments, false)),
    ("push_mapvaln", |arguments| map_value(arguments, true)),
    ("push_mtnode", |_| Ok(Injector::MerkleNodeToStack)),
    ("push_u64div", |_| Ok(Injector::U64Div)),
    ("push_ext2intt", |_| Ok(Injector::Ext2Intt)),
    ("push_smtget", |_| Ok(Injector::SmtGet)),
    ("push_smtset", |_| Ok(Injector::SmtSet)),
    ("push_smtpeek", |_| Ok(Injector::SmtPeek)),
    ("push_modsqrt", |_| Ok(Injector::ModularSqrt)),
    ("push_sig", |arguments| arguments.choice(&[("rpo_falcon512", Injector::FalconSignature)])),
    ("insert_mem", |_| Ok(Injector::MemToMap)),
    ("insert_hperm", |_| Ok(Injector::HpermToMap)),
    ("insert_hdword", |arguments| {
        let domain = arguments.optional(Immediate::small(0, 255))?.unwrap_or(0);
        Ok(Injector::HdwordToMap { domain: Felt::new(domain) })
    }),
];

const VIEWS: Requests<DebugRequest> = &[
    ("stack", |arguments| {
        let count = arguments.optional(Immediate::small(1, 255))?;
        Ok(count.map_or(DebugRequest::Stack, |count| DebugRequest::StackTop(count as u8)))
    }),
    ("mem", |arguments| {
        let words = |(first, last)| DebugRequest::MemoryRange(first as u32, last as u32);
        Ok(range(arguments, Immediate::U32)?.map_or(DebugRequest::Memory, words))
    }),
    ("local", |arguments| {
        let count = arguments.locals;
        let (first, last) = range(arguments, LOCAL)?.unwrap_or((0, count.saturating_sub(1).into()));
        Ok(DebugRequest::Locals { first: first as u16, last: last as u16, count })
    }),
];

fn request<T>(
    code: &mut Code,
    arguments: &mut Arguments<'_>,
    requests: Requests<T>,
    decorator: fn(T) -> Decorator,
) -> Result<()> {
    let read = arguments.choice(requests)?;
    code.decorate(decorator(read(arguments)?));
    Ok(())
}

fn map_value(arguments: &mut Arguments<'_>, include_len: bool) -> Result<Injector> {
    let key_offset = arguments.optional(Immediate::small(0, 12))?.unwrap_or(0) as u8;
    Ok(Injector::MapValueToStack { include_len, key_offset })
}

/// Reads no position, one, or the first and the last.
fn range(arguments: &mut Arguments<'_>, position: Immediate) -> Result<Option<(u64, u64)>> {
    let Some(first) = arguments.optional(position)? else { return Ok(None) };
    Ok(Some((first, arguments.optional(position.at_least(first))?.unwrap_or(first))))
}
