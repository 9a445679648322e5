//! What is known of the faces of a solid's earlier levels. Most faces are in several levels, so
//! once one level has passed the whole audit, the others need only their new faces judged.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::audit::has_its_area;
use crate::feature_lod::body::Body;
use kernel::boundary::{Atlas, Rebuilt};
use kernel::{Shape, step};

/// A face that is read back has its area within this share.
const SAME_AREA: f64 = 0.02;

/// Faces are known by their signatures.
#[derive(Default)]
pub struct AuditCache {
    sound: FxHashSet<u64>,
    /// The volume between each face and the middle of the original.
    cones: FxHashMap<u64, f64>,
}

impl AuditCache {
    /// For a body that has passed, and reads back just as it is written.
    pub fn enter(&mut self, body: &Body) {
        self.sound
            .extend(body.live_faces().map(|face| signature(body, face)));
    }

    /// Whether all the faces that were redrawn are known to be sound, or now prove to be.
    pub fn vouches_for(&self, body: &Body, rebuilt: &Rebuilt) -> bool {
        let proves = || {
            let (mut fresh, mut is_curved, mut areas) =
                (Vec::new(), Vec::new(), FxHashMap::<usize, f64>::default());
            for (face, &source) in rebuilt
                .solid
                .faces()
                .ok()?
                .into_iter()
                .zip(&rebuilt.sources)
            {
                if body.is_redrawn(source) && !self.sound.contains(&signature(body, source)) {
                    face.is_valid().then_some(())?;
                    if !body.surface(source).is_plane() {
                        *areas.entry(source).or_default() += face.area().ok()?;
                    }
                    is_curved.push(!body.surface(source).is_plane());
                    fresh.push(face);
                }
            }
            areas
                .iter()
                .all(|(&face, &area)| has_its_area(body, face, area))
                .then_some(())?;
            if fresh.is_empty() {
                return Some(true);
            }
            let read = step::round_trip(&Shape::compound(&fresh).ok()?, false)
                .ok()?
                .faces()
                .ok()?;
            let mut curved = 0.0;
            for (face, _) in read
                .iter()
                .zip(is_curved)
                .filter(|(_, is_curved)| *is_curved)
            {
                curved += face.area().ok()?;
            }
            let expected: f64 = areas.values().sum();
            Some(
                read.len() == fresh.len()
                    && read.iter().all(Shape::is_valid)
                    && (curved - expected).abs() <= SAME_AREA * expected,
            )
        };
        !self.sound.is_empty() && proves() == Some(true)
    }

    pub fn volume(&mut self, body: &Body, rebuilt: &Rebuilt) -> kernel::Result<f64> {
        let (atlas, mut fresh) = (
            Atlas::new(&rebuilt.solid)?,
            FxHashMap::<u64, f64>::default(),
        );
        for (face, &source) in rebuilt.sources.iter().enumerate() {
            let key = signature(body, source);
            if !self.cones.contains_key(&key) {
                *fresh.entry(key).or_default() += atlas.cone_volume(face, body.bounds.centre())?;
            }
        }
        self.cones.extend(fresh);
        Ok(body
            .live_faces()
            .filter_map(|face| self.cones.get(&signature(body, face)))
            .sum())
    }
}

/// The same for a face with the same surface and edges, whatever numbers its edges have.
fn signature(body: &Body, face: usize) -> u64 {
    let edge = |&coedge| {
        let mut hasher = FxHasher::default();
        let points = [
            body.vertices[body.start(coedge)],
            body.edge(coedge).middle(),
            body.vertices[body.end(coedge)],
        ];
        (face, points.map(|point| point.to_array().map(f64::to_bits))).hash(&mut hasher);
        hasher.finish()
    };
    body.faces[face]
        .coedges
        .iter()
        .map(edge)
        .fold(face as u64, u64::wrapping_add)
}
