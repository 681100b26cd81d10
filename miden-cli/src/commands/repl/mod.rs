//! `miden repl`

mod completion;
mod entry;
mod session;

use std::path::PathBuf;

use septet::Library;

use self::session::Session;
use super::{
    limits::RunLimits,
    program::LinkArgs,
    prompt::{self, Input, Prompt},
    values,
};
use crate::{console::Console, error::Error, json::Inputs, terminal};

/// 2^26, so that an endless loop gives the prompt back soon.
const MAX_CYCLES: &str = "67108864";

const GREETING: &str = "Type instructions to run them. `!help` lists the commands; Ctrl-D leaves.";

const HELP: &str = "\
Instructions run as you enter them. `use`, `const` and `proc` define; a block may span lines.
!stack         show the whole stack, top first
!mem           show every word of memory that was written
!mem[ADDRESS]  show one word
!program       show the program so far
!use           list the modules
!use MODULE    import a module
!undo          take back the last entry, or the last line of an open block
!help          show this list
!quit          leave";

#[derive(clap::Args)]
#[command(mut_arg("max_cycles", |flag| flag.default_value(MAX_CYCLES)))]
pub struct Repl {
    #[command(flatten)]
    link: LinkArgs,
    /// The stack and the advice to start with
    #[arg(short, long, value_name = "FILE")]
    input: Option<PathBuf>,
    /// Accepted for Miden VM's sake; the standard library is always there
    #[arg(short, long)]
    stdlib: bool,
    /// Edit lines with the keys of vi
    #[arg(long)]
    vi: bool,
    #[command(flatten)]
    console: Console,
    #[command(flatten)]
    limits: RunLimits,
}

impl Repl {
    pub fn execute(self) -> Result<(), Error> {
        let inputs = self.input.as_deref().map(|path| Inputs::read(Some(path), path));
        let inputs = inputs.transpose()?.unwrap_or_default();
        let libraries = self.link.libraries()?;
        let (assembler, limits) = (self.link.assembler()?, self.limits.get());
        let mut session = Session::new(assembler, &inputs, limits, self.console)?;
        let mut prompt = Prompt::new("repl", GREETING, self.vi)?;
        loop {
            prompt.offer(|| completion::words(&session.listing(), &libraries));
            match prompt.read(if session.is_in_block() { ".. " } else { ">> " })? {
                Input::Line(text) => {
                    // A paste may hold many lines.
                    for line in text.lines().map(str::trim) {
                        if matches!(line, "!quit" | "!exit") {
                            return Ok(());
                        }
                        prompt::reply(answer(line, &mut session, &libraries))?;
                    }
                }
                Input::Cancelled => session.abandon_block(),
                Input::End => break,
            }
        }
        if session.is_in_block() {
            terminal::complain("warning: the last block has no `end`, so it did not run");
        }
        Ok(())
    }
}

fn answer(line: &str, session: &mut Session, libraries: &[Library]) -> Result<String, Error> {
    let Some(command) = line.strip_prefix('!') else {
        entry::imports(line).try_for_each(|path| check_module(path, libraries))?;
        let has_run = session.enter(line)?;
        return Ok(if has_run { values::stack_top(session.state()) } else { String::new() });
    };
    let words = command.split(|c: char| c.is_whitespace() || matches!(c, '[' | ']'));
    Ok(match words.filter(|word| !word.is_empty()).collect::<Vec<_>>()[..] {
        ["help"] => HELP.into(),
        ["program"] => session.listing(),
        ["stack"] => values::row(session.state().stack()),
        ["mem"] => values::memory(session.state()),
        ["mem", address] => values::word(session.state(), prompt::address(address)?),
        ["use"] => completion::modules(libraries).collect::<Vec<_>>().join("\n"),
        ["use", module] => {
            check_module(module, libraries)?;
            session.import(module)?;
            String::new()
        }
        ["undo"] => {
            session.undo()?;
            values::stack_top(session.state())
        }
        _ => return Err(Error::Failed(format!("`{line}` is not a command; `!help` lists them"))),
    })
}

/// The assembler would accept the import until something used it.
fn check_module(import: &str, libraries: &[Library]) -> Result<(), Error> {
    let path = import.split_once("->").map_or(import, |(path, _alias)| path);
    if completion::modules(libraries).any(|module| module == path) {
        return Ok(());
    }
    Err(Error::Failed(format!("no library has a module `{path}`; `!use` lists them")))
}
