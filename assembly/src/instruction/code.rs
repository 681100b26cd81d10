//! The operations and decorators that an instruction becomes.

use septet_core::{Decorator, Digest, Felt, FieldElement, Injector, Opcode, Operation};

#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Operation(Operation),
    Decorator(Decorator),
}

#[derive(Default)]
pub(crate) struct Code(Vec<Step>);

impl Code {
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn drain(&mut self) -> std::vec::Drain<'_, Step> {
        self.0.drain(..)
    }

    pub(super) fn operation(&mut self, operation: Operation) {
        self.0.push(Step::Operation(operation));
    }

    pub(super) fn ops(&mut self, opcodes: &[Opcode]) {
        opcodes.iter().for_each(|&opcode| self.operation(opcode.into()));
    }

    pub(super) fn times(&mut self, count: u64, opcode: Opcode) {
        (0..count).for_each(|_| self.operation(opcode.into()));
    }

    pub(super) fn push_element(&mut self, value: Felt) {
        // PAD needs no slot for an immediate.
        self.operation(if value == Felt::ZERO {
            Opcode::Pad.into()
        } else {
            Operation::push(value)
        });
    }

    pub(super) fn push(&mut self, value: u64) {
        self.push_element(Felt::new(value));
    }

    pub(super) fn push_if_given(&mut self, value: Option<u64>) {
        if let Some(value) = value {
            self.push(value);
        }
    }

    pub fn push_word(&mut self, word: Digest) {
        word.word().into_iter().for_each(|element| self.push_element(element));
    }

    pub(super) fn decorate(&mut self, decorator: Decorator) {
        self.0.push(Step::Decorator(decorator));
    }

    /// Asks the host for `count` elements and pushes them. What follows must check them.
    pub(super) fn hint(&mut self, injector: Injector, count: u64) {
        self.decorate(Decorator::Advice(injector));
        self.times(count, Opcode::AdvPop);
    }
}
