//! An envelope of the group's own faces: its solids with their voids and small features filled,
//! and its skins closed.

use std::collections::hash_map::{Entry, HashMap};

use analysis::containment::prove_unchanged;
use analysis::standoff::Standoff;
use geometry::model::{Brep, Part};
use glam::DAffine3;
use kernel::Shape;
use memchr::memmem;

use super::filled::{Care, filled};
use super::site::Site;
use super::skins;
use crate::data::{Envelope, MeshedPart};
use crate::tasks::proof::Share;
use crate::tasks::verify::{Flaw, Verified, are_sound};

/// The solids that stand for some parts.
#[derive(Default)]
pub struct Own {
    pub solids: Vec<Shape>,
    pub shares: Vec<Share>,
    /// Whether every face is one of the original's, whole.
    is_copy: bool,
    has_filled_features: bool,
}

/// None if the group is faulty, too intricate, has to grow, or would keep more than `most_faces`.
pub fn envelope(site: &Site, most_faces: f64) -> Option<Envelope> {
    let (scene, options) = (&site.task.scene, &site.options);
    if options.choices.clearance > 0.0 || !site.task.may_be_copied || scene.is_swept() {
        return None;
    }
    let (mut found, mut next) = (None, Some(Care::Bold));
    while let Some(care) = next {
        let own = Own::of(&Vec::from_iter(0..scene.instanced().1.len()), site, care).ok();
        let fits = |faces: u64| faces as f64 <= most_faces && site.is_within_budget(faces);
        let Some(own) = own.filter(|own| own.faces().is_some_and(fits)) else {
            break;
        };
        let checked = own.checked(site);
        let checked = checked.map(|checked| checked.into_envelope("alpha_sim", options));
        let remedy = match (&checked, care) {
            (Ok(envelope), Care::Bold | Care::Proving) if !envelope.stays_near() => {
                Some(Care::Narrow)
            }
            (Err(Flaw::Escape(..)), Care::Bold) => Some(Care::Proving),
            _ => Some(Care::Copy).filter(|_| scene.faces() as f64 <= most_faces),
        };
        let checked = checked.ok().filter(|envelope| fits(envelope.part.faces));
        let is_good = checked
            .as_ref()
            .is_some_and(|made| made.verdict.is_proven() && made.stays_near());
        found = if is_good { checked } else { found.or(checked) };
        next = remedy.filter(|_| !is_good && own.has_filled_features);
    }
    found.map(|found| site.with_holes_noted(found))
}

impl Own {
    /// For the parts at some places of the group.
    pub fn of(places: &[usize], site: &Site, care: Care) -> kernel::Result<Self> {
        let (scene, mut all) = (&site.task.scene, Self::default());
        let (mut parts, mut sheets) = (HashMap::new(), Vec::new());
        for (place, (_, brep, placement)) in scene
            .placed()
            .enumerate()
            .filter(|(place, _)| places.contains(place))
        {
            let (shape, solids) = match parts.entry(scene.instanced().1[place].0) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(new) => {
                    let shape = Shape::from_brep(brep)?;
                    let solids = all.filled(shape.filled_solids()?, site, care);
                    new.insert((shape, solids))
                }
            };
            for solid in &*solids {
                all.solids.push(solid.moved(placement)?);
            }
            all.shares.push(Share {
                places: vec![place],
                patches: None,
                solids: solids.len(),
            });
            if !shape.loose_faces()?.is_empty() {
                sheets.push(shape.moved(placement)?);
            }
        }
        if !sheets.is_empty() {
            // Beside solids, a stray sheet mostly lies on one of them, which the proof will tell.
            let closed = skins::closed(&Shape::compound(&sheets)?, site);
            let closed = if all.solids.is_empty() {
                closed?
            } else {
                closed.unwrap_or_default()
            };
            let closed = all.filled(closed, site, care);
            all.solids.extend(closed);
            all.shares = vec![Share {
                places: places.to_vec(),
                patches: None,
                solids: all.solids.len(),
            }];
        }
        all.is_copy = !all.has_filled_features && sheets.is_empty();
        Ok(all)
    }

    fn faces(&self) -> Option<u64> {
        Some(Shape::compound(&self.solids).ok()?.faces().ok()?.len() as u64)
    }

    fn filled(&mut self, solids: Vec<Shape>, site: &Site, care: Care) -> Vec<Shape> {
        let plainest = |solid: Shape| {
            let plainer = filled(&solid, site, care);
            self.has_filled_features |= plainer.is_some();
            plainer.unwrap_or(solid)
        };
        solids.into_iter().map(plainest).collect()
    }

    fn checked(&self, site: &Site) -> Result<Verified, Flaw> {
        let scene = &site.task.scene;
        if let [(meshed, text, placement)] = Vec::from_iter(scene.placed())[..]
            && self.is_copy
            && placement == DAffine3::IDENTITY
            && text.is_step()
            && memmem::find(&text.0, b"BREP_WITH_VOIDS").is_none()
        {
            return self.as_it_came(meshed, text, site);
        }
        let checked = site
            .verifier
            .check_original(&self.solids, &self.shares, scene.volume())?;
        let is_flush = self.is_copy && checked.verdict.is_proven();
        let flush = |standoff: Standoff| Standoff {
            bound: if is_flush { 0.0 } else { standoff.bound },
            ..standoff
        };
        Ok(Verified {
            standoff: checked.standoff.map(flush),
            ..checked
        })
    }

    /// A lone part is written with its own text, which the kernel would only make longer.
    fn as_it_came(&self, meshed: &MeshedPart, text: &Brep, site: &Site) -> Result<Verified, Flaw> {
        let is_whole = meshed.trouble.is_none() && !meshed.is_overfull && are_sound(&self.solids);
        let excerpt = formats::step::excerpt_of_file(&text.0, &[])
            .ok()
            .filter(|_| is_whole);
        let part = Part {
            brep: text.clone(),
            excerpt: Some(excerpt.ok_or(Flaw::Invalid)?.into()),
            ..Shape::compound(&self.solids)?.to_part()?
        };
        Ok(Verified {
            verdict: prove_unchanged(text, &part.brep, site.task.settings.tolerance),
            standoff: meshed.hull.first().map(|&at| Standoff {
                bound: 0.0,
                seen: 0.0,
                at,
            }),
            part,
            meshed: meshed.clone(),
        })
    }
}
