//! A solid with its small features filled, as `feature_lod` with `enclose` makes it.

use std::time::{Duration, Instant};

use features::feature_lod::{Feature, Goal, Kind, Order, Reduction, recognise};
use geometry::model::{Surface, Unit};
use glam::{DAffine3, DVec3};
use kernel::Shape;

use super::site::Site;
use crate::data::MeshedPart;
use crate::tasks::proof::escapes;
use crate::tasks::write_step::as_step;

/// Recognition needs a few seconds at most for the groups that may be copied. This is for a hang.
const HANG: Duration = Duration::from_secs(120);
/// A solid with no more faces has nothing to fill.
const FEWEST_FACES: usize = 3;
/// Recognition is slow among free-form faces, and fills few of them.
const MOST_FREE_FORM: usize = 100;
/// The corner that three fillets leave stands off by this share of their radius.
const CORNER: f64 = 0.732;
/// The share of the stand-off that one feature may use up, since features lie on each other.
const OF_STANDOFF: f64 = 0.8;

/// What is done when the last try failed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Care {
    /// Every feature that is not worth its faces goes.
    Bold,
    /// The same, but a feature stays where the proof fails without it.
    Proving,
    /// And only narrow ones go.
    Narrow,
    /// Nothing is filled.
    Copy,
}

/// None if nothing can be filled.
pub fn filled(solid: &Shape, site: &Site, care: Care) -> Option<Shape> {
    if care == Care::Copy
        || !site.options.choices.is_free()
        || solid.faces().ok()?.len() <= FEWEST_FACES
    {
        return None;
    }
    let free_form = site
        .body
        .patches
        .iter()
        .filter(|patch| patch.surface == Surface::Free);
    (free_form.count() <= MOST_FREE_FORM && solid.is_valid()).then_some(())?;
    let found = recognise(solid, true, Instant::now() + HANG).ok()?;
    let price = site.price();
    // The smallest go first, and those above 1 stay.
    let importance = |feature: &Feature| match should_go(feature, site, price, care) {
        true => feature.volume.abs() / (feature.volume.abs() + found.volume),
        false => f64::INFINITY,
    };
    let order = Order::new(
        &found,
        &Vec::from_iter(found.features.iter().map(importance)),
    );
    let goal = Goal {
        quota: Some(order.optional().len()).filter(|&quota| quota > 0)?,
        join_faces: true,
    };
    let reduction = Reduction {
        features: found.features,
        order,
        goals: vec![goal],
        enclose: true,
        // The kernel's own defeaturing goes by the clock.
        kernel_budget: Duration::ZERO,
    };
    let (deflection, tolerance) = (site.options.deflection, site.task.settings.tolerance);
    let escaping = |solid: &Shape, result: &Shape| match care {
        Care::Bold => Vec::new(),
        _ if is_alone(site) => misses(result, site).unwrap_or_default(),
        _ => escapes(solid, result, deflection, tolerance).unwrap_or_default(),
    };
    let reduced = reduction
        .apply(&solid.to_part().ok()?, deflection, &escaping)
        .ok()?
        .pop()?;
    (!reduced.removed.is_empty()).then_some(())?;
    Shape::from_brep(&reduced.part.brep)
        .ok()?
        .filled_solids()
        .ok()?
        .pop()
}

/// Whether the group is one solid, in its own axes.
fn is_alone(site: &Site) -> bool {
    let is_one = |meshed: &MeshedPart| {
        meshed
            .mesh
            .patches
            .iter()
            .all(|patch| patch.solid.is_none_or(|solid| solid == 0))
    };
    matches!(Vec::from_iter(site.task.scene.placed())[..], [(meshed, _, placement)] if placement == DAffine3::IDENTITY && is_one(meshed))
}

/// By the very proof that the envelope will have to pass.
fn misses(result: &Shape, site: &Site) -> kernel::Result<Vec<DVec3>> {
    let text = as_step(result, &[], Unit::Mm, false)?.file;
    let proof = (site.verifier.originals()).inside_part(&text, site.options.deflection / 2.0);
    Ok(proof.misses.iter().map(|miss| miss.point).collect())
}

fn should_go(feature: &Feature, site: &Site, price: f64, care: Care) -> bool {
    let (sizes, options) = (feature.dimensions, &site.options);
    let or_any = |size: Option<f64>| size.unwrap_or(f64::INFINITY);
    let width = or_any(sizes.diameter.or(sizes.width));
    let is_narrow = width < 2.0 * options.alpha();
    let is_cheap = care != Care::Narrow && -feature.volume <= price * feature.faces.len() as f64;
    let room = OF_STANDOFF * options.allowed_standoff();
    match feature.kind {
        Kind::Fillet | Kind::Chamfer => {
            let size = or_any(sizes.radius.or(sizes.width));
            (is_cheap || size < options.alpha() / 2.0) && CORNER * size <= room
        }
        Kind::Thread | Kind::Text | Kind::Void => true,
        // A cable can pass through it.
        Kind::ThroughHole | Kind::CounterboredHole | Kind::CountersunkHole => is_narrow,
        _ => {
            let depth = or_any(sizes.depth);
            is_narrow || (is_cheap && depth <= options.alpha().min(room))
        }
    }
}
