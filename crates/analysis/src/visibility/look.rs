//! The whole method: views, then rays for what they did not show, in every pose (section 4).

use std::ops::Range;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::caster::{Caster, index_each};
use super::indices::Indices;
use super::scene::{Placed, Scene, Subject};
use super::search::{Effort, Search};
use super::views::{Views, render};
use super::{bores, six_rays};
use geometry::bodies;
use geometry::model::Mesh;

/// A solid with fewer pixels than this in all the views may only shine through a gap between two
/// meshes, so the rays decide.
const SURE_PIXELS: u32 = 24;
/// Rays start this far off a mesh, in deflections.
const LIFT: f64 = 0.25;

/// How closely a part has to be looked at.
#[derive(Clone, Copy, Debug, Deserialize, Eq, PartialEq, Serialize)]
pub enum Interest {
    Solids,
    Faces,
}

/// What showed a solid.
#[derive(Clone, Copy, Debug, Deserialize, Eq, Ord, PartialEq, PartialOrd, Serialize)]
pub enum Sight {
    Nothing,
    Rays,
    Views,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct SolidSight {
    /// Its number in the part; none for the part's loose faces.
    pub solid: Option<u32>,
    pub faces: Range<usize>,
    pub indices: Indices,
    pub sight: Sight,
    /// By the six-ray test, in every pose.
    pub is_enclosed: bool,
}

#[derive(Clone, Debug, Deserialize, Serialize)]
pub struct PartSight {
    pub solids: Vec<SolidSight>,
    /// For each face; empty unless they were of interest.
    pub is_face_seen: Vec<bool>,
}

/// What shows of each part in any pose. The meshes lie within `deflection` of the true faces.
pub fn look(
    meshes: &[&Mesh],
    parts: &[Placed],
    interests: &[Interest],
    deflection: f64,
) -> Vec<PartSight> {
    let unseen =
        |(part, &interest): (&Placed, &Interest)| PartSight::unseen(meshes[part.mesh], interest);
    let mut found: Vec<PartSight> = parts.iter().zip(interests).map(unseen).collect();
    let (mut solids, mut first_solids) = (Vec::new(), Vec::new());
    for (part, sight) in found.iter().enumerate() {
        first_solids.push(solids.len());
        solids.extend(sight.solids.iter().map(|solid| Subject {
            part,
            faces: solid.faces.clone().collect(),
        }));
    }
    let indices = index_each(meshes);
    for scene in Scene::in_each_pose(meshes, parts) {
        let (mut views, caster) = (render(&scene, &solids), Caster::new(&scene, &indices));
        bores::look_down(&caster, &mut views.glimpses);
        let search = Search {
            caster: &caster,
            glimpses: &views.glimpses,
            lift: LIFT * deflection,
        };
        let each = found.par_iter_mut().zip(&first_solids).with_max_len(1);
        each.for_each(|(part, &first)| part.look_again(&solids, first, &views, &search));
    }
    found
}

impl PartSight {
    fn unseen(mesh: &Mesh, interest: Interest) -> Self {
        let solid = |faces: Range<usize>| SolidSight {
            solid: mesh.patches[faces.start].solid,
            faces,
            indices: Indices::default(),
            sight: Sight::Nothing,
            is_enclosed: true,
        };
        Self {
            solids: bodies(mesh).map(solid).collect(),
            is_face_seen: match interest {
                Interest::Solids => Vec::new(),
                Interest::Faces => vec![false; mesh.patches.len()],
            },
        }
    }

    /// Adds what one pose shows. The part's solids are those of `subjects` from `first` on.
    fn look_again(&mut self, subjects: &[Subject], first: usize, views: &Views, search: &Search) {
        let part = subjects.get(first).map_or(0, |subject| subject.part);
        let pixels = |face: usize| views.glimpses[search.caster.scene.number(part, face)].pixels;
        let update = |(solid, index): (&mut SolidSight, usize)| {
            let subject = &subjects[index];
            let sight = if solid.faces.clone().map(pixels).sum::<u32>() >= SURE_PIXELS {
                Sight::Views
            } else if search.finds(subject, &Effort::SOLID) {
                Sight::Rays
            } else {
                Sight::Nothing
            };
            solid.sight = solid.sight.max(sight);
            solid.indices = solid.indices.max(views.indices[index]);
            solid.is_enclosed &= six_rays::are_all_stopped(search.caster, subject, search.lift);
            (sight != Sight::Nothing).then(|| solid.faces.clone())
        };
        let own = first..first + self.solids.len();
        let showing: Vec<_> = (self.solids.par_iter_mut().zip(own))
            .filter_map(update)
            .collect();
        for range in showing {
            let Some(are_seen) = self.is_face_seen.get_mut(range.clone()) else {
                return;
            };
            let faces = are_seen.par_iter_mut().zip(range);
            faces.for_each(|(is_seen, face)| {
                let faces = vec![face];
                *is_seen = *is_seen
                    || pixels(face) > 0
                    || search.finds(&Subject { part, faces }, &Effort::FACE);
            });
        }
    }
}

/// The exposure of each feature in any pose: equations 5 and 7. No two share a face.
pub fn exposures(meshes: &[&Mesh], parts: &[Placed], features: &[Subject]) -> Vec<f64> {
    let mut is_plain: Vec<Vec<bool>> = parts
        .iter()
        .map(|part| vec![true; meshes[part.mesh].patches.len()])
        .collect();
    for feature in features {
        for &face in &feature.faces {
            is_plain[feature.part][face] = false;
        }
    }
    let rest = is_plain.iter().enumerate().map(|(part, is_plain)| Subject {
        part,
        faces: (0..is_plain.len()).filter(|&face| is_plain[face]).collect(),
    });
    let subjects: Vec<Subject> = features.iter().cloned().chain(rest).collect();
    let mut exposures = vec![0.0_f64; features.len()];
    for scene in Scene::in_each_pose(meshes, parts) {
        for (most, indices) in exposures.iter_mut().zip(render(&scene, &subjects).indices) {
            *most = most.max(indices.visible);
        }
    }
    exposures
}
