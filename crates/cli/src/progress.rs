//! A spinner that appears on a terminal once work has taken a second.

use std::io::{self, IsTerminal};
use std::thread;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

#[derive(Clone)]
pub(crate) struct Progress(ProgressBar);

impl Progress {
    pub(crate) fn start() -> Self {
        let style = ProgressStyle::with_template("{spinner} {elapsed} {wide_msg}");
        let bar = ProgressBar::hidden()
            .with_style(style.unwrap_or_else(|_| ProgressStyle::default_spinner()));
        if io::stderr().is_terminal() {
            let later = bar.clone();
            // Without a thread there is just no spinner.
            let _ = thread::Builder::new().spawn(move || {
                thread::sleep(Duration::from_secs(1));
                if !later.is_finished() {
                    later.set_draw_target(ProgressDrawTarget::stderr());
                    later.enable_steady_tick(Duration::from_millis(100));
                }
            });
        }
        Self(bar.with_message("working"))
    }

    /// Says what is being worked on.
    pub(crate) fn set(&self, message: &str) {
        self.0
            .set_message(normative_abnf::escape_controls(message).into_owned());
    }

    /// Hides the spinner while `write` writes whole lines to the terminal.
    pub(crate) fn suspend<T>(&self, write: impl FnOnce() -> T) -> T {
        self.0.suspend(write)
    }

    pub(crate) fn stop(&self) {
        self.0.finish_and_clear();
    }
}
