//! What `analyze` prints.

use std::fmt;

use serde::Serialize;

use super::{calls::Procedure, components::ComponentUse, instructions::Instruction};
use crate::printable::inline;

#[derive(Serialize)]
pub struct Report<'p> {
    pub program_hash: String,
    pub cycles: u64,
    pub procedures: Vec<Procedure<'p>>,
    pub instructions: Vec<Instruction<'p>>,
    pub components: Vec<ComponentUse>,
    pub costliest_component: &'static str,
}

impl fmt::Display for Report<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "Program hash: {}\nVM cycles: {}", self.program_hash, self.cycles)?;

        writeln!(f, "\n{:>10} {:>17}         Procedure", "Total", "Self")?;
        for Procedure { name, self_cycles, total_cycles, .. } in &self.procedures {
            let [total, own] = [total_cycles, self_cycles].map(|&part| share(part, self.cycles));
            writeln!(f, "{total} {own}  {}", inline(name))?;
        }

        writeln!(f, "\n{:>10}         Instruction", "Cycles")?;
        for Instruction { name, cycles } in &self.instructions {
            writeln!(f, "{}  {name}", share(*cycles, self.cycles))?;
        }

        writeln!(f, "\n{:>10} {:>8} {:>6}  Component", "Rows", "Columns", "Cost")?;
        let whole = self.components.iter().map(|component| component.cost).sum();
        for ComponentUse { name, rows, columns, cost } in &self.components {
            writeln!(f, "{rows:>10} {columns:>8} {}  {name}", percent(*cost, whole))?;
        }
        write!(f, "\nThe {} component sets the proving cost.", self.costliest_component)
    }
}

fn share(part: u64, whole: u64) -> String {
    format!("{part:>10} {}", percent(part, whole))
}

fn percent(part: u64, whole: u64) -> String {
    format!("{:>5.1}%", 100.0 * part as f64 / whole as f64)
}
