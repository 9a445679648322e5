//! With one entity of a body deleted or rewired, a job holds all that is left, or does not claim to.

use crate::support::{Desk, step};

#[test]
fn what_is_left_is_held_or_nothing_is_promised() {
    /// A prime, so that the deleted entities are of every kind.
    const STRIDE: usize = 17;
    let square = |side: f64| vec![[0.0, 0.0], [side, 0.0], [side, side], [0.0, side]];
    let parts = [("a".into(), square(10.0)), ("b".into(), square(20.0))];
    let text = step::prisms("pair", &parts);
    let entities = || text.lines().filter(|line| line.starts_with('#'));
    let number_of = |kind: &str| {
        let line = entities().find(|line| line.contains(kind)).unwrap();
        line.split_once('=').unwrap().0
    };
    let mut changes = Vec::from_iter(entities().step_by(STRIDE).map(|line| (line, String::new())));
    for holder in ["=MANIFOLD_SOLID_BREP", "=CLOSED_SHELL"] {
        let line = entities().rfind(|line| line.contains(holder)).unwrap();
        let (start, last) = line.rsplit_once('#').unwrap();
        let end = last.trim_start_matches(|letter: char| letter.is_ascii_digit());
        for target in ["=CLOSED_SHELL", "=ADVANCED_FACE", "=PLANE"] {
            changes.push((line, format!("{start}{}{end}", number_of(target))));
        }
    }
    for (line, changed) in changes {
        let desk = Desk::with(&text.replace(line, &changed));
        let outcome = desk.run("simplify in.step -o out.step --method box --json");
        if outcome.status == Some(2) {
            continue;
        }
        assert_eq!(
            outcome.status,
            Some(0),
            "{line} -> {changed}: {}",
            outcome.stderr
        );
        let report: serde_json::Value = serde_json::from_str(&outcome.stdout).unwrap();
        let holds_all =
            report["metrics"]["volume_after"].as_f64().unwrap() > 1000.0 + 4000.0 - 1e-6;
        let is_honest = match report["metrics"]["contains_original"] == true {
            true => holds_all,
            false => report["warnings"][0].is_object(),
        };
        assert!(is_honest, "{line} -> {changed}");
    }
}
