//! Ctrl-C leaves no process and no file behind.

use std::process::Stdio;

use rustix::process::Signal;

use crate::support::process::Process;
use crate::support::{Desk, alphasim, step};

#[test]
fn a_signal_ends_simplify_cleanly() {
    for (signal, status) in [(Signal::INT, 130), (Signal::TERM, 143)] {
        let desk = Desk::with(&step::many_parts());
        let mut command = alphasim(desk.path());
        command.args(["simplify", "in.step", "-o", "out.step"]);
        let mut process = Process::start(command.env("TMPDIR", desk.path()).stderr(Stdio::null()));
        let kernel = process.kernel().freeze();

        assert_eq!(process.end_with(signal).code(), Some(status));

        kernel.assert_ends();
        desk.assert_holds_only_the_input();
    }
}
