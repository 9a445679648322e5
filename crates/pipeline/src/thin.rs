//! The `midsurface` method as a stage of the pipeline. It starts from what feature LOD has left.

use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::lod::Lighter;
use super::params::MidsurfaceParams;
use super::run::Context;
use super::task::Task;
use super::write::transcript;
use super::{Engine, Error, Warning};
use features::midsurface::{self, Options, Section};
use formats::step::Source;
use geometry::model::{Colour, Excerpt, Part, Tint, Unit};
use kernel::Shape;

/// Begins the label of every centre-line.
pub const CENTRE_LINE: &str = "centre-line";
/// Thinning gives up after this share of a component's deadline, and keeps the solids that are left.
const SHARE: f64 = 0.5;
/// Walls that hold more or less than the material that they stand for by this share get a warning.
const MISFIT: f64 = 0.05;

/// What `midsurface` made of a part, in millimetres and the part's own axes.
#[derive(Clone, Debug, Default, Deserialize, Serialize, ToSchema)]
pub struct Abstraction {
    pub mid_surfaces: Vec<MidSurface>,
    pub centre_lines: Vec<CentreLine>,
    /// How many solids are left.
    pub solids: u64,
    /// Of the material that the mid-surfaces and the centre-lines stand for.
    pub thinned_volume: f64,
}

/// Connected faces of one thickness.
#[derive(Clone, Debug, Deserialize, Serialize, ToSchema)]
pub struct MidSurface {
    /// Its label in the STEP file.
    pub name: String,
    pub thickness: f64,
    pub area: f64,
    pub faces: u64,
}

#[derive(Clone, Debug, Deserialize, Serialize, ToSchema)]
pub struct CentreLine {
    /// Its label in the STEP file.
    pub name: String,
    pub length: f64,
    pub start: [f64; 3],
    pub end: [f64; 3],
    pub section: Section,
}

impl Abstraction {
    pub fn warning(&self, path: &str) -> Option<Warning> {
        let walls = self
            .mid_surfaces
            .iter()
            .map(|each| each.area * each.thickness);
        let held: f64 = walls
            .chain(
                self.centre_lines
                    .iter()
                    .map(|each| each.length * each.section.area),
            )
            .sum();
        let message = format!(
            "its thicknesses and sections add up to {held:.0} mm³, but stand for {:.0} mm³; see its junctions and small features",
            self.thinned_volume
        );
        ((held - self.thinned_volume).abs() > MISFIT * self.thinned_volume)
            .then(|| Warning::new("volume_differs", Some(path), message))
    }
}

impl Engine {
    /// A part on which the kernel fails stays solid.
    pub(super) fn thin(
        &self,
        context: &Context,
        lighter: Lighter,
        params: &MidsurfaceParams,
        diagonal: f64,
    ) -> Result<Lighter, Error> {
        let (run, deadline) = (context.run, self.limits.component_deadline);
        let options = Options {
            max_thickness: params.max_thickness.map(|most| most.millimetres(diagonal)),
            thinness: params.thinness,
            slenderness: params.slenderness,
        };
        let task = Thin {
            part: lighter.part.clone(),
            options,
            unit: context.unit,
            time: deadline.mul_f64(SHARE),
        };
        let (thinned, is_cached) = match self.call_cached(&task, deadline, run.cache, run.cancel) {
            Err(error) if !error.is_cancelled() => {
                let abstraction = Abstraction {
                    solids: task.part.solids,
                    ..Abstraction::default()
                };
                (
                    Thinned {
                        abstraction,
                        made: None,
                        trouble: Some(error.to_string()),
                    },
                    false,
                )
            }
            outcome => outcome.map(|made| (made.reply, made.is_cached))?,
        };
        let contains_original = thinned.made.is_some().then_some(false);
        let (part, area, volume) =
            thinned
                .made
                .unwrap_or((task.part, lighter.area, lighter.volume));
        Ok(Lighter {
            part,
            area,
            volume,
            contains_original,
            abstraction: Some(thinned.abstraction),
            why: thinned
                .trouble
                .map(|trouble| format!("a solid was not thinned: {trouble}"))
                .or(lighter.why),
            is_cached,
            ..lighter
        })
    }
}

#[derive(Deserialize, Serialize)]
pub struct Thin {
    part: Part,
    options: Options,
    unit: Unit,
    time: Duration,
}

#[derive(Deserialize, Serialize)]
pub struct Thinned {
    abstraction: Abstraction,
    /// The part, its area and its volume; none if nothing was thinned.
    made: Option<(Part, f64, f64)>,
    trouble: Option<String>,
}

/// One item of the result.
struct Body {
    shape: Shape,
    label: Option<String>,
    colour: Option<Colour>,
}

impl Task for Thin {
    type Reply = Thinned;
    const DOING: &'static str = "finding mid-surfaces";

    fn is_repeatable(thinned: &Thinned) -> bool {
        thinned.trouble.is_none()
    }

    fn run(self) -> kernel::Result<Thinned> {
        let (shape, end) = (
            Shape::from_brep(&self.part.brep)?,
            Instant::now() + self.time,
        );
        let (solids, mut colours) = (
            shape.solids()?,
            shape.face_colours(&self.part.tints)?.into_iter(),
        );
        let (mut abstraction, mut bodies, mut trouble) = (Abstraction::default(), Vec::new(), None);
        for (done, solid) in solids.iter().enumerate() {
            let colour = colours.by_ref().take(solid.faces()?.len()).flatten().last();
            // One hard solid must leave time for the others.
            let share = if done + 1 < solids.len() { 2 } else { 1 };
            let deadline = Instant::now() + end.saturating_duration_since(Instant::now()) / share;
            let found =
                midsurface::abstracted(solid, &self.options, deadline).unwrap_or_else(|error| {
                    trouble.get_or_insert(error.0);
                    None
                });
            let found = found.unwrap_or_else(|| midsurface::Abstraction {
                solids: vec![solid.clone()],
                ..Default::default()
            });
            let pieces = abstraction.add(found)?.into_iter();
            bodies.extend(pieces.map(|(shape, label)| Body {
                shape,
                label,
                colour,
            }));
        }
        if abstraction.thinned_volume == 0.0 {
            return Ok(Thinned {
                abstraction,
                made: None,
                trouble,
            });
        }
        for loose in [shape.loose_faces()?, shape.free_edges()?]
            .iter()
            .filter(|loose| !loose.is_empty())
        {
            bodies.push(Body {
                shape: Shape::compound(loose)?,
                label: None,
                colour: None,
            });
        }
        let whole = Shape::compound(&Vec::from_iter(
            bodies.iter().map(|body| body.shape.clone()),
        ))?;
        let part = Part {
            excerpt: Some(Arc::new(labelled(&bodies, self.unit)?)),
            ..whole.to_part()?
        };
        Ok(Thinned {
            abstraction,
            made: Some((part, whole.area()?, whole.volume()?)),
            trouble,
        })
    }
}

impl Abstraction {
    /// Gives each shape with its label.
    fn add(
        &mut self,
        found: midsurface::Abstraction,
    ) -> kernel::Result<Vec<(Shape, Option<String>)>> {
        let mut shapes = Vec::new();
        for sheet in found.sheets {
            let (thickness, faces) = (sheet.thickness, sheet.shell.faces()?.len() as u64);
            let name = format!(
                "mid-surface {}: thickness {thickness:.3} mm",
                self.mid_surfaces.len() + 1
            );
            shapes.push((sheet.shell, Some(name.clone())));
            self.mid_surfaces.push(MidSurface {
                name,
                thickness,
                area: sheet.area,
                faces,
            });
        }
        if let Some(beam) = found.beam {
            let name = format!(
                "{CENTRE_LINE} {}: {}",
                self.centre_lines.len() + 1,
                beam.section.label()
            );
            shapes.push((beam.wire, Some(name.clone())));
            let [start, end] = beam.ends.map(Into::into);
            self.centre_lines.push(CentreLine {
                name,
                length: beam.length,
                start,
                end,
                section: beam.section,
            });
        }
        self.solids += found.solids.len() as u64;
        self.thinned_volume += found.thinned_volume;
        shapes.extend(found.solids.into_iter().map(|solid| (solid, None)));
        Ok(shapes)
    }
}

fn labelled(bodies: &[Body], unit: Unit) -> kernel::Result<Excerpt> {
    let written = |body: &Body| {
        let tints = Vec::from_iter(body.colour.map(|colour| Tint {
            subshape: 1,
            colour,
        }));
        transcript(&body.shape, &tints, unit, false)
    };
    let excerpts = bodies
        .iter()
        .map(written)
        .collect::<kernel::Result<Vec<_>>>()?;
    let source = |(excerpt, body): (_, &Body)| Source {
        excerpt,
        picks: &|_| true,
        label: body.label.clone(),
    };
    formats::step::joined(&Vec::from_iter(excerpts.iter().zip(bodies).map(source)))
        .map_err(|flaw| kernel::Error(flaw.to_string()))
}
