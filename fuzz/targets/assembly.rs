//! No source makes the assembler panic, nor the VM that runs what it accepts.

#![no_main]

use septet::{Limits, Run, StackInputs};

libfuzzer_sys::fuzz_target!(|source: &str| {
    match septet::assemble(source) {
        Ok(program) => {
            let mut limits = Limits::default();
            limits.cycles = 10_000;
            let inputs = StackInputs::new([5, 1 << 40, 3, 0, 1]).unwrap();
            let run = Run::new(&program).with_inputs(inputs).with_limits(limits);
            _ = run.execute().map_err(|error| error.to_string());
        }
        Err(error) => _ = (error.to_string(), error.excerpt()),
    }
});
