//! Generates `docs/stdlib.md` from the library's doc comments, and measures each procedure.

use std::{env, fs, path::Path};

use miden_crypto::{hash::rpo::Rpo256, merkle::EmptySubtreeRoots};
use septet_assembly::{Limits, syntax};
use septet_core::Felt;
use septet_kit::Case;
use septet_processor::AdviceInputs;

use super::{
    byte_hashes, curves, ed25519,
    falcon::{self, Signed},
    modular, secp256k1, signatures,
};

const INTRODUCTION: &str = "\
# Standard library

Generated from the doc comments under `stdlib/asm/`. To refresh it, run \
`SEPTET_BLESS=1 cargo test --workspace --test machine library_reference`.

Import a module with `use.std::math::u64`, and run a procedure with `exec.u64::div`. Stacks are \
written with the top first, and a name in capitals is a word of four elements.

Cycles are what `exec` of the procedure adds to a program. They are measured on the stack \
`[1, 2, …, 32]`, with empty memory and no advice, unless a sample is named beside them. A procedure \
that branches or loops takes other counts on other operands.
";

/// The state in which a procedure is measured.
#[derive(Default)]
pub struct Sample {
    /// What the page says beside the cycles.
    note: &'static str,
    /// Lies above the default stack, top first.
    operands: Vec<u64>,
    /// Code that runs first and is not counted.
    prelude: String,
    advice: AdviceInputs,
}

impl Sample {
    pub fn on(note: &'static str, operands: &[u64]) -> Self {
        Self { note, operands: operands.to_vec(), ..Self::default() }
    }

    pub fn after(self, prelude: &str) -> Self {
        Self { prelude: prelude.to_owned(), ..self }
    }

    pub fn with(self, advice: AdviceInputs) -> Self {
        Self { advice, ..self }
    }

    fn cycles(&self, module: &str, code: &str) -> Result<u64, String> {
        let stack: Vec<u64> = self.operands.iter().copied().chain(1..=32).collect();
        let case = Case::new(&format!("use.{module} begin nop {} {code} end", self.prelude));
        let case = case.stack(&stack).advice(self.advice.clone());
        let mut machine = case.machine();
        machine.run(&mut (), &mut ()).map_err(|error| error.fault().to_string())?;
        Ok(machine.state().clock())
    }
}

fn advice_stack(elements: Vec<u64>) -> AdviceInputs {
    AdviceInputs::default().with_stack(elements.into_iter().map(Felt::new))
}

fn top_first(word: &[Felt]) -> Vec<u64> {
    word.iter().rev().map(Felt::as_int).collect()
}

/// Gives the sample of a module's procedure, if it is one that it knows.
type Sampler = fn(&str, &str) -> Option<Sample>;

/// The samples that lie beside their modules' tests.
const SAMPLES: [Sampler; 9] = [
    super::pairings::sample,
    super::bls::sample,
    super::smt_multi::sample,
    byte_hashes::sample,
    curves::sample,
    ed25519::sample,
    modular::sample,
    secp256k1::sample,
    signatures::sample,
];

/// The set-ups of procedures that need special operands or advice.
fn sample(module: &str, name: &str) -> Sample {
    let signed = || Signed::new([1, 2, 3, 4]);
    let signature = |operands: &[u64]| Sample::on("a valid signature", operands);
    let range = |code: &str| {
        let leaves = "repeat.7 push.100 push.1.2.3.4 exec.mmr::add end";
        Sample::on("7 leaves", &[]).after(&format!("{leaves} {code}"))
    };
    let tree = |note, code: &str| {
        let root = top_first(EmptySubtreeRoots::entry(64, 0).as_elements());
        Sample::on(note, &root).after(&format!("push.1.2.3.4 dupw exec.smt::set dropw {code}"))
    };
    let words = |operands: &[u64]| Sample::on("16 words", operands).with(advice_stack(vec![7; 64]));

    match (last_name(module), name) {
        ("mmr", "get") => range("push.100.0"),
        ("mmr", "add") => range("push.100 push.5.6.7.8"),
        ("mmr", "pack" | "pack_with_count") => range("push.100"),
        ("mmr", "unpack") => range("push.200.100 exec.mmr::pack"),
        ("mmr", "unpack_with_count") => range("push.200.100 exec.mmr::pack_with_count"),
        ("smt", "get") => tree("a key that is present", "push.1.2.3.4"),
        ("smt", "set") => tree("a new value for a key", "push.1.2.3.4 push.5.6.7.8"),
        ("rpo_falcon512", "verify") => signature(&signed().operands()).with(falcon::secret_key()),
        ("rpo_falcon512", "verify_from_advice") => {
            signature(&signed().operands()).with(advice_stack(signed().advice()))
        }
        ("rpo_falcon512", "load_h_s2_and_product") => signature(&signed().operands())
            .after("push.0")
            .with(advice_stack(signed().polynomials())),
        ("rpo_falcon512", "probabilistic_product") => {
            Sample::on("zero polynomials", &[0, 512, 1024])
        }
        ("native", "hash_memory") => words(&[0, 16]),
        ("native", "hash_memory_even") | ("mem", "pipe_double_words_to_memory") => {
            words(&[0, 16]).after("padw padw padw")
        }
        ("mem", "memcopy") => words(&[16, 0, 100]),
        ("mem", "pipe_words_to_memory") => words(&[16, 0]),
        ("mem", "pipe_preimage_to_memory") => {
            let digest = Rpo256::hash_elements(&[Felt::new(7); 64]);
            words(&top_first(digest.as_elements())).after("push.0.16")
        }
        _ => SAMPLES.iter().find_map(|sample| sample(module, name)).unwrap_or_default(),
    }
}

fn last_name(module: &str) -> &str {
    module.rsplit_once("::").map_or(module, |(_, name)| name)
}

/// Text for a Markdown table or paragraph. Outside code spans nothing may read as markup.
fn escaped(text: &str) -> String {
    let pieces = text.split('`').enumerate().map(|(index, piece)| match index % 2 {
        0 => piece.replace('*', r"\*").replace('<', r"\<"),
        _ => piece.to_owned(),
    });
    pieces.collect::<Vec<_>>().join("`").replace('|', r"\|")
}

fn paragraphs(docs: &str) -> impl Iterator<Item = String> {
    docs.split("\n\n").map(|lines| lines.split_whitespace().collect::<Vec<_>>().join(" "))
}

fn row(module: &str, name: &str, docs: Option<&str>) -> Result<String, String> {
    let docs = docs.ok_or("it has no doc comment")?;
    let is_effect = |text: &String| text.starts_with('[') && text.contains("] -> [");
    let (effects, prose): (Vec<_>, Vec<_>) = paragraphs(docs).partition(is_effect);
    let ([effect], [_, ..]) = (&effects[..], &prose[..]) else {
        return Err("its doc comment needs a description and one stack effect".into());
    };

    let sample = sample(module, name);
    let code = format!("exec.::{module}::{name}");
    let cycles = sample.cycles(module, &code)? - sample.cycles(module, "")?;
    let note = if sample.note.is_empty() { String::new() } else { format!(" ({})", sample.note) };
    let row =
        [format!("`{name}`"), format!("`{effect}`"), format!("{cycles}{note}"), prose.join(" ")];
    Ok(format!("| {} |\n", row.map(|cell| escaped(&cell)).join(" | ")))
}

#[test]
fn the_library_reference_is_current() {
    let (mut page, mut failures) = (INTRODUCTION.to_owned(), Vec::new());
    for (path, source) in septet_stdlib::library().modules() {
        let module = syntax::parse(source, &Limits::default()).unwrap();
        let docs = module.docs.as_deref().unwrap_or_else(|| panic!("{path} has no doc comment"));
        page += &format!("\n## {path}\n\n");
        page.extend(paragraphs(docs).map(|text| escaped(&text) + "\n\n"));
        page += "| Procedure | Stack | Cycles | Description |\n| --- | --- | --- | --- |\n";
        for (name, item) in module.exports() {
            match row(path, name, item.docs.as_deref()) {
                Ok(row) => page += &row,
                Err(reason) => failures.push(format!("{path}::{name}: {reason}")),
            }
        }
    }
    assert!(failures.is_empty(), "these need a doc comment or a sample: {failures:#?}");

    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/stdlib.md");
    if env::var_os("SEPTET_BLESS").is_some_and(|value| value == "1") {
        fs::write(&path, &page).unwrap();
    }
    let is_current = fs::read_to_string(path).is_ok_and(|found| found == page);
    assert!(is_current, "docs/stdlib.md is stale: run this test with SEPTET_BLESS=1");
}
