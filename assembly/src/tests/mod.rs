//! What the assembler accepts and refuses. What programs compute is tested with the interpreter.

mod errors;
mod libraries;
mod limits;
mod syntax;

use miette::{GraphicalReportHandler, GraphicalTheme};

use crate::{Assembler, AssemblyError};

fn error(source: &str) -> AssemblyError {
    Assembler::new().assemble(source).expect_err(source)
}

fn report(error: &AssemblyError) -> String {
    let mut text = String::new();
    let handler = GraphicalReportHandler::new_themed(GraphicalTheme::none()).with_width(200);
    handler.render_report(&mut text, error).unwrap();
    text
}
