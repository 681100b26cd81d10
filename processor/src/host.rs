//! The world outside the VM.

use septet_core::{DebugRequest, Felt, Injector};

use crate::{Advice, Fault, HostError, State};

/// Answers a program's decorators. `()` is the host that ignores events and gives honest hints.
///
/// A host is not trusted: all that it can change is the advice, which a program must check.
#[allow(unused_variables)]
pub trait Host {
    /// Handles `emit.<id>`. An error ends the run.
    fn event(&mut self, id: u32, state: &State, advice: &mut Advice) -> Result<(), HostError> {
        Ok(())
    }

    /// Handles `trace.<id>`.
    fn trace(&mut self, id: u32, state: &State) {}

    /// Handles a `debug` instruction.
    fn debug(&mut self, request: DebugRequest, state: &State) {}

    /// Decides what an injector pushes on the advice stack. The first element is read first.
    ///
    /// `honest` is the built-in answer, or the reason why there is none.
    fn hint(
        &mut self,
        injector: Injector,
        state: &State,
        honest: Result<Vec<Felt>, Fault>,
    ) -> Result<Vec<Felt>, Fault> {
        honest
    }
}

impl Host for () {}
