//! The model that the stages after `mesh` work on.

use std::collections::BTreeSet;
use std::sync::Arc;

use analysis::containment::TOLERANCE;
use geometry::model::Unit;
use glam::DAffine3;

use super::connector::Connector;
use super::meshed_part::{MeshedPart, MeshedParts, Scene};
use super::selection::Selection;
use super::source::Source;
use super::tree::Tree;
use crate::params::{Format, Params};
use crate::report::{HiddenReport, Warning};

/// How far an exact result may stick out of its mesh, in millimetres.
pub const MESH_TOLERANCE: f64 = TOLERANCE / 2.0;

#[derive(Clone)]
pub struct Model {
    pub tree: Arc<Tree>,
    pub selection: Selection,
    pub meshes: MeshedParts,
    /// Of the result.
    pub unit: Unit,
    /// Whether the result is.
    pub is_iges: bool,
    /// Those that are kept. The `connect` stage fills it in.
    pub connectors: Arc<[Connector]>,
}

/// The file's model, and the same less what is hidden and with its motion.
///
/// Both have the same nodes and groups, so that each can be held against the other. A part that
/// went is still a node, whose fate is to be removed.
pub struct Pruned {
    pub original: Model,
    pub model: Model,
    /// The parts that went, or lost solids, cavities or features.
    pub lost_material: BTreeSet<usize>,
    pub hidden: Option<HiddenReport>,
    pub warnings: Vec<Warning>,
}

impl Model {
    pub fn new(source: &Source, selection: Selection, meshes: MeshedParts) -> Self {
        Self {
            tree: source.tree.clone(),
            unit: selection.params().output.unit.unwrap_or(source.unit),
            is_iges: selection.params().format_for(source.format) == Format::Iges,
            selection,
            meshes,
            connectors: Arc::default(),
        }
    }

    /// For a part with faces.
    pub fn meshed(&self, node: usize) -> &Arc<MeshedPart> {
        self.meshes.of(&self.tree, node)
    }

    /// The nodes of all parts with faces.
    pub fn parts(&self) -> Vec<usize> {
        self.tree.parts(0).map(|(node, _)| node).collect()
    }

    /// For the parts whose meshes lack faces.
    pub fn lost_face_warnings(&self) -> impl Iterator<Item = Warning> {
        self.tree.parts(0).filter_map(|(node, _)| {
            let why = self.meshed(node).missing.as_ref()?;
            let message =
                format!("{why}, so the result may not contain this part; export it again");
            Some(Warning::new(
                "faces_lost",
                Some(&self.tree.nodes[node].path),
                message,
            ))
        })
    }

    /// Some parts, in the model's axes.
    pub fn scene(&self, parts: &[usize]) -> Scene {
        self.scene_with(parts, |node| self.tree.nodes[node].world)
    }

    pub fn scene_with(&self, parts: &[usize], placement: impl Fn(usize) -> DAffine3) -> Scene {
        parts
            .iter()
            .map(|&node| (self.meshed(node), placement(node)))
            .collect()
    }

    /// With the parts' geometry, which a proof needs.
    pub fn exact_scene(&self, parts: &[usize], placement: impl Fn(usize) -> DAffine3) -> Scene {
        let placed = |&node: &usize| {
            Some((
                self.meshed(node),
                &self.tree.part(node)?.brep,
                placement(node),
            ))
        };
        parts.iter().filter_map(placed).collect()
    }

    /// How far some parts may stick out of a result that is proven to contain them. A result
    /// that is delivered as a mesh leaves half of it to that mesh.
    pub fn tolerance(&self, parts: &[usize]) -> f64 {
        let stated = parts
            .iter()
            .filter_map(|&node| Some(self.tree.part(node)?.uncertainty));
        let format = self.selection.params().output.format;
        let is_mesh = format.is_some_and(|format| format.exact() != format);
        stated.fold(TOLERANCE, f64::max) - if is_mesh { MESH_TOLERANCE } else { 0.0 }
    }

    /// For another level, which changes no fate.
    pub fn with_settings_of(&self, params: &Params) -> Self {
        Self {
            selection: self.selection.with_settings_of(params),
            ..self.clone()
        }
    }
}

impl Pruned {
    /// Those of a group's parts that lost material.
    pub fn losses(&self, group: usize) -> Vec<usize> {
        let parts = self.original.selection.groups[group].parts.iter().copied();
        parts
            .filter(|node| self.lost_material.contains(node))
            .collect()
    }
}
