//! The cheapest closed path over a ring's guides that leaves the whole ring inside.
//!
//! A hop follows one guide from its anchor to where it meets another, and that one on to its
//! anchor. Its cost is the area that it sweeps, plus the price of the new curve; round a closed path
//! the swept areas add up to the sketch's. Guides are ordered along the ring, so this is a shortest
//! path in an acyclic graph. Whether a hop clears the ring is checked only if it would be chosen.

use glam::DVec2;
use rustc_hash::FxHashMap;

use super::guide::{Guide, Track};
use super::ring::Ring;
use super::{FittedLoop, Terms, is_within};
use crate::alpha_sim::free_space::BULGE;
use crate::alpha_sim::own_faces::SHORTFALL;
use geometry::flat;
use geometry::model::{Loop, Segment};

/// Curves that meet at a sharper angle than this cosine make a spike or a crack.
const SHARPEST: f64 = -0.97;
/// How many guides a hop may pass over.
const LONGEST_HOP: usize = 120;

#[derive(Clone, Copy)]
struct Hop {
    /// None if both guides are on one track.
    junction: Option<DVec2>,
    cost: f64,
}

struct Search<'a> {
    ring: &'a Ring<'a>,
    guides: &'a [Guide],
    terms: &'a Terms<'a>,
    /// Where each guide passes its anchor.
    feet: Vec<DVec2>,
    /// For how many stations behind and ahead of its anchor the ring stays inside each guide.
    clear: Vec<(usize, usize)>,
    /// The ring's own box, beyond which two lines never meet.
    frame: (DVec2, DVec2),
    checked: FxHashMap<(usize, usize), bool>,
}

pub fn cheapest(ring: &Ring, guides: &[Guide], terms: &Terms) -> Option<FittedLoop> {
    let touch = terms.marks.touch();
    let clear = |guide: &Guide| {
        let allowed = touch
            + if guide.is_own {
                SHORTFALL * terms.marks.deflection
            } else {
                0.0
            };
        let stays = |step: usize| {
            (1..ring.lap())
                .take_while(|steps| {
                    guide.track.height(ring.at(guide.anchor + steps * step)) <= allowed
                })
                .count()
        };
        (stays(ring.lap() - 1), stays(1))
    };
    let margin = 2.0 * terms.marks.deflection;
    let mut search = Search {
        ring,
        guides,
        terms,
        feet: guides
            .iter()
            .map(|guide| guide.track.foot(ring.at(guide.anchor)))
            .collect(),
        clear: guides.iter().map(clear).collect(),
        frame: (ring.extent.0 - margin, ring.extent.1 + margin),
        checked: FxHashMap::default(),
    };
    // The path has to start on some guide. A likely one is tried, and then one from far along the result.
    let promise = |index: &usize| {
        let guide = &guides[*index];
        let edge = ring
            .at(guide.anchor + ring.lap() - 1)
            .distance(ring.at(guide.anchor + 1));
        let span = (search.clear[*index].0 + search.clear[*index].1).min(ring.lap()) as f64;
        span * edge * if guide.anchor % 2 == 1 { 1.0 } else { 0.3 } / guide.cost.powi(2)
    };
    let mut starts: Vec<usize> = (0..guides.len()).collect();
    starts.sort_by(|a, b| promise(b).total_cmp(&promise(a)));
    let first = starts
        .into_iter()
        .take(4)
        .find_map(|start| search.lap_from(start))?;
    let second = search
        .lap_from(first.1[first.1.len() / 2].0)
        .filter(|second| second.0 < first.0);
    search.drawn(&second.unwrap_or(first).1)
}

/// A path's cost, and each guide on it with the junction where the path enters it.
type Lap = (f64, Vec<(usize, Option<DVec2>)>);

impl Search<'_> {
    fn lap_from(&mut self, start: usize) -> Option<Lap> {
        let count = self.guides.len();
        let guide = |step: usize| (start + step) % count;
        let station = |step: usize| {
            self.guides[guide(step)].anchor + (start + step) / count * self.ring.lap()
        };
        let stations: Vec<usize> = (0..=count).map(station).collect();
        let mut best: Vec<Option<(f64, usize, Option<DVec2>)>> = vec![None; count + 1];
        best[0] = Some((0.0, 0, None));
        let mut offers: Vec<(f64, usize, Hop)> = Vec::new();
        for to in 1..=count {
            offers.clear();
            for from in to.saturating_sub(LONGEST_HOP)..to {
                let span = stations[to] - stations[from];
                let Some((so_far, ..)) = best[from].filter(|_| span > 0 && span < self.ring.lap())
                else {
                    continue;
                };
                if self.clear[guide(from)].1 + self.clear[guide(to)].0 + 1 >= span {
                    offers.extend(
                        self.hop(guide(from), guide(to))
                            .map(|hop| (so_far + hop.cost, from, hop)),
                    );
                }
            }
            offers.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
            let chosen = offers
                .iter()
                .find(|(_, from, hop)| self.is_clear(guide(*from), guide(to), hop));
            best[to] = chosen.map(|&(cost, from, hop)| (cost, from, hop.junction));
        }
        let (mut path, mut step) = (Vec::new(), count);
        while step > 0 {
            let (_, from, junction) = best[step]?;
            path.push((guide(step), junction));
            step = from;
        }
        path.reverse();
        Some((best[count]?.0, path))
    }

    fn hop(&self, from: usize, to: usize) -> Option<Hop> {
        let (a, b, start, end) = (
            self.guides[from].track,
            self.guides[to].track,
            self.feet[from],
            self.feet[to],
        );
        let (tolerance, slack) = (
            self.terms.marks.deflection / 50.0,
            2.0 * self.terms.marks.deflection,
        );
        if a.is_same(&b, tolerance) {
            let run = a.run(start, end);
            return (run >= 0.0).then(|| Hop {
                junction: None,
                cost: a.swept(start, end, run),
            });
        }
        let both_lines = matches!((a, b), (Track::Line { .. }, Track::Line { .. }));
        let (low, high) = if both_lines {
            self.frame
        } else {
            let bulge = BULGE * self.frame.0.distance(self.frame.1);
            (
                (self.terms.limits.0 - slack).max(self.frame.0 - bulge),
                (self.terms.limits.1 + slack).min(self.frame.1 + bulge),
            )
        };
        let hops = a
            .meetings(&b, tolerance)
            .into_iter()
            .flatten()
            .filter_map(|junction| {
                (junction.cmpge(low) & junction.cmple(high))
                    .all()
                    .then_some(())?;
                let (out, on) = (a.run(start, junction), b.run(junction, end));
                (out >= -slack
                    && on >= -slack
                    && a.normal_at(junction).dot(b.normal_at(junction)) > SHARPEST)
                    .then_some(())?;
                let cost = a.swept(start, junction, out)
                    + b.swept(junction, end, on)
                    + self.terms.price * self.guides[to].cost;
                Some((
                    out + on,
                    Hop {
                        junction: Some(junction),
                        cost,
                    },
                ))
            });
        hops.min_by(|p, q| p.0.total_cmp(&q.0)).map(|(_, hop)| hop)
    }

    fn is_clear(&mut self, from: usize, to: usize, hop: &Hop) -> bool {
        if let Some(&known) = self.checked.get(&(from, to)) {
            return known;
        }
        let junction = hop.junction.unwrap_or(self.feet[to]);
        let legs = [
            Leg::new(&self.guides[from], self.feet[from], junction),
            Leg::new(&self.guides[to], junction, self.feet[to]),
        ];
        let (first, mut last) = (self.guides[from].anchor, self.guides[to].anchor);
        if last <= first {
            last += self.ring.lap();
        }
        let is_clear = legs.iter().all(|leg| leg.stays_within(self.terms))
            && legs.iter().all(|leg| self.stays_near(leg, first, last))
            && self.covers(&legs, hop.junction.is_some(), first, last);
        self.checked.insert((from, to), is_clear);
        is_clear
    }

    fn stays_near(&self, leg: &Leg, first: usize, last: usize) -> bool {
        let near = self.terms.near;
        let (steps, mut served) = ((2.0 * leg.length / near).ceil().max(1.0), first);
        let edge = |station: usize| [station, station + 1].map(|each| self.ring.at(each));
        near.is_infinite()
            || (0..=steps as usize).all(|step| {
                let point = leg.at(step as f64 / steps);
                let mut stations = (served..last).chain(first..served);
                let found = stations.find(|&station| is_within(edge(station), point, near));
                served = found.unwrap_or(first);
                found.is_some()
            })
    }

    /// Whether the ring between two stations lies on the material side of both legs.
    fn covers(&self, legs: &[Leg; 2], turns: bool, first: usize, last: usize) -> bool {
        let (junction, marks) = (legs[0].end, self.terms.marks);
        let is_convex = legs[0]
            .track
            .normal_at(junction)
            .perp_dot(legs[1].track.normal_at(junction))
            >= 0.0;
        let is_inside = |point: DVec2| {
            let [a, b] = [0, 1].map(|leg| {
                legs[leg].track.height(point)
                    <= legs[leg].allowance(marks.deflection) + marks.touch()
            });
            if !turns || (!a && !b) {
                return a;
            }
            let [(to_a, past_a), (to_b, before_b)] =
                [legs[0].apart(point, true), legs[1].apart(point, false)];
            match (past_a && before_b, to_a <= to_b) {
                (true, _) => !is_convex || to_a <= marks.touch(),
                // Beside a convex junction, both legs have a say.
                _ if is_convex && !past_a && !before_b && legs.iter().all(Leg::is_straight) => {
                    a && b
                }
                (false, true) => {
                    if past_a {
                        b
                    } else {
                        a
                    }
                }
                (false, false) => {
                    if before_b {
                        a
                    } else {
                        b
                    }
                }
            }
        };
        (first..last).all(|station| {
            let (a, b) = (self.ring.at(station), self.ring.at(station + 1));
            // An edge can cut across a concave junction or arc with both its ends inside.
            let centres = legs
                .iter()
                .filter_map(Leg::hollow_centre)
                .chain((!is_convex).then_some(junction));
            is_inside(b)
                && centres
                    .map(|centre| flat::nearest_on_segment(a, b, centre))
                    .all(is_inside)
                && !legs.iter().any(|leg| leg.is_cut_by(a, b, marks.touch()))
        })
    }

    fn drawn(&self, path: &[(usize, Option<DVec2>)]) -> Option<FittedLoop> {
        let entered = path
            .iter()
            .filter_map(|&(guide, junction)| Some((&self.guides[guide], junction?)));
        let entered: Vec<(&Guide, DVec2)> = entered.collect();
        // A guide may be left at the very point where it was entered.
        let is_used = |((_, start), (_, end)): &((&Guide, DVec2), (&Guide, DVec2))| {
            start.distance(*end) > 1e-4 * self.terms.marks.deflection
        };
        let entered: Vec<_> = flat::edges(&entered)
            .filter(is_used)
            .map(|(entered, _)| entered)
            .collect();
        let is_long = |((guide, start), (_, end)): &((&Guide, DVec2), (&Guide, DVec2))| {
            start.distance(*end) > self.terms.marks.touch()
                && (guide.track.run(*start, *end) > 0.0
                    || matches!(guide.track, Track::Circle { .. }))
        };
        let kept: Vec<_> = flat::edges(&entered)
            .filter(is_long)
            .map(|(entered, _)| entered)
            .collect();
        let figure = Loop(
            kept.iter()
                .map(|&(guide, start)| Segment {
                    start,
                    curve: guide.track.curve(),
                })
                .collect(),
        );
        let is_sound = kept.len() == entered.len()
            && kept.len() >= 2
            && flat::loop_area(&figure) * self.ring.area > 0.0;
        is_sound.then(|| FittedLoop {
            figure,
            costs: kept.iter().map(|(guide, _)| guide.cost).collect(),
        })
    }
}

/// The stretch of one guide within a hop.
struct Leg {
    track: Track,
    is_own: bool,
    start: DVec2,
    end: DVec2,
    length: f64,
}

impl Leg {
    fn new(guide: &Guide, start: DVec2, end: DVec2) -> Self {
        Self {
            track: guide.track,
            is_own: guide.is_own,
            start,
            end,
            length: guide.track.run(start, end).max(0.0),
        }
    }

    /// At a share of its length.
    fn at(&self, share: f64) -> DVec2 {
        match self.track {
            Track::Line { .. } => self.start.lerp(self.end, share),
            Track::Circle { centre, radius } => {
                centre + DVec2::from_angle(share * self.length / radius).rotate(self.start - centre)
            }
        }
    }

    fn is_straight(&self) -> bool {
        matches!(self.track, Track::Line { .. })
    }

    fn hollow_centre(&self) -> Option<DVec2> {
        match self.track {
            Track::Circle { centre, radius } if radius < 0.0 => Some(centre),
            _ => None,
        }
    }

    /// The chords of a hole's own mesh lie in the hole.
    fn allowance(&self, deflection: f64) -> f64 {
        if self.is_own && self.hollow_centre().is_some() {
            SHORTFALL * deflection
        } else {
            0.0
        }
    }

    /// The distance to a point, and whether the nearest place is the junction: the leg's end if
    /// `leads_in`, and otherwise its start.
    fn apart(&self, point: DVec2, leads_in: bool) -> (f64, bool) {
        if (0.0..=self.length).contains(&self.track.run(self.start, point)) {
            return (self.track.height(point).abs(), false);
        }
        let (to_start, to_end) = (point.distance(self.start), point.distance(self.end));
        let is_past_end = if self.is_straight() {
            self.track.run(self.start, point) > 0.0
        } else {
            to_end < to_start
        };
        (to_start.min(to_end), is_past_end == leads_in)
    }

    fn is_cut_by(&self, a: DVec2, b: DVec2, touch: f64) -> bool {
        self.is_straight() && flat::cross([self.start, self.end], [a, b], touch)
    }

    fn stays_within(&self, terms: &Terms) -> bool {
        let Track::Circle { centre, radius } = self.track else {
            return true;
        };
        let extremes = [DVec2::X, DVec2::Y, DVec2::NEG_X, DVec2::NEG_Y]
            .map(|side| centre + side * radius.abs());
        let mut passed = extremes
            .into_iter()
            .filter(|&point| (0.0..=self.length).contains(&self.track.run(self.start, point)));
        passed.all(|point| {
            ((point + terms.marks.touch()).cmpge(terms.limits.0)
                & (point - terms.marks.touch()).cmple(terms.limits.1))
            .all()
        })
    }
}
