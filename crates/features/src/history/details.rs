//! Sketch simplification (Kim et al. 2003): the holes, rounds, chamfers, notches and tabs of a
//! sketch, each as the region between the sketch with it and the sketch without it.

use glam::DVec2;

use geometry::flat;
use geometry::model::{Curve, Loop, Recipe, Role, Segment, Sketch};

/// A round, a chamfer or a notch changes at most this share of the outline's area.
const LARGEST: f64 = 0.1;
/// A chamfer is at most this share of either side beside it.
const LONGEST_CHAMFER: f64 = 0.3;
/// The least sine of the angle at a corner that is restored.
const LEAST_TURN: f64 = 0.17;
const MOST_NOTCH_SEGMENTS: usize = 6;
/// Relative to a sketch's size: what counts as on a line, and how finely arcs are drawn.
const TOLERANCES: (f64, f64) = (1e-9, 1e-4);

pub struct Detail {
    pub role: Role,
    /// Counter-clockwise.
    pub region: Loop,
    /// Whether the sketch has more area with it than without.
    pub adds: bool,
}

impl Detail {
    pub fn may_lie_in(&self, other: &Self) -> bool {
        let [(low, high), (least, most)] =
            [self, other].map(|each| flat::extent(flat::flatten(&each.region, f64::INFINITY)));
        !matches!(other.role, Role::Body(_)) && (low.cmplt(most) & high.cmpgt(least)).all()
    }
}

/// A detail comes before those that it lies in.
pub fn details(recipe: &Recipe) -> Vec<Detail> {
    let Some((sketch, is_revolved)) = sketch_of(recipe) else {
        return Vec::new();
    };
    let hole = |figure: &Loop| Detail {
        role: Role::Body(figure.radius()),
        region: figure.reversed(),
        adds: false,
    };
    let mut found: Vec<Detail> = sketch.loops[1..].iter().map(hole).collect();
    let mut outline = Outline::new(sketch.loops[0].clone(), is_revolved);
    for find in [Outline::corner, Outline::notch] {
        for _ in 0..outline.figure.0.len() {
            if let Some((detail, plainer)) = find(&outline) {
                found.push(detail);
                outline.figure = plainer;
            }
            outline.figure.0.rotate_left(1);
        }
    }
    found
}

/// The same sweep of another region.
pub fn swept(recipe: &Recipe, region: &Loop) -> Recipe {
    let mut other = recipe.clone();
    let mut inner = &mut other;
    while let Recipe::Intersect(members) = inner {
        inner = &mut members[0];
    }
    if let Recipe::Extrude { sketch, .. } | Recipe::Revolve { sketch, .. } = inner {
        sketch.loops = vec![region.clone()];
    }
    other
}

/// With whether it is revolved. Part of a turn is a whole one, intersected with a wedge.
pub fn sketch_of(recipe: &Recipe) -> Option<(&Sketch, bool)> {
    match recipe {
        Recipe::Extrude { sketch, .. } => Some((sketch, false)),
        Recipe::Revolve { sketch, .. } => Some((sketch, true)),
        Recipe::Intersect(members) => sketch_of(members.first()?),
        _ => None,
    }
}

/// Each search looks only at what follows the first segment.
struct Outline {
    figure: Loop,
    is_revolved: bool,
    area: f64,
}

impl Outline {
    fn new(figure: Loop, is_revolved: bool) -> Self {
        Self {
            area: flat::loop_area(&figure),
            figure,
            is_revolved,
        }
    }

    /// The two ends of a segment, if it is straight.
    fn line(&self, index: usize) -> Option<[DVec2; 2]> {
        let segments = &self.figure.0;
        let own = segments.get(index).filter(|own| own.curve == Curve::Line)?;
        Some([own.start, segments[(index + 1) % segments.len()].start])
    }

    /// An arc or a short line, where the lines beside it would meet.
    fn corner(&self) -> Option<(Detail, Loop)> {
        let ([a, b], [c, d]) = (
            self.line(0)?,
            self.line(2).filter(|_| self.figure.0.len() > 3)?,
        );
        let (into, out) = ((b - a).normalize(), (d - c).normalize());
        let sine = Some(into.perp_dot(out)).filter(|sine| sine.abs() >= LEAST_TURN)?;
        let corner = b + into * (c - b).perp_dot(out) / sine;
        let cut = self.figure.0[1].clone();
        let region = Loop(vec![cut.clone(), straight(c), straight(corner)]);
        let role = match cut.curve {
            Curve::Arc { radius, .. } if radius * sine > 0.0 => Role::Round(radius.abs()),
            Curve::Line if b.distance(c) <= LONGEST_CHAMFER * a.distance(b).min(c.distance(d)) => {
                Role::Chamfer(flat::loop_area(&region).abs())
            }
            _ => return None,
        };
        (into.dot(corner - b) > 0.0 && out.dot(c - corner) > 0.0).then_some(())?;
        let mut plainer = self.figure.clone();
        plainer.0.splice(1..3, [straight(corner)]);
        self.checked(role, region, plainer)
    }

    /// A detour, after which the outline goes on along the same line.
    fn notch(&self) -> Option<(Detail, Loop)> {
        let [a, b] = self.line(0)?;
        let (along, near) = ((b - a).normalize(), TOLERANCES.0 * self.area.sqrt());
        let height = |point: DVec2| along.perp_dot(point - a);
        let goes_on = |index: &usize| {
            self.line(*index).is_some_and(|[c, d]| {
                height(c).abs().max(height(d).abs()) <= near
                    && along.dot(c - b) > 0.0
                    && along.dot(d - c) > 0.0
            })
        };
        let last = (2..=MOST_NOTCH_SEGMENTS + 1).find(goes_on)?;
        let mut plainer = self.figure.clone();
        let mut region = Loop(plainer.0.drain(1..=last).collect());
        let drawn = self.drawn(&region);
        region.0.last_mut()?.curve = Curve::Line;
        let keeps_to = |side: f64| drawn.iter().all(|&point| side * height(point) >= -near);
        (keeps_to(1.0) || keeps_to(-1.0)).then_some(())?;
        self.checked(Role::Notch, region, plainer)
    }

    fn checked(&self, role: Role, region: Loop, plainer: Loop) -> Option<(Detail, Loop)> {
        let (area, ring) = (flat::loop_area(&region), self.drawn(&plainer));
        let is_sound = (TOLERANCES.0..=LARGEST).contains(&(area.abs() / self.area))
            && !(self.is_revolved && ring.iter().any(|point| point.y < 0.0))
            && !flat::rings_cross(&[ring]);
        let adds = area > 0.0;
        let region = if adds { region } else { region.reversed() };
        is_sound.then_some((Detail { role, region, adds }, plainer))
    }

    fn drawn(&self, figure: &Loop) -> Vec<DVec2> {
        flat::flatten(figure, TOLERANCES.1 * self.area.sqrt())
    }
}

fn straight(start: DVec2) -> Segment {
    Segment {
        start,
        curve: Curve::Line,
    }
}
