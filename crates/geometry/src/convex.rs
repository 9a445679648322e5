//! Convex hulls and smallest enclosing circles.

use glam::{DVec2, DVec3};

/// The hull's corners and triangles; none for points that span no volume, or that defeat the library.
pub fn hull_3d(points: &[DVec3]) -> Option<(Vec<DVec3>, Vec<[u32; 3]>)> {
    let hull = std::panic::catch_unwind(|| parry3d_f64::transformation::try_convex_hull(points));
    hull.ok()?.ok().filter(|(corners, _)| corners.len() >= 4)
}

/// Few points with the same convex hull.
pub fn hull_points(points: &[DVec3]) -> Vec<DVec3> {
    hull_3d(points).map_or_else(|| points.to_vec(), |(corners, _)| corners)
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
