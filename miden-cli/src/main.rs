//! The `miden` command: arguments, files and terminal output around the `septet` library.

#![forbid(unsafe_code)]

mod commands;
mod console;
mod error;
mod files;
mod guest_text;
mod json;
mod printable;
mod protected;
mod terminal;

use std::{env, process::ExitCode};

use clap::{CommandFactory, Parser};

use self::printable::inline;
use crate::commands::*;

/// Runs, proves and verifies Miden assembly and RISC-V programs on the Septet VM.
#[derive(Parser)]
#[command(name = "miden", version, after_help = "Set MIDEN_LOG=info or debug to see each stage.")]
enum Command {
    /// Run a program without proving it
    Run(Run),
    /// Run a program and write a proof of the run
    Prove(Prove),
    /// Check a proof against a program, and show its inputs and outputs
    Verify(Verify),
    /// Store a program in one file, and print its hash
    Compile(Compile),
    /// Make a crate for a Rust guest
    New(New),
    /// Compile a Rust guest to an ELF file and print its hash
    Build(Build),
    /// Pack a folder of modules into a library
    Bundle(Bundle),
    /// Step through a program, forwards and backwards
    Debug(Debug),
    /// Run instructions as you type them
    Repl(Repl),
    /// Show where the cycles and the cost of proving go
    Analyze(Analyze),
    /// Run the test procedures of a file or folder
    Test(Test),
    /// Lay out assembly in the standard way
    Fmt(Fmt),
    /// Show what a proof, a library or a program holds
    Inspect(Inspect),
    /// Prove and verify a built-in program
    Example(Example),
    /// Print a script that completes commands in a shell
    Completions(Completions),
}

fn main() -> ExitCode {
    let command = Command::try_parse().unwrap_or_else(|error| usage_error(error).exit());
    terminal::start_logging();
    let result = match command {
        Command::Run(command) => command.execute(),
        Command::Prove(command) => command.execute(),
        Command::Verify(command) => command.execute(),
        Command::Compile(command) => command.execute(),
        Command::New(command) => command.execute(),
        Command::Build(command) => command.execute(),
        Command::Bundle(command) => command.execute(),
        Command::Debug(command) => command.execute(),
        Command::Repl(command) => command.execute(),
        Command::Analyze(command) => command.execute(),
        Command::Test(command) => command.execute(),
        Command::Fmt(command) => command.execute(),
        Command::Inspect(command) => command.execute(),
        Command::Example(command) => command.execute(),
        Command::Completions(command) => command.execute(Command::command()),
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            terminal::complain(&error.report());
            ExitCode::FAILURE
        }
    }
}

/// Clap quotes arguments as they are, so it is asked again about ones that are safe to print.
fn usage_error(error: clap::Error) -> clap::Error {
    let arguments = env::args_os().map(|argument| inline(argument.display()));
    Command::try_parse_from(arguments)
        .err()
        .unwrap_or_else(|| clap::Error::new(error.kind()).with_cmd(&Command::command()))
}
