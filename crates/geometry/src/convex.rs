//! Convex hulls and smallest enclosing circles.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec2, DVec3};

/// So many points are given to the hull at once.
const BATCH: usize = 1 << 16;

/// The hull's corners and triangles; none for points that span no volume, or that defeat the library.
pub fn hull_3d(points: &[DVec3]) -> Option<(Vec<DVec3>, Vec<[u32; 3]>)> {
    let hull = std::panic::catch_unwind(|| parry3d_f64::transformation::try_convex_hull(points));
    hull.ok()?.ok().filter(|(corners, _)| corners.len() >= 4)
}

/// Few points with the same convex hull.
pub fn hull_points(points: &[DVec3]) -> Vec<DVec3> {
    hull_3d(points).map_or_else(|| points.to_vec(), |(corners, _)| corners)
}

/// Points with the convex hull of some shapes in their places. Each place has the index of its shape.
pub fn placed_hull_points(
    shapes: &[impl AsRef<[DVec3]>],
    places: &[(usize, DAffine3)],
) -> Vec<DVec3> {
    let placed = |(shape, place): (usize, DAffine3)| {
        (shapes[shape].as_ref().iter()).map(move |&point| place.transform_point3(point))
    };
    let count: usize = places
        .iter()
        .map(|(shape, _)| shapes[*shape].as_ref().len())
        .sum();
    if count <= BATCH {
        return places.iter().copied().flat_map(placed).collect();
    }
    // Of copies that are turned alike, only those at the corners of the hull of their shifts can stick out.
    let mut alike = BTreeMap::<_, (DAffine3, Vec<DVec3>)>::new();
    for &(shape, place) in places {
        let turn = place.matrix3.to_cols_array().map(f64::to_bits);
        let (_, shifts) = alike.entry((shape, turn)).or_insert((place, Vec::new()));
        shifts.push(place.translation);
    }
    let (mut corners, mut batch) = (Vec::new(), Vec::new());
    for ((shape, _), (first, shifts)) in alike {
        let outermost = if shifts.len() > 8 {
            hull_points(&shifts)
        } else {
            shifts
        };
        for translation in outermost {
            batch.extend(placed((
                shape,
                DAffine3 {
                    translation,
                    ..first
                },
            )));
            if batch.len() >= BATCH {
                corners.extend(hull_points(&std::mem::take(&mut batch)));
            }
        }
    }
    [corners, batch].concat()
}

/// Counter-clockwise, by Andrew's monotone chain, which takes collinear and repeated points in its stride.
pub fn hull_2d(mut points: Vec<DVec2>) -> Vec<DVec2> {
    points.sort_unstable_by(|a, b| a.x.total_cmp(&b.x).then(a.y.total_cmp(&b.y)));
    points.dedup();
    if points.len() < 3 {
        return points;
    }
    let chain = |ordered: &mut dyn Iterator<Item = &DVec2>| {
        let mut kept: Vec<DVec2> = Vec::new();
        for &point in ordered {
            while matches!(kept[..], [.., a, b] if (b - a).perp_dot(point - a) <= 0.0) {
                kept.pop();
            }
            kept.push(point);
        }
        kept.pop();
        kept
    };
    [chain(&mut points.iter()), chain(&mut points.iter().rev())].concat()
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Circle {
    pub centre: DVec2,
    pub radius: f64,
}

impl Circle {
    /// None for points on a line.
    pub fn through(a: DVec2, b: DVec2, c: DVec2) -> Option<Self> {
        let (u, v) = (b - a, c - a);
        let offset =
            (u.perp() * v.length_squared() - v.perp() * u.length_squared()) / (2.0 * u.perp_dot(v));
        offset.is_finite().then(|| Self {
            centre: a + offset,
            radius: offset.length(),
        })
    }

    /// The smallest circle around some points, by Welzl's method.
    pub fn enclosing(points: &[DVec2]) -> Self {
        // The method is quick on points in a random order, and slow on points in order round a hull.
        let mut order: Vec<usize> = (0..points.len()).collect();
        order.sort_unstable_by_key(|index| index.reverse_bits());
        let mixed: Vec<DVec2> = order.into_iter().map(|index| points[index]).collect();
        let across = |a: DVec2, b: DVec2| Self {
            centre: a.midpoint(b),
            radius: a.distance(b) / 2.0,
        };
        let misses = |circle: &Self, point: DVec2| {
            point.distance(circle.centre) > circle.radius * (1.0 + 1e-9)
        };
        let mut circle = Self {
            centre: mixed.first().copied().unwrap_or_default(),
            radius: 0.0,
        };
        for (i, &a) in mixed.iter().enumerate() {
            if !misses(&circle, a) {
                continue;
            }
            circle = across(a, a);
            for (j, &b) in mixed[..i].iter().enumerate() {
                if !misses(&circle, b) {
                    continue;
                }
                circle = across(a, b);
                for &c in &mixed[..j] {
                    if misses(&circle, c) {
                        circle = Self::through(a, b, c).unwrap_or(circle);
                    }
                }
            }
        }
        Self::around(circle.centre, points)
    }

    /// The smallest circle about a given centre.
    pub fn around(centre: DVec2, points: &[DVec2]) -> Self {
        Self {
            centre,
            radius: points
                .iter()
                .map(|point| point.distance(centre))
                .fold(0.0, f64::max),
        }
    }
}
