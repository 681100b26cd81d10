//! The arguments that say how to prove, and the progress bar.

use std::{
    path::{Path, PathBuf},
    time::Duration,
};

use indicatif::{HumanDuration, ProgressBar, ProgressFinish, ProgressStyle};
use septet::{Guest, GuestRun, Optimize, Progress, ProofOptions, ProveError, Proved, Run};

use super::report::Format;
use crate::{
    console::Console,
    error::Error,
    files,
    guest_text::{self, GuestText},
};

#[derive(clap::Args)]
pub struct ProvingArgs {
    /// 96bits or 128bits, both conjectured, or 100bits-proven or 128bits-proven
    #[arg(short, long, value_name = "LEVEL", default_value = "96bits")]
    security: ProofOptions,
    /// Hash with RPO in place of BLAKE3, for a verifier that runs in a VM
    #[arg(short, long)]
    recursive: bool,
    /// Hash with RPX in place of BLAKE3
    #[arg(long, conflicts_with = "recursive")]
    rpx: bool,
    /// Aim for the shortest time or for a small proof. The security is the same
    #[arg(long, value_name = "GOAL", default_value = "speed")]
    optimize: Goal,
    /// Prove in segments that fit this much memory, such as 2G or 512M [default: what is free]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
    /// Keep finished segments here, and go on from them after a stop. It will hold the advice
    #[arg(long, value_name = "FOLDER")]
    work_dir: Option<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Goal {
    Speed,
    Size,
}

impl ProvingArgs {
    pub fn prove<'a>(&self, mut run: Run<'a>, console: &'a mut Console) -> Result<Proved, Error> {
        run = run.with_optimize(self.optimize());
        if let Some(bytes) = self.max_memory {
            run = run.with_max_memory(bytes);
        }
        if let Some(folder) = &self.work_dir {
            check_work_dir(folder)?;
            run = run.with_work_dir(folder);
        }
        let bar = progress_bar(console.is_silent());
        let run = if console.is_silent() { run } else { run.with_host(console) };
        Ok(run.prove_with_progress(self.options(), move |progress| show(&bar, progress))?)
    }

    pub fn prove_guest(
        &self,
        guest: &Guest,
        mut run: GuestRun<'_>,
        format: Format,
    ) -> Result<Proved, Error> {
        run = run.with_optimize(self.optimize());
        if let Some(bytes) = self.max_memory {
            run = run.with_max_memory(bytes);
        }
        if let Some(folder) = &self.work_dir {
            check_work_dir(folder)?;
            run = run.with_work_dir(folder);
        }
        let bar = progress_bar(true);
        let (in_the_way, show_line) = (bar.clone(), guest_text::show_line(format.json));
        let text = GuestText::new(move |line| in_the_way.suspend(|| show_line(line)));
        let run = run.with_printer(text.into_printer());
        let proved = run.prove_with_progress(self.options(), move |progress| show(&bar, progress));
        proved.map_err(|error| match error {
            ProveError::Guest(error) => Error::of_guest(guest, error),
            _ => error.into(),
        })
    }

    fn options(&self) -> ProofOptions {
        match (self.recursive, self.rpx) {
            (true, _) => self.security.with_rpo(),
            (_, true) => self.security.with_rpx(),
            _ => self.security,
        }
    }

    fn optimize(&self) -> Optimize {
        match self.optimize {
            Goal::Speed => Optimize::Speed,
            Goal::Size => Optimize::Size,
        }
    }
}

/// The prover writes over the files that have the names of its own.
fn check_work_dir(folder: &Path) -> Result<(), Error> {
    for entry in folder.read_dir().into_iter().flatten().flatten() {
        let name = entry.file_name();
        let rest = name.to_str().and_then(|name| name.strip_prefix("segment-")).unwrap_or_default();
        if rest == "size" || rest.ends_with(".commitment") || rest.ends_with(".result") {
            files::check_replaceable(&entry.path(), None)?;
        }
    }
    Ok(())
}

/// Bytes, or with `K`, `M`, `G` or `T` that power of 1024 of them: `1.5G`, `512MiB`.
fn parse_size(text: &str) -> Result<u64, &'static str> {
    let (number, unit) = text.split_at(text.find(char::is_alphabetic).unwrap_or(text.len()));
    let unit = unit.to_ascii_uppercase();
    let unit = unit.strip_suffix("IB").or(unit.strip_suffix('B')).unwrap_or(&unit);
    let power = ["", "K", "M", "G", "T"].iter().position(|&known| known == unit);
    let number = number.trim().parse::<f64>().ok().filter(|&number| number >= 0.0);
    let (number, power) = number.zip(power).ok_or("expected a size such as 2G or 512M")?;
    Ok((number * (1u64 << (10 * power)) as f64) as u64)
}

const BAR_STEPS: u64 = 1000;

/// It draws only if standard error is a terminal, and vanishes when it is dropped.
fn progress_bar(is_quiet: bool) -> ProgressBar {
    // A bar would tear up the lines that others print.
    let wanted = is_quiet && log::max_level() < log::Level::Info;
    let bar = if wanted { ProgressBar::new(BAR_STEPS) } else { ProgressBar::hidden() };
    let style = ProgressStyle::with_template("{prefix:10} {bar:30} {percent:>3}% {msg}");
    bar.with_style(style.expect("the template is valid")).with_finish(ProgressFinish::AndClear)
}

fn show(bar: &ProgressBar, progress: Progress) {
    bar.set_position((progress.fraction * BAR_STEPS as f64) as u64);
    bar.set_prefix(progress.stage.to_string());
    let Progress { fraction, segments_done, segments, .. } = progress;
    let mut message = format!("{segments_done}/{segments} segments");
    if let Ok(left) =
        Duration::try_from_secs_f64(bar.elapsed().as_secs_f64() * (1.0 / fraction - 1.0))
    {
        message += &format!(", about {} left", HumanDuration(left));
    }
    bar.set_message(message);
}
