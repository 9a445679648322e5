//! What a user should look at.

use std::collections::HashMap;
use std::hash::Hash;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

/// More warnings of one kind become one, which names as many components.
const MOST_ALIKE: usize = 10;

/// Something that the user should look at.
#[derive(Clone, Debug, Deserialize, PartialEq, Serialize, ToSchema)]
pub struct Warning {
    pub code: String,
    /// A component's path, or the first of `components`; null for the job as a whole.
    pub component: Option<String>,
    pub message: String,
    /// How many warnings it stands for. More than ten of one kind are grouped.
    #[serde(default = "one")]
    pub count: u64,
    /// The first ten components of a group; empty for a single warning.
    #[serde(default)]
    pub components: Vec<String>,
}

fn one() -> u64 {
    1
}

impl Warning {
    pub fn new(code: &str, component: Option<&str>, message: impl Into<String>) -> Self {
        Self {
            code: code.into(),
            component: component.map(Into::into),
            message: message.into(),
            count: 1,
            components: Vec::new(),
        }
    }

    /// First those with one message are grouped, and then all but the first few of one code.
    pub(crate) fn grouped(warnings: Vec<Self>) -> Vec<Self> {
        let warnings = folded(warnings, 0, |each| {
            (each.code.clone(), each.message.clone())
        });
        folded(warnings, MOST_ALIKE - 1, |each| each.code.clone())
    }

    fn absorb(&mut self, other: Self) {
        const VARIED: &str = " (the others of this group differ in their details)";
        if self.count == 1 {
            self.components.extend(self.component.clone());
        }
        if self.message != other.message && !self.message.ends_with(VARIED) {
            self.message.push_str(VARIED);
        }
        let single = other.component.filter(|_| other.count == 1);
        let room = MOST_ALIKE.saturating_sub(self.components.len());
        (self.components).extend(single.into_iter().chain(other.components).take(room));
        self.count += other.count;
    }
}

/// Where too many have one key, the first `spared` stay as they are and the next takes in the rest.
fn folded<K: Eq + Hash>(
    warnings: Vec<Warning>,
    spared: usize,
    key: impl Fn(&Warning) -> K,
) -> Vec<Warning> {
    // By key: how many there are, and the places of those that were kept.
    let mut kinds = HashMap::<K, (usize, Vec<usize>)>::new();
    for warning in &warnings {
        kinds.entry(key(warning)).or_default().0 += 1;
    }
    let mut kept = Vec::<Warning>::new();
    for warning in warnings {
        let (total, places) = kinds.entry(key(&warning)).or_default();
        match places.get(spared).filter(|_| *total > MOST_ALIKE) {
            Some(&group) => kept[group].absorb(warning),
            None => {
                places.push(kept.len());
                kept.push(warning);
            }
        }
    }
    kept
}

#[cfg(test)]
mod tests {
    use super::*;

    fn about(code: &str, count: usize, message: fn(usize) -> String) -> Vec<Warning> {
        Vec::from_iter(
            (0..count).map(|at| Warning::new(code, Some(&format!("p{at}")), message(at))),
        )
    }

    #[test]
    fn many_of_one_kind_become_one_and_a_few_stay_apart() {
        let (many, few) = (
            about("a", 1000, |_| "x".into()),
            about("b", 10, |_| "x".into()),
        );
        let grouped = Warning::grouped([many, few.clone()].concat());
        assert_eq!(grouped[1..], few);
        assert_eq!((grouped[0].count, &*grouped[0].message), (1000, "x"));
        assert_eq!(
            grouped[0].components,
            Vec::from_iter((0..10).map(|at| format!("p{at}")))
        );
    }

    #[test]
    fn messages_that_all_differ_are_counted_too() {
        let grouped = Warning::grouped(about("a", 1000, |at| at.to_string()));
        let counts = Vec::from_iter(grouped.iter().map(|each| each.count));
        assert_eq!(counts, [1, 1, 1, 1, 1, 1, 1, 1, 1, 991]);
        assert!(grouped[9].message.starts_with("9 (the others"));
        assert_eq!(grouped[9].components[..2], ["p9", "p10"]);
    }
}
