//! Takes faces out of a body, and closes the gap by extending their neighbours.
//!
//! 1. [`rim`] walks round the gap. Where the rim is a whole inner loop of one face, that loop is
//!    dropped and no more is needed. Strips such as fillets are first cut across, into cells.
//! 2. [`corners`] finds the points at which the faces round each cell meet when extended.
//! 3. [`skeleton`] joins those points by edges, whose curves come from [`intersect`].
//! 4. [`patch`] gathers the change and its volume, and [`check`] refuses it if the solid would
//!    not be sound.

mod check;
mod corners;
mod intersect;
mod patch;
mod rim;
mod skeleton;

pub use patch::Patch;
use rim::Rim;

use super::body::Body;
use crate::topology::Coedge;

/// Ways to close one gap that are tried, the tightest first.
const VARIANTS: usize = 3;

/// Why a gap could not be closed.
#[derive(Clone, Copy, Debug, Eq, PartialEq, thiserror::Error)]
pub enum Refusal {
    #[error("its neighbours do not meet when extended")]
    Open,
    #[error("a neighbouring face would cross itself")]
    Tangled,
    #[error("an extended face would run into another part of the solid")]
    Collision,
    #[error("the solid would fall apart")]
    Split,
    #[error("the kernel cannot build a neighbouring face in its new shape")]
    Frozen,
    #[error("one of its edges does not join exactly two faces")]
    Pinned,
}

/// Two coedges of the rim that face each other. The edge that closes the gap runs between them.
pub type Bridge = [Coedge; 2];

/// Plans the removal of some faces, given in rising order. The body only gains spare edges and
/// vertices, until the patch is applied.
pub fn heal(body: &mut Body, faces: &[usize], bridges: &[Bridge]) -> Result<Patch, Refusal> {
    if faces.iter().any(|&face| body.faces[face].pinned) {
        return Err(Refusal::Pinned);
    }
    let rim = Rim::around(body, faces, bridges)?;
    match close(body, faces, &rim) {
        Err(refusal) if bridges.is_empty() => {
            let rings = rim.bridges_across_rings(body, faces);
            if rings.is_empty() {
                return Err(refusal);
            }
            let bridged = Rim::around(body, faces, &rings)?;
            close(body, faces, &bridged)
        }
        outcome => outcome,
    }
}

fn close(body: &mut Body, faces: &[usize], rim: &Rim) -> Result<Patch, Refusal> {
    if rim.whole_loops.iter().any(|each| !each.is_inner()) {
        return Err(Refusal::Open);
    }
    let reach = corners::reach(body, faces);
    let choices = rim
        .cells
        .iter()
        .map(|cell| corners::fillings(body, cell, &reach, VARIANTS));
    let choices: Vec<Vec<corners::Filling>> =
        choices.collect::<Option<_>>().ok_or(Refusal::Open)?;
    let mut first_refusal = None;
    for variant in 0..choices.iter().map(Vec::len).max().unwrap_or(1) {
        let fillings: Vec<_> = choices
            .iter()
            .map(|each| each.get(variant).unwrap_or(&each[0]))
            .collect();
        let outcome = skeleton::draw(body, rim, &fillings, &reach).and_then(|skeleton| {
            let patch = Patch::new(body, faces, rim, skeleton)?;
            check::check(body, &patch, rim.pieces).map(|()| patch)
        });
        match outcome {
            Ok(patch) => return Ok(patch),
            Err(refusal) => first_refusal = first_refusal.or(Some(refusal)),
        }
    }
    Err(first_refusal.unwrap_or(Refusal::Open))
}
