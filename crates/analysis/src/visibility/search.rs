//! Looks for a line of sight from some faces to the outside.
//!
//! Rays go out at random. Few of them would find their way up a narrow bore, but some strike its
//! wall, which the views have seen. Such a ray is a lead: it is turned a little about one end or
//! the other, again and again, and every turn that takes it further is kept.

use std::collections::BTreeMap;

use glam::DVec3;

use super::caster::Caster;
use super::sampling::{Dice, Surface};
use super::scene::Subject;
use super::views::Glimpse;
use geometry::Ray;

/// An opening counts if it is this wide to each side, in radians. The gaps between the meshes of
/// a shaft and of its bore are narrower.
const APERTURE: f64 = 0.005;
/// The least and the most that a lead is turned by, in radians.
const TURNS: (f64, f64) = (0.003, 0.5);
/// A lead makes headway when it gets this many times as far.
const HEADWAY: f64 = 1.02;

pub struct Effort {
    rays: usize,
    leads: usize,
    /// A lead is given up after so many turns without headway.
    patience: usize,
    /// Whether rays start from the faces' edges too.
    tries_edges: bool,
}

impl Effort {
    pub const SOLID: Self = Self {
        rays: 6000,
        leads: 8,
        patience: 200,
        tries_edges: false,
    };
    /// The seat of a flush inlay shows only along its edge, and must not be filled.
    pub const FACE: Self = Self {
        rays: 96,
        leads: 2,
        patience: 16,
        tries_edges: true,
    };
}

pub struct Search<'a> {
    pub caster: &'a Caster<'a>,
    pub glimpses: &'a [Glimpse],
    /// A ray ignores what is nearer to its start than this.
    pub lift: f64,
}

#[derive(Clone, Copy)]
struct Lead {
    ray: Ray,
    /// How far it gets; infinite through a gap that is too narrow.
    reach: f64,
}

enum Outcome {
    Out,
    /// With the number of the face that stopped it.
    Lead(Lead, Option<usize>),
    Stopped,
}

impl Search<'_> {
    /// What has no triangles cannot be judged, and counts as seen.
    pub fn finds(&self, subject: &Subject, effort: &Effort) -> bool {
        let scene = self.caster.scene;
        let Some(surface) = Surface::of(scene, subject) else {
            return true;
        };
        let mut dice = Dice::default();
        let glimpsed = subject
            .faces
            .iter()
            .filter_map(|&face| self.glimpses[scene.number(subject.part, face)].line_of_sight);
        let random =
            (0..effort.rays).map(|index| surface.ray(index, effort.tries_edges, &mut dice));
        let mut leads: BTreeMap<Option<usize>, (usize, Lead)> = BTreeMap::new();
        for ray in glimpsed.chain(random) {
            match self.follow(ray) {
                Outcome::Out => return true,
                Outcome::Lead(lead, face) => {
                    let (count, best) = leads.entry(face).or_insert((0, lead));
                    *count += 1;
                    if lead.reach > best.reach {
                        *best = lead;
                    }
                }
                Outcome::Stopped => {}
            }
        }
        // The walls of an opening are small, so the faces that were struck least come first.
        let mut leads: Vec<(usize, Lead)> = leads.into_values().collect();
        leads.sort_by_key(|(count, lead)| (lead.reach.is_finite(), *count));
        let mut best = leads.into_iter().take(effort.leads);
        best.any(|(_, lead)| self.pursue(lead, subject, effort, &mut dice))
    }

    /// Goes on for as long as the ray's end keeps moving away from where the lead began.
    fn pursue(&self, mut lead: Lead, subject: &Subject, effort: &Effort, dice: &mut Dice) -> bool {
        let start = lead.ray.from;
        let progress = |lead: &Lead| match lead.reach.is_finite() {
            true => lead.ray.at(lead.reach).distance(start),
            false => f64::INFINITY,
        };
        let (mut record, mut idle) = (progress(&lead), 0);
        while idle < effort.patience {
            idle += 1;
            match self.turned(lead, subject, dice).map(|ray| self.follow(ray)) {
                Some(Outcome::Out) => return true,
                Some(Outcome::Lead(next, _)) if progress(&next) >= progress(&lead) => lead = next,
                _ => {}
            }
            if progress(&lead) > HEADWAY * record {
                (record, idle) = (progress(&lead), 0);
            }
        }
        false
    }

    /// About its start, or about a point further on. None if it then starts from something else.
    fn turned(&self, lead: Lead, subject: &Subject, dice: &mut Dice) -> Option<Ray> {
        let angle = TURNS.0 * (TURNS.1 / TURNS.0).powf(dice.share());
        let towards = (lead.ray.towards + angle * dice.direction()).normalize();
        if lead.reach.is_infinite() || dice.share() < 0.2 {
            return Some(Ray {
                towards,
                ..lead.ray
            });
        }
        let back = Ray {
            from: lead.ray.at(lead.reach * dice.share().sqrt()),
            towards: -towards,
        };
        let hit = self.caster.cast(back)?;
        let from = back.at(hit.distance);
        (hit.part == subject.part && subject.faces.binary_search(&hit.face).is_ok())
            .then_some(Ray { from, towards })
    }

    fn follow(&self, ray: Ray) -> Outcome {
        let cast = |towards: DVec3| {
            let from = ray.from + towards * self.lift;
            self.caster.cast(Ray { from, towards })
        };
        let Some(hit) = cast(ray.towards) else {
            let (x, y) = ray.towards.any_orthonormal_pair();
            let mut around = [x, y, -x, -y].into_iter();
            let reach = f64::INFINITY;
            return match around.all(|aside| cast(ray.towards + APERTURE * aside).is_none()) {
                true => Outcome::Out,
                false => Outcome::Lead(Lead { ray, reach }, None),
            };
        };
        let (face, reach) = (self.caster.scene.number(hit.part, hit.face), hit.distance);
        match hit.is_frontal && self.glimpses[face].pixels > 0 {
            true => Outcome::Lead(Lead { ray, reach }, Some(face)),
            false => Outcome::Stopped,
        }
    }
}
