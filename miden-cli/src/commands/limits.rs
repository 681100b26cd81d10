//! The flags that raise or lower a limit.

use clap::Args;
use septet::Limits;

/// Limits on a run.
#[derive(Args)]
pub struct RunLimits {
    /// Fail after this many cycles
    #[arg(short, long, value_name = "N", default_value_t = u32::MAX, help_heading = "Limits")]
    max_cycles: u32,
    /// Calls and blocks that are open at once
    #[arg(long, value_name = "N", default_value_t = Limits::default().call_depth, help_heading = "Limits")]
    max_call_depth: usize,
    /// Cells on the stack
    #[arg(long, value_name = "N", default_value_t = Limits::default().stack_depth, help_heading = "Limits")]
    max_stack_depth: usize,
    /// Written words of memory
    #[arg(long, value_name = "N", default_value_t = Limits::default().memory_words, help_heading = "Limits")]
    max_memory_words: usize,
    /// Elements that the run adds to the advice
    #[arg(long, value_name = "N", default_value_t = Limits::default().advice_elements, help_heading = "Limits")]
    max_advice: usize,
}

impl RunLimits {
    pub fn get(&self) -> Limits {
        let mut limits = Limits::default();
        limits.cycles = self.max_cycles.into();
        limits.call_depth = self.max_call_depth;
        limits.stack_depth = self.max_stack_depth;
        limits.memory_words = self.max_memory_words;
        limits.advice_elements = self.max_advice;
        limits
    }
}
