//! The web page in Chromium, and GLB files in Khronos's validator. The scenarios are in `tests/web`.

use std::process::Command;

#[test]
fn the_page_works_in_chromium_and_its_meshes_are_valid() {
    let output = Command::new(concat!(env!("CARGO_MANIFEST_DIR"), "/scripts/web"))
        .args(["test", env!("CARGO_BIN_EXE_alphasim")])
        .output()
        .unwrap();
    let said = [output.stdout, output.stderr].concat();
    assert!(
        output.status.success(),
        "{}",
        String::from_utf8_lossy(&said)
    );
}
