//! Which cells are material, and how they hang together.

use geometry::Sets;
use geometry::model::{Cell, MergedSet};

/// For each cell, whether it is material.
#[derive(Clone, Debug, PartialEq)]
pub struct Selection(pub Vec<bool>);

impl Selection {
    pub fn whole(set: &MergedSet) -> Self {
        Self::of(set, &vec![true; set.items.len()])
    }

    /// What the items that are `kept` make, in the history's own order.
    pub fn of(set: &MergedSet, kept: &[bool]) -> Self {
        Self(
            set.cells
                .iter()
                .map(|cell| is_material(set, cell, &|item| kept[item]))
                .collect(),
        )
    }

    pub fn volume(&self, set: &MergedSet) -> f64 {
        self.cells().map(|cell| set.cells[cell].volume).sum()
    }

    pub fn contains(&self, other: &Self) -> bool {
        other.cells().all(|cell| self.0[cell])
    }

    /// Whether a face has material on one side only.
    pub fn is_boundary(&self, set: &MergedSet, face: usize) -> bool {
        set.faces[face].iter().filter(|&&cell| self.0[cell]).count() == 1
    }

    /// The cells of each solid.
    pub fn pieces(&self, set: &MergedSet) -> Vec<Vec<usize>> {
        let mut sets = Sets::new(set.cells.len());
        for sides in &set.faces {
            if let [a, b] = sides[..]
                && self.0[a]
                && self.0[b]
            {
                sets.join(a, b);
            }
        }
        sets.groups(self.cells())
    }

    /// How many edges have material that meets along them alone. No solid has such an edge.
    pub fn pinches(&self, set: &MergedSet) -> usize {
        let outer = |faces: &&Vec<usize>| {
            faces
                .iter()
                .filter(|&&face| self.is_boundary(set, face))
                .count()
        };
        set.edges
            .iter()
            .filter(|faces| faces.len() > 2 && outer(faces) > 2)
            .count()
    }

    fn cells(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len()).filter(|&cell| self.0[cell])
    }
}

/// The latest step that reaches a cell decides it.
pub fn is_material(set: &MergedSet, cell: &Cell, is_kept: &dyn Fn(usize) -> bool) -> bool {
    steps_at(set, cell, is_kept)
        .last()
        .is_some_and(|step| set.items[step].adds)
}

/// The kept steps whose volumes hold a cell, in the history's order. A detail that has gone turns
/// its region over: into its step's volume if it was outside, and out of it if it was inside.
pub fn steps_at(
    set: &MergedSet,
    cell: &Cell,
    is_kept: &dyn Fn(usize) -> bool,
) -> impl Iterator<Item = usize> {
    let step_of = |item: usize| set.items[item].step;
    let by_step = cell.owners.chunk_by(move |&a, &b| step_of(a) == step_of(b));
    by_step.filter_map(move |items| {
        let step = step_of(items[0]);
        let turns = items
            .iter()
            .filter(|&&item| item == step || !is_kept(item))
            .count();
        (is_kept(step) && turns % 2 == 1).then_some(step)
    })
}
