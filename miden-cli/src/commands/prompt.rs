//! Lines of input: edited and remembered on a terminal, and read without a prompt otherwise.

use std::{
    env, fs,
    io::{self, BufRead, IsTerminal},
    path::PathBuf,
};

use rustyline::{
    CompletionType, Config, Context, EditMode, Editor, Helper, completion::Completer,
    error::ReadlineError, highlight::Highlighter, hint::Hinter, history::FileHistory,
    validate::Validator,
};

use crate::{error::Error, printable::printable, terminal};

const HISTORY_LINES: usize = 1000;

pub enum Input {
    Line(String),
    /// Ctrl-C.
    Cancelled,
    End,
}

pub struct Prompt {
    editor: Option<Editor<Words, FileHistory>>,
    history: Option<PathBuf>,
}

impl Prompt {
    /// `tool` names the history file. Only a terminal is greeted.
    pub fn new(tool: &str, greeting: &str, vi: bool) -> Result<Self, Error> {
        if !io::stdin().is_terminal() || !io::stdout().is_terminal() {
            return Ok(Self { editor: None, history: None });
        }
        let config = Config::builder()
            .auto_add_history(true)
            .completion_type(CompletionType::List)
            .edit_mode(if vi { EditMode::Vi } else { EditMode::Emacs })
            .max_history_size(HISTORY_LINES);
        let editor = config.and_then(|config| Editor::with_config(config.build()));
        let mut editor = editor.map_err(unreadable)?;
        let history = state_folder().map(|folder| folder.join(format!("{tool}_history")));
        if let Some(path) = &history {
            // There is none on first use.
            _ = editor.load_history(path);
        }
        terminal::print(greeting)?;
        Ok(Self { editor: Some(editor), history })
    }

    /// Sets the words that Tab completes.
    pub fn offer(&mut self, words: impl FnOnce() -> Vec<String>) {
        if let Some(editor) = &mut self.editor {
            let mut words: Vec<_> = words().iter().map(|word| printable(word)).collect();
            words.sort();
            words.dedup();
            editor.set_helper(Some(Words(words)));
        }
    }

    pub fn read(&mut self, prompt: &str) -> Result<Input, Error> {
        let Some(editor) = &mut self.editor else { return read_plain() };
        match editor.readline(prompt) {
            Ok(line) => {
                if let Some(Err(error)) = self.history.as_ref().map(|at| editor.append_history(at))
                {
                    terminal::complain(&format!("warning: cannot save the history: {error}"));
                    self.history = None;
                }
                Ok(Input::Line(line))
            }
            Err(ReadlineError::Interrupted) => Ok(Input::Cancelled),
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                terminal::complain("error: that line is not UTF-8");
                Ok(Input::Line(String::new()))
            }
            Err(ReadlineError::Eof) => Ok(Input::End),
            Err(error) => Err(unreadable(error)),
        }
    }
}

/// Prints the answer to a line, or why there is none. Neither ends the conversation.
pub fn reply(answer: Result<String, Error>) -> Result<(), Error> {
    match answer {
        Ok(text) if text.is_empty() => {}
        Ok(text) => terminal::print(&text)?,
        Err(error) => terminal::complain(&error.report()),
    }
    Ok(())
}

/// A number as it is typed, in decimal or in hex. `what` says what it is for.
pub fn number<T: TryFrom<u64>>(text: &str, what: &str) -> Result<T, Error> {
    let value = match text.strip_prefix("0x") {
        Some(digits) => u64::from_str_radix(digits, 16),
        None => text.parse(),
    };
    let value = value.ok().and_then(|value| T::try_from(value).ok());
    value.ok_or_else(|| Error::Failed(format!("`{text}` is not {what}")))
}

pub fn address(text: &str) -> Result<u32, Error> {
    number(text, "an address, which is a number below 2^32")
}

fn read_plain() -> Result<Input, Error> {
    let mut bytes = Vec::new();
    if io::stdin().lock().read_until(b'\n', &mut bytes).map_err(unreadable)? == 0 {
        return Ok(Input::End);
    }
    let line = String::from_utf8_lossy(&bytes);
    Ok(Input::Line(line.trim_start_matches('\u{feff}').trim_end().into()))
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    Error::Failed(format!("cannot read standard input: {cause}"))
}

fn state_folder() -> Option<PathBuf> {
    let named = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    let base = named("XDG_STATE_HOME")
        .or_else(|| named("LOCALAPPDATA"))
        .or_else(|| Some(named("HOME")?.join(".local/state")))?;
    let folder = base.join("miden");
    fs::create_dir_all(&folder).is_ok().then_some(folder)
}

/// Completes the word before the cursor.
struct Words(Vec<String>);

impl Completer for Words {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let typed = line[..cursor].rsplit(char::is_whitespace).next().unwrap_or_default();
        let matches = self.0.iter().filter(|word| word.starts_with(typed));
        Ok((cursor - typed.len(), matches.cloned().collect()))
    }
}

impl Hinter for Words {
    type Hint = String;
}

impl Highlighter for Words {}
impl Validator for Words {}
impl Helper for Words {}
