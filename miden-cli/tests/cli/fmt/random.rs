//! Properties of `fmt`, on random programs with random layout and comments.

use crate::Folder;

const PROGRAMS: u64 = 400;

struct Writer {
    state: u64,
    text: String,
    comments: Vec<String>,
}

impl Writer {
    /// A linear congruential generator is enough, and its programs never change.
    fn below(&mut self, bound: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % bound
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.below(choices.len())]
    }

    fn comment(&mut self, marker: &str) {
        let words = self.pick(&["", " end", " größe  # \"", "push.1 ", " [a, b]\t"]);
        let comment = format!("{marker}{}{words}", self.comments.len());
        self.text += &format!("{comment}\n");
        self.comments.push(comment.trim_end().to_owned());
    }

    fn gap(&mut self) {
        let space =
            self.pick(&[" ", " ", " ", " ", "   ", "\t", "\n", "\n", " \n\n\n  ", "\u{a0}"]);
        self.text += space;
        while self.below(6) == 0 {
            let width = self.text.rsplit('\n').next().unwrap().chars().count();
            let column = [0, 12_usize, 24, 24][self.below(4)];
            self.text += &" ".repeat(column.saturating_sub(width));
            self.comment("#");
        }
    }

    /// Tokens, with a space at each place where a gap is allowed.
    fn phrase(&mut self, tokens: &str) {
        for token in tokens.split(' ') {
            if self.below(12) == 0 {
                self.gap();
            }
            self.text += token;
        }
        self.gap();
    }

    fn body(&mut self, depth: usize) {
        for _ in 0..=self.below(4) {
            if depth == 0 || self.below(3) > 0 {
                let phrase = self.pick(&[
                    "add",
                    "push . 1 . A",
                    "assert . err = 2",
                    "dup . 3",
                    "exec . wide :: eqz",
                ]);
                self.phrase(phrase);
                continue;
            }
            let opener = self.pick(&["if . true", "if . false", "while . true", "repeat . 2"]);
            self.phrase(opener);
            self.body(depth - 1);
            if opener.starts_with("if") && self.below(2) == 0 {
                self.phrase("else");
                self.body(depth - 1);
            }
            self.phrase("end");
        }
    }

    fn program(seed: u64) -> Self {
        let mut writer = Self { state: seed, text: String::new(), comments: Vec::new() };
        writer.gap();
        writer.phrase("use . std :: math :: u64 -> wide");
        writer.phrase("const . A = ( 7 - 1 ) // 2");
        writer.comment("#!");
        writer.phrase("proc . \"f.g\" . 1");
        writer.body(2);
        writer.phrase("end");
        writer.phrase("begin");
        writer.body(3);
        writer.phrase("call . \"f.g\"");
        writer.phrase("end");
        writer
    }
}

#[test]
fn formatting_is_idempotent_and_keeps_the_hash_and_the_comments() {
    let folder = Folder::with(&[]);
    let programs = (0..PROGRAMS).map(|seed| (format!("{seed}.masm"), Writer::program(seed)));
    let programs: Vec<_> = programs.collect();
    programs.iter().for_each(|(name, program)| folder.write(name, &program.text));
    assert_eq!(folder.succeed("fmt").lines().count(), programs.len());
    assert_eq!(folder.succeed("fmt"), "");

    let assembler = septet::assembler();
    let hash = |text: &str| assembler.assemble(text).unwrap().hash();
    for (name, program) in &programs {
        let text = folder.read(name);
        assert_eq!(hash(&text), hash(&program.text), "{name}");
        let comments = text.lines().filter_map(|line| line.find('#').map(|at| &line[at..]));
        assert_eq!(comments.collect::<Vec<_>>(), program.comments, "{name}");
        assert!(text.lines().all(|line| line == line.trim_end()), "{name}");
        assert!(
            text.ends_with('\n') && !text.ends_with("\n\n") && !text.contains("\n\n\n"),
            "{name}"
        );
    }
}
