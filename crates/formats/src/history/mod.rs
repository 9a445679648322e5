//! Feature histories as JSON: recognising them, checking them, and their schema.

mod file;
mod sketch;

use std::collections::BTreeSet;
use std::f64::consts::TAU;

use glam::{DAffine3, DVec2, DVec3};
use serde_json::{Value, json};
use utoipa::{PartialSchema, ToSchema};

pub use file::HistoryFile;

use self::file::{Feature, Operation, Point, Revolve};
use super::text::{CodePage, plain};
use super::unreadable::Unreadable;
use geometry::model::{History, Recipe, Sketch, Step, Tool, Unit};

pub const MOST_BYTES: u64 = 16 << 20;
const MOST_FEATURES: usize = 2000;
/// The range of sizes and coordinates, in millimetres.
const LENGTHS: (f64, f64) = (1e-4, 1e7);

/// A fault, with the key that it is in.
type Checked<T> = Result<T, String>;

/// `start` is the beginning of a file. Other programs' JSON has a `history` too, so a key of ours must follow.
pub(crate) fn is_history(start: &[u8]) -> bool {
    const KEYS: [&str; 6] = ["op", "box", "cylinder", "extrude", "revolve", "step"];
    let text: String = start
        .iter()
        .filter(|byte| byte.is_ascii_graphic())
        .map(|&byte| char::from(byte))
        .collect();
    // A comment or a Markdown fence before it is then reported as what it is.
    let list = Some(&text)
        .filter(|text| text.starts_with(['{', '/', '`']))
        .and_then(|text| Some(text.split_once("\"history\":")?.1));
    list.is_some_and(|list| {
        list.starts_with("[]") || KEYS.iter().any(|key| list.contains(&format!("\"{key}\":")))
    })
}

pub fn read(bytes: &[u8], unit: Unit) -> Result<History, Unreadable> {
    let bytes = plain(bytes);
    let text = CodePage::of([&*bytes]).decode(&bytes);
    let mut json = serde_json::Deserializer::from_str(&text);
    let file: HistoryFile = serde_path_to_error::deserialize(&mut json).map_err(|error| {
        Unreadable::InvalidHistory(match error.inner().is_data() {
            true => format!("`{}`: {}", error.path(), error.inner()),
            false => format!("it is not valid JSON: {}", error.inner()),
        })
    })?;
    let whole = json
        .end()
        .map_err(|error| format!("it is not valid JSON: {error}"));
    whole
        .and_then(|()| Scale(unit.millimetres()).history(file))
        .map_err(Unreadable::InvalidHistory)
}

/// As a JSON Schema that stands alone.
pub fn schema() -> Value {
    let mut named = Vec::new();
    HistoryFile::schemas(&mut named);
    let mut schema = json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "alphasim feature history",
    });
    if let (Some(all), Value::Object(own)) = (schema.as_object_mut(), json!(HistoryFile::schema()))
    {
        all.extend(own);
    }
    schema["$defs"] = named
        .into_iter()
        .map(|(name, each)| (name, json!(each)))
        .collect();
    serde_json::from_str(
        &schema
            .to_string()
            .replace("#/components/schemas/", "#/$defs/"),
    )
    .unwrap_or(schema)
}

/// Millimetres in the file's unit.
#[derive(Clone, Copy)]
struct Scale(f64);

impl Scale {
    fn history(self, file: HistoryFile) -> Checked<History> {
        if file.history.len() > MOST_FEATURES {
            return Err(format!(
                "it has {} features; give at most {MOST_FEATURES}",
                file.history.len()
            ));
        }
        let (mut steps, mut names) = (Vec::new(), BTreeSet::new());
        for (index, feature) in file.history.iter().enumerate() {
            let given = feature.name.clone().filter(|name| !name.trim().is_empty());
            let name = given.unwrap_or_else(|| format!("feature-{index}"));
            let tool = match names.insert(name.clone()) {
                true => self.tool(feature),
                false => Err("an earlier feature has the same `name`".into()),
            };
            let tool = tool.map_err(|fault| format!("`history[{index}]` ({name:?}): {fault}"))?;
            steps.push(Step {
                name,
                adds: feature.op == Operation::Add,
                tool,
            });
        }
        if !steps.iter().any(|step| step.adds) {
            return Err("it needs at least one feature whose `op` is `add`".into());
        }
        Ok(History {
            name: file.name.unwrap_or_default(),
            steps,
        })
    }

    fn tool(self, feature: &Feature) -> Checked<Tool> {
        let Feature {
            cuboid,
            cylinder,
            extrude,
            revolve,
            step,
            ..
        } = feature;
        Ok(Tool::Recipe(
            match (cuboid, cylinder, extrude, revolve, step) {
                (Some(cuboid), None, None, None, None) => {
                    let (min, max) = (self.point(cuboid.min)?, self.point(cuboid.max)?);
                    if (max - min).min_element() < LENGTHS.0 {
                        return Err("`max` must be above `min` on all three axes".into());
                    }
                    Recipe::cuboid(min, max)
                }
                (None, Some(cylinder), None, None, None) => {
                    let (frame, to) = self.frame(cylinder.from, cylinder.to, None)?;
                    let sketch = Sketch::disc(DVec2::ZERO, self.radius(cylinder.radius)?);
                    Recipe::Extrude {
                        frame,
                        sketch,
                        from: 0.0,
                        to,
                    }
                }
                (None, None, Some(extrude), None, None) => {
                    let (frame, to) = self.frame(extrude.from, extrude.to, extrude.x)?;
                    Recipe::Extrude {
                        frame,
                        sketch: self.sketch(&extrude.sketch)?,
                        from: 0.0,
                        to,
                    }
                }
                (None, None, None, Some(revolve), None) => self.revolve(revolve)?,
                (None, None, None, None, Some(step)) => {
                    let mut placement =
                        DAffine3::from_translation(self.point(step.translate.unwrap_or_default())?);
                    if let Some(turn) = &step.rotate {
                        let axis = DVec3::from(turn.axis)
                            .try_normalize()
                            .ok_or("`axis` has no direction")?;
                        let to_origin = DAffine3::from_translation(
                            self.point(turn.origin.unwrap_or_default())?,
                        );
                        placement *= to_origin
                            * DAffine3::from_axis_angle(axis, turn.degrees.to_radians())
                            * to_origin.inverse();
                    }
                    return Ok(Tool::File {
                        name: step.file.clone(),
                        placement,
                    });
                }
                _ => return Err(
                    "it needs exactly one of `box`, `cylinder`, `extrude`, `revolve` and `step`"
                        .into(),
                ),
            },
        ))
    }

    fn revolve(self, revolve: &Revolve) -> Checked<Recipe> {
        let (about, _) = self.frame(revolve.from, revolve.to, revolve.y)?;
        let axes = about.matrix3;
        let frame = DAffine3::from_cols(axes.z_axis, axes.x_axis, axes.y_axis, about.translation);
        let sketch = self.sketch(&revolve.sketch)?;
        let (low, high) = sketch::extent(&sketch);
        if low.y < -LENGTHS.0 / 1000.0 {
            return Err("the sketch crosses the axis; every y must be 0 or more".into());
        }
        let whole = Recipe::Revolve { frame, sketch };
        let angle = revolve.degrees.map_or(TAU, f64::to_radians);
        if !(LENGTHS.0..=TAU).contains(&angle) {
            return Err("`degrees` must be above 0, and at most 360".into());
        }
        if TAU - angle < LENGTHS.0 {
            return Ok(whole);
        }
        let rim = (0..=4)
            .map(|quarter| DVec2::from_angle(angle * f64::from(quarter) / 4.0) * 2.0 * high.y);
        let sketch = Sketch::polygon([DVec2::ZERO].into_iter().chain(rim));
        let wedge = Recipe::Extrude {
            frame: about,
            sketch,
            from: low.x - high.y,
            to: high.x + high.y,
        };
        Ok(Recipe::Intersect(vec![whole, wedge]))
    }

    /// With z from one point to the other, and their distance.
    fn frame(self, from: Point, to: Point, x: Option<Point>) -> Checked<(DAffine3, f64)> {
        const ACROSS: f64 = 1e-6;
        let from = self.point(from)?;
        let (z, length) = (self.point(to)? - from).normalize_and_length();
        if length < LENGTHS.0 {
            return Err("`from` and `to` must be apart".into());
        }
        let across = |way: DVec3| {
            Some(way.normalize_or_zero().reject_from_normalized(z))
                .filter(|rest| rest.length() > ACROSS)
        };
        let x = match x {
            Some(given) => across(given.into())
                .ok_or("the sketch's direction must not lie along `from` to `to`")?,
            None => across(DVec3::X)
                .unwrap_or(DVec3::Y)
                .reject_from_normalized(z),
        };
        Ok((
            DAffine3::from_cols(x.normalize(), z.cross(x.normalize()), z, from),
            length,
        ))
    }

    fn point(self, point: Point) -> Checked<DVec3> {
        Some(DVec3::from(point) * self.0)
            .filter(|point| point.abs().max_element() <= LENGTHS.1)
            .ok_or_else(|| format!("a coordinate is beyond {} mm", LENGTHS.1))
    }

    fn radius(self, radius: f64) -> Checked<f64> {
        Some(radius * self.0)
            .filter(|radius| (LENGTHS.0..=LENGTHS.1).contains(radius))
            .ok_or_else(|| format!("`radius` must be from {} to {} mm", LENGTHS.0, LENGTHS.1))
    }
}
