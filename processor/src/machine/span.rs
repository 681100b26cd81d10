//! The cycles inside a span, and the decorators between them.

use septet_core::{
    Decorator,
    program::{Node, Span},
};

use super::{CycleObserver, Machine, Step, Stop};
use crate::{Fault, Host, components::cpu};

/// The next operation, the current batch and the next decoration of a span, as indices.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cursor {
    pub operation: usize,
    batch: usize,
    decoration: usize,
}

impl Machine<'_> {
    /// Runs the innermost block, a span, until it is closed or the clock shows `pause`.
    #[inline]
    pub(super) fn continue_span(
        &mut self,
        pause: u64,
        host: &mut (impl Host + ?Sized),
        observer: &mut impl CycleObserver,
    ) -> Result<(), Stop> {
        let id = self.innermost();
        let Node::Span(span) = self.program.forest().node(id) else {
            unreachable!("the innermost block is a span")
        };
        while self.state.clock < pause {
            let Cursor { operation: start, batch, .. } = self.cursor;
            let batch_end = span.batches()[batch].end;
            if start == batch_end && batch + 1 < span.batches().len() {
                observer.cycle(self, Step::Respan { span: id, batch: batch + 1 });
                self.cursor.batch += 1;
                self.state.clock += 1;
                continue;
            }
            let next_decoration = self.run_decorators(span, host)?;
            if start == batch_end {
                self.close(observer);
                break;
            }
            // Nothing but operations happens up to `end`.
            let cycles_left = usize::try_from(pause - self.state.clock).unwrap_or(usize::MAX);
            let end = batch_end.min(next_decoration).min(start.saturating_add(cycles_left));
            for (index, &operation) in (start..).zip(&span.operations()[start..end]) {
                observer.cycle(self, Step::Operation { operation, span: id, index });
                cpu::execute(operation, &mut self.state, &mut self.advice, observer)?;
                self.cursor.operation = index + 1;
                self.state.clock += 1;
            }
        }
        Ok(())
    }

    /// Runs the decorators that are due, and returns the operation that the next one precedes.
    #[inline]
    fn run_decorators(
        &mut self,
        span: &Span,
        host: &mut (impl Host + ?Sized),
    ) -> Result<usize, Stop> {
        while let Some(decoration) = span.decorations().get(self.cursor.decoration) {
            if decoration.before > self.cursor.operation {
                return Ok(decoration.before);
            }
            self.decorate(decoration.decorator, host)
                .map_err(|fault| Stop { fault, decorator: Some(decoration.origin) })?;
            self.cursor.decoration += 1;
        }
        Ok(usize::MAX)
    }

    #[inline(never)]
    fn decorate(
        &mut self,
        decorator: Decorator,
        host: &mut (impl Host + ?Sized),
    ) -> Result<(), Fault> {
        let Self { state, advice, work, .. } = self;
        match decorator {
            Decorator::Advice(injector) => {
                advice
                    .inject(injector, state, work, |honest| host.hint(injector, state, honest))?;
            }
            Decorator::Event(id) => host.event(id, state, advice).map_err(Fault::Host)?,
            Decorator::Trace(id) => host.trace(id, state),
            Decorator::Debug(request) => host.debug(request, state),
            _ => return Err(Fault::Injector("this decorator is not supported")),
        }
        // Coming last, this also fails if the host answered in place of a hint that ran out of steps.
        work.spend(1)?;
        advice.check_room(0)
    }
}
