//! A part's bodies and faces one by one, as the numbers of their entities in its excerpt.

use rustc_hash::FxHashMap;

use super::bodies::flatten;
use super::outline::outline;
use crate::step::{Bodies, Entity, Index, part_of, top_representations};
use geometry::model::{Colour, Excerpt, Outline};

/// A solid, a sheet, or a placed copy of some.
pub struct ListedBody {
    pub entity: u32,
    pub outline: Outline,
}

/// For each body, in the order of a [`FaceId`](geometry::FaceId): its entity and those of its faces.
pub struct Faces(pub Vec<(u32, Vec<u32>)>);

/// An excerpt that has been indexed.
pub struct Inventory<'a> {
    excerpt: &'a Excerpt,
    index: Index,
}

impl<'a> Inventory<'a> {
    pub fn new(excerpt: &'a Excerpt) -> Option<Self> {
        let index = Index::new(&excerpt.file.0).ok()?;
        Some(Self { excerpt, index })
    }

    /// Those that have faces, in the file's order.
    pub fn bodies(&self) -> Vec<ListedBody> {
        let mut listed = Vec::new();
        for all in top_representations(&self.index) {
            listed.extend(all.items.iter().filter_map(|&item| {
                let alone = Bodies {
                    items: vec![item],
                    ..all
                };
                Some(ListedBody {
                    entity: item.number as u32,
                    outline: outline(&[alone]).filter(|found| found.faces > 0)?,
                })
            }));
        }
        listed
    }

    /// An excerpt of the bodies and curves whose entities are wanted. None if there are none.
    pub fn only(&self, is_wanted: impl Fn(u32) -> bool) -> Option<(Excerpt, Outline)> {
        let mut all = top_representations(&self.index);
        for bodies in &mut all {
            bodies.items.retain(|item| is_wanted(item.number as u32));
        }
        all.retain(|bodies| !bodies.items.is_empty());
        all.first()?;
        Some((part_of(self.excerpt, &all), outline(&all)?))
    }
}

impl Faces {
    pub fn of(file: &[u8]) -> Option<Self> {
        let index = Index::new(file).ok()?;
        let number = |entity: &Entity| entity.number as u32;
        let bodies = flatten(&top_representations(&index))?;
        let listed = (bodies.iter()).map(|body| {
            (
                number(&body.item),
                body.shells.iter().flatten().map(number).collect(),
            )
        });
        Some(Self(listed.collect()))
    }
}

/// For each body and each of its faces, in the order of a [`FaceId`](geometry::FaceId). A face's
/// own colour goes before its shell's, and that before its body's. `colours` are by entity.
pub fn face_colours(file: &[u8], colours: &[(u32, Colour)]) -> Option<Vec<Vec<Option<Colour>>>> {
    let index = Index::new(file).ok()?;
    let colours: FxHashMap<u32, Colour> = colours.iter().copied().collect();
    let own = |entity: Entity| colours.get(&(entity.number as u32)).copied();
    let bodies = flatten(&top_representations(&index))?;
    let of_bodies = bodies.iter().map(|body| {
        let shells = body.shells.iter().zip(
            body.item
                .references()
                .map(Some)
                .chain([None].into_iter().cycle()),
        );
        let faces = shells.flat_map(|(faces, shell)| {
            let inherited = shell.and_then(own).or(own(body.item));
            faces.iter().map(move |&face| own(face).or(inherited))
        });
        faces.collect()
    });
    Some(of_bodies.collect())
}
