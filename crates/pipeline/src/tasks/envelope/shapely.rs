//! Cables, springs and wings, which are their own best envelope.
//!
//! Views of a wire that bends in space meet where there is no wire, and the wire itself has few
//! faces. So such parts keep their faces, beside an envelope of the rest of their group.

use geometry::OrientedBox;
use geometry::model::{Bounds, Mesh, Part, Surface};
use kernel::Shape;

use super::filled::Care;
use super::own::Own;
use super::site::{Settings, Site, Wrap};
use crate::data::{Envelope, MeshedPart, Scene};
use crate::tasks::proof::Share;
use crate::tasks::verify::{Flaw, Verified};

const MOST_FACES: u64 = 60;
/// In squares of its diagonal: a single strand is at least ten times as long as it is thick.
const MOST_AREA: f64 = 0.5;
/// The least length that is worth it: in feature sizes, and as a share of the group's diagonal.
const LEAST_LENGTH: (f64, f64) = (10.0, 0.2);
/// A cable's ends, as a share of its surface.
const MOST_FLAT: f64 = 0.05;
/// The share of its box that it fills. Some exporters write even a plain rod as splines.
const MOST_FILLING: f64 = 0.65;
/// The share of a skin that is free-form.
const LEAST_FREE_FORM: f64 = 0.5;

/// Whether a part of few faces is free-form, or thin, round and bent.
pub fn has_own_shape(part: &Part, meshed: &MeshedPart) -> bool {
    part.faces <= MOST_FACES
        && !meshed.is_swept
        && (is_free_form(&meshed.mesh) || is_cable(meshed))
        && meshed.volume < MOST_FILLING * OrientedBox::tightest(&meshed.hull).bounds.volume()
}

fn is_cable(MeshedPart { mesh, area, .. }: &MeshedPart) -> bool {
    *area <= MOST_AREA * mesh.bounds().diagonal().powi(2)
        && share(mesh, |surface| surface.is_plane()) <= MOST_FLAT
        && share(mesh, |surface| {
            matches!(surface, Surface::Torus { .. } | Surface::Free)
        }) > 0.0
}

pub fn is_free_form(mesh: &Mesh) -> bool {
    share(mesh, |surface| {
        matches!(surface, Surface::Free | Surface::Revolved { .. })
    }) >= LEAST_FREE_FORM
}

fn share(mesh: &Mesh, counts: fn(Surface) -> bool) -> f64 {
    let counted = mesh.patches.iter().filter(|patch| counts(patch.surface));
    let areas = counted.map(|patch| mesh.area_of(mesh.triangles_of(patch)));
    areas.sum::<f64>() / mesh.area()
}

/// None unless some parts of the group have a shape of their own, and others have not.
pub fn envelope(
    site: &Site,
    of_others: impl FnOnce(&Site) -> Result<Envelope, Flaw>,
) -> Option<Envelope> {
    let (Wrap { scene, shapely, .. }, options) = (site.task, &site.options);
    if shapely.is_empty() || options.choices.clearance > 0.0 {
        return None;
    }
    let diagonal = Bounds::around(scene.hull_points()).diagonal();
    let least = (LEAST_LENGTH.0 * options.feature_size).max(LEAST_LENGTH.1 * diagonal);
    let sizes = scene.bounds_of_places();
    let is_taken = |place: usize| sizes[place].diagonal() >= least && shapely.contains(&place);
    let (taken, others) = (scene.only(is_taken), scene.only(|place| !is_taken(place)));
    if taken.faces() == 0 || others.faces() == 0 {
        return None;
    }
    let (places, left): (Vec<usize>, Vec<usize>) =
        (0..sizes.len()).partition(|&place| is_taken(place));
    let mut own = Own::of(&places, site, Care::Narrow).ok()?;
    let rest = of_others(&task_for(others, site).site()).ok()?;
    let around = Shape::from_brep(&rest.part.brep).ok()?.solids().ok()?;
    own.shares.push(Share {
        places: left,
        patches: None,
        solids: around.len(),
    });
    let whole = site
        .verifier
        .check_original(
            &[own.solids, around].concat(),
            &own.shares,
            taken.volume() + rest.meshed.volume,
        )
        .ok()?;
    // A skin crosses others at shallow angles, where the kernel is slow and unsure.
    let are_cables = taken.with_breps().all(|(meshed, _)| is_cable(meshed));
    let united = (are_cables && whole.verdict.is_proven())
        .then(|| united(&whole, site))
        .flatten();
    let whole = united.unwrap_or(whole);
    site.is_within_budget(whole.part.faces)
        .then(|| site.with_holes_noted(whole.in_place_of(&rest)))
}

/// None where that fails, or leaves many more faces.
fn united(apart: &Verified, site: &Site) -> Option<Verified> {
    /// Of the faces that there were.
    const MOST_FACES: f64 = 1.25;
    let solids = Shape::from_brep(&apart.part.brep).ok()?.solids().ok()?;
    let united = Shape::united(&solids, 1e-3 * site.options.deflection)
        .ok()?
        .filled_solids()
        .ok()?;
    let faces = Shape::compound(&united).ok()?.faces().ok()?.len();
    (united.len() < solids.len() && faces as f64 <= MOST_FACES * apart.part.faces as f64)
        .then_some(())?;
    site.verifier
        .check(&united)
        .ok()
        .filter(|united| united.verdict.is_proven())
}

fn task_for(scene: Scene, site: &Site) -> Wrap {
    Wrap {
        scene,
        may_be_copied: site.task.may_be_copied,
        shapely: Vec::new(),
        settings: Settings {
            feature_size: Some(site.options.feature_size),
            ..site.task.settings.clone()
        },
    }
}
