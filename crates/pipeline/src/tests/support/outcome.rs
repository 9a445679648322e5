//! A result, read back from its file.

use std::path::Path;

use glam::DVec3;

use crate::data::Source;
use crate::data::{Node, Tree};
use crate::stages::{self, Reading};
use crate::{Cancel, Engine, Report};
use formats::ModelKind;
use geometry::inside;
use geometry::model::{Assembly, Bounds, Mesh, Product, Schema, Unit};
use kernel::Shape;

/// Of the meshes that points are tested against, in millimetres.
const DEFLECTION: f64 = 0.05;

pub struct Outcome {
    pub report: Report,
    pub file: Source,
    pub text: String,
}

impl Outcome {
    /// An original, to look at in the same ways.
    pub fn of(assembly: Assembly) -> Self {
        let file = Source {
            tree: Tree::new(assembly).unwrap().into(),
            format: ModelKind::Step,
            schema: Schema::Ap214,
            unit: Unit::Mm,
            bytes: 0,
            missing: Vec::new(),
            warnings: Vec::new(),
        };
        Self {
            report: Report::default(),
            file,
            text: String::new(),
        }
    }

    pub fn read(path: &Path, report: Report) -> Self {
        let scratch = tempfile::tempdir().unwrap();
        let reading = Reading {
            input: path,
            name: "out.step",
            params: &Default::default(),
            is_result: true,
            scratch: scratch.path(),
        };
        let file =
            stages::read_and_load(&Engine::in_process().executor(&Cancel::default()), &reading)
                .unwrap();
        Self {
            report,
            file,
            text: std::fs::read_to_string(path).unwrap(),
        }
    }

    /// The path and the method of each component in the report.
    pub fn methods(&self) -> Vec<(&str, &str)> {
        self.report
            .components
            .iter()
            .map(|each| (each.path.as_str(), each.method.as_str()))
            .collect()
    }

    /// The code and the component of each warning.
    pub fn warnings(&self) -> Vec<(&str, &str)> {
        let warnings = self.report.warnings.iter();
        warnings
            .map(|each| {
                (
                    each.code.as_str(),
                    each.component.as_deref().unwrap_or_default(),
                )
            })
            .collect()
    }

    /// The path and the number of faces of each part in the file.
    pub fn parts(&self) -> Vec<(&str, u64)> {
        let tree = &self.file.tree;
        tree.parts(0)
            .map(|(node, part)| (tree.nodes[node].path.as_str(), part.faces))
            .collect()
    }

    pub fn distinct_parts(&self) -> usize {
        self.file
            .tree
            .assembly
            .products
            .iter()
            .filter_map(|product| product.part())
            .count()
    }

    #[track_caller]
    pub fn node(&self, path: &str) -> &Node {
        let found = self.file.tree.nodes.iter().find(|node| node.path == path);
        found.unwrap_or_else(|| panic!("no {path:?} among {:?}", self.parts()))
    }

    #[track_caller]
    pub fn product(&self, path: &str) -> &Product {
        self.file.tree.product(self.node(path).subtree.start)
    }

    /// All the parts at and below a path, in the model's axes.
    #[track_caller]
    pub fn shape(&self, path: &str) -> Shape {
        let tree = &self.file.tree;
        let placed = tree
            .parts(self.node(path).subtree.start)
            .map(|(node, part)| {
                Shape::from_brep(&part.brep)
                    .unwrap()
                    .moved(tree.nodes[node].world)
                    .unwrap()
            });
        Shape::compound(&placed.collect::<Vec<_>>()).unwrap()
    }

    #[track_caller]
    pub fn volume(&self, path: &str) -> f64 {
        let shape = self.shape(path);
        assert!(
            shape.is_valid() && shape.loose_faces().unwrap().is_empty(),
            "{path}"
        );
        shape.volume().unwrap()
    }

    #[track_caller]
    pub fn mesh(&self, path: &str) -> Mesh {
        self.shape(path).mesh(DEFLECTION).unwrap().0
    }

    /// Whether each point lies in the material at and below a path.
    #[track_caller]
    pub fn holds<const N: usize>(&self, path: &str, points: [[f64; 3]; N]) -> Vec<bool> {
        inside(&self.mesh(path), &points.map(DVec3::from))
    }

    #[track_caller]
    pub fn assert_spans(&self, path: &str, min: [f64; 3], max: [f64; 3]) {
        let Bounds {
            min: low,
            max: high,
        } = self.mesh(path).bounds();
        assert!(
            low.abs_diff_eq(min.into(), 1e-5) && high.abs_diff_eq(max.into(), 1e-5),
            "{path} spans {low} to {high}"
        );
    }

    /// The file without its header, which holds the time.
    pub fn data(&self) -> &str {
        self.text.split_once("DATA;").unwrap().1
    }
}
