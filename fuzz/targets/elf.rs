//! No ELF file, compiled guest or `openvm.toml` makes its reader panic, nor what runs or explains it.

#![no_main]

use septet::{Diagnosis, Guest, GuestConfig, GuestRun, Limits, compiled, tools::riscv::Symbols};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    _ = GuestConfig::from_toml(&String::from_utf8_lossy(bytes));
    // A compiled guest ends in a checksum, which a fuzzer would never get past.
    _ = compiled::decode_guest(&[bytes, blake3::hash(bytes).as_bytes()].concat());

    let Ok(guest) = Guest::from_elf(bytes) else { return };
    let stored = compiled::decode_guest(&compiled::encode_guest(&guest)).unwrap();
    assert_eq!(stored.hash(), guest.hash());
    _ = Symbols::new(&guest).lines().count();

    let mut limits = Limits::default();
    (limits.cycles, limits.hint_steps) = (10_000, 1 << 16);
    if let Err(error) = GuestRun::new(&guest).with_input([bytes]).with_limits(limits).execute() {
        _ = Diagnosis::new(&guest, error).to_string();
    }
});
