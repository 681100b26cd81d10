//! Runs the samples of the manual. Those in Rust are doctests of the `septet` crate.

#![cfg(unix)]

use std::env;

use super::*;

/// The commands that build or run these very tests.
const OF_CARGO: [&str; 3] =
    ["cargo install --locked --path miden-cli", "cargo test", "cargo bench"];

fn run_line(folder: &Folder, line: &str) {
    let binaries = Path::new(env!("CARGO_BIN_EXE_miden")).parent().unwrap().display();
    let mut shell = Command::new("sh");
    shell.args(["-c", &line.replace("cargo run --release --", "miden")]).current_dir(&folder.0);
    shell.env("PATH", format!("{binaries}:{}", env::var("PATH").unwrap())).assert().success();
}

/// Returns how many samples it ran.
fn run_page(page: &str) -> usize {
    let folder = Folder::with(&[("sample.masm", "begin nop end")]);
    for file in files_in("examples").chain(files_in("docs")) {
        folder.write(&file, fs::read(root().join(&file)).unwrap());
    }
    let text = fs::read_to_string(root().join(page)).unwrap();
    let blocks = text.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'));
    let run = |&(language, sample): &(&str, &str)| {
        match language {
            "sh" => sample
                .lines()
                .filter(|line| !OF_CARGO.iter().any(|start| line.starts_with(start)))
                .for_each(|line| run_line(&folder, line)),
            "json" => {
                folder.write("sample.json", sample.replace("WORD", &hex_word(1)));
                folder.succeed("run sample.masm -i sample.json");
            }
            "masm" => {
                folder.write("block.masm", sample);
                folder.succeed("fmt block.masm");
            }
            _ => return false,
        }
        true
    };
    blocks.filter(run).count()
}

#[test]
fn every_sample_runs() {
    assert!(run_page("README.md") >= 2);
    let pages = files_in("docs").filter(|page| page.ends_with(".md"));
    assert!(pages.map(|page| run_page(&page)).sum::<usize>() >= 5);
}
