//! Ctrl-C stops the work that a line at a prompt has started, and not the whole tool.

use std::sync::{
    Arc,
    atomic::{AtomicBool, Ordering::Relaxed},
};

use signal_hook::{consts::SIGINT, flag};

use crate::error::Error;

/// The most cycles to run between two looks at [`Interrupt::is_requested`].
pub const POLL_CYCLES: u64 = 1 << 14;

/// While the flag is up, Ctrl-C ends the process as usual. So it does between two lines, and when
/// it is pressed twice.
#[derive(Clone)]
pub struct Interrupt(Arc<AtomicBool>);

impl Interrupt {
    pub fn install() -> Result<Self, Error> {
        let raised = Arc::new(AtomicBool::new(true));
        flag::register_conditional_default(SIGINT, raised.clone())
            .and_then(|_| flag::register(SIGINT, raised.clone()))
            .map_err(|cause| Error::Failed(format!("cannot listen for Ctrl-C: {cause}")))?;
        Ok(Self(raised))
    }

    /// Does `work`, which should end soon once an interrupt is requested.
    pub fn during<T>(&self, work: impl FnOnce() -> T) -> T {
        self.0.store(false, Relaxed);
        let result = work();
        self.0.store(true, Relaxed);
        result
    }

    /// Has a meaning only inside [`Self::during`].
    pub fn is_requested(&self) -> bool {
        self.0.load(Relaxed)
    }
}
