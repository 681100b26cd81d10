//! A moment of a guest's run, as text.

use septet::{
    Guest,
    tools::riscv::{REGISTER_NAMES, Symbols, disassemble},
};

use super::timeline::Moment;
use crate::{commands::debug::command::Subject, error::Error};

/// The instructions that `list` shows on each side.
const CONTEXT: u32 = 5;
const MAX_CALLERS: usize = 64;
const MAX_WORDS: u32 = 1 << 12;

pub struct View<'a, 'g> {
    pub guest: &'a Guest,
    pub symbols: &'a Symbols<'g>,
    pub moment: &'a Moment<'a>,
}

impl View<'_, '_> {
    pub fn summary(&self) -> String {
        let machine = &self.moment.machine;
        if machine.is_done() {
            return format!(
                "The guest has ended after {} cycles.\n{}",
                machine.cycles(),
                self.output()
            );
        }
        format!("Cycle {}, {}", machine.cycles(), self.position(machine.pc))
    }

    pub fn show(&self, subject: Subject) -> Result<String, Error> {
        Ok(match subject {
            Subject::Everything => format!("{}\n{}", self.summary(), self.registers()),
            Subject::Source => self.listing(),
            Subject::Callers => self.callers(),
            Subject::Registers => self.registers(),
            Subject::Word(address) => self.words(address, 1)?,
            Subject::Words(address, count) => self.words(address, count)?,
            Subject::Output => self.output(),
            Subject::Clock => self.moment.machine.cycles().to_string(),
            _ => {
                let advice = "of a guest, write `print regs`, `print mem A [N]` or `print output`";
                return Err(Error::Failed(advice.into()));
            }
        })
    }

    fn position(&self, pc: u32) -> String {
        let place = self.symbols.places(pc).swap_remove(0);
        let place =
            if place == Default::default() { String::new() } else { format!(" in {place}") };
        let instruction = self.guest.word_at(pc).map(|word| disassemble(pc, word));
        format!("{pc:#010x}{place}: {}", instruction.as_deref().unwrap_or("no instruction"))
    }

    fn output(&self) -> String {
        format!("Output: {}", hex::encode(self.moment.machine.output()))
    }

    fn registers(&self) -> String {
        let values = REGISTER_NAMES.iter().zip(self.moment.machine.registers);
        let cells = Vec::from_iter(values.map(|(name, value)| format!("{name:>4} {value:#010x}")));
        lines(cells.chunks(4).map(|row| row.join("  ")))
    }

    fn words(&self, address: u32, count: u32) -> Result<String, Error> {
        let line = |index: u32| {
            let at = (address & !3).saturating_add(4 * index);
            let word = self.moment.machine.word(at);
            let word = word.ok_or_else(|| Error::Failed(format!("{at:#010x} is beyond memory")))?;
            Ok(format!("{at:#010x}: {word:#010x}  {}", word.to_le_bytes().escape_ascii()))
        };
        if count > MAX_WORDS {
            return Err(Error::Failed(format!("at most {MAX_WORDS} words are shown at once")));
        }
        Ok((0..count).map(line).collect::<Result<Vec<_>, Error>>()?.join("\n"))
    }

    fn listing(&self) -> String {
        let pc = self.moment.machine.pc;
        let around = pc.saturating_sub(4 * CONTEXT)..=pc.saturating_add(4 * CONTEXT);
        lines(around.step_by(4).filter_map(|at| {
            let marker = if at == pc { "=>" } else { "  " };
            Some(format!("{marker} {at:#010x}  {}", disassemble(at, self.guest.word_at(at)?)))
        }))
    }

    fn callers(&self) -> String {
        let Moment { machine, stack } = self.moment;
        if machine.is_done() {
            return self.summary();
        }
        let frame = |label: &str, pc: u32| {
            let outer = self.symbols.places(pc).into_iter().skip(1);
            let inlined: String = outer.map(|place| format!("\n  inlined into {place}")).collect();
            format!("{label} {}{inlined}", self.position(pc))
        };
        let calls = stack.calls.iter().rev().take(MAX_CALLERS).map(|&pc| frame("called from", pc));
        let hidden = stack.calls.len().saturating_sub(MAX_CALLERS);
        let rest = (hidden > 0).then(|| format!("and {hidden} more"));
        lines([frame("at", machine.pc)].into_iter().chain(calls).chain(rest))
    }
}

fn lines(lines: impl Iterator<Item = String>) -> String {
    Vec::from_iter(lines).join("\n")
}
