//! `--max-memory` and `--work-dir`.

use std::{process::Stdio, thread, time::Duration};

use super::*;

/// Five segments at the least budget.
const SOURCE: &str = "begin repeat.70000 add.1 end end";
const PROVE: &str = "prove p.masm --max-memory 77M --work-dir work";

fn folder(input: &str) -> Folder {
    Folder::with(&[
        ("p.masm", SOURCE),
        ("p.inputs", &format!(r#"{{"operand_stack":["{input}"]}}"#)),
    ])
}

/// Proves and verifies, and returns the segments that were reused.
fn reused(folder: &Folder) -> Vec<usize> {
    let proved = folder.command(PROVE).env("MIDEN_LOG", "info").assert().success();
    let log = String::from_utf8_lossy(&proved.get_output().stderr).into_owned();
    folder.succeed("verify p.masm");
    log.lines().filter_map(|line| line.split_once("reused segment ")?.1.parse().ok()).collect()
}

#[test]
fn a_killed_prover_goes_on_from_its_finished_segments() {
    let folder = folder("1");
    let mut prover = folder.command(PROVE).stdout(Stdio::null()).spawn().unwrap();
    while !folder.path("work/segment-1.result").exists() {
        assert!(prover.try_wait().unwrap().is_none(), "the prover ended early");
        thread::sleep(Duration::from_millis(2));
    }
    prover.kill().unwrap();
    prover.wait().unwrap();
    assert!(!folder.path("p.proof").exists() && !folder.path("p.outputs").exists());
    assert_eq!(reused(&folder)[..2], [0, 1]);

    // Damaged and misplaced work is done again.
    folder.write("work/segment-0.result", "damaged");
    folder.write("work/segment-2.commitment", "");
    fs::copy(folder.path("work/segment-4.result"), folder.path("work/segment-3.result")).unwrap();
    assert_eq!(reused(&folder), [1, 2, 4]);

    // So is that of another run.
    folder.write("p.inputs", r#"{"operand_stack":["2"]}"#);
    assert_eq!(reused(&folder), [0usize; 0]);
}

#[test]
fn a_budget_that_is_too_small_is_refused_before_the_run() {
    let folder = Folder::with(&[("p.masm", "begin push.0 assert end")]);
    for (size, message) in [("76M", "the least that works is 77M"), ("lots", "such as 2G or 512M")]
    {
        let refused =
            folder.command(&format!("prove p.masm --max-memory {size}")).assert().failure();
        let printed = String::from_utf8_lossy(&refused.get_output().stderr).into_owned();
        assert!(printed.contains(message), "{printed}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn the_limits_of_the_process_bound_the_budget() {
    // In one segment, this run needs more than either of the least limits.
    let folder = Folder::with(&[("p.masm", "begin repeat.140000 add.1 end end")]);
    for (limit, threads, flags) in
        [("-v", "2", ""), ("-v", "5", "--max-memory 8G"), ("-d", "2", "")]
    {
        let prove = |megabytes: u64| {
            let line =
                format!("ulimit {limit} {} && exec \"$0\" prove p.masm {flags}", megabytes << 10);
            let mut shell = Command::new("sh");
            shell.args(["-c", &line, env!("CARGO_BIN_EXE_miden")]).current_dir(&folder.0);
            shell.env("RAYON_NUM_THREADS", threads).assert()
        };
        let message = String::from_utf8(prove(80).code(1).get_output().stderr.clone()).unwrap();
        assert!(message.contains(&format!("`ulimit {limit}`")), "{message}");
        let least = message.split_once("the least that works is ").unwrap().1;
        prove(least.split_once('M').unwrap().0.parse().unwrap()).success();
        folder.succeed("verify p.masm");
    }
}
