//! The moduli of a guest's configuration.

use std::collections::BTreeSet;

use septet_kit::guest::{
    GuestCase,
    algebra::{config, spelled},
};
use septet_processor::GuestConfig;

#[test]
fn a_configuration_with_moduli_survives_its_text() {
    let widest = spelled(&[u32::MAX.into(); 12]);
    let texts = [
        config(&[], &[], &[]),
        config(&["2", &widest], &["7"], &[["11", "10"], [&widest, "0"]]),
        config(&["7"; 16], &["7"; 16], &[["7", "1"]; 16]),
        // Names that are also words of the text that spells an entry.
        config(&[], &["7"], &[["7", "1"]]).replace("Field", "MODULUS").replace("Curve", "A"),
    ];
    let configs = texts.map(|text| GuestConfig::from_toml(&text).unwrap());
    for (at, each) in configs.iter().enumerate() {
        assert_eq!(GuestConfig::from_toml(&each.to_toml()).as_ref(), Ok(each));
        assert!(!configs[..at].contains(each));
    }
    let [decimal, hex] = ["255", "0xff"].map(|m| GuestConfig::from_toml(&config(&[m], &[], &[])));
    assert_eq!(decimal.unwrap(), hex.unwrap());
}

#[test]
fn a_bad_modulus_is_refused_with_its_place() {
    let (too_wide, too_long) = (format!("0x1{}", "0".repeat(96)), "1".repeat(100_000));
    let refusal = |text: String| GuestConfig::from_toml(&text).unwrap_err().to_string();
    for bad in ["0", "1", "", "0x", "-7", "7.0", "seven", &too_wide, &too_long] {
        assert!(refusal(config(&[bad], &[], &[])).contains("modular.supported_moduli"));
        assert!(refusal(config(&[], &[bad], &[])).contains("fp2.supported_moduli"));
        assert!(refusal(config(&[], &[], &[[bad, "0"]])).contains("ecc.supported_curves"));
    }
    for (text, reason) in [
        (config(&["7"; 17], &[], &[]), "room for 16"),
        (config(&[], &[], &[["7", "7"]]), "below its modulus"),
        (config(&[], &[], &[["7", "-3"]]), "expected a list"),
        (config(&[], &[], &[["7", "1"]]).replace(", a = \"1\"", ""), "expected a list"),
        (config(&[], &["7"], &[]).replace("Field", "a } b"), "expected a list"),
        (config(&["7"], &[], &[]).replace("\"7\"", "7"), "expected a list"),
        (config(&["7"], &[], &[]).replace("[\"7\"]", "\"7\""), "expected a list"),
    ] {
        assert!(refusal(text.clone()).contains(reason), "{text}");
    }
}

#[test]
fn the_program_hash_covers_each_modulus_its_index_and_a_curves_coefficient() {
    let mut texts = vec![
        config(&[], &[], &[]),
        config(&["7"], &[], &[]),
        config(&[], &["7"], &[]),
        config(&[], &[], &[["7", "0"]]),
        config(&["7", "7"], &[], &[]),
    ];
    for [first, second] in [["7", "11"], ["11", "7"]] {
        texts.push(config(&[first, second], &[], &[]));
        texts.push(config(&[], &[first, second], &[]));
        texts.push(config(&[], &[], &[[first, "0"], [second, "0"]]));
        texts.push(config(&[], &[], &[["13", first], ["13", second]]));
    }
    let widest = spelled(&[u32::MAX.into(); 12]);
    for at in 0..12 {
        let mut words = [2; 12];
        words[at] = 3;
        let number = spelled(&words);
        texts.extend([config(&[&number], &[], &[]), config(&[], &[&number], &[])]);
        texts.extend([[&number, "0"], [&widest, &number]].map(|curve| config(&[], &[], &[curve])));
    }
    let hash = |text: &String| GuestCase::new("").configured(text).guest.hash().to_string();
    assert_eq!(BTreeSet::from_iter(texts.iter().map(hash)).len(), texts.len());
    assert_eq!(hash(&texts[2].replace("Field", "Other")), hash(&texts[2]));
}
