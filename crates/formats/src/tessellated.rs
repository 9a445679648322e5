//! The triangles of tessellated AP242 (ISO 10303-42, clause 9), which the kernel does not read.

use glam::{DAffine3, DVec3};
use rustc_hash::FxHashMap;

use super::soup::{FARTHEST, Soup};
use super::step::{Bodies, Entity, Role, Value, mapping, role};

/// Solids hold faces, and mapped items may hold more of either.
const MOST_LEVELS: usize = 8;
/// Items that share their members could otherwise multiply without end.
const MOST_ITEMS: usize = 10_000_000;

pub struct Tessellation {
    /// In millimetres.
    pub soup: Soup,
    /// False if some of its triangles could not be read.
    pub is_whole: bool,
}

pub fn tessellation(bodies: &[Bodies]) -> Tessellation {
    let mut reader = Reader {
        soup: Soup::new(),
        lists: FxHashMap::default(),
        items: 0,
    };
    let mut is_whole = true;
    for each in bodies {
        is_whole &= reader
            .add_bodies(each, DAffine3::IDENTITY, MOST_LEVELS)
            .is_some();
    }
    Tessellation {
        soup: reader.soup,
        is_whole,
    }
}

struct Reader {
    soup: Soup,
    /// For each list of coordinates in the present placement, where its points are.
    lists: FxHashMap<u64, std::ops::Range<usize>>,
    items: usize,
}

impl Reader {
    fn add_bodies(&mut self, bodies: &Bodies, motion: DAffine3, levels: usize) -> Option<()> {
        self.lists.clear();
        let added = self.add_all(
            bodies.items.iter().copied().map(Some),
            bodies.units.length,
            motion,
            levels,
        );
        self.lists.clear();
        added
    }

    /// Reads on past a fault, so that the points of the rest are known.
    fn add_all<'a>(
        &mut self,
        items: impl Iterator<Item = Option<Entity<'a>>>,
        unit: f64,
        motion: DAffine3,
        levels: usize,
    ) -> Option<()> {
        let mut is_whole = true;
        for item in items {
            self.items += 1;
            (self.items <= MOST_ITEMS && levels > 0).then_some(())?;
            is_whole &= item
                .and_then(|item| self.add(item, unit, motion, levels - 1))
                .is_some();
        }
        is_whole.then_some(())
    }

    fn add(&mut self, item: Entity, unit: f64, motion: DAffine3, levels: usize) -> Option<()> {
        // A face has a link to its true surface before the numbers of its points, and a set has not.
        let numbers_at = match item.kind() {
            "TESSELLATED_SOLID" | "TESSELLATED_SHELL" | "TESSELLATED_GEOMETRIC_SET" => {
                return self.add_all(
                    item.field(1).items().map(Value::entity),
                    unit,
                    motion,
                    levels,
                );
            }
            "MAPPED_ITEM" => {
                let (source, placement, scale) = mapping(item, unit)?;
                let motion = motion * placement * DAffine3::from_scale(DVec3::splat(scale));
                return self.add_bodies(&Bodies::of(source), motion, levels);
            }
            "TRIANGULATED_FACE" | "COMPLEX_TRIANGULATED_FACE" => 5,
            "TRIANGULATED_SURFACE_SET" | "COMPLEX_TRIANGULATED_SURFACE_SET" => 4,
            // Edges, vertices and curves bound nothing.
            _ => return (role(item) <= Role::Curves).then_some(()),
        };
        let list = self.points(
            item.follow(1)?,
            motion * DAffine3::from_scale(DVec3::splat(unit)),
        )?;
        let places = |numbers: Value| -> Option<Vec<usize>> {
            numbers
                .items()
                .map(|number| (number.number()? as usize).checked_sub(1))
                .collect()
        };
        let own = places(item.field(numbers_at))?;
        let corner = |place: usize| {
            let place = if own.is_empty() {
                place
            } else {
                *own.get(place)?
            };
            (place < list.len()).then(|| (list.start + place) as u32)
        };
        // A lone triangle is a strip of three.
        for (position, is_fan) in [(numbers_at + 1, false), (numbers_at + 2, true)] {
            for row in item.field(position).items() {
                let row: Vec<u32> = places(row)?
                    .into_iter()
                    .map(corner)
                    .collect::<Option<_>>()?;
                for last in 2..row.len() {
                    let [a, b] = match (is_fan, last % 2) {
                        (true, _) => [0, last - 1],
                        (false, 0) => [last - 2, last - 1],
                        (false, _) => [last - 1, last - 2],
                    };
                    self.soup.add_triangle([row[a], row[b], row[last]]).ok()?;
                }
            }
        }
        Some(())
    }

    fn points(&mut self, list: Entity, motion: DAffine3) -> Option<std::ops::Range<usize>> {
        if let Some(known) = self.lists.get(&list.number) {
            return Some(known.clone());
        }
        let start = self.soup.points.len();
        self.lists.insert(list.number, start..start);
        for point in list.field(2).items() {
            let point = motion.transform_point3(point.vector()?);
            (point.abs().cmple(DVec3::splat(FARTHEST)).all()
                && self.soup.points.len() < 3 * MOST_ITEMS)
                .then_some(())?;
            self.soup.points.push(point);
        }
        self.lists
            .insert(list.number, start..self.soup.points.len());
        Some(start..self.soup.points.len())
    }
}
