//! Builds α-SIM's designs, until one is sound and stays near.

use std::iter::Peekable;

use envelope::alpha_sim::{Design, Designer};

use geometry::model::Recipe;

use super::site::Site;
use crate::data::Envelope;
use crate::tasks::verify::{Flaw, Verified};

/// The best design first, then ever plainer ones.
pub struct Designs<'a> {
    site: &'a Site<'a>,
    designer: &'a Designer,
    built_faces: Option<u64>,
    designs: Peekable<Box<dyn Iterator<Item = Design> + 'a>>,
}

impl<'a> Designs<'a> {
    pub fn new(designer: &'a Designer, site: &'a Site) -> Self {
        let designs: Box<dyn Iterator<Item = Design>> =
            Box::new(designer.designs(site.options.choices.max_faces));
        Self {
            site,
            designer,
            built_faces: None,
            designs: designs.peekable(),
        }
    }

    /// What the best design costs, in faces.
    pub fn estimate(&mut self) -> f64 {
        self.designs
            .peek()
            .map_or(f64::INFINITY, |design| design.cost)
    }

    pub fn may_fit(&mut self, faces: u64) -> bool {
        self.designs
            .peek()
            .is_some_and(|design| design.may_fit(faces as usize))
    }

    /// One that has no more faces than `most`.
    pub fn plainer(&self, most: u64) -> Option<(Envelope, f64)> {
        /// A higher price takes no more than half of the faces away.
        const WITHIN_REACH: u64 = 2;
        let is_within_reach = self
            .built_faces
            .is_some_and(|built| built <= WITHIN_REACH * most);
        let dearer = is_within_reach
            .then(|| self.designer.plainer_designs())
            .into_iter()
            .flatten();
        let fitting = dearer.filter(|design| design.may_fit(most as usize));
        let designs = self.designer.plainest().into_iter().chain(fitting);
        let built = designs.filter_map(|design| first_sound([design].into_iter(), self.site).ok());
        built
            .map(|(envelope, design)| (envelope, design.faces))
            .find(|(envelope, _)| envelope.part.faces <= most)
    }

    /// With the faces that it was thought to have.
    pub fn best(&mut self) -> Result<(Envelope, f64), Flaw> {
        let (mut best, mut design) = first_sound(&mut self.designs, self.site)?;
        let (mut latest, mut faces) = (best.standoff.filter(|_| !best.stays_near()), design.faces);
        // The search only samples the stand-off, so it may have missed a peak.
        while let Some(closer) = latest.and_then(|peak| self.designer.closer(&design, peak.at))
            && let Ok((other, closer)) = first_sound([closer].into_iter(), self.site)
        {
            (latest, design) = (other.standoff.filter(|_| !other.stays_near()), closer);
            let bound = |envelope: &Envelope| envelope.standoff.map(|standoff| standoff.bound);
            if bound(&other) < bound(&best) {
                (best, faces) = (
                    Envelope {
                        why: best.why,
                        ..other
                    },
                    design.faces,
                );
            }
        }
        self.built_faces = Some(best.part.faces);
        Ok((best, faces))
    }
}

fn build(design: &Design, site: &Site) -> Result<Verified, Flaw> {
    site.verifier.build(&design.recipe).or_else(|flaw| {
        let apart = design.apart.as_ref();
        apart
            .and_then(|apart| site.verifier.build_apart(apart, &[]).ok())
            .ok_or(flaw)
    })
}

/// The first that builds, holds its original and is within the budget.
pub fn first_sound(
    designs: impl Iterator<Item = Design>,
    site: &Site,
) -> Result<(Envelope, Design), Flaw> {
    let (mut first_flaw, mut last_flaw, mut unbuilt) = (None, Flaw::TooManyFaces, None::<Design>);
    let within_budget = |built: &Verified| site.is_within_budget(built.part.faces);
    for design in designs {
        // Solids that only touch are better than one that stands off.
        if let Some(near) = unbuilt.take_if(|_| !design.keeps_standoff())
            && let Ok(built) = site
                .verifier
                .build_apart(&sound_pieces(&near.recipe, site), &[])
            && within_budget(&built)
        {
            let why =
                first_flaw.map(|flaw| format!("it is several solids, since their union {flaw}"));
            return Ok((finished(built, why, &near, site), near));
        }
        let built = build(&design, site);
        match built {
            Ok(built) if !within_budget(&built) => {}
            Ok(built) => {
                let why = first_flaw.map(|flaw| format!("a more detailed envelope {flaw}"));
                return Ok((finished(built, why, &design, site), design));
            }
            Err(flaw) => {
                if first_flaw.is_none()
                    && design.keeps_standoff()
                    && !matches!(flaw, Flaw::Escape(..))
                {
                    unbuilt = Some(design);
                }
                first_flaw.get_or_insert(flaw.clone());
                last_flaw = flaw;
            }
        }
    }
    Err(last_flaw)
}

fn finished(built: Verified, why: Option<String>, design: &Design, site: &Site) -> Envelope {
    let unmerged =
        || kernel::is_stuck().then(|| "merging its curved faces ran past a deadline".into());
    Envelope {
        why: why.or_else(unmerged),
        area_error: design.area_error,
        ..built.into_envelope("alpha_sim", &site.options)
    }
}

/// The halves of a union, and of those halves that the kernel cannot unite either.
fn sound_pieces(recipe: &Recipe, site: &Site) -> Vec<Recipe> {
    let Recipe::Unite(members) = recipe else {
        return vec![recipe.clone()];
    };
    let pieces = |half: &[Recipe]| match Recipe::Unite(half.to_vec()) {
        _ if half.len() == 1 => half.to_vec(),
        whole if site.verifier.can_build(&whole) => vec![whole],
        whole => sound_pieces(&whole, site),
    };
    members
        .chunks(members.len().div_ceil(2))
        .flat_map(pieces)
        .collect()
}
