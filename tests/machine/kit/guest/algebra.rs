//! The moduli of guests, and numbers to go with them.

use crate::corpus::noise;

/// Where [`numbers`] lie.
pub const NUMBERS: u32 = 0x3000;

/// The text of an `openvm.toml` file with these moduli, Fp2 fields, and curves with their `a`.
pub fn config(moduli: &[&str], fields: &[&str], curves: &[[&str; 2]]) -> String {
    let fields = Vec::from_iter(fields.iter().map(|modulus| ["Field", modulus]));
    let curves = curves.iter().map(|[modulus, a]| {
        format!("{{ struct_name = \"Curve\", modulus = {modulus:?}, a = {a:?} }}")
    });
    format!(
        "[app_vm_config]\nmodular.supported_moduli = {moduli:?}\n\
         fp2.supported_moduli = {fields:?}\necc.supported_curves = [{}]\n",
        Vec::from_iter(curves).join(", ")
    )
}

/// The number with these 32-bit words, as a configuration spells it.
pub fn spelled(words: &[u64]) -> String {
    words.iter().rfold("0x0".into(), |text, word| format!("{text}{word:08x}"))
}

/// The corpus's modulus of 12 words. It is 2^383 + 369, a prime.
fn wide() -> Vec<u64> {
    let mut modulus = vec![0; 12];
    (modulus[0], modulus[11]) = (369, 1 << 31);
    modulus
}

/// Each list has 103 at the index 0, and a wide modulus at 1. Both curves have an `a` of 5.
pub(super) fn corpus_config() -> String {
    let wide = spelled(&wide());
    config(&["103", &wide], &["103", &wide], &[["103", "5"], [&wide, "5"]])
}

/// Every 128 bytes: each modulus with its `a`, a one, numbers that are not reduced, and then zeros.
pub(super) fn numbers() -> Vec<u32> {
    let unreduced = noise(0, 24).into_iter().map(|word| word | 3 << 30).collect();
    let narrow = vec![103, 0, 0, 0, 0, 0, 0, 0, 5];
    let numbers = [narrow, [wide(), vec![5]].concat(), vec![1], unreduced];
    let padded =
        |number: Vec<u64>| number.into_iter().map(|word| word as u32).chain([0; 32]).take(32);
    numbers.into_iter().flat_map(padded).collect()
}
