//! The progress bar, and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// The shell's code for a process that Ctrl-C ended.
const KILLED: i32 = 130;

/// A bar on standard error, drawn only on a terminal, and erased when its last clone is dropped.
pub(crate) fn bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{elapsed:>4} {bar:30} {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// Runs a solve under a bar. A first Ctrl-C ends it as a time limit would, and a second ends the process.
pub(crate) fn watched<T>(options: &fdc::Options, solve: impl FnOnce(&fdc::Options) -> T) -> T {
    // Without the handler Ctrl-C simply ends the process, which is no reason to refuse the solve.
    _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(KILLED);
        }
    });
    let (bar, tol, mut options) = (bar(100), options.tol.min(0.1), options.clone());
    let shown = bar.clone();
    options.monitor = Some(fdc::Monitor::new(move |progress| {
        shown.set_message(format!(
            "iteration {}, about {:.0e} from the optimum",
            progress.iterations, progress.width
        ));
        shown.set_position((100.0 * progress.width.ln() / tol.ln()) as u64);
        !interrupted()
    }));
    let outcome = solve(&options);
    bar.finish_and_clear();
    outcome
}

pub(crate) fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}
