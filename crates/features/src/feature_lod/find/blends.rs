//! Chains of fillets or chamfers: strips end to end, and the patches at their corners.

use super::strip::Strip;
use super::{Candidate, Source};
use crate::feature_lod::body::Body;
use crate::topology::Coedge;
use geometry::Sets;
use geometry::tolerance::TANGENT;

/// Strips of one chain differ in size by less than this factor.
const ALIKE: f64 = 1.3;
/// A corner patch is smaller than this many squares of the strips' size.
const CORNER_AREA: f64 = 8.0;

struct Blends<'a> {
    body: &'a Body,
    strips: Vec<Option<Strip>>,
    is_corner: Vec<bool>,
}

/// Whole chains, and after each its pieces, in case it does not come off in one.
pub fn candidates(body: &Body) -> Vec<Candidate> {
    let blends = Blends::of(body);
    let blend = |faces: Vec<usize>| Candidate::new(body, faces, Source::Blend);
    let mut found: Vec<Candidate> = blends.chains().into_iter().map(blend).collect();
    let mut whole = vec![0.0; body.faces.len()];
    for chain in &found {
        chain
            .faces
            .iter()
            .for_each(|&face| whole[face] = chain.priority);
    }
    let smooth = blends
        .groups(|coedge| blends.are_linked(coedge) && body.edge(coedge).bend().abs() < TANGENT);
    let singles = blends.groups(|_| false);
    for piece in smooth.into_iter().chain(singles).map(blend) {
        let priority = whole[piece.faces[0]];
        found.push(piece.after(priority));
    }
    // Blends of different sizes that run into each other may come off only together.
    let end_to_end = blends.groups(|coedge| {
        [coedge, coedge.twin()]
            .iter()
            .all(|&each| blends.ends_at(each))
    });
    found.extend(
        end_to_end
            .into_iter()
            .chain(blends.groups(|_| true))
            .map(blend),
    );
    found
}

pub fn chains(body: &Body) -> Vec<Vec<usize>> {
    Blends::of(body).chains()
}

impl<'a> Blends<'a> {
    fn of(body: &'a Body) -> Self {
        let strips: Vec<Option<Strip>> = (0..body.faces.len())
            .map(|face| Strip::of(body, face))
            .collect();
        let is_corner = |face: usize| {
            let coedges = &body.faces[face].coedges;
            let ending = |coedge: &Coedge| {
                let strip = strips[body.across(*coedge)]
                    .filter(|strip| strip.ends_at(body, coedge.twin()))?;
                let fits = body.faces[face].area() < CORNER_AREA * strip.size().powi(2);
                (fits && (strip.radius.is_none() || body.edge(*coedge).bend().abs() < TANGENT))
                    .then_some(())
            };
            let ends = coedges.iter().filter_map(ending).count();
            let is_curved = !body.surface(face).is_plane() && strips[face].is_none();
            ends >= 2 && (ends == coedges.len() || (is_curved && coedges.len() <= ends + 2))
        };
        let is_corner = (0..body.faces.len()).map(is_corner).collect();
        Self {
            body,
            strips,
            is_corner,
        }
    }

    fn chains(&self) -> Vec<Vec<usize>> {
        self.groups(|coedge| self.are_linked(coedge))
    }

    fn ends_at(&self, coedge: Coedge) -> bool {
        let face = self.body.face_of(coedge);
        self.is_corner[face]
            || self.strips[face].is_some_and(|strip| strip.ends_at(self.body, coedge))
    }

    fn are_linked(&self, coedge: Coedge) -> bool {
        let strips = self
            .body
            .edge(coedge)
            .faces
            .map(|face| self.strips[face].filter(|_| !self.is_corner[face]));
        let are_alike = match strips {
            [Some(a), Some(b)] => {
                a.radius.is_some() == b.radius.is_some()
                    && a.size().max(b.size()) < ALIKE * a.size().min(b.size())
            }
            _ => true,
        };
        are_alike && self.ends_at(coedge) && self.ends_at(coedge.twin())
    }

    /// Each has a strip.
    fn groups(&self, joins: impl Fn(Coedge) -> bool) -> Vec<Vec<usize>> {
        let is_member = |face: &usize| self.is_corner[*face] || self.strips[*face].is_some();
        let members: Vec<usize> = self.body.live_faces().filter(is_member).collect();
        let mut sets = Sets::new(self.body.faces.len());
        for coedge in self
            .body
            .coedges_of(&members)
            .filter(|&each| each.forward && is_member(&self.body.across(each)) && joins(each))
        {
            sets.join(self.body.face_of(coedge), self.body.across(coedge));
        }
        let mut groups = sets.groups(members);
        groups.retain(|faces| faces.iter().any(|&face| self.strips[face].is_some()));
        groups
    }
}
