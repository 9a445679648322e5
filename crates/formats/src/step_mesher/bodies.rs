//! The solids, shells and other bodies of a part, with their faces.

use glam::DAffine3;

use crate::step::{Bodies, Entity, mapping};
use geometry::model::Units;

/// Limits on the copies that a part makes of its own bodies: in levels, and in bodies and faces as placed.
const MOST_MAPPINGS: usize = 16;
const MOST_PLACED: usize = 5_000_000;

pub struct Body<'a> {
    pub item: Entity<'a>,
    pub units: Units,
    /// Into the part's axes.
    pub placement: DAffine3,
    pub is_solid: bool,
    /// The faces of each. A solid's first is the outer one.
    pub shells: Vec<Vec<Entity<'a>>>,
    /// Those that are given in some other way than by loops of edges.
    pub other_faces: usize,
}

/// None if there is no end to them.
pub fn flatten<'a>(representations: &[Bodies<'a>]) -> Option<Vec<Body<'a>>> {
    let (mut found, mut room) = (Vec::new(), MOST_PLACED);
    for bodies in representations {
        gather(
            bodies,
            DAffine3::IDENTITY,
            MOST_MAPPINGS,
            &mut room,
            &mut found,
        )?;
    }
    Some(found)
}

fn gather<'a>(
    bodies: &Bodies<'a>,
    placement: DAffine3,
    levels: usize,
    room: &mut usize,
    found: &mut Vec<Body<'a>>,
) -> Option<()> {
    for &item in &bodies.items {
        *room = room.checked_sub(10)?;
        if let Some((source, motion, scale)) = mapping(item, bodies.units.length) {
            let mut placed = Bodies::of(source);
            placed.units.length *= scale;
            gather(
                &placed,
                placement * motion,
                levels.checked_sub(1)?,
                room,
                found,
            )?;
        } else {
            let body = Body::new(item, bodies.units, placement);
            *room = room.checked_sub(body.faces())?;
            found.push(body);
        }
    }
    Some(())
}

impl<'a> Body<'a> {
    fn new(item: Entity<'a>, units: Units, placement: DAffine3) -> Self {
        let listed = || item.field(1).entities();
        let (mut is_solid, mut other_faces) = (false, 0);
        let shells = match item.kind() {
            "SHELL_BASED_SURFACE_MODEL" | "FACE_BASED_SURFACE_MODEL" => {
                listed().map(faces_of).collect()
            }
            "OPEN_SHELL" | "CLOSED_SHELL" => vec![faces_of(item)],
            "ADVANCED_FACE" | "FACE_SURFACE" => vec![vec![item]],
            "GEOMETRIC_SET" => {
                other_faces = listed().filter(|each| each.kinds().any(is_surface)).count();
                Vec::new()
            }
            "" if !item.is("MANIFOLD_SOLID_BREP") => Vec::new(),
            "" | "MANIFOLD_SOLID_BREP" | "FACETED_BREP" | "BREP_WITH_VOIDS" => {
                is_solid = true;
                let last = |kind: &str| item.part(kind).and_then(|part| part.items().last());
                let outer = item.follow(1).filter(|_| !item.kind().is_empty());
                let outer = outer.or_else(|| last("MANIFOLD_SOLID_BREP")?.entity());
                let voids = last("BREP_WITH_VOIDS")
                    .into_iter()
                    .flat_map(|voids| voids.entities());
                outer.into_iter().chain(voids).map(faces_of).collect()
            }
            // Swept and constructive solids, which at least must not go missing.
            kind if kind.ends_with("_SOLID") && !kind.starts_with("TESSELLATED") => {
                (is_solid, other_faces) = (true, 1);
                Vec::new()
            }
            _ => Vec::new(),
        };
        Self {
            item,
            units,
            placement,
            is_solid,
            shells,
            other_faces,
        }
    }

    pub fn faces(&self) -> usize {
        self.other_faces + self.shells.iter().map(Vec::len).sum::<usize>()
    }

    /// One of its faces as a body.
    pub fn of_face(&self, face: Entity<'a>) -> Self {
        Self::new(face, self.units, self.placement)
    }

    /// The body or one of its faces, by itself.
    pub fn alone(&self, item: Entity<'a>) -> Bodies<'a> {
        Bodies {
            kind: "SHAPE_REPRESENTATION",
            units: self.units,
            items: vec![item],
        }
    }
}

fn is_surface(kind: &str) -> bool {
    kind.contains("SURFACE") && !kind.ends_with("_CURVE") && !kind.ends_with("_ON_SURFACE")
}

fn faces_of(shell: Entity<'_>) -> Vec<Entity<'_>> {
    let plain = shell
        .follow(2)
        .filter(|_| shell.kind().starts_with("ORIENTED_"));
    plain.unwrap_or(shell).field(1).entities().collect()
}
