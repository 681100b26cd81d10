//! The flags that raise or lower a limit.

use clap::Args;
use septet::{AssemblyLimits, Limits};

const HEADING: &str = "Limits";

/// Limits on a run.
#[derive(Args)]
pub struct RunLimits {
    /// Fail after this many cycles
    #[arg(short, long, value_name = "N", default_value_t = u32::MAX)]
    #[arg(help_heading = HEADING)]
    max_cycles: u32,
    /// Calls and blocks that are open at once
    #[arg(long, value_name = "N", default_value_t = Limits::default().call_depth)]
    #[arg(help_heading = HEADING)]
    max_call_depth: usize,
    /// Cells on the stack
    #[arg(long, value_name = "N", default_value_t = Limits::default().stack_depth)]
    #[arg(help_heading = HEADING)]
    max_stack_depth: usize,
    /// Written words of memory
    #[arg(long, value_name = "N", default_value_t = Limits::default().memory_words)]
    #[arg(help_heading = HEADING)]
    max_memory_words: usize,
    /// Elements that the run adds to the advice
    #[arg(long, value_name = "N", default_value_t = Limits::default().advice_elements)]
    #[arg(help_heading = HEADING)]
    max_advice: usize,
    /// Steps of work in hints, which take no cycle
    #[arg(long, value_name = "N", default_value_t = Limits::default().hint_steps)]
    #[arg(help_heading = HEADING)]
    max_hint_steps: u64,
}

impl RunLimits {
    pub fn get(&self) -> Limits {
        let mut limits = Limits::default();
        limits.cycles = self.max_cycles.into();
        limits.call_depth = self.max_call_depth;
        limits.stack_depth = self.max_stack_depth;
        limits.memory_words = self.max_memory_words;
        limits.advice_elements = self.max_advice;
        limits.hint_steps = self.max_hint_steps;
        limits
    }
}

/// Limits on a source.
#[derive(Args)]
pub struct SourceLimits {
    /// Bytes in a module
    #[arg(long, value_name = "N", default_value_t = AssemblyLimits::default().source_bytes)]
    #[arg(help_heading = HEADING)]
    max_source_bytes: u32,
    /// Nested blocks in a procedure
    #[arg(long, value_name = "N", default_value_t = AssemblyLimits::default().nesting)]
    #[arg(help_heading = HEADING)]
    max_nesting: u32,
    /// Operations on the longest path, with `repeat` and `exec` written out
    #[arg(long, value_name = "N", default_value_t = AssemblyLimits::default().unrolled_operations)]
    #[arg(help_heading = HEADING)]
    max_unrolled_operations: u64,
    /// Operations, blocks and source positions that the assembler holds
    #[arg(long, value_name = "N", default_value_t = AssemblyLimits::default().stored_items)]
    #[arg(help_heading = HEADING)]
    max_stored_items: u32,
}

impl SourceLimits {
    pub fn get(&self) -> AssemblyLimits {
        let mut limits = AssemblyLimits::default();
        limits.source_bytes = self.max_source_bytes;
        limits.nesting = self.max_nesting;
        limits.unrolled_operations = self.max_unrolled_operations;
        limits.stored_items = self.max_stored_items;
        limits
    }
}
