//! The progress bar, and Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::cli::report::two_digits;

static INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// The shell's code for a process that Ctrl-C ended.
const KILLED: i32 = 130;

/// A bar on standard error, drawn only on a terminal, and erased when its last clone is dropped.
pub(crate) fn bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{elapsed:>4} {bar:30} {msg}")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length).with_style(style).with_finish(ProgressFinish::AndClear)
}

/// A bar whose clock runs by itself, for work that has long steps. Ctrl-C is caught from here on.
pub(crate) fn ticking(message: &'static str) -> ProgressBar {
    catch_interrupts();
    let bar = bar(1).with_message(message);
    bar.enable_steady_tick(std::time::Duration::from_millis(250));
    bar
}

/// From here on, a first Ctrl-C ends the work as a time limit would, and a second ends the process.
pub(crate) fn catch_interrupts() {
    // Without the handler Ctrl-C simply ends the process, which is no reason to refuse the solve.
    _ = ctrlc::set_handler(|| {
        if INTERRUPTED.swap(true, Ordering::Relaxed) {
            std::process::exit(KILLED);
        }
    });
}

/// Runs a solve under a bar, and lets Ctrl-C end it.
pub(crate) fn watched<T>(options: &fdc::Options, solve: impl FnOnce(&fdc::Options) -> T) -> T {
    catch_interrupts();
    let tolerance =
        options.digits.map_or(options.tol, |digits| 0.1f64.powf(digits.into()).max(f64::MIN_POSITIVE));
    let (bar, mut options) = (bar(100), options.clone());
    let (shown, tol, share) = (bar.clone(), tolerance, options.within.map(|percent| percent / 100.0));
    let rtol = options.rtol;
    options.monitor = Some(fdc::Monitor::new(move |progress| {
        let gap = (1.0 - progress.lower).max(f64::EPSILON);
        let (now, goal) = ((progress.width / gap).min(1.0), share.unwrap_or(rtol.min(tol / gap)));
        let iterations = progress.iterations;
        shown.set_message(format!(
            "iteration {iterations}: the bracket is about {}% of the gap",
            two_digits(100.0 * now)
        ));
        shown.set_position((100.0 * now.ln() / goal.min(0.5).ln()) as u64);
        !interrupted()
    }));
    let outcome = solve(&options);
    bar.finish_and_clear();
    outcome
}

pub(crate) fn interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}
