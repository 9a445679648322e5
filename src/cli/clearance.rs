//! `alphasim clearance`: checks cable routes against a model.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use clap::Args;
use serde::Serialize;

use super::failure::Failure;
use super::limits::LimitFlags;
use super::settings::InputFlags;
use super::text::{self, counted, printable};
use super::{paths, signals};
use pipeline::clearance::{Clearance, Routes};
use pipeline::{MeshSource, Side};

/// Check cable routes against a model
#[derive(Args)]
pub struct CheckRoutes {
    /// The model: an original or a result
    model: PathBuf,

    /// The cables, as JSON: {"routes": [{"name": "W1", "points": [[0, 0, 0], [100, 0, 0]], "radius": 3, "gap": 5}]}
    #[arg(long, value_name = "FILE")]
    routes: PathBuf,

    /// Print JSON, with every violation
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    input: InputFlags,

    #[command(flatten)]
    limits: LimitFlags,
}

#[derive(Serialize)]
struct Checked {
    routes: Vec<CheckedRoute>,
}

#[derive(Serialize)]
struct CheckedRoute {
    name: String,
    model: Clearance,
}

impl CheckRoutes {
    pub fn run(self) -> Result<(), Failure> {
        let input = self.input.resolve()?;
        let name = paths::input_name(&self.model)?;
        let routes = read_routes(&self.routes)?;
        let routes: Vec<CheckedRoute> = signals::interruptible(move |cancel| {
            let (engine, scratch) = (self.limits.engine(), tempfile::tempdir()?);
            let meshed = scratch.path().join("meshed");
            let source = MeshSource {
                file: &self.model,
                name: &name,
                input: &input,
                side: Side::Original,
            };
            engine.mesh_file(&source, &meshed, cancel)?;
            let answers = engine.check_routes(&meshed, &routes, cancel)?;
            let names = routes.routes.into_iter().map(|route| route.name);
            let checked = names.zip(answers);
            Ok(checked
                .map(|(name, model)| CheckedRoute { name, model })
                .collect())
        })?;
        if self.json {
            Ok(text::print_json(&Checked { routes })?)
        } else {
            Ok(text::print_lines(&describe(&routes))?)
        }
    }
}

fn read_routes(file: &Path) -> Result<Routes, Failure> {
    let refuse =
        |cause: &dyn std::fmt::Display| Failure::BadInput(format!("{}: {cause}", file.display()));
    let mut json = Vec::new();
    File::open(file)
        .and_then(|opened| {
            opened
                .take(Routes::MOST_BYTES as u64 + 1)
                .read_to_end(&mut json)
        })
        .map_err(|error| refuse(&error))?;
    if json.len() > Routes::MOST_BYTES {
        return Err(refuse(&Routes::too_large()));
    }
    Routes::from_json(&json).map_err(|error| refuse(&error))
}

fn describe(routes: &[CheckedRoute]) -> Vec<String> {
    let line = |CheckedRoute { name, model }: &CheckedRoute| {
        let ([x, y, z], gap, component) = (model.at, model.gap, &model.component);
        let finding = match (model.clear, gap > 0.0) {
            (true, _) => format!("clear, {gap} mm from"),
            (false, true) => format!("TOO CLOSE, {gap} mm from"),
            (false, false) => "COLLIDES with".into(),
        };
        printable(&format!("{name}: {finding} {component} at ({x}, {y}, {z})"))
    };
    let clear = routes.iter().filter(|route| route.model.clear).count();
    let total = counted(routes.len() as u64, "route");
    let summary = format!("{} of {total} clear", text::grouped(clear as u64));
    routes.iter().map(line).chain([summary]).collect()
}
