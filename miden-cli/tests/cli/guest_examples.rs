//! Runs and proves the C example. `../guests/sudoku.elf` is its build, stripped.

use super::*;

/// From `sha256sum`.
const PUZZLE_HASH: &str = "e26c0e23dbee8dd23599e208ab08cea52693422152e19793bad213d1c41764af";

/// A folder with the guest and its inputs, and the puzzle and the solution in those.
fn sudoku() -> (Folder, [String; 2]) {
    let inputs = fs::read_to_string(root().join("examples/guests/sudoku/sudoku.inputs")).unwrap();
    let folder = Folder::with(&[("sudoku.inputs", &inputs)]);
    folder.write("sudoku.elf", include_bytes!("../guests/sudoku.elf"));
    let grids = inputs.split('"').filter(|text| text.len() == 81).map(String::from);
    (folder, Vec::from_iter(grids).try_into().unwrap())
}

#[test]
fn a_solved_sudoku_is_proved() {
    let (folder, _) = sudoku();
    for command in ["run", "prove", "verify"] {
        let report = folder.succeed(&format!("{command} sudoku.elf --json"));
        assert!(report.contains(&format!("\"output\":\"{PUZZLE_HASH}\"")), "{report}");
    }
}

#[test]
fn a_wrong_solution_has_no_proof() {
    let (folder, [puzzle, solution]) = sudoku();
    let blank = ".".repeat(81);
    let shifted = |step: usize| -> String {
        (0..81).map(|cell| char::from(b'1' + ((cell / 9 * step + cell) % 9) as u8)).collect()
    };
    for (puzzle, solution, cause) in [
        (&puzzle, solution[1..].to_owned(), "must have 81 cells"),
        (&puzzle, solution.replace('1', "2"), "changes a clue"),
        (&puzzle, puzzle.clone(), "breaks a rule"),
        (&blank, solution.replace('9', ":"), "breaks a rule"),
        // Only the columns repeat a digit in the first, and only the boxes in the second.
        (&blank, shifted(3), "breaks a rule"),
        (&blank, shifted(1), "breaks a rule"),
    ] {
        let inputs = serde_json::json!({ "input": [{ "text": puzzle }, { "text": solution }] });
        folder.write("sudoku.inputs", inputs.to_string());
        // With `--json`, what the guest prints goes to standard error.
        folder.fail("prove sudoku.elf --json", cause);
    }
}
