//! No `.masl` or `.masb` file makes its reader panic, nor the assembler or the VM that use it.

#![no_main]

use septet::{Library, Limits, Run, compiled};

libfuzzer_sys::fuzz_target!(|body: &[u8]| {
    // Both formats end in a checksum, which a fuzzer would never get past.
    let bytes = [body, blake3::hash(body).as_bytes()].concat();
    if let Ok(library) = Library::from_bytes(&bytes) {
        let imports: Vec<String> =
            library.modules().map(|(path, _)| format!("use.{path}")).collect();
        let source = format!("{} begin exec.sys::truncate_stack end", imports.join("\n"));
        _ = septet::Assembler::new().with_library(library).assemble(source);
    }
    if let Ok(program) = compiled::decode(&bytes) {
        let mut limits = Limits::default();
        limits.cycles = 10_000;
        _ = Run::new(&program).with_limits(limits).execute();
    }
});
