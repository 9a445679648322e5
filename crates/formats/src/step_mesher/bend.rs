//! Bounds on how splines bend, from their control points (The NURBS Book, 3.3, 4.3 and 5.2).
//!
//! Only bending across a surface takes it away from a triangle. Bending within it slides its points
//! along, which counts only as far as the surface slopes against the triangle.

use glam::{DVec2, DVec3, DVec4};

use super::nurbs::{Knots, NurbsCurve, NurbsSurface};
use geometry::Bend;

/// Knots that are closer than this share of the range asked about count as a crease.
const CREASE: f64 = 0.02;
/// No range is narrower than this share of its spline's, or differences would be all rounding.
const NARROWEST: f64 = 1e-6;

/// Bounds for a stretch of a curve.
#[derive(Clone, Copy, Default)]
pub struct CurveBend {
    pub speed: f64,
    pub second: f64,
    /// The distance that its creases add, for each unit of its parameter.
    pub creases: f64,
}

/// Bounds on a derivative of the weighted form: on the point, on its part across, and on the weight.
type Sizes = DVec3;

/// In one direction.
#[derive(Clone, Copy, Default)]
struct Differences {
    first: Sizes,
    second: Sizes,
    creases: Sizes,
}

/// Control points, as seen from a point of their spline.
struct Hull<A> {
    /// The length of a vector's part across the spline.
    across: A,
    centre: DVec3,
    /// In all, and across.
    radius: DVec2,
    least_weight: f64,
}

impl CurveBend {
    /// How far the curve may lie from a chord that spans so much of its parameter.
    pub fn stray(&self, span: f64) -> f64 {
        self.second * span * span / 8.0 + self.creases * span
    }
}

impl Knots {
    /// The knots of the stretch between two parameters, and the first pole that counts there.
    fn window(&self, [low, high]: [f64; 2]) -> (Self, usize, [f64; 2]) {
        let [start, end] = self.range();
        let least = NARROWEST * (end - start);
        let low = low.clamp(start, end - least);
        let high = high.min(end).max(low + least);
        let first = self.span(low) - self.degree;
        let last = self.values.partition_point(|&knot| knot < high) - 1;
        let values = self.values[first..=last + self.degree + 1].to_vec();
        (
            Self {
                degree: self.degree,
                values,
            },
            first,
            [low, high],
        )
    }

    /// Gives a window's poles those of the stretch alone, by de Boor's algorithm at both ends.
    fn trim(&self, [low, high]: [f64; 2], poles: &mut [DVec4], stride: usize) {
        let (degree, last, knots) = (self.degree, self.poles() - 1, &self.values);
        for level in 1..=degree {
            for at in 0..=degree - level {
                let (left, right) = (knots[at + level], knots[at + degree + 1]);
                poles[at * stride] = poles[at * stride]
                    .lerp(poles[(at + 1) * stride], (low - left) / (right - left));
            }
        }
        for level in 1..=degree {
            for at in (last - degree + level..=last).rev() {
                let (left, right) = (knots[at].max(low), knots[at + degree + 1 - level]);
                poles[at * stride] = poles[(at - 1) * stride]
                    .lerp(poles[at * stride], (high - left) / (right - left));
            }
        }
    }

    fn clamp(&mut self, [low, high]: [f64; 2]) {
        (self.values.iter_mut()).for_each(|knot| *knot = knot.clamp(low, high));
    }

    /// A control point of the derivative, from the difference of a pole and the next.
    fn slope(&self, pole: usize, difference: DVec4) -> DVec4 {
        match self.values[pole + self.degree + 1] - self.values[pole + 1] {
            0.0 => DVec4::ZERO,
            width => difference * (self.degree as f64 / width),
        }
    }

    fn differences(
        &self,
        hull: &Hull<impl Fn(DVec3) -> f64>,
        pole: impl Fn(usize) -> DVec4,
    ) -> Differences {
        let (mut found, mut before, [low, high]) =
            (Differences::default(), None::<DVec4>, self.range());
        for at in 0..self.poles() - 1 {
            let slope = self.slope(at, pole(at + 1) - pole(at));
            found.first = found.first.max(hull.sizes(slope));
            let Some(change) = before
                .replace(slope)
                .map(|before| hull.sizes(slope - before))
            else {
                continue;
            };
            let (from, to) = (self.values[at + 1], self.values[at + self.degree]);
            if to - from > CREASE * (high - low) {
                let second = change * ((self.degree - 1) as f64 / (to - from));
                found.second = found.second.max(second);
            } else {
                let share = (low.midpoint(high).clamp(from, to) - low) / (high - low);
                found.creases += change * (share * (1.0 - share));
            }
        }
        found
    }
}

impl<A: Fn(DVec3) -> f64> Hull<A> {
    fn of(poles: &[DVec4], centre: DVec3, across: A) -> Self {
        let (radius, least_weight) =
            poles
                .iter()
                .fold((DVec2::ZERO, f64::MAX), |(radius, least), pole| {
                    let arm = pole.truncate() / pole.w - centre;
                    (
                        radius.max(DVec2::new(arm.length(), across(arm))),
                        pole.w.min(least),
                    )
                });
        Self {
            across,
            centre,
            radius,
            least_weight,
        }
    }

    fn sizes(&self, difference: DVec4) -> Sizes {
        let centred = difference.truncate() - self.centre * difference.w;
        DVec3::new(centred.length(), (self.across)(centred), difference.w.abs())
    }

    /// In all and across, by the quotient rule. `lower` is the sum of its terms with lower derivatives.
    fn in_space(&self, weighted: Sizes, lower: DVec2) -> DVec2 {
        (weighted.truncate() + self.radius * weighted.z + lower) / self.least_weight
    }
}

/// What counts of a derivative, from its bounds in all and across.
fn counted(bounds: DVec2, slope: f64) -> f64 {
    bounds.x.min(bounds.y + slope * bounds.x)
}

impl NurbsCurve {
    pub fn bend(&self, range: [f64; 2]) -> CurveBend {
        let (mut knots, first, range) = self.knots.window(range);
        let mut poles = self.poles[first..first + knots.poles()].to_vec();
        knots.trim(range, &mut poles, 1);
        knots.clamp(range);
        let [centre, tangent] = self.at(range[0].midpoint(range[1]));
        let (along, pace) = tangent.normalize_and_length();
        let hull = Hull::of(&poles, centre, |vector| {
            vector.reject_from_normalized(along).length()
        });
        let found = knots.differences(&hull, |at| poles[at]);
        let speed = hull.in_space(found.first, DVec2::ZERO);
        let second = hull.in_space(found.second, 2.0 * found.first.z * speed);
        let creases = hull.in_space(found.creases, DVec2::ZERO);
        let slowest = pace - second.x * (range[1] - range[0]) / 2.0 - 4.0 * creases.x;
        let slope = if slowest > 0.0 {
            speed.y / slowest
        } else {
            1.0
        };
        CurveBend {
            speed: speed.x,
            second: counted(second, slope),
            creases: counted(creases, slope),
        }
    }
}

impl NurbsSurface {
    pub fn bend(&self, low: DVec2, high: DVec2) -> Bend {
        let [(mut u, first_row, us), (mut v, first_column, vs)] =
            [0, 1].map(|axis| self.knots[axis].window([low[axis], high[axis]]));
        let (rows, columns) = (u.poles(), v.poles());
        let mut poles = Vec::with_capacity(rows * columns);
        for row in 0..rows {
            let start = (first_row + row) * self.knots[1].poles() + first_column;
            poles.extend_from_slice(&self.poles[start..start + columns]);
            v.trim(vs, &mut poles[row * columns..], 1);
        }
        (0..columns).for_each(|column| u.trim(us, &mut poles[column..], columns));
        u.clamp(us);
        v.clamp(vs);
        let [centre, du, dv] = self.at(low.midpoint(high));
        let (normal, spread) = du.cross(dv).normalize_and_length();
        let hull = Hull::of(&poles, centre, |vector| normal.dot(vector).abs());
        let pole = |row: usize, column: usize| poles[row * columns + column];

        let most = |a: Differences, b: Differences| Differences {
            first: a.first.max(b.first),
            second: a.second.max(b.second),
            creases: a.creases.max(b.creases),
        };
        let by_u = (0..columns).map(|column| u.differences(&hull, |row| pole(row, column)));
        let by_v = (0..rows).map(|row| v.differences(&hull, |column| pole(row, column)));
        let by = [
            by_u.fold(Differences::default(), most),
            by_v.fold(Differences::default(), most),
        ];
        let mut twist = Sizes::ZERO;
        for row in 0..rows - 1 {
            let slope = |column: usize| u.slope(row, pole(row + 1, column) - pole(row, column));
            for column in 0..columns - 1 {
                twist = twist.max(hull.sizes(v.slope(column, slope(column + 1) - slope(column))));
            }
        }

        let speeds = by.map(|own| hull.in_space(own.first, DVec2::ZERO));
        let creases = by.map(|own| hull.in_space(own.creases, DVec2::ZERO));
        let second = [
            hull.in_space(by[0].second, 2.0 * by[0].first.z * speeds[0]),
            hull.in_space(twist, by[0].first.z * speeds[1] + by[1].first.z * speeds[0]),
            hull.in_space(by[1].second, 2.0 * by[1].first.z * speeds[1]),
        ];
        // How far each first derivative may differ from the centre's, and so the least area that they span.
        let half = DVec2::new(us[1] - us[0], vs[1] - vs[0]) / 2.0;
        let drift = [0, 1].map(|axis| {
            second[axis].x * half.x + second[axis + 1].x * half.y + 4.0 * creases[axis].x
        });
        let least = spread - drift[0] * speeds[1].x - drift[1] * du.length();
        let slope = if least > 0.0 {
            (speeds[0].y * speeds[1].x + speeds[1].y * speeds[0].x) / least
        } else {
            1.0
        };
        Bend {
            second: second.map(|each| counted(each, slope)).into(),
            creases: creases.map(|each| counted(each, slope)).into(),
            least: 0.0,
        }
    }

    /// The thickness of a slab that holds all of it.
    pub fn thickness(&self) -> f64 {
        let points = || self.poles.iter().map(|pole| pole.truncate() / pole.w);
        let first = points().next().unwrap_or_default();
        let longest = |a: &DVec3, b: &DVec3| a.length_squared().total_cmp(&b.length_squared());
        let span = points().map(|point| point - first).max_by(longest);
        let across = points().map(|point| span.unwrap_or_default().cross(point - first));
        let Some(normal) = across.max_by(longest).and_then(DVec3::try_normalize) else {
            return f64::INFINITY;
        };
        let heights = points().map(|point| normal.dot(point - first).abs());
        2.0 * heights.fold(0.0, f64::max)
    }
}

/// A range of a parameter that repeats after `period`, as ranges within `own`.
pub fn unwrapped([low, high]: [f64; 2], own: [f64; 2], period: f64) -> Vec<[f64; 2]> {
    let confined = |t: f64| t.clamp(own[0], own[1]);
    if period == 0.0 || (own[0] <= low && high <= own[1]) {
        return vec![[confined(low), confined(high)]];
    }
    let start = own[0] + (low - own[0]).rem_euclid(period);
    let end = start + (high - low);
    let beyond = (end > own[1]).then(|| [own[0], confined(end - period)]);
    [[confined(start), confined(end)]]
        .into_iter()
        .chain(beyond)
        .collect()
}

/// What a crease between two such ranges adds, for each unit of the parameter and of its jump.
pub fn crease_share(ranges: &[[f64; 2]]) -> f64 {
    match ranges {
        [[a, b], [c, d]] => (b - a) * (d - c) / (b - a + d - c).powi(2).max(f64::MIN_POSITIVE),
        _ => 0.0,
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    /// With inner knots at 0.3, and so often at 0.5.
    fn knots(degree: usize, repeats: usize) -> Knots {
        let values = [
            vec![0.0; degree + 1],
            vec![0.3],
            vec![0.5; repeats.min(degree)],
            vec![1.0; degree + 1],
        ];
        Knots {
            degree,
            values: values.concat(),
        }
    }

    proptest! {
        #![proptest_config(testing::seeded(300))]

        #[test]
        fn no_point_of_a_triangle_is_farther_from_its_spline_than_the_bound(
            shape in (1..4usize, 1..4usize, 1..4usize),
            poles in vec((testing::vectors(-50.0..50.0), 0.4..2.5), 64),
            corners in prop::array::uniform3(testing::vectors(0.0..1.0)),
            size in (-3.0..0.0f64).prop_map(|power| 10f64.powf(power)),
            middle in prop_oneof![Just(0.5), 0.1..0.9],
            is_rational: bool,
        ) {
            let knots = [knots(shape.0, shape.2), knots(shape.1, shape.2)];
            let weighted = poles.iter().map(|&(point, weight)| point.extend(1.0) * if is_rational { weight } else { 1.0 });
            let surface = NurbsSurface { poles: weighted.take(knots[0].poles() * knots[1].poles()).collect(), knots };
            let uvs = corners.map(|each| DVec2::splat(middle).lerp(each.truncate(), size));
            let (low, high) = geometry::flat::extent(uvs);
            let bound = surface.bend(low, high).stray(high - low);
            for (a, b) in (0..=10).flat_map(|a| (0..=10 - a).map(move |b| (f64::from(a), f64::from(b)))) {
                let shares = [a, b, 10.0 - a - b].map(|share| share / 10.0);
                let flat: DVec3 = (0..3).map(|at| surface.at(uvs[at])[0] * shares[at]).sum();
                let start: DVec2 = (0..3).map(|at| uvs[at] * shares[at]).sum();
                // Newton's steps towards the nearest point of the surface.
                let steps = std::iter::successors(Some(start), |&uv| {
                    let [on, du, dv] = surface.at(uv);
                    let metric = glam::DMat2::from_cols_array(&[du.dot(du), du.dot(dv), du.dot(dv), dv.dot(dv)]);
                    Some(uv + metric.inverse() * DVec2::new(du.dot(flat - on), dv.dot(flat - on))).filter(|uv| uv.is_finite())
                });
                let nearest = steps.take(6).map(|uv| surface.at(uv)[0].distance(flat)).fold(f64::MAX, f64::min);
                prop_assert!(nearest <= bound + 1e-9, "{nearest} for {bound}");
            }
        }
    }

    #[test]
    fn a_parabola_meets_its_bound() {
        // Its middle lies half way from the chord to the middle pole.
        let curve = NurbsCurve {
            knots: Knots {
                degree: 2,
                values: vec![0.0, 0.0, 0.0, 1.0, 1.0, 1.0],
            },
            poles: [[-5.0, 0.0], [0.0, 8.0], [5.0, 0.0]]
                .map(|[x, y]| DVec4::new(x, y, 0.0, 1.0))
                .into(),
        };
        assert_eq!(curve.bend([0.0, 1.0]).stray(1.0), 4.0);
        assert!((curve.bend([0.25, 0.75]).stray(0.5) - 1.0).abs() < 1e-12);
    }
}
