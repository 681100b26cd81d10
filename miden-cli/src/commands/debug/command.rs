//! What can be typed at the debugger's prompt.

use crate::{
    commands::prompt::{address, number},
    error::Error,
};

pub const HELP: &str = "\
next [N]           n     run one cycle, or N
back [N]           b     go back one cycle, or N
step               s     run to the next instruction, into procedures
over               o     run to the next instruction of this procedure
out                u     run until this procedure has returned
continue           c     run to a breakpoint, a failure or the end
rewind             r     go back to a breakpoint or the start
goto CYCLE         g     go to a cycle, past any breakpoint
break PLACE              stop at a LINE, a FILE:LINE, a PROCEDURE or `cycle N`
watch ADDRESS      w     stop when the word at an address changes
breakpoints              list the breakpoints
delete [N]         d     delete a breakpoint, or all of them
list                     show the source around this instruction
callers            bt    show the procedures that led here
print              p     show the position, the registers, the stack and the memory
print stack [I]    p s   show the stack, or one cell
print mem [A]      p m   show the memory that was written, or one word
print locals       p l   show this procedure's locals
print advice       p a   show the top of the advice stack
clock              l     show the cycle
help               h     show this list
quit               q     leave";

pub const GUEST_HELP: &str = "\
next [N]           n     run one instruction, or N
back [N]           b     go back one instruction, or N
step               s     run to the next source line, into functions
over               o     run to the next source line of this function
out                u     run until this function has returned
continue           c     run to a breakpoint, a failure or the end
rewind             r     go back to a breakpoint or the start
goto CYCLE         g     go to a cycle, past any breakpoint
break PLACE              stop at a FUNCTION, a 0xADDRESS, a LINE, a FILE:LINE or `cycle N`
watch ADDRESS      w     stop when the word at an address changes
breakpoints              list the breakpoints
delete [N]         d     delete a breakpoint, or all of them
list                     show the instructions around this one
callers            bt    show the calls that led here
print              p     show the position and the registers
print regs         p r   show the registers
print mem A [N]    p m   show the word at an address, or N words
print output       p o   show the bytes that are revealed so far
clock              l     show the cycle
help               h     show this list
quit               q     leave";

pub enum Command<'a> {
    Next(u64),
    Back(u64),
    Step,
    Over,
    Out,
    Goto(u64),
    Break(Place<'a>),
    Breakpoints,
    Delete(Option<usize>),
    Show(Subject),
    Help,
}

/// Where to stop.
pub enum Place<'a> {
    Line { file: Option<&'a str>, line: usize },
    Procedure(&'a str),
    Address(u32),
    Cycle(u64),
    Change(u32),
}

pub enum Subject {
    Everything,
    Source,
    Callers,
    Stack,
    Cell(usize),
    Memory,
    Word(u32),
    Locals,
    Advice,
    Clock,
    Registers,
    Words(u32, u32),
    Output,
}

impl<'a> Command<'a> {
    /// Gives no command for `quit`.
    pub fn parse(line: &'a str, is_guest: bool) -> Result<Option<Self>, Error> {
        let misuse = |line| misuse(line, is_guest);
        let count = |text| number(text, "a number of cycles");
        let line = line.trim();
        Ok(Some(match line.split_whitespace().collect::<Vec<_>>()[..] {
            ["n" | "next"] => Self::Next(1),
            ["n" | "next", cycles] => Self::Next(count(cycles)?),
            ["b" | "back"] => Self::Back(1),
            ["b" | "back", cycles] => Self::Back(count(cycles)?),
            ["c" | "continue"] => Self::Next(u64::MAX),
            ["r" | "rewind"] => Self::Back(u64::MAX),
            ["s" | "step"] => Self::Step,
            ["o" | "over"] => Self::Over,
            ["u" | "out"] => Self::Out,
            ["g" | "goto", cycle] => Self::Goto(count(cycle)?),
            ["break" | "breakpoints"] => Self::Breakpoints,
            ["break", "cycle", cycle] => Self::Break(Place::Cycle(count(cycle)?)),
            ["break", at] if is_guest && at.starts_with("0x") => {
                Self::Break(Place::Address(address(at)?))
            }
            // The name of a file may hold spaces.
            ["break", ..] => Self::Break(Place::parse(line["break".len()..].trim())?),
            ["w" | "watch", at] => Self::Break(Place::Change(address(at)?)),
            ["d" | "delete"] => Self::Delete(None),
            ["d" | "delete", id] => Self::Delete(Some(number(id, "a breakpoint's number")?)),
            ["list"] => Self::Show(Subject::Source),
            ["bt" | "callers"] => Self::Show(Subject::Callers),
            ["l" | "clock"] => Self::Show(Subject::Clock),
            ["p" | "print"] => Self::Show(Subject::Everything),
            ["p" | "print", ref subject @ ..]
            | ref subject @ ["stack" | "mem" | "locals" | "regs", ..] => {
                Self::Show(match *subject {
                    ["s" | "stack"] => Subject::Stack,
                    ["s" | "stack", index] => Subject::Cell(number(index, "a cell's index")?),
                    ["m" | "mem"] => Subject::Memory,
                    ["m" | "mem", at] => Subject::Word(address(at)?),
                    ["m" | "mem", at, count] if is_guest => {
                        Subject::Words(address(at)?, number(count, "a number of words")?)
                    }
                    ["r" | "regs"] if is_guest => Subject::Registers,
                    ["o" | "output"] if is_guest => Subject::Output,
                    ["l" | "locals"] => Subject::Locals,
                    ["a" | "advice"] => Subject::Advice,
                    _ => return Err(misuse(line)),
                })
            }
            ["h" | "?" | "help"] => Self::Help,
            ["q" | "quit" | "exit"] => return Ok(None),
            _ => return Err(misuse(line)),
        }))
    }
}

impl<'a> Place<'a> {
    fn parse(text: &'a str) -> Result<Self, Error> {
        let (file, line) = text.rsplit_once(':').map_or((None, text), |(a, b)| (Some(a), b));
        if !line.starts_with(|c: char| c.is_ascii_digit()) {
            return Ok(Self::Procedure(text));
        }
        Ok(Self::Line { file, line: number(line, "a line number")? })
    }
}

/// The words that Tab completes.
pub fn words<'a>(is_guest: bool) -> impl Iterator<Item = &'a str> {
    help(is_guest)
        .lines()
        .map(usage)
        .flat_map(str::split_whitespace)
        .filter(|word| word.starts_with(|c: char| c.is_ascii_lowercase()))
}

fn help(is_guest: bool) -> &'static str {
    if is_guest { GUEST_HELP } else { HELP }
}

fn usage(help_line: &str) -> &str {
    help_line.split("  ").next().unwrap_or_default()
}

fn misuse(line: &str, is_guest: bool) -> Error {
    let name = line.split_whitespace().next();
    let forms = help(is_guest).lines().map(usage).filter(|form| form.split(' ').next() == name);
    Error::Failed(match forms.collect::<Vec<_>>().join("`, `").as_str() {
        "" => format!("`{line}` is not a command; `help` lists them"),
        forms => format!("cannot follow `{line}`; write `{forms}`"),
    })
}
