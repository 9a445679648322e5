//! Has the kernel judge a reduced solid: valid, of the right volume, the same when read back from
//! a file, and around its original where that is promised.

use std::cell::OnceCell;

use glam::DVec3;

use super::VOLUME_ERROR;
use crate::feature_lod::body::Body;
use geometry::model::Bounds;

use kernel::boundary::Rebuilt;
use kernel::{Shape, step};

/// The kernel's volumes of one solid in two forms agree to this share.
const SAME_VOLUME: f64 = 5e-3;
/// The same where one has come back from a file with as many faces. A reader draws its own
/// p-curves, which on a thread's flanks moves the kernel's integral by more than that.
const SAME_VOLUME_AND_FACES: f64 = 0.02;
/// A face whose area is off by more than this share was built on the wrong side of its loops.
const SAME_AREA: f64 = 0.1;

#[derive(Debug, thiserror::Error)]
pub enum Fault {
    /// By their numbers in the body.
    #[error("the kernel could not build a neighbouring face")]
    Faces(Vec<usize>),
    /// Where the invalid faces are.
    #[error("the solid was not valid when read back")]
    WhenRead(Vec<Bounds>),
    #[error("the original would stick out")]
    Escapes(Vec<DVec3>),
    #[error("{0}")]
    Solid(#[from] kernel::Error),
}

/// How a solid comes back from a STEP file.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Reading {
    pub needs_pcurves: bool,
    /// A reader may split a face at its seam.
    pub extra_faces: i64,
    /// Whether it was valid, and comes back spoilt however the kernel writes it.
    pub is_fragile: bool,
}

pub struct Auditor<'a> {
    original: &'a Shape,
    was_valid: OnceCell<bool>,
    volume: OnceCell<f64>,
    reading: OnceCell<Result<Reading, Fault>>,
    escapes: Option<Escapes<'a>>,
}

/// The points of the original that a solid does not contain.
pub type Escapes<'a> = Box<dyn Fn(&Shape) -> Vec<DVec3> + 'a>;

pub fn has_its_area(body: &Body, face: usize, area: f64) -> bool {
    (area / body.faces[face].area() - 1.0).abs() <= SAME_AREA
}

impl<'a> Auditor<'a> {
    pub fn new(original: &'a Shape, escapes: Option<Escapes<'a>>) -> Self {
        Self {
            original,
            was_valid: OnceCell::new(),
            volume: OnceCell::new(),
            reading: OnceCell::new(),
            escapes,
        }
    }

    fn was_valid(&self) -> bool {
        *self.was_valid.get_or_init(|| self.original.is_valid())
    }

    fn original_volume(&self) -> kernel::Result<f64> {
        if let Some(&known) = self.volume.get() {
            return Ok(known);
        }
        let volume = self.original.volume()?;
        Ok(*self.volume.get_or_init(|| volume))
    }

    /// An original that was not valid may keep its faults, but gains none.
    pub fn check_faces(&self, body: &Body, rebuilt: &Rebuilt) -> Result<(), Fault> {
        let faces = rebuilt.solid.faces()?;
        let is_valid = rebuilt.solid.is_valid();
        let mut areas = vec![0.0; body.faces.len()];
        let is_at_risk = |face: usize| !body.surface(face).is_plane() && body.is_redrawn(face);
        let mut spoilt = Vec::new();
        for (face, &source) in faces.iter().zip(&rebuilt.sources) {
            if is_at_risk(source) {
                areas[source] += face.area()?;
            }
            if !is_valid && (self.was_valid() || body.is_redrawn(source)) && !face.is_valid() {
                spoilt.push(source);
            }
        }
        spoilt.extend(
            body.live_faces()
                .filter(|&face| is_at_risk(face) && !has_its_area(body, face, areas[face])),
        );
        match spoilt.is_empty() {
            true if is_valid || !self.was_valid() => Ok(()),
            true => Err(kernel::Error("the solid was not valid".into()).into()),
            false => Err(Fault::Faces(spoilt)),
        }
    }

    /// `lost` is what the features' volumes add up to, and `changed` the same without signs.
    pub fn check_volume(&self, volume: f64, lost: f64, changed: f64) -> Result<(), Fault> {
        let before = self.original_volume()?;
        match (before - volume - lost).abs() <= VOLUME_ERROR * changed + SAME_VOLUME * before.abs()
        {
            true => Ok(()),
            false => Err(kernel::Error("the volume did not change as expected".into()).into()),
        }
    }

    pub fn check_containment(&self, solid: &Shape) -> Result<(), Fault> {
        let escapes = self
            .escapes
            .as_ref()
            .map_or_else(Vec::new, |find| find(solid));
        if escapes.is_empty() {
            Ok(())
        } else {
            Err(Fault::Escapes(escapes))
        }
    }

    /// How the original comes back, for a level in which it stays as it is.
    pub fn reading_of_original(&self) -> Reading {
        let again = || self.round_trip(self.original, self.original_volume()?, true);
        match self.plain_reading() {
            Ok(reading) => *reading,
            Err(_) if !self.was_valid() => Reading::default(),
            Err(_) => again().unwrap_or(Reading {
                is_fragile: true,
                ..Reading::default()
            }),
        }
    }

    fn plain_reading(&self) -> &Result<Reading, Fault> {
        (self.reading)
            .get_or_init(|| self.round_trip(self.original, self.original_volume()?, false))
    }

    /// None if it is no worse than an original that was not valid. P-curves double a file, so they
    /// are the answer only for a solid that needed them before.
    pub fn read_back(&self, solid: &Shape, volume: f64) -> Result<Option<Reading>, Fault> {
        match self.round_trip(solid, volume, false) {
            Ok(reading) => Ok(Some(reading)),
            Err(_) if !self.was_valid() => Ok(None),
            Err(fault) if self.plain_reading().is_ok() => Err(fault),
            Err(_) => self.round_trip(solid, volume, true).map(Some),
        }
    }

    fn round_trip(&self, solid: &Shape, volume: f64, pcurves: bool) -> Result<Reading, Fault> {
        let (faces, read) = (
            solid.faces()?.len() as i64,
            step::round_trip(solid, pcurves)?,
        );
        let read_faces = read.faces()?;
        let extra_faces = read_faces.len() as i64 - faces;
        let error = match extra_faces {
            0 => SAME_VOLUME_AND_FACES,
            _ => SAME_VOLUME,
        };
        if read.solids()?.len() == 1
            && read.loose_faces()?.is_empty()
            && read.is_valid()
            && (read.volume()? - volume).abs() <= error * volume.abs()
        {
            return Ok(Reading {
                needs_pcurves: pcurves,
                extra_faces,
                is_fragile: false,
            });
        }
        let spoilt = read_faces
            .iter()
            .filter(|face| !face.is_valid() || face.area().is_ok_and(|area| area <= 0.0));
        Err(Fault::WhenRead(
            spoilt
                .filter_map(|face| Some(face.to_part().ok()?.bounds))
                .collect(),
        ))
    }
}
