//! Mends a near miss: moves out those faces of a recipe that some points lie beyond, and no others.

mod outline;

use geometry::model::{Curve, Loop, Recipe, Segment, Sketch};
use geometry::spline;
use glam::{DVec2, DVec3};

use self::outline::Outline;

/// A ball that the solid has to hold.
#[derive(Clone, Copy, Debug)]
pub struct Ball {
    pub centre: DVec3,
    pub radius: f64,
}

/// Balls that stick out by no more than `slack` are left alone, and the others get `spare` room.
#[derive(Clone, Copy, Debug)]
pub struct Growth {
    pub slack: f64,
    pub spare: f64,
    /// No face moves farther. Beside a steep flank of a loft, a near miss is far from its own section.
    pub most: f64,
    /// Whether a face also moves away from a ball that another member of a union holds.
    pub clears_buried_faces: bool,
}

impl Growth {
    /// How far a face must move, for a ball that sticks out of it by so much.
    fn push(self, excess: f64) -> f64 {
        if excess > self.slack {
            (excess + self.spare).min(self.most)
        } else {
            0.0
        }
    }
}

/// How far each ball sticks out; negative for one that has room. Near edges it may be too little.
pub fn excesses(recipe: &Recipe, balls: &[Ball]) -> Vec<f64> {
    let each = |distance: &dyn Fn(DVec3) -> f64| {
        Vec::from_iter(balls.iter().map(|ball| distance(ball.centre) + ball.radius))
    };
    let combined = |members: &[Recipe], pick: fn(f64, f64) -> f64| {
        let all = members.iter().map(|member| excesses(member, balls));
        let both =
            |a: Vec<f64>, b: Vec<f64>| a.into_iter().zip(b).map(|(a, b)| pick(a, b)).collect();
        all.reduce(both)
            .unwrap_or_else(|| vec![f64::INFINITY; balls.len()])
    };
    match recipe {
        Recipe::Extrude {
            frame,
            sketch,
            from,
            to,
        } => {
            let (inward, outline) = (frame.inverse(), Outline::of(sketch, false));
            each(&|point| {
                let own = inward.transform_point3(point);
                outline
                    .distance(own.truncate())
                    .max(from - own.z)
                    .max(own.z - to)
            })
        }
        Recipe::Revolve { frame, sketch } => {
            let (inward, outline) = (frame.inverse(), Outline::of(sketch, true));
            each(&|point| outline.distance(in_profile(inward.transform_point3(point))))
        }
        Recipe::Loft { frame, rows } => {
            let inward = frame.inverse();
            each(&|point| {
                let own = inward.transform_point3(point);
                let [low, high] = heights(rows);
                section(rows, own).1.max(low - own.z).max(own.z - high)
            })
        }
        Recipe::Polyhedron(faces) => {
            let planes = planes(faces).1;
            each(&|point| {
                planes
                    .iter()
                    .map(|(on, normal)| normal.dot(point - on))
                    .fold(f64::MIN, f64::max)
            })
        }
        Recipe::Intersect(members) => combined(members, f64::max),
        Recipe::Unite(members) => combined(members, f64::min),
        // What is cut away stays as it is.
        Recipe::Subtract(members) => combined(&members[..members.len().min(1)], f64::max),
    }
}

/// A polyhedron must be convex.
pub fn grow(recipe: &mut Recipe, balls: &[Ball], growth: Growth) {
    let own = excesses(recipe, balls);
    let sticking_out = balls
        .iter()
        .zip(&own)
        .filter(|(_, excess)| **excess > growth.slack || growth.clears_buried_faces);
    let balls: Vec<Ball> = sticking_out.map(|(ball, _)| *ball).collect();
    if balls.is_empty() {
        return;
    }
    let seen_from = |frame: &glam::DAffine3| {
        let inward = frame.inverse();
        Vec::from_iter(
            balls
                .iter()
                .map(|ball| (inward.transform_point3(ball.centre), ball.radius)),
        )
    };
    let furthest = |balls: &[(DVec3, f64)], beyond: &dyn Fn(f64) -> f64| {
        let pushes = balls
            .iter()
            .map(|(centre, radius)| growth.push(beyond(centre.z) + radius));
        pushes.fold(0.0, f64::max)
    };
    match recipe {
        Recipe::Extrude {
            frame,
            sketch,
            from,
            to,
        } => {
            let balls = seen_from(frame);
            *from -= furthest(&balls, &|z| *from - z);
            *to += furthest(&balls, &|z| z - *to);
            let discs = balls
                .iter()
                .map(|&(centre, radius)| (centre.truncate(), radius));
            *sketch = Outline::of(sketch, false).grown(discs, growth);
        }
        Recipe::Revolve { frame, sketch } => {
            let discs = seen_from(frame)
                .into_iter()
                .map(|(centre, radius)| (in_profile(centre), radius));
            *sketch = Outline::of(sketch, true).grown(discs, growth);
        }
        Recipe::Loft { frame, rows } => {
            let (balls, [low, high]) = (seen_from(frame), heights(rows));
            let mut pushes = vec![0.0; rows.len()];
            for &(centre, radius) in &balls {
                let (level, distance) = section(rows, centre);
                for (row, _) in spline::basis(rows.len(), level) {
                    pushes[row] = growth.push(distance + radius).max(pushes[row]);
                }
            }
            let (down, up) = (
                furthest(&balls, &|z| low - z),
                furthest(&balls, &|z| z - high),
            );
            for (row, push) in rows.iter_mut().zip(pushes) {
                let shift = if row[0].z == low {
                    -down
                } else if row[0].z == high {
                    up
                } else {
                    0.0
                };
                let flat: Vec<DVec2> = row.iter().map(|pole| pole.truncate()).collect();
                for (pole, moved) in row.iter_mut().zip(outline::widened_ring(&flat, push)) {
                    *pole = moved.extend(pole.z + shift);
                }
            }
        }
        Recipe::Polyhedron(faces) => {
            let (centre, planes) = planes(faces);
            let factors = planes.iter().flat_map(|&(on, normal)| {
                let pushes = balls
                    .iter()
                    .map(move |ball| growth.push(normal.dot(ball.centre - on) + ball.radius));
                pushes.map(move |push| 1.0 + push / normal.dot(on - centre))
            });
            let factor = factors.fold(1.0, f64::max);
            for corner in faces.iter_mut().flatten() {
                *corner = centre.lerp(*corner, factor);
            }
        }
        Recipe::Intersect(members) => members
            .iter_mut()
            .for_each(|member| grow(member, &balls, growth)),
        Recipe::Subtract(members) => members
            .iter_mut()
            .take(1)
            .for_each(|member| grow(member, &balls, growth)),
        Recipe::Unite(members) => {
            // A ball on the border between two members is in neither alone, so its centre decides.
            let centres: Vec<Ball> = balls
                .iter()
                .map(|&ball| Ball {
                    radius: 0.0,
                    ..ball
                })
                .collect();
            let all: Vec<Vec<f64>> = members
                .iter()
                .map(|member| excesses(member, &centres))
                .collect();
            let nearest =
                |ball: usize| (0..all.len()).min_by(|&a, &b| all[a][ball].total_cmp(&all[b][ball]));
            for (number, member) in members.iter_mut().enumerate() {
                let grazes =
                    |ball: usize| all[number][ball].abs() <= balls[ball].radius + growth.spare;
                let is_own = |&ball: &usize| {
                    nearest(ball) == Some(number) || (growth.clears_buried_faces && grazes(ball))
                };
                let own = (0..balls.len()).filter(is_own);
                grow(member, &Vec::from_iter(own.map(|ball| balls[ball])), growth);
            }
        }
    }
}

fn in_profile(point: DVec3) -> DVec2 {
    DVec2::new(point.x, point.y.hypot(point.z))
}

fn heights(rows: &[Vec<DVec3>]) -> [f64; 2] {
    let [first, last] = [rows[0][0].z, rows[rows.len() - 1][0].z];
    [first.min(last), first.max(last)]
}

/// A loft's parameter at the height of a point, and the point's distance from that section.
fn section(rows: &[Vec<DVec3>], point: DVec3) -> (f64, f64) {
    let pole = |column: usize, level: f64| -> DVec3 {
        let weighted =
            spline::basis(rows.len(), level).map(|(row, weight)| rows[row][column] * weight);
        weighted.into_iter().sum()
    };
    let (rises, mut range) = (pole(0, 0.0).z < pole(0, 1.0).z, [0.0, 1.0]);
    for _ in 0..f32::MANTISSA_DIGITS {
        let middle = f64::midpoint(range[0], range[1]);
        range[usize::from((pole(0, middle).z > point.z) == rises)] = middle;
    }
    let poles: Vec<DVec2> = (0..rows[0].len())
        .map(|column| pole(column, range[0]).truncate())
        .collect();
    let mut ring = Loop(vec![Segment {
        start: poles[0],
        curve: Curve::Spline(poles[1..poles.len() - 1].to_vec()),
    }]);
    if geometry::flat::area(&poles) < 0.0 {
        ring = ring.reversed();
    }
    let sketch = Sketch { loops: vec![ring] };
    (
        range[0],
        Outline::of(&sketch, false).distance(point.truncate()),
    )
}

/// A point inside, and for each face a point and the outward normal.
fn planes(faces: &[Vec<DVec3>]) -> (DVec3, Vec<(DVec3, DVec3)>) {
    let centre = faces.iter().flatten().sum::<DVec3>() / faces.iter().flatten().count() as f64;
    let plane = |face: &Vec<DVec3>| {
        let fan = geometry::flat::edges(face).map(|(a, b)| (a - face[0]).cross(b - face[0]));
        let normal = fan.sum::<DVec3>().try_normalize()?;
        Some((face[0], normal * normal.dot(face[0] - centre).signum()))
    };
    (centre, faces.iter().filter_map(plane).collect())
}

#[cfg(test)]
mod tests;
