//! Shell completions and man pages.

use std::fs;

use crate::support::{Desk, files_in};

#[test]
fn completions_offer_flags_but_no_hidden_command() {
    let desk = Desk::with("");
    for shell in ["bash", "zsh", "fish"] {
        let outcome = desk.run(&format!("completions {shell}"));
        assert_eq!((outcome.status, &*outcome.stderr), (Some(0), ""));
        assert!(outcome.stdout.contains("feature-size"), "{shell}");
        assert!(!outcome.stdout.contains("man-pages"), "{shell}");
    }
}

#[test]
fn each_shown_command_has_a_man_page() {
    let desk = Desk::with("");
    assert_eq!(desk.run("man-pages .").status, Some(0));
    let page = |name| fs::read_to_string(desk.path().join(name)).unwrap();
    assert!(page("alphasim.1").contains("Exit status"));
    assert!(page("alphasim-key-create.1").contains("ALPHASIM_DATABASE"));
    assert!(!files_in(desk.path()).contains(&"alphasim-kernel-process.1".into()));

    let outcome = desk.run("man-pages missing");
    assert_eq!(outcome.status, Some(1));
    assert!(outcome.stderr.contains("cannot write into missing"));
}
