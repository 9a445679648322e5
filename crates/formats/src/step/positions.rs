//! From an entity's number to its place in the file.
//!
//! Exporters count upwards, and an entity mostly refers to those beside it. A table keeps those
//! together in memory, where a hash map would scatter them and miss the processor's cache each time.

use rustc_hash::FxHashMap;

/// The table takes numbers up to so many times the count of entities.
const SPREAD: usize = 4;

pub struct Positions {
    /// One more than the position, and 0 for none.
    table: Vec<usize>,
    beyond: FxHashMap<u64, usize>,
}

impl Positions {
    pub fn for_entities(count: usize) -> Self {
        Self {
            table: vec![0; SPREAD * count],
            beyond: FxHashMap::default(),
        }
    }

    /// Of two entities with one number, the first stands.
    pub fn add(&mut self, number: u64, position: usize) {
        match self.slot(number) {
            Some(slot) if self.table[slot] == 0 => self.table[slot] = position + 1,
            Some(_) => {}
            None => _ = self.beyond.entry(number).or_insert(position),
        }
    }

    pub fn get(&self, number: u64) -> Option<usize> {
        match self.slot(number) {
            Some(slot) => self.table[slot].checked_sub(1),
            None => self.beyond.get(&number).copied(),
        }
    }

    fn slot(&self, number: u64) -> Option<usize> {
        (usize::try_from(number).ok()).filter(|&slot| slot < self.table.len())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_of_each_number_is_found_however_large_it_is() {
        let last = 10 * SPREAD as u64 - 1;
        let numbers = [0, 7, last, last + 1, u64::MAX];
        let mut positions = Positions::for_entities(10);
        for (position, number) in numbers.into_iter().chain(numbers).enumerate() {
            positions.add(number, position);
        }
        let found = numbers.map(|number| positions.get(number));
        assert_eq!(found, [0, 1, 2, 3, 4].map(Some));
        assert_eq!([1, last + 2].map(|number| positions.get(number)), [None; 2]);
    }
}
