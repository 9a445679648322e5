//! What the items of a representation are. Whatever is not known to hold no material is [`Role::Unknown`].

use super::Entity;

#[derive(Clone, Copy, Debug, Eq, Ord, PartialEq, PartialOrd)]
pub enum Role {
    /// Points, axes, planes without end, dimensions and text.
    Inert,
    Curves,
    Faces,
    Triangles,
    /// It places other geometry.
    Placing,
    Unknown,
}

const BOUNDED_BY_FACES: [&str; 9] = [
    "MANIFOLD_SOLID_BREP",
    "FACETED_BREP",
    "BREP_WITH_VOIDS",
    "SHELL_BASED_SURFACE_MODEL",
    "FACE_BASED_SURFACE_MODEL",
    "OPEN_SHELL",
    "CLOSED_SHELL",
    "ADVANCED_FACE",
    "FACE_SURFACE",
];
const CURVE_ENDINGS: [&str; 9] = [
    "CURVE",
    "CURVE_WITH_KNOTS",
    "CURVE_3D",
    "POLYLINE",
    "CIRCLE",
    "ELLIPSE",
    "WIREFRAME_MODEL",
    "TESSELLATED_CURVE_SET",
    "TESSELLATED_WIRE",
];
const INERT_BEGINNINGS: [&str; 9] = [
    "AXIS",
    "POINT",
    "CARTESIAN_",
    "ANNOTATION_",
    "CAMERA_",
    "TEXT_",
    "COMPOSITE_TEXT",
    "VERTEX",
    "PLANAR_",
];
const INERT_ENDINGS: [&str; 18] = [
    "_REPRESENTATION_ITEM",
    "STYLED_ITEM",
    "_OCCURRENCE",
    "_CALLOUT",
    "_POINT_SET",
    "_EDGE",
    "_VERTEX",
    "_SYMBOL",
    "BOLA",
    "_LOOP",
    "PATH",
    "DIRECTION",
    "VECTOR",
    "LINE",
    "PLANE",
    "CYLINDRICAL_SURFACE",
    "CONICAL_SURFACE",
    "COORDINATES_LIST",
];

/// Whether it is a representation of shape, rather than of a drawing or a property.
pub fn is_shape(entity: Entity) -> bool {
    entity.kinds().any(|kind| {
        kind.contains("SHAPE_REPRESENTATION")
            && !kind.ends_with("RELATIONSHIP")
            && kind != "CONTEXT_DEPENDENT_SHAPE_REPRESENTATION"
    })
}

pub fn items_of(representation: Entity<'_>) -> impl Iterator<Item = Entity<'_>> {
    representation
        .fields_as("REPRESENTATION")
        .item(1)
        .entities()
}

pub fn role(item: Entity) -> Role {
    match item.kind() {
        "GEOMETRIC_SET" | "GEOMETRIC_CURVE_SET" => {
            let elements = item.field(1).entities();
            elements.map(role_in_set).max().unwrap_or(Role::Inert)
        }
        "MAPPED_ITEM" | "SOLID_REPLICA" => Role::Placing,
        "TESSELLATED_SOLID" | "TESSELLATED_SHELL" | "TESSELLATED_GEOMETRIC_SET" => Role::Triangles,
        kind if kind.contains("TRIANGULATED_") => Role::Triangles,
        kind if BOUNDED_BY_FACES.contains(&kind) || item.is("MANIFOLD_SOLID_BREP") => Role::Faces,
        _ => role_without_faces(item),
    }
}

/// The kernel makes faces of these surfaces.
fn role_in_set(element: Entity) -> Role {
    let is_bounded =
        |kind: &str| kind.starts_with("B_SPLINE_SURFACE") || kind == "CURVE_BOUNDED_SURFACE";
    match element.kinds().any(is_bounded) {
        true => Role::Faces,
        false => role_without_faces(element),
    }
}

fn role_without_faces(item: Entity) -> Role {
    let is_curve = |kind: &str| CURVE_ENDINGS.iter().any(|ending| kind.ends_with(ending));
    let is_inert = |kind: &str| {
        (INERT_BEGINNINGS.iter().any(|start| kind.starts_with(start))
            || INERT_ENDINGS.iter().any(|ending| kind.ends_with(ending)))
            && !kind.starts_with("POINT_CLOUD")
            && !matches!(
                kind,
                "GEOMETRIC_REPRESENTATION_ITEM" | "TOPOLOGICAL_REPRESENTATION_ITEM"
            )
    };
    if item.kinds().any(|kind| is_inert(kind) && !is_curve(kind)) {
        Role::Inert
    } else if item.kinds().any(is_curve) {
        Role::Curves
    } else {
        Role::Unknown
    }
}

pub fn is_face(entity: Entity) -> bool {
    matches!(entity.kind(), "ADVANCED_FACE" | "FACE_SURFACE")
}

/// Such as "#12 (CSG_SOLID)".
pub fn described(entity: Entity) -> String {
    const LONGEST: usize = 60;
    let kind = entity.kinds().max_by_key(|kind| kind.len());
    let kind: String = kind.unwrap_or_default().chars().take(LONGEST).collect();
    format!("#{} ({kind})", entity.index.number_in_file(entity.number))
}
