//! Holds what was read against what the file has.
//!
//! The reader ticks off each entity that goes into a part, or that it leaves out on purpose. The
//! count then goes through the whole file by kind, and follows none of the reader's links. So a
//! body that hangs on a construct which the reader has never met is left over, and is named.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use geometry::Sets;
use rustc_hash::{FxHashMap, FxHashSet};

use super::items::{Role, described, is_face, is_shape, items_of, role};
use super::{Entity, Index};

/// The kinds of bodies and faces end so, and those of what places them.
const COUNTED_ENDINGS: [&str; 12] = [
    "_FACE",
    "FACE_SURFACE",
    "_SHELL",
    "_SOLID",
    "_BREP",
    "BREP_WITH_VOIDS",
    "SURFACE_MODEL",
    "_SURFACE_SET",
    "SOLID_REPLICA",
    "CURVE_BOUNDED_SURFACE",
    "RECTANGULAR_TRIMMED_SURFACE",
    "RELATIONSHIP_WITH_TRANSFORMATION",
];

pub struct Census<'a> {
    index: &'a Index,
    is_ticked: Vec<AtomicBool>,
}

#[derive(Default)]
pub struct LeftOver {
    /// Bodies, faces and placements, the most telling first.
    pub entities: Vec<String>,
    /// Faces in no shell that hang on the edges of a solid: debris from an edit, and no part of any shape.
    pub stray_faces: Vec<String>,
}

impl<'a> Census<'a> {
    pub fn new(index: &'a Index) -> Self {
        Self {
            index,
            is_ticked: (0..index.count()).map(|_| false.into()).collect(),
        }
    }

    pub fn tick(&self, entity: Entity) {
        self.is_ticked[self.index.position(entity)].store(true, Relaxed);
    }

    /// With all that they are made of, but not the representations that they only place.
    pub fn tick_whole(&self, entities: impl IntoIterator<Item = Entity<'a>>) {
        let mut pending = Vec::from_iter(entities);
        let mut seen: FxHashSet<u64> = pending.iter().map(|each| each.number).collect();
        while let Some(entity) = pending.pop() {
            self.tick(entity);
            pending.extend(
                entity
                    .references()
                    .filter(|inner| !is_shape(*inner) && seen.insert(inner.number)),
            );
        }
    }

    fn is_open(&self, entity: Entity) -> bool {
        !self.is_ticked[self.index.position(entity)].load(Relaxed)
    }

    pub fn left_over(&self) -> LeftOver {
        let mut found = self
            .index
            .select(|entity| self.is_open(entity) && is_counted(entity));
        let shapes = found.extract_if(.., |entity| is_shape(*entity));
        let is_material = |item: &Entity| self.is_open(*item) && role(*item) > Role::Curves;
        let items: Vec<Entity> = shapes.flat_map(items_of).filter(is_material).collect();
        found.extend(items);
        if found.is_empty() {
            return LeftOver::default();
        }
        self.tick_whole(self.index.select(is_no_material));
        let superseded = self.index.origins.values();
        self.tick_whole(superseded.filter_map(|&number| self.index.get(number)));
        let mut seen = FxHashSet::default();
        found.retain(|entity| self.is_open(*entity) && seen.insert(entity.number));

        let strays = self.stray_faces(&found);
        found.retain(|entity| !strays.iter().any(|stray| stray.number == entity.number));
        found.sort_by_key(|entity| (is_face(*entity), entity.kind().ends_with("_SHELL")));
        LeftOver {
            entities: found.into_iter().map(described).collect(),
            stray_faces: strays.into_iter().map(described).collect(),
        }
    }

    /// Empty unless all that is left over is faces: otherwise they may be those of a lost shell.
    fn stray_faces(&self, found: &[Entity<'a>]) -> Vec<Entity<'a>> {
        /// More than debris.
        const MOST: usize = 10_000;
        if found.len() > MOST || !found.iter().all(|entity| is_face(*entity)) {
            return Vec::new();
        }
        let (mut sets, mut users, solids) = (
            Sets::new(found.len() + 1),
            FxHashMap::default(),
            found.len(),
        );
        for (at, face) in found.iter().enumerate() {
            for edge in edges_of(*face) {
                sets.join(at, *users.entry(edge).or_insert(at));
            }
        }
        let shells = self.index.select(|entity| entity.kind() == "CLOSED_SHELL");
        let superseded = self
            .index
            .origins
            .values()
            .filter_map(|&number| self.index.get(number));
        let faces = shells.iter().flat_map(|shell| shell.field(1).entities());
        for edge in faces.chain(superseded).flat_map(edges_of) {
            sets.join(solids, users.get(&edge).copied().unwrap_or(solids));
        }
        let hanging = (0..found.len()).filter(|&at| sets.find(at) == sets.find(solids));
        hanging.map(|at| found[at]).collect()
    }
}

fn is_counted(entity: Entity) -> bool {
    let counts = |kind: &str| COUNTED_ENDINGS.iter().any(|ending| kind.ends_with(ending));
    entity.kinds().any(counts) || is_shape(entity)
}

/// Dimensions and notes may be drawn with triangles, and construction geometry with faces.
fn is_no_material(entity: Entity) -> bool {
    entity.kinds().any(|kind| {
        (kind.contains("ANNOTATION_") && kind.ends_with("_OCCURRENCE"))
            || kind == "CONSTRUCTIVE_GEOMETRY_REPRESENTATION"
    })
}

fn edges_of(face: Entity<'_>) -> impl Iterator<Item = u64> {
    let loops = face.field(1).entities().filter_map(|bound| bound.follow(1));
    let uses = loops.flat_map(|lines| lines.field(1).entities());
    uses.filter_map(|oriented| Some(oriented.follow(3)?.number))
}
