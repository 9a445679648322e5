//! Effective volumes, and history-based selective Booleans (Lee et al. 2006).
//!
//! Union and difference do not commute. They do once each feature's volume has lost those features
//! of the opposite kind that came after it in the history, and now come before it.

use super::Selection;
use super::selection::steps_at;
use geometry::model::MergedSet;

/// Some of a history's items in a new order, the most significant first.
pub struct Arrangement<'a> {
    set: &'a MergedSet,
    order: &'a [usize],
    /// For each item; none if it is left out.
    places: Vec<Option<usize>>,
}

impl<'a> Arrangement<'a> {
    pub fn new(set: &'a MergedSet, order: &'a [usize]) -> Self {
        let mut places = vec![None; set.items.len()];
        (0..)
            .zip(order)
            .for_each(|(place, &item)| places[item] = Some(place));
        Self { set, order, places }
    }

    /// For each item, the cells of its effective volume. A detail has none: it changes its step's.
    pub fn effective_volumes(&self) -> Vec<Vec<usize>> {
        let (items, is_kept) = (&self.set.items, |item: usize| self.places[item].is_some());
        let mut volumes = vec![Vec::new(); items.len()];
        for (index, cell) in self.set.cells.iter().enumerate() {
            let steps: Vec<usize> = steps_at(self.set, cell, &is_kept).collect();
            for (position, &step) in steps.iter().enumerate() {
                let has_overtaken = |&later: &usize| {
                    items[later].adds != items[step].adds && self.places[later] < self.places[step]
                };
                if !steps[position + 1..].iter().any(has_overtaken) {
                    volumes[step].push(index);
                }
            }
        }
        volumes
    }

    /// Adds or takes away each effective volume, in the new order.
    pub fn selection(&self) -> Selection {
        let (volumes, mut material) = (self.effective_volumes(), vec![false; self.set.cells.len()]);
        for &item in self.order {
            volumes[item]
                .iter()
                .for_each(|&cell| material[cell] = self.set.items[item].adds);
        }
        Selection(material)
    }
}
