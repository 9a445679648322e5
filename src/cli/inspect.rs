//! `alphasim inspect`: what a file holds, and the names that globs can match.

use std::path::PathBuf;

use clap::Args;

use super::failure::Failure;
use super::limits::LimitFlags;
use super::settings::InputFlags;
use super::text::{self, counted, printable};
use super::{features, paths, signals};
use pipeline::{Inspection, TreeNode};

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
        label(&file.tree, 1),
    ];
    draw_children(&file.tree, "", &mut lines);
    lines.extend(features::lines(file));
    lines.extend(file.warnings.iter().map(text::warning_line));
    lines
}

/// Draws the tree, with one line for all the siblings that look alike.
fn draw_children(parent: &TreeNode, indent: &str, lines: &mut Vec<String>) {
    let mut kinds: Vec<(&TreeNode, usize)> = Vec::new();
    for child in &parent.children {
        let alike = |other: &TreeNode| other.name == child.name && other.faces == child.faces;
        match kinds.iter_mut().find(|(other, _)| alike(other)) {
            Some((_, copies)) => *copies += 1,
            None => kinds.push((child, 1)),
        }
    }
    for (index, &(child, copies)) in kinds.iter().enumerate() {
        let is_last = index + 1 == kinds.len();
        let (branch, trunk) = if is_last {
            ("└─ ", "   ")
        } else {
            ("├─ ", "│  ")
        };
        lines.push(format!("{indent}{branch}{}", label(child, copies)));
        draw_children(child, &format!("{indent}{trunk}"), lines);
    }
}

fn label(node: &TreeNode, copies: usize) -> String {
    let (name, faces) = (printable(&node.name), counted(node.faces, "face"));
    let submodel = if node.submodel { ", sub-model" } else { "" };
    match copies {
        1 => format!("{name}  ({faces}{submodel})"),
        _ => format!("{name} ×{copies}  ({faces} each{submodel})"),
    }
}
