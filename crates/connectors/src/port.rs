//! Where a connector is plugged: the open side that faces free space.

use geometry::{Ray, flat};
use glam::{DAffine3, DVec3};
use serde::{Deserialize, Serialize};

use super::names::Entry;
use super::shaft::{Section, Shaft};
use super::sides::{Side, Sides};
use super::surroundings::Around;

/// What speaks for a side: its share of recesses, and the square of the share of its pins.
const WEIGHTS: (f64, f64) = (3.0, 2.0);
/// What speaks for any side, for the one opposite the board, and for one at the board's edge.
const ODDS: (f64, f64, f64) = (0.02, 0.06, 0.08);
/// What is left of a side's score if the connector's name speaks against it, or it is occupied.
const UNLIKELY: f64 = 0.15;
/// A side is wholly free if there is room for so many times the connector's depth.
const ROOM: f64 = 2.0;
/// A side that looks at another part, however far off, counts for this share of one that looks out of the model.
const HEMMED_IN: f64 = 0.7;
/// A side rests on what is nearer than this share of the connector's depth.
const CONTACT: f64 = 0.25;
/// A side of which this share rests on something is the one that the connector is mounted by.
const SEATED: f64 = 0.3;

#[derive(Clone, Copy, Debug, Deserialize, Serialize)]
pub struct Port {
    /// Its origin is the mating point, and its z points outwards. The sections are in it.
    pub frame: DAffine3,
    pub opening: Section,
    pub outline: Section,
    /// How far a plug goes in.
    pub depth: f64,
    /// From 0 to 1: by how much the best side beat the next.
    pub confidence: f64,
}

/// What is known beforehand.
#[derive(Clone, Copy, Debug, Default, Deserialize, Serialize)]
pub struct Given {
    pub entry: Option<Entry>,
    /// Whether the first of the sides is known to be the one.
    pub has_direction: bool,
    /// In the model's axes.
    pub mating_point: Option<DVec3>,
}

/// What lies before a side.
struct Outlook {
    /// A share of it, as is the next.
    free: f64,
    resting: f64,
    /// Whether something, such as a wire, stands right in front of its opening.
    is_occupied: bool,
}

impl Port {
    /// `placement` leads from the connector's axes into the model's.
    pub fn find(sides: &Sides, placement: DAffine3, around: &Around, given: Given) -> Self {
        let (best, confidence) = match given.has_direction {
            true => (0, 1.0),
            false => best_side(sides, placement, around, given.entry),
        };
        let side = &sides.0[best];
        let mut frame = placement * side.frame * DAffine3::from_translation(side.centre);
        frame.translation = given.mating_point.unwrap_or(frame.translation);
        let shift = -side.centre.truncate();
        Self {
            frame,
            opening: side.opening.moved(shift),
            outline: side.outline.moved(shift),
            depth: side.depth,
            confidence,
        }
    }

    /// How far the way is free in front of the opening, up to `most`.
    pub fn free_length(&self, around: &Around, most: f64) -> f64 {
        self.shaft(self.opening, 0.0, most).free_upwards(around)
    }

    /// How far the mouth is free of other parts.
    pub fn free_depth(&self, around: &Around) -> f64 {
        self.shaft(self.opening, -self.depth, 0.0)
            .free_downwards(around)
    }

    /// The mouth, and `length` in front of the connector's outline with `margin` around it, as far
    /// as the other parts leave that free. The shafts overlap.
    pub fn room(&self, around: &Around, length: f64, margin: f64) -> Vec<Shaft> {
        let wanted = self.outline.grown(margin);
        let (from, to) = (-self.free_depth(around), self.free_length(around, length));
        let whole = self.shaft(wanted, 0.0, length).free_upwards(around);
        let narrow = [(from, to), (0.0, to)]
            .into_iter()
            .filter(|(from, to)| from < to);
        let mut shafts = Vec::<Shaft>::new();
        let all =
            narrow.map(|(from, to)| self.shaft(self.opening, from, to).widened(wanted, around));
        for shaft in all.chain([self.shaft(wanted, 0.0, whole)]) {
            let holds_it = |known: &Shaft| {
                let ((low, high), (least, most)) = (known.section.extent(), shaft.section.extent());
                known.to >= shaft.to && (low - least).max(most - high).max_element() < 1e-9
            };
            if shaft.length() > 0.0 && !shafts.iter().any(holds_it) {
                shafts.push(shaft);
            }
        }
        shafts
    }

    /// The same room, for as long as the way is free, up to `most`.
    pub fn way_out(&self, around: &Around, most: f64, margin: f64) -> Shaft {
        (self.shaft(self.opening, 0.0, self.free_length(around, most)))
            .widened(self.outline.grown(margin), around)
    }

    fn shaft(&self, section: Section, from: f64, to: f64) -> Shaft {
        Shaft {
            frame: self.frame,
            section,
            from,
            to,
        }
    }
}

/// With the confidence.
fn best_side(
    Sides(sides): &Sides,
    placement: DAffine3,
    around: &Around,
    entry: Option<Entry>,
) -> (usize, f64) {
    let outlooks = Vec::from_iter(
        sides
            .iter()
            .map(|side| Outlook::of(side, placement, around)),
    );
    // Of sides that all rest on something, as in a row of connectors, the mounted one is large or has pins.
    let thinnest = flat::range(sides.iter().map(|side| side.bounds.size().z))[0];
    let mounted = |at: usize| {
        outlooks[at].resting + sides[at].pins + thinnest / sides[at].bounds.size().z / 2.0
    };
    let seat = (0..sides.len())
        .filter(|&at| outlooks[at].resting >= SEATED)
        .max_by(|&a, &b| mounted(a).total_cmp(&mounted(b)));
    let score = |(at, side): (usize, &Side)| {
        let mut score = ODDS.0 + WEIGHTS.0 * side.hollow + WEIGHTS.1 * side.pins * side.pins;
        if let Some(seat) = seat {
            let own = if at / 2 == seat / 2 {
                Entry::Top
            } else {
                Entry::Side
            };
            score += match own {
                Entry::Top => ODDS.1,
                Entry::Side if is_at_edge(side, &sides[seat], placement, around) => ODDS.2,
                Entry::Side => 0.0,
            };
            if entry.is_some_and(|named| named != own) {
                score *= UNLIKELY;
            }
        }
        if outlooks[at].is_occupied {
            score *= UNLIKELY;
        }
        (score * (outlooks[at].free + ODDS.0), at)
    };
    let mut scores = Vec::from_iter(sides.iter().enumerate().map(score));
    scores.sort_by(|a, b| b.0.total_cmp(&a.0));
    let ((best, side), (next, _)) = (scores[0], scores[1]);
    (side, 1.0 - next / best)
}

/// Whether a long side of a low connector stands near the edge of what it is mounted on.
fn is_at_edge(side: &Side, seat: &Side, placement: DAffine3, around: &Around) -> bool {
    let (depth, height) = (side.bounds.size().z, seat.bounds.size().z);
    let width = side.bounds.size().truncate().element_product() / height;
    let before = side.bounds.centre().with_z(side.bounds.max.z + depth / 2.0);
    let downwards = Ray {
        from: side.frame.transform_point3(before),
        towards: seat.frame.matrix3.z_axis,
    };
    height < depth && depth < width && around.reach(downwards.moved(placement)) > height
}

impl Outlook {
    fn of(side: &Side, placement: DAffine3, around: &Around) -> Self {
        let (frame, depth) = (placement * side.frame, side.bounds.size().z);
        let (mut free, mut resting) = (0.0, 0.0);
        for &probe in &side.probes {
            // From just within, so that a face that it touches is met.
            let from = probe - DVec3::Z * 1e-3 * depth;
            let reach = around.reach(
                Ray {
                    from,
                    towards: DVec3::Z,
                }
                .moved(frame),
            );
            let beyond = (from.z + reach - side.bounds.max.z).max(0.0);
            free += if reach.is_finite() {
                HEMMED_IN * (beyond / (ROOM * depth)).min(1.0)
            } else {
                1.0
            };
            resting += f64::from(u8::from(reach <= CONTACT * depth));
        }
        let count = side.probes.len().max(1) as f64;
        let (section, from) = (side.opening, side.centre.z);
        let way = Shaft {
            frame,
            section,
            from,
            to: from + CONTACT * depth,
        };
        Self {
            free: free / count,
            resting: resting / count,
            is_occupied: way.free_upwards(around) < way.length() / 2.0,
        }
    }
}
