//! What a component's name says about whether it is a connector.
//!
//! A name is cut into words, and held against the phrases of `names.txt`. There `#` is any number,
//! `?` any digit, and `*` any letters within one word.

use std::ops::Range;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

pub const NAME_LIST: &str = include_str!("names.txt");

/// No more of a name is looked at.
const MOST_LETTERS: usize = 256;

type Phrase = Vec<String>;

static LISTS: LazyLock<Vec<(&str, Vec<Phrase>)>> = LazyLock::new(|| {
    let sections = NAME_LIST
        .split('[')
        .filter_map(|section| section.split_once(']'));
    let phrases = |text: &str| {
        let listed = text
            .split([',', '\n'])
            .filter(|each| !each.trim().is_empty());
        listed
            .map(|each| {
                each.split_whitespace()
                    .map(|word| unaccented(word).collect())
                    .collect()
            })
            .collect()
    };
    sections
        .map(|(title, text)| (title, phrases(text)))
        .collect()
});

/// From where a connector on a board is plugged.
#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize)]
pub enum Entry {
    Top,
    Side,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Naming {
    pub is_connector: bool,
    /// As in "connectors", which may be a folder of them.
    pub is_plural: bool,
    pub is_board: bool,
    /// Whether it names something else, such as a board or a bracket.
    pub is_other: bool,
    pub entry: Option<Entry>,
}

impl Naming {
    pub fn of(name: &str) -> Self {
        let words = words(name);
        let found = |list: &str| occurrences(&words, list);
        let of_side = found("entered from the side");
        let terms = [
            found("words"),
            found("families"),
            found("part numbers"),
            of_side.clone(),
        ]
        .concat();
        let harmless = found("harmless");
        let is_excused = |other: &Range<usize>| {
            harmless
                .iter()
                .any(|each| each.start <= other.start && other.end <= each.end)
        };
        // In "PCB connector" the first word only says which kind it is.
        let counts = |list: &str| {
            let qualifies = |other: &Range<usize>| {
                terms
                    .iter()
                    .any(|term| (term.start..=term.end).contains(&other.end))
            };
            found(list)
                .iter()
                .any(|other| !is_excused(other) && !qualifies(other))
        };
        let is_board = counts("boards");
        let is_other =
            is_board || counts("others") || found("never").iter().any(|other| !is_excused(other));
        Self {
            is_connector: !terms.is_empty() && !is_other,
            is_plural: terms.iter().any(|term| words[term.end - 1].ends_with('s')),
            is_board,
            is_other,
            entry: match (found("vertical").is_empty(), found("horizontal").is_empty()) {
                (false, true) => Some(Entry::Top),
                (true, false) => Some(Entry::Side),
                _ => (!of_side.is_empty()).then_some(Entry::Side),
            },
        }
    }
}

pub(crate) fn phrases(list: &str) -> &'static [Phrase] {
    let found = LISTS.iter().find(|(title, _)| *title == list);
    found.map_or(&[], |(_, phrases)| phrases)
}

fn occurrences(words: &[String], list: &str) -> Vec<Range<usize>> {
    let mut found = Vec::new();
    for phrase in phrases(list) {
        for (start, run) in words.windows(phrase.len()).enumerate() {
            if phrase
                .iter()
                .zip(run)
                .all(|(wanted, word)| fits(wanted, word))
            {
                found.push(start..start + phrase.len());
            }
        }
    }
    found
}

fn fits(wanted: &str, word: &str) -> bool {
    /// A shorter word with an s after it is more likely another abbreviation.
    const SHORTEST_WITH_A_PLURAL: usize = 3;
    let stem = wanted.trim_matches('*');
    match (wanted.starts_with('*'), wanted.ends_with('*')) {
        _ if wanted == "#" => word.starts_with(|letter: char| letter.is_ascii_digit()),
        _ if wanted.ends_with('?') => {
            word.len() == wanted.len()
                && word.starts_with(wanted.trim_end_matches('?'))
                && word.bytes().all(|byte| byte.is_ascii_digit())
        }
        (true, true) => word.contains(stem),
        (true, false) => word.ends_with(stem),
        (false, true) => word.starts_with(stem),
        (false, false) => {
            word == stem
                || (stem.len() >= SHORTEST_WITH_A_PLURAL && word.strip_suffix('s') == Some(stem))
        }
    }
}

fn unaccented(text: &str) -> impl Iterator<Item = char> {
    text.nfkd()
        .filter(|letter| !('\u{300}'..='\u{36f}').contains(letter))
        .nfc()
}

/// In lower case. A word ends at a sign, between a letter and a digit, and before a capital.
fn words(name: &str) -> Vec<String> {
    let letters: Vec<char> = unaccented(name).take(MOST_LETTERS).collect();
    let belong_together = |a: &char, b: &char| {
        a.is_alphanumeric()
            && b.is_alphanumeric()
            && a.is_ascii_digit() == b.is_ascii_digit()
            && !(a.is_lowercase() && b.is_uppercase())
    };
    let runs = letters
        .chunk_by(belong_together)
        .filter(|run| run[0].is_alphanumeric());
    runs.map(|run| String::from_iter(run).to_lowercase())
        .collect()
}
