//! Turns a part's thin walls into mid-surfaces, and its slender solids into centre-lines.

use std::sync::Arc;
use std::time::{Duration, Instant};

use features::midsurface::{self, Options};
use formats::step::Source;
use geometry::model::{Colour, Excerpt, Part, Tint, Unit};
use kernel::Shape;
use serde::{Deserialize, Serialize};

use super::covered::SURELY_BEYOND;
use super::write_step::as_step;
use crate::data::MeshedPart;
use crate::exec::Task;
use crate::report::{Abstraction, CentreLine, MidSurface};
use analysis::containment::{Verdict, refute};

/// Begins the label of every centre-line.
pub const CENTRE_LINE: &str = "centre-line";

#[derive(Deserialize, Serialize)]
pub struct FindMidsurfaces {
    pub part: Part,
    pub meshed: Arc<MeshedPart>,
    pub tolerance: f64,
    pub options: Options,
    pub unit: Unit,
    pub time: Duration,
}

#[derive(Deserialize, Serialize)]
pub struct Midsurfaces {
    pub abstraction: Abstraction,
    /// None if nothing was thinned.
    pub made: Option<(Part, MeshedPart, Verdict)>,
    pub trouble: Option<String>,
}

/// One item of the result.
struct Body {
    shape: Shape,
    label: Option<String>,
    colour: Option<Colour>,
}

impl Task for FindMidsurfaces {
    type Reply = Midsurfaces;
    const DOING: &'static str = "finding mid-surfaces";

    fn is_repeatable(thinned: &Midsurfaces) -> bool {
        thinned.trouble.is_none()
    }

    fn run(self) -> kernel::Result<Midsurfaces> {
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
            let pieces = describe(&mut abstraction, found)?.into_iter();
            bodies.extend(pieces.map(|(shape, label)| Body {
                shape,
                label,
                colour,
            }));
        }
        if abstraction.thinned_volume == 0.0 {
            return Ok(Midsurfaces {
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
        let solids = Shape::compound(&whole.solids()?)?;
        let mesh = solids
            .mesh(self.meshed.deflection)
            .map(|(mesh, _)| mesh)
            .unwrap_or_default();
        let original = [self.meshed.mesh.clone()].into_iter();
        let refuted = refute(
            original,
            &mesh,
            SURELY_BEYOND * self.meshed.deflection,
            self.tolerance,
        )
        .pop()
        .flatten();
        let reason = "walls or beams were thinned, so it was not checked";
        let verdict = refuted.unwrap_or_else(|| Verdict::unknown(self.tolerance, reason, None));
        let meshed = MeshedPart {
            hull: geometry::hull_points(&mesh.points),
            mesh,
            deflection: self.meshed.deflection,
            area: whole.area()?,
            volume: whole.volume()?,
            ..MeshedPart::default()
        };
        Ok(Midsurfaces {
            abstraction,
            made: Some((part, meshed, verdict)),
            trouble,
        })
    }
}

/// Adds to the report, and gives each shape with its label.
fn describe(
    abstraction: &mut Abstraction,
    found: midsurface::Abstraction,
) -> kernel::Result<Vec<(Shape, Option<String>)>> {
    let mut shapes = Vec::new();
    for sheet in found.sheets {
        let (thickness, faces) = (sheet.thickness, sheet.shell.faces()?.len() as u64);
        let name = format!(
            "mid-surface {}: thickness {thickness:.3} mm",
            abstraction.mid_surfaces.len() + 1
        );
        shapes.push((sheet.shell, Some(name.clone())));
        abstraction.mid_surfaces.push(MidSurface {
            name,
            thickness,
            area: sheet.area,
            faces,
        });
    }
    if let Some(beam) = found.beam {
        let name = format!(
            "{CENTRE_LINE} {}: {}",
            abstraction.centre_lines.len() + 1,
            beam.section.label()
        );
        shapes.push((beam.wire, Some(name.clone())));
        let [start, end] = beam.ends.map(Into::into);
        abstraction.centre_lines.push(CentreLine {
            name,
            length: beam.length,
            start,
            end,
            section: beam.section,
        });
    }
    abstraction.solids += found.solids.len() as u64;
    abstraction.thinned_volume += found.thinned_volume;
    shapes.extend(found.solids.into_iter().map(|solid| (solid, None)));
    Ok(shapes)
}

fn labelled(bodies: &[Body], unit: Unit) -> kernel::Result<Excerpt> {
    let written = |body: &Body| {
        let tints = Vec::from_iter(body.colour.map(|colour| Tint {
            subshape: 1,
            colour,
        }));
        as_step(&body.shape, &tints, unit, false)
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
