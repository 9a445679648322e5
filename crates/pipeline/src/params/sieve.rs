//! Finds the few of many patterns that may fit a component, in one pass over its names.

use std::collections::{BTreeMap, HashMap};

use aho_corasick::AhoCorasick;

use super::glob::Glob;
use formats::folded;

/// Each pattern is known by the run of letters that the fewest others have.
pub struct Sieve {
    /// None if it could not be built, and then every pattern is `unsieved`.
    finder: Option<AhoCorasick>,
    /// For each literal of the finder, its patterns.
    known_by: Vec<Vec<usize>>,
    /// Such as `*`.
    unsieved: Vec<usize>,
    /// Of each pattern.
    literals: Vec<Vec<String>>,
}

impl Sieve {
    pub fn new<'a>(globs: impl IntoIterator<Item = &'a Glob>) -> Self {
        let literals = Vec::from_iter(globs.into_iter().map(Glob::literals));
        let mut uses = HashMap::<&str, usize>::new();
        for literal in literals.iter().flatten() {
            *uses.entry(literal).or_default() += 1;
        }
        let (mut known_by, mut unsieved) = (BTreeMap::<&str, Vec<usize>>::new(), Vec::new());
        for (pattern, own) in literals.iter().enumerate() {
            match own
                .iter()
                .min_by_key(|each| (uses[*each], usize::MAX - each.len()))
            {
                Some(rarest) => known_by.entry(rarest).or_default().push(pattern),
                None => unsieved.push(pattern),
            }
        }
        let finder = AhoCorasick::new(known_by.keys()).ok();
        if finder.is_none() {
            unsieved = Vec::from_iter(0..literals.len());
        }
        Self {
            finder: finder.filter(|_| !known_by.is_empty()),
            known_by: known_by.into_values().collect(),
            unsieved,
            literals: literals
                .iter()
                .map(|own| own.iter().map(|&each| each.into()).collect())
                .collect(),
        }
    }

    /// The positions, in order, of all patterns that fit any part of these texts, and perhaps of some others.
    pub fn candidates<'a>(&self, texts: impl IntoIterator<Item = &'a str>) -> Vec<usize> {
        let (mut literals, mut searched) = (Vec::new(), Vec::new());
        if let Some(finder) = &self.finder {
            searched.extend(texts.into_iter().map(folded));
            for text in &searched {
                literals.extend(
                    finder
                        .find_overlapping_iter(text)
                        .map(|found| found.pattern()),
                );
            }
        }
        literals.sort_unstable();
        literals.dedup();
        let found = literals
            .into_iter()
            .flat_map(|literal| &self.known_by[literal]);
        let is_there = |literal: &String| searched.iter().any(|text| text.contains(literal));
        let found = found.filter(|&&pattern| self.literals[pattern].iter().all(is_there));
        let mut patterns = Vec::from_iter(found.chain(&self.unsieved).copied());
        patterns.sort_unstable();
        patterns
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn of_many_patterns_only_those_with_the_right_letters_are_left() {
        let texts = (0..500)
            .map(|at| format!("rack/*screw*-{at}X"))
            .chain(["*".into()]);
        let sieve = Sieve::new(&Vec::from_iter(texts.map(|text| Glob::new(&text))));
        assert_eq!(sieve.candidates(["Rack/Screw M4-17x"]), [17, 500]);
        assert_eq!(sieve.candidates(["rack/washer-17x"]), [500]);
    }

    proptest! {
        #![proptest_config(ProptestConfig::with_cases(3000))]

        #[test]
        fn no_pattern_that_fits_is_lost(
            pattern in r"([aB1é/*?,!\[\]{}\\-]|\*\*/|\[1\]|\[a-b\]|\{a,b\}){1,5}",
            paths in prop::collection::vec(r"([Ab1É/,\[\]{}*]|\[1\]){0,4}", 60),
        ) {
            let glob = Glob::new(&pattern);
            let sieve = Sieve::new([&glob]);
            for path in paths.iter().chain([&pattern]).filter(|path| glob.matches(path, path)) {
                prop_assert_eq!(sieve.candidates([path.as_str()]), [0], "{}", path);
            }
        }
    }
}
