//! Ctrl-C in `miden debug` and `miden repl`.

use std::{
    io::{self, BufRead, BufReader},
    os::unix::process::ExitStatusExt,
    process::{Child, ExitStatus, Stdio},
};

use super::*;

/// Says that it has started, and then would run for hours.
const ENDLESS: &str = "push.1 trace.1 while.true repeat.99 hperm end push.1 end";

fn press_ctrl_c(tool: &Child) {
    Command::new("sh").args(["-c", &format!("kill -INT {}", tool.id())]).assert().success();
}

/// Types `before`, presses Ctrl-C once `cue` is printed, and types `after`. Returns what follows.
fn interrupt(line: &str, before: &str, cue: &str, after: &str) -> (ExitStatus, String) {
    let folder = Folder::with(&[("p.masm", &format!("begin\n{ENDLESS}\nassertz\nend"))]);
    let (output, sink) = io::pipe().unwrap();
    let mut command = folder.command(line);
    command.stdin(Stdio::piped()).stdout(sink.try_clone().unwrap()).stderr(sink);
    let mut tool = command.spawn().unwrap();
    drop(command);

    let mut keys = tool.stdin.take().unwrap();
    writeln!(keys, "{before}").unwrap();
    let mut lines = BufReader::new(output).lines().map(Result::unwrap);
    assert!(lines.any(|line| line.starts_with(cue)));
    press_ctrl_c(&tool);
    // The tool may be gone.
    _ = writeln!(keys, "{after}");
    drop(keys);
    let rest = lines.collect::<Vec<_>>().join("\n");
    (tool.wait().unwrap(), rest)
}

#[test]
fn the_debugger_stops_where_it_is_and_goes_on_from_there() {
    for before in ["continue", "break 3\ncontinue"] {
        let (status, output) = interrupt("debug p.masm -t", before, "Trace 1", "next 5");
        assert!(status.success() && output.starts_with("Interrupted.\nCycle "), "{output}");
        let cycles = debug::stops(&output);
        assert_eq!(cycles[1], cycles[0] + 5);
    }
}

#[test]
fn the_repl_drops_the_line_and_keeps_the_rest() {
    let (status, output) = interrupt("repl -t", &format!("push.4\n{ENDLESS}"), "Trace 1", "add.1");
    assert!(status.success() && output.contains("interrupted"), "{output}");
    assert!(output.lines().last().unwrap().starts_with("5 0 "), "{output}");
}

/// The line editor runs only on a terminal, and has a handler and a buffer of its own.
#[test]
fn on_a_terminal_the_lines_typed_ahead_follow_an_interrupt() {
    let folder = Folder::with(&[]);
    let terminal = nix::pty::openpty(None, None).unwrap();
    let side = || terminal.slave.try_clone().unwrap();
    let mut command = folder.command("repl -t");
    command.env("TERM", "xterm").env("XDG_STATE_HOME", folder.path("state"));
    let mut tool = command.stdin(side()).stdout(side()).stderr(side()).spawn().unwrap();
    drop((command, terminal.slave));

    let mut keys = fs::File::from(terminal.master);
    let mut lines = BufReader::new(keys.try_clone().unwrap()).lines().map(Result::unwrap);
    write!(keys, "{}", [ENDLESS, "push.40", "add.2", "!quit\n"].join("\n")).unwrap();
    assert!(lines.any(|line| line.contains("Trace 1")));
    press_ctrl_c(&tool);
    assert!(lines.any(|line| line.contains("interrupted")));
    assert!(lines.any(|line| line.contains("42 0 ")));
    assert!(tool.wait().unwrap().success());
}

#[test]
fn a_tool_that_waits_for_piped_input_ends() {
    for (line, before, cue) in [("debug p.masm", "next 3", "Cycle 3"), ("repl", "push.4", "4 0 ")] {
        assert_eq!(interrupt(line, before, cue, "").0.signal(), Some(2));
    }
}
