//! `alphasim inspect`: what a file holds, and the names that globs can match.

use std::path::PathBuf;

use clap::Args;

use super::failure::Failure;
use super::limits::LimitFlags;
use super::settings::InputFlags;
use super::text::{self, counted, printable};
use super::{features, paths, signals};
use pipeline::{BodyInfo, Inspection, TreeNode};

/// Of the instances on one line, and of the bodies of one part.
const MOST_LISTED: (usize, usize) = (6, 12);

/// Show a model's size, units, assembly tree and features
#[derive(Args)]
pub struct Inspect {
    /// The file to read: STEP, IGES, STL or OBJ, or a gzip or ZIP of one
    input: PathBuf,

    /// Print JSON, with the path of every component and every feature
    #[arg(long)]
    json: bool,

    /// Skip recognising features, which takes most of the time
    #[arg(long)]
    no_features: bool,

    #[command(flatten)]
    params: InputFlags,

    #[command(flatten)]
    limits: LimitFlags,
}

impl Inspect {
    pub fn run(self) -> Result<(), Failure> {
        let params = self.params.resolve()?;
        let name = paths::input_name(&self.input)?;
        let inspection = signals::interruptible(move |cancel| {
            self.limits
                .engine()
                .inspect_as(&self.input, &name, &params, !self.no_features, cancel)
        })?;
        if self.json {
            Ok(text::print_json(&inspection)?)
        } else {
            Ok(text::print_lines(&describe(&inspection))?)
        }
    }
}

fn describe(file: &Inspection) -> Vec<String> {
    let [x, y, z] = file.size;
    let format = format!("{} {}", file.format, file.schema)
        .trim()
        .to_uppercase();
    let mut lines = vec![
        format!(
            "{format}, {}, unit {}",
            text::file_size(file.bytes),
            file.unit
        ),
        format!("{x:.1} × {y:.1} × {z:.1} mm"),
        format!(
            "{} in {} ({} distinct)",
            counted(file.faces, "face"),
            counted(file.parts, "part"),
            text::grouped(file.distinct_parts)
        ),
        String::new(),
        label(&[&file.tree]),
    ];
    draw_children(&file.tree, "", &mut lines);
    lines.extend(
        file.bodies
            .chunk_by(|a, b| a.part == b.part)
            .flat_map(body_lines),
    );
    lines.extend(features::lines(file));
    lines.extend(file.warnings.iter().map(text::warning_line));
    lines
}

/// Draws the tree, with one line for all the siblings that look alike.
fn draw_children(parent: &TreeNode, indent: &str, lines: &mut Vec<String>) {
    let mut kinds: Vec<Vec<&TreeNode>> = Vec::new();
    for child in &parent.children {
        let alike = |other: &TreeNode| {
            other.name == child.name
                && other.faces == child.faces
                && other.part_number == child.part_number
                && other.revision == child.revision
        };
        match kinds.iter_mut().find(|copies| alike(copies[0])) {
            Some(copies) => copies.push(child),
            None => kinds.push(vec![child]),
        }
    }
    for (index, copies) in kinds.iter().enumerate() {
        let is_last = index + 1 == kinds.len();
        let (branch, trunk) = if is_last {
            ("└─ ", "   ")
        } else {
            ("├─ ", "│  ")
        };
        lines.push(format!("{indent}{branch}{}", label(copies)));
        draw_children(copies[0], &format!("{indent}{trunk}"), lines);
    }
}

fn label(copies: &[&TreeNode]) -> String {
    let node = copies[0];
    let (name, faces) = (printable(&node.name), counted(node.faces, "face"));
    let submodel = if node.submodel { ", sub-model" } else { "" };
    let line = match copies.len() {
        1 => format!("{name}  ({faces}{submodel})"),
        count => format!("{name} ×{count}  ({faces} each{submodel})"),
    };
    [line]
        .into_iter()
        .chain(identity(copies))
        .collect::<Vec<_>>()
        .join("  ")
}

/// Whatever says more than the name does.
fn identity(copies: &[&TreeNode]) -> impl Iterator<Item = String> {
    let (name, first) = (&copies[0].name, copies[0]);
    let own_names = copies.iter().filter_map(|each| {
        let given = each.instance_name.as_deref()?;
        // Exporters number instances as `screw:2` or `screw.2`.
        let rest = given
            .strip_prefix(name.as_str())
            .map(|rest| rest.trim_start_matches([':', '.', ' ', '_', '-']));
        let is_numbered =
            rest.is_some_and(|rest| rest.chars().all(|letter| letter.is_ascii_digit()));
        (!is_numbered).then_some(given)
    });
    let mut own_names: Vec<&str> = own_names.take(MOST_LISTED.0 + 1).collect();
    if let Some(last) = own_names.get_mut(MOST_LISTED.0) {
        *last = "…";
    }
    let number = first.part_number.as_ref().filter(|number| *number != name);
    let all = [
        number.map(|number| format!("no. {number}")),
        first
            .revision
            .as_ref()
            .map(|revision| format!("rev. {revision}")),
        (!own_names.is_empty()).then(|| format!("as {}", own_names.join(", "))),
    ];
    all.into_iter()
        .flatten()
        .map(|text| printable(&text).to_string())
}

fn body_lines(bodies: &[BodyInfo]) -> Vec<String> {
    let mut lines = vec![
        String::new(),
        format!("{}: {} bodies", printable(&bodies[0].part), bodies.len()),
    ];
    lines.extend(bodies.iter().take(MOST_LISTED.1).map(|body| {
        let [x, y, z] = [0, 1, 2].map(|axis| body.r#box.min[axis].midpoint(body.r#box.max[axis]));
        let (index, name) = (
            format!("body[{}]", body.index),
            printable(body.name.as_deref().unwrap_or_default()),
        );
        format!(
            "  {index:10}{name:24}{:>12}, around {x:.1} {y:.1} {z:.1}",
            counted(body.faces, "face")
        )
    }));
    if bodies.len() > MOST_LISTED.1 {
        lines.push("  --json lists every body".into());
    }
    lines
}
