//! Answers to source that was written for an older or a newer Miden assembly than v0.10.
//!
//! Each function is asked only about source that has already been refused.

use crate::{ErrorKind, error::quote};

/// Older instructions and what does the same now. `*` stands for any further arguments.
const OLDER: &[(&str, &str)] = &[
    ("u32assert.1", "u32assert"),
    ("u32assert.2", "u32assert2"),
    ("push.adv*", "adv_push*"),
    ("loadw.adv", "adv_loadw"),
    ("push.env.sdepth", "sdepth"),
    ("push.env.locaddr*", "locaddr*"),
    ("push.mem*", "mem_load*"),
    ("pushw.mem", "padw movup.4 mem_loadw"),
    ("pushw.mem*", "padw mem_loadw*"),
    ("pop.mem*", "mem_store*"),
    ("popw.mem*", "mem_storew* dropw"),
    ("loadw.mem*", "mem_loadw*"),
    ("storew.mem*", "mem_storew*"),
    ("push.local*", "loc_load*"),
    ("pushw.local*", "padw loc_loadw*"),
    ("pop.local*", "loc_store*"),
    ("popw.local*", "loc_storew* dropw"),
    ("loadw.local*", "loc_loadw*"),
    ("storew.local*", "loc_storew*"),
    ("rpperm", "hperm"),
    ("rphash", "hmerge"),
    ("mtree_cwm", "mtree_set"),
    ("adv.u64div", "adv.push_u64div"),
    ("adv.keyval", "adv.push_mapval"),
    ("adv.ext2intt", "adv.push_ext2intt"),
    ("adv.smtget", "adv.push_smtget"),
    ("adv.mem", "adv.insert_mem"),
];

const NO_EQUIVALENT: &str = "v0.10 has no such instruction";
const WORD_ORDER: &str = "leave out `_be`; an address or a local in v0.10 holds a whole word";
const REVERSED_WORD: &str = "leave out `_le`, and reverse the word with `swap movup.2 movup.3`; \
                             an address or a local in v0.10 holds a whole word";

/// Newer instructions, with a hint for each group.
const NEWER: &[(&[&str], &str)] = &[
    (&["mem_loadw_be", "mem_storew_be", "loc_loadw_be", "loc_storew_be"], WORD_ORDER),
    (&["mem_loadw_le", "mem_storew_le", "loc_loadw_le", "loc_storew_le"], REVERSED_WORD),
    (&["reversew"], "write `swap movup.2 movup.3`"),
    (
        &["u32widening_add", "u32widening_add3", "u32widening_mul", "u32widening_madd"],
        "write `overflowing` for `widening`; it leaves the high half on top",
    ),
    (&["reversedw", "horner_eval_base", "horner_eval_ext", "eval_circuit"], NO_EQUIVALENT),
    (&["log_precompile", "crypto_stream", "debug.adv_stack"], NO_EQUIVALENT),
    (&["adv.has_mapkey", "adv.push_falcon_div", "adv.insert_hqword"], NO_EQUIVALENT),
];

/// The answer to an instruction, which is given with its arguments.
pub(crate) fn instruction(text: &str) -> Option<ErrorKind> {
    let replacement = OLDER.iter().find_map(|(old, new)| match old.strip_suffix('*') {
        Some(old) => arguments(text, old).map(|rest| new.replace('*', rest)),
        None => (*old == text).then(|| (*new).to_owned()),
    });
    if let Some(replacement) = replacement.or_else(|| u32_instruction(text)) {
        return Some(older(text, &replacement));
    }
    let is_named = |name: &&str| arguments(text, name).is_some();
    let (_, hint) = NEWER.iter().find(|(names, _)| names.iter().any(is_named))?;
    Some(ErrorKind::NewerDialect { found: format!("`{}`", quote(text)), hint })
}

/// What follows `name` in an instruction of that name.
fn arguments<'a>(text: &'a str, name: &str) -> Option<&'a str> {
    text.strip_prefix(name).filter(|rest| rest.is_empty() || rest.starts_with('.'))
}

/// A checked instruction refused operands that are not u32s, and a result that overflows.
fn u32_instruction(text: &str) -> Option<String> {
    let (mode, rest) = text.split_once('_')?;
    let (operation, immediate) = rest.split_at(rest.find('.').unwrap_or(rest.len()));
    let (check, unchecked, checked) = match operation {
        "add" | "sub" | "mul" => (
            "u32assert2",
            format!("u32wrapping_{operation}"),
            format!("u32overflowing_{operation} assertz"),
        ),
        "eq" | "neq" => ("u32assert2", operation.to_owned(), operation.to_owned()),
        "not" | "popcnt" => ("u32assert", format!("u32{operation}"), format!("u32{operation}")),
        "div" | "mod" | "divmod" | "and" | "or" | "xor" | "shl" | "shr" | "rotl" | "rotr"
        | "lt" | "lte" | "gt" | "gte" | "min" | "max" => {
            ("u32assert2", format!("u32{operation}"), format!("u32{operation}"))
        }
        _ => return None,
    };
    match mode {
        "u32unchecked" => Some(format!("{unchecked}{immediate}")),
        "u32checked" if immediate.is_empty() => Some(format!("{check} {checked}")),
        "u32checked" => Some(format!("push{immediate} {check} {checked}")),
        _ => None,
    }
}

/// The answer to a procedure that `module` does not export. `target` is how the source names it.
pub(crate) fn procedure(module: &str, name: &str, target: &str) -> Option<ErrorKind> {
    let (mode, operation) = name.split_once('_').filter(|_| module == "std::math::u64")?;
    let exec = format!("exec.{}", target.strip_suffix(name)?);
    let replacement = match (mode, operation) {
        ("checked", "add" | "sub") => format!("u32assertw {exec}overflowing_{operation} assertz"),
        ("checked", "mul") => format!("u32assertw {exec}overflowing_mul assertz assertz"),
        ("checked", "eqz") => format!("u32assert2 {exec}eqz"),
        ("checked", "and" | "or" | "xor")
        | ("unchecked", "eqz" | "shl" | "shr" | "rotl" | "rotr") => format!("{exec}{operation}"),
        (_, "lt" | "lte" | "gt" | "gte" | "eq" | "neq" | "min" | "max")
        | (_, "div" | "mod" | "divmod") => match mode {
            "checked" => format!("u32assertw {exec}{operation}"),
            "unchecked" => format!("{exec}{operation}"),
            _ => return None,
        },
        _ => return None,
    };
    Some(older(target, &replacement))
}

/// The answer to a module that no library has.
pub(crate) fn module(path: &str) -> Option<ErrorKind> {
    let hint = "the standard library is `std`, as in `use.std::sys`";
    let newer = || ErrorKind::NewerDialect { found: format!("`{}`", quote(path)), hint };
    path.starts_with("miden::core::").then(newer)
}

fn older(found: &str, replacement: &str) -> ErrorKind {
    ErrorKind::OlderDialect { found: quote(found), replacement: quote(replacement) }
}
