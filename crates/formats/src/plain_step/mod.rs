//! Rewrites the rarer constructs of STEP as plain faces, which the mesher and the kernel both read.
//!
//! The entities are replaced in the [`Index`], before any part is lifted out. What cannot be
//! rewritten stays as it is, and the reader then names it.

mod faces;
mod gaps;
mod path;
mod primitives;
mod sheets;
mod tube;
mod writer;

pub use gaps::close_solids;

use crate::step::{Edits, Entity, Id, Index, List, Role, is_shape, items_of, role, units_of};

pub fn make_plain(index: &mut Index) {
    let is_rare = |entity: Entity| {
        matches!(
            entity.kind(),
            "ORIENTED_FACE" | "DEGENERATE_TOROIDAL_SURFACE"
        )
    };
    let has_rare_items =
        |entity: Entity| is_shape(entity) && items_of(entity).any(may_be_rewritten);
    let found = index.select(|entity| is_rare(entity) || has_rare_items(entity));
    let Some(mut edits) = found.first().and_then(|_| Edits::new(index)) else {
        return;
    };
    let mut rewritten = rustc_hash::FxHashMap::default();
    for entity in found {
        match entity.kind() {
            "ORIENTED_FACE" => _ = faces::unorient(entity, &mut edits),
            "DEGENERATE_TOROIDAL_SURFACE" => _ = faces::revolve_torus(entity, &mut edits),
            _ => {
                let (angle, mut items, mut is_changed) =
                    (units_of(entity).angle, Vec::new(), false);
                for item in items_of(entity) {
                    let plain = rewritten
                        .entry(item.number)
                        .or_insert_with(|| plain_items(item, angle, &mut edits));
                    is_changed |= plain.is_some();
                    items.extend(plain.clone().unwrap_or_else(|| vec![item.into()]));
                }
                let fields = entity.fields_as("REPRESENTATION");
                // A list with a reference that dangles has to stay, as the sign of damage that it is.
                if is_changed && fields.item(1).items().count() == items_of(entity).count() {
                    let (items, context) = (List(&items), fields.item(2));
                    edits.replace(
                        entity,
                        format_args!("SHAPE_REPRESENTATION('',{items},{context})"),
                    );
                }
            }
        }
    }
    index.apply(edits);
}

fn may_be_rewritten(item: Entity) -> bool {
    match item.kind() {
        "GEOMETRIC_SET" => role(item) > Role::Curves,
        _ => role(item) == Role::Unknown,
    }
}

/// `angle` is the unit of angles, in radians.
fn plain_items(item: Entity, angle: f64, edits: &mut Edits) -> Option<Vec<Id>> {
    may_be_rewritten(item).then_some(())?;
    let items = match item.kind() {
        "GEOMETRIC_SET" => sheets::of_set(item, angle, edits)?,
        "SWEPT_DISK_SOLID" | "CSG_SOLID" => primitives::solids(item, angle, edits)?,
        _ => vec![sheets::of_surface(item, angle, edits)?],
    };
    items.iter().for_each(|&heir| edits.inherit(heir, item));
    Some(items)
}
