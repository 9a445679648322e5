//! The mirror image of a part, through its origin. A rotation makes any other mirror image of that.
//!
//! Points and directions are negated. STEP's axes are always right-handed, so some senses change too.

use glam::DAffine3;
use memchr::memmem;

use super::excerpt::{part_of, top_representations};
use super::lines::{Logical, Real};
use super::{Edits, Entity, Index, Value, axes};
use geometry::model::Excerpt;

/// These depend on a sense or on parameters that a mirror changes.
const NOT_MIRRORED: [&str; 4] = [
    "PCURVE(",
    "OFFSET_CURVE_3D(",
    "_TRIMMED_SURFACE(",
    "_REPLICA(",
];
/// A curve or a surface may be defined on so many others.
const MOST_WRAPPINGS: usize = 8;

/// With whether all of it came out right.
pub fn mirrored(original: &Excerpt) -> Option<(Excerpt, bool)> {
    let mut index = Index::new(&original.file.0).ok()?;
    let mut edits = Edits::new(&index)?;
    for entity in index.entities() {
        if let Some(image) = image(entity, &mut edits) {
            edits.replace(entity, image);
        }
    }
    index.apply(edits);
    let image = part_of(original, &top_representations(&index));
    let has = |word: &&str| memmem::find(&image.file.0, word.as_bytes()).is_some();
    let is_whole = !NOT_MIRRORED.iter().any(has);
    Some((image, is_whole))
}

/// None where it stays as it is.
fn image(entity: Entity, edits: &mut Edits) -> Option<String> {
    let opposite = |position: usize| Logical(entity.field(position).is("F"));
    Some(match entity.kind() {
        "CARTESIAN_POINT" | "DIRECTION" => entity.with_fields(&[(1, &negated(entity.field(1))?)]),
        "COORDINATES_LIST" => {
            let points: Vec<String> = entity
                .field(2)
                .items()
                .map(negated)
                .collect::<Option<_>>()?;
            entity.with_fields(&[(2, &format_args!("({})", points.join(",")))])
        }
        // The directions that are left out have to be negated too.
        "AXIS1_PLACEMENT" | "AXIS2_PLACEMENT_3D" => {
            let frame = axes(entity, 1.0)?.matrix3;
            let [z, x] = [frame.z_axis, frame.x_axis]
                .map(|axis| edits.lines.add_coordinates("DIRECTION", -axis));
            entity.with_fields(&[(2, &z), (3, &x)])
        }
        // A conic keeps its axis, and with that its parameters.
        "CIRCLE" | "ELLIPSE" | "HYPERBOLA" | "PARABOLA" => {
            let frame = axes(entity.follow(1)?, 1.0)?;
            let own = frame.matrix3;
            let image =
                DAffine3::from_cols(-own.x_axis, -own.y_axis, own.z_axis, -frame.translation);
            entity.with_fields(&[(1, &edits.lines.add_axes(image, 1.0))])
        }
        "EDGE_CURVE" => {
            let curve = entity.follow(3)?;
            let is_on_surfaces = curve
                .kinds()
                .any(|kind| matches!(kind, "SURFACE_CURVE" | "SEAM_CURVE" | "INTERSECTION_CURVE"));
            let in_space = curve.fields_as("SURFACE_CURVE").entities().next();
            entity.with_fields(&[(3, &super::Id::from(in_space.filter(|_| is_on_surfaces)?))])
        }
        "FACE_BOUND" | "FACE_OUTER_BOUND" => entity.with_fields(&[(2, &opposite(2))]),
        "ADVANCED_FACE" | "FACE_SURFACE" if turns_inside_out(entity.follow(2)?) => {
            entity.with_fields(&[(3, &opposite(3))])
        }
        "OFFSET_SURFACE" if turns_inside_out(entity) => {
            entity.with_fields(&[(2, &Real(-entity.field(2).number()?))])
        }
        _ => return None,
    })
}

fn negated(coordinates: Value) -> Option<String> {
    let [x, y, z] = (-coordinates.vector()?).to_array().map(Real);
    Some(format!("({x},{y},{z})"))
}

/// Whether its image has the same parameters, and so its normal on the other side of the material.
/// On a surface that has axes of its own, the first parameter runs the other way instead.
fn turns_inside_out(mut surface: Entity) -> bool {
    for _ in 0..MOST_WRAPPINGS {
        match surface.follow(1) {
            Some(basis) if surface.kind() == "OFFSET_SURFACE" => surface = basis,
            Some(placement) if placement.kind() == "AXIS2_PLACEMENT_3D" => return false,
            _ => break,
        }
    }
    surface.kind() != "SURFACE_OF_REVOLUTION"
}
