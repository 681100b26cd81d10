//! The prover's kernels and their tests without the rest of the prover, for `.ci/run` to build for
//! Arm and run under qemu.

#[cfg(test)]
#[allow(dead_code, reason = "the rest of the prover uses it")]
#[path = "../../prover/src/kernels/mod.rs"]
pub mod kernels;
