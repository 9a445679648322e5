//! Chooses among the kinds of envelope, and makes only those that may win.

use envelope::alpha_sim::Designer;

use super::designed::Designs;
use super::site::Site;
use super::{by_bodies, own, shapely};
use crate::data::{Envelope, Scene};
use crate::tasks::verify::Flaw;

/// A design that is built costs at least this share of its estimate.
const SURELY_AS_DEAR: f64 = 0.7;
/// A design that is thought to have this many times the faces of the original surely has more.
const SURELY_MORE: u64 = 2;
/// The estimate of the faces that are left is low, so it must be below this share of what is to be beaten.
const LIKELY: f64 = 0.8;
/// With its features filled, a group keeps its large faces and so many more, and at least this share of all.
const FACES_LEFT: (f64, f64) = (2.0, 0.1);
/// A skin of no more faces is not worth a design.
const FEW_FACES: u64 = 12;
/// If no point that was found is farther than this share of the stand-off, a higher bound is due to the errors of meshes.
const SURELY_NEAR: f64 = 0.8;
/// Every solid may have as many faces as a box.
const BOX: u64 = 6;

/// The promises that an envelope breaks, the gravest first. The least wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
struct Faults {
    is_unproven: bool,
    stands_off: bool,
    has_more_faces: bool,
    has_small_hole: bool,
    has_more_bytes: bool,
}

struct Contest<'a> {
    site: &'a Site<'a>,
    designer: &'a Designer,
    /// The cost is in faces.
    best: Option<(Faults, f64, Envelope)>,
    has_tried_own: bool,
}

pub fn winner(site: &Site) -> Result<Envelope, Flaw> {
    let scene = &site.task.scene;
    // Nothing is plainer than a cylinder or a box, and no design is as smooth as a skin.
    let is_flat = site
        .body
        .patches
        .iter()
        .all(|patch| patch.surface.is_plane());
    let is_free = site.options.choices.is_free();
    let is_plainest = scene.faces() <= if is_flat { BOX } else { 3 };
    let has_tried_own =
        is_plainest || (is_free && scene.faces() <= FEW_FACES && shapely::is_free_form(&site.body));
    let mut own = has_tried_own
        .then(|| own::envelope(site, f64::INFINITY))
        .flatten();
    if let Some(own) = own.take_if(|own| !Faults::of(own, scene).are_grave()) {
        return Ok(own);
    }

    let designer = Designer::new(&site.body, &site.options);
    let mut designs = Designs::new(&designer, site);
    if !is_free {
        // The user has said how it is to be drawn, so only a part that is as plain by itself is copied.
        let (designed, _) = designs.best()?;
        let is_as_plain = scene.faces() <= designed.part.faces;
        let copy = is_as_plain.then(|| own::envelope(site, designed.part.faces as f64));
        return Ok(copy.flatten().unwrap_or(designed));
    }
    let mut contest = Contest {
        site,
        designer: &designer,
        best: None,
        has_tried_own,
    };
    let at_least = SURELY_AS_DEAR * designs.estimate();
    contest.enter_own(own);
    // A design cannot win on holes if it has more faces than the original.
    let is_too_intricate = !designs.may_fit(SURELY_MORE * scene.faces());
    let is_beaten = |faults: Faults, cost: f64| {
        let has_small_hole = faults.has_small_hole && !is_too_intricate;
        !Faults {
            has_small_hole,
            ..faults
        }
        .are_grave()
            && cost <= at_least
    };
    contest.try_own(at_least, designs.estimate());
    if let Some((envelope, faces)) = by_bodies::envelope(site, at_least, contest.to_beat()) {
        contest.enter(envelope, faces);
        if let Some((.., best)) = contest.best.take_if(|_| site.is_huge()) {
            return Ok(best);
        }
    }
    if !contest.leads(is_beaten) {
        contest.enter_own(shapely::envelope(site, winner));
    }
    let flaw = match contest.leads(is_beaten) {
        true => None,
        false => designs
            .best()
            .map(|(envelope, faces)| contest.enter(envelope, faces))
            .err(),
    };
    contest.try_own(LIKELY * contest.to_beat(), contest.to_beat());
    // A faulty solid cannot be copied, but a plainer envelope than itself is worth a little space.
    if contest.leads(|faults, _| faults.has_more_faces || faults.has_small_hole)
        && let Some((envelope, faces)) = designs.plainer(scene.faces().max(BOX))
    {
        contest.enter(envelope, faces);
    }
    contest
        .best
        .map(|(.., best)| best)
        .ok_or(flaw.unwrap_or(Flaw::Invalid))
}

impl Contest<'_> {
    /// Only once, and only if it is likely to keep no more than `likely` faces.
    fn try_own(&mut self, likely: f64, most_faces: f64) {
        let faces = self.site.task.scene.faces() as f64;
        let left = (self.designer.large_faces() as f64 + FACES_LEFT.0).max(FACES_LEFT.1 * faces);
        if !self.has_tried_own && (left <= likely || faces <= most_faces) {
            self.has_tried_own = true;
            self.enter_own(own::envelope(self.site, most_faces));
        }
    }

    fn enter_own(&mut self, envelope: Option<Envelope>) {
        if let Some(envelope) = envelope {
            self.enter(envelope, 0.0);
        }
    }

    /// The search weighs faces by how unnatural they look, but cannot tell how many will merge. So
    /// the mean of its estimate and their number counts. Of equals, the first stands.
    fn enter(&mut self, envelope: Envelope, estimate: f64) {
        let faults = Faults::of(&envelope, &self.site.task.scene);
        let faces = envelope.part.faces as f64;
        let cost =
            self.designer.waste_of(&envelope.meshed.mesh) + (faces * estimate.max(faces)).sqrt();
        if !self.leads(|own, its| (own, its) <= (faults, cost)) {
            self.best = Some((faults, cost, envelope));
        }
    }

    /// The cost below which a faultless envelope wins.
    fn to_beat(&self) -> f64 {
        match &self.best {
            Some((faults, cost, _)) if *faults == Faults::default() => *cost,
            _ => f64::INFINITY,
        }
    }

    fn leads(&self, test: impl Fn(Faults, f64) -> bool) -> bool {
        self.best
            .as_ref()
            .is_some_and(|(faults, cost, _)| test(*faults, *cost))
    }
}

impl Faults {
    fn of(envelope: &Envelope, original: &Scene) -> Self {
        // Only STEP text can be held against STEP text.
        let texts = (original.with_breps()).map(|(_, brep)| brep.is_step().then(|| brep.0.len()));
        let bytes = texts.sum::<Option<usize>>().unwrap_or(usize::MAX);
        Self {
            is_unproven: !envelope.verdict.is_proven(),
            // A bound that is only loose would be no tighter for another envelope.
            stands_off: !envelope.stays_near()
                && (envelope.standoff)
                    .is_none_or(|standoff| standoff.seen > SURELY_NEAR * envelope.allowed_standoff),
            has_more_faces: envelope.part.faces > original.faces().max(BOX * envelope.part.solids),
            has_small_hole: envelope.small_hole.is_some(),
            has_more_bytes: envelope.part.as_written().0.len() > bytes,
        }
    }

    /// Whether a design might win in spite of a higher cost.
    fn are_grave(self) -> bool {
        self.is_unproven || self.stands_off || self.has_more_faces || self.has_small_hole
    }
}
