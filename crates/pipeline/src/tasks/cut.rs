//! Cuts holes and the rooms of plugs out of a finished envelope, and proves it again.

use connectors::{Hole, Shaft, Surroundings};
use geometry::MeshIndex;
use geometry::model::Mesh;
use glam::DAffine3;
use kernel::Shape;
use serde::{Deserialize, Serialize};

use super::verify::{Flaw, Verifier};
use crate::data::{Envelope, Room, Scene};
use crate::exec::Task;

/// What Booleans take to be the same point, in deflections.
const FUZZ: f64 = 1e-3;
/// An envelope that reaches into a room by less than so many deflections is not in it.
const GRAZING: f64 = 3.0;

/// What is to be free of the envelope, in its axes.
#[derive(Clone, Deserialize, Serialize)]
pub enum Opening {
    Hole(Hole),
    Room(Room),
}

#[derive(Deserialize, Serialize)]
pub struct Cut {
    pub envelope: Envelope,
    /// With its parts' geometry.
    pub original: Scene,
    pub openings: Vec<Opening>,
    pub max_faces: Option<u32>,
}

#[derive(Deserialize, Serialize)]
pub struct Cuts {
    /// None if it is as it was.
    pub envelope: Option<Envelope>,
    /// For each opening: why it is not free.
    pub failures: Vec<Option<String>>,
}

impl Task for Cut {
    type Reply = Cuts;
    const DOING: &'static str = "cutting holes and the room for plugs";

    fn run(self) -> kernel::Result<Cuts> {
        let (original, mesh) = (self.original.surroundings(), &self.envelope.meshed.mesh);
        let (index, open_holes) = (MeshIndex::new(mesh), Hole::all_of(mesh));
        let shafts = self.openings.iter().map(|opening| match opening {
            Opening::Hole(hole) if hole.is_among(&open_holes) => Ok(Vec::new()),
            Opening::Hole(hole) => Ok(vec![hole.shaft(
                &original.without(0..0),
                &index,
                self.original.deflection(),
            )?]),
            Opening::Room(room) => Ok(self.entered(mesh, &leading_out(room, &index))),
        });
        let shafts: Vec<Result<_, &str>> = shafts.collect();
        let mut cuts = Cuts {
            envelope: None,
            failures: shafts
                .iter()
                .map(|own| own.as_ref().err().map(|why| why.to_string()))
                .collect(),
        };
        let due = shafts
            .iter()
            .enumerate()
            .filter_map(|(index, own)| Some((index, &own.as_ref().ok()?[..])));
        let due = Vec::from_iter(due.filter(|(_, shafts)| !shafts.is_empty()));
        if !due.is_empty() {
            // An opening goes before the clearance.
            let verifier = Verifier::new(&self.original, self.envelope.verdict.tolerance(), 0.0)
                .allowing(self.envelope.allowed_standoff);
            self.cut_halves(&due, &verifier, &mut cuts);
        }
        // An envelope has no voids, so a room that does not lead out of it is filled again.
        let mesh = &cuts.envelope.as_ref().unwrap_or(&self.envelope).meshed.mesh;
        for (index, shafts) in due {
            if cuts.failures[index].is_none() && !self.entered(mesh, shafts).is_empty() {
                cuts.failures[index] = Some("it does not lead out of the envelope".into());
            }
        }
        Ok(cuts)
    }

    fn is_repeatable(cuts: &Cuts) -> bool {
        cuts.failures.iter().all(Option::is_none)
    }
}

/// With as much of the way out as it takes, if the room both starts and ends in the envelope.
fn leading_out(Room { shafts, way_out }: &Room, envelope: &MeshIndex) -> Vec<Shaft> {
    let (end, width) = (
        shafts.iter().map(|shaft| shaft.to).fold(0.0, f64::max),
        way_out.width(),
    );
    let exit_from =
        |height: f64| Some(height + way_out.shrunk(width / 100.0)?.exit(envelope, height, 1.0)?);
    let exit = exit_from(way_out.from)
        .and(exit_from(end))
        .filter(|&exit| exit < way_out.to);
    let further = exit.map(|exit| Shaft {
        to: (exit + width).min(way_out.to),
        ..*way_out
    });
    shafts.iter().copied().chain(further).collect()
}

impl Cut {
    /// Those that an envelope reaches into.
    fn entered(&self, envelope: &Mesh, shafts: &[Shaft]) -> Vec<Shaft> {
        let (places, deflection) = ([(0, DAffine3::IDENTITY)], self.original.deflection());
        let envelope = Surroundings::new(&[(envelope, 0.0)], &places);
        let is_entered = |shaft: &&Shaft| {
            let core = shaft.shrunk(GRAZING * deflection);
            core.is_some_and(|core| core.free_upwards(&envelope.without(0..0)) < core.length())
        };
        shafts.iter().filter(is_entered).copied().collect()
    }

    /// All at once if that works, and otherwise by halves, so that one bad opening costs no other.
    fn cut_halves(&self, due: &[(usize, &[Shaft])], verifier: &Verifier, cuts: &mut Cuts) {
        let so_far = cuts.envelope.as_ref().unwrap_or(&self.envelope);
        let shafts = || due.iter().flat_map(|(_, shafts)| shafts.iter().copied());
        let mut cut = self.cut(so_far, shafts(), verifier);
        if let [(index, _)] = *due {
            // A face that just touches the original may be more than the kernel or the proof can follow.
            let by = match self.openings[index] {
                Opening::Hole(_) => self.envelope.verdict.tolerance() / 4.0,
                Opening::Room(_) => GRAZING * self.original.deflection() / 2.0,
            };
            cut = cut.or_else(|_| {
                self.cut(
                    so_far,
                    shafts().filter_map(|shaft| shaft.shrunk(by)),
                    verifier,
                )
            });
        }
        match (cut, due) {
            (Ok(envelope), _) => cuts.envelope = Some(envelope),
            (Err(why), [(index, _)]) => cuts.failures[*index] = Some(why),
            (Err(_), _) => due
                .chunks(due.len().div_ceil(2))
                .for_each(|half| self.cut_halves(half, verifier, cuts)),
        }
    }

    fn cut(
        &self,
        so_far: &Envelope,
        shafts: impl Iterator<Item = Shaft>,
        verifier: &Verifier,
    ) -> Result<Envelope, String> {
        let fuzz = FUZZ * self.original.deflection();
        let attempt = || {
            let tools = shafts.map(|shaft| kernel::evaluate(&shaft.recipe(), fuzz));
            let tools = tools.collect::<kernel::Result<Vec<_>>>()?;
            let rest =
                Shape::from_brep(&so_far.part.brep)?.without_all(&tools, fuzz, kernel::PATIENCE)?;
            let cut = verifier.check(&rest.unified(fuzz).unwrap_or(rest).filled_solids()?)?;
            match self.max_faces {
                Some(most) if cut.part.faces > most.into() => Err(Flaw::TooManyFaces),
                _ if cut.verdict.finding() > so_far.verdict.finding() => {
                    Err(Flaw::Escape(cut.verdict, Vec::new()))
                }
                _ => Ok(cut),
            }
        };
        let cut = attempt().map_err(|flaw| format!("with it, the envelope {flaw}"))?;
        Ok(cut.in_place_of(so_far))
    }
}
