//! What a file holds, without changing it.

use std::path::Path;

use super::lod::FeatureSurvey;
use super::params::InputParams;
use super::read::Reading;
use super::tree::Tree;
use super::{Cancel, Engine, Error, Inspection, TreeNode, Warning, select};
use formats::{ModelKind, Unreadable};

impl Engine {
    /// Of an archive with several models, the first; a job can then name its own.
    pub fn inspect(&self, input: &Path, name: &str, cancel: &Cancel) -> Result<Inspection, Error> {
        match self.inspect_as(input, name, &InputParams::default(), true, cancel) {
            Err(Error::Unreadable(Unreadable::AmbiguousRoot { first, models })) => {
                let message =
                    format!("this is {first:?}; a job needs `input.root`, one of {models}");
                let params = InputParams {
                    root: Some(first),
                    unit: None,
                };
                let mut inspection = self.inspect_as(input, name, &params, true, cancel)?;
                (inspection.warnings).push(Warning::new("ambiguous_root", None, message));
                Ok(inspection)
            }
            outcome => outcome,
        }
    }

    /// Without features, a STEP file needs no kernel.
    pub fn inspect_as(
        &self,
        input: &Path,
        name: &str,
        params: &InputParams,
        with_features: bool,
        cancel: &Cancel,
    ) -> Result<Inspection, Error> {
        let scratch = tempfile::Builder::new().prefix("alphasim-").tempdir()?;
        let reading = Reading {
            input,
            name,
            params,
            is_result: false,
            scratch: scratch.path(),
            cancel,
        };
        let source = if with_features {
            self.read(&reading)?
        } else {
            self.open(&reading)?
        };
        let tree = &source.tree;
        let distinct = tree
            .assembly
            .products
            .iter()
            .filter_map(|product| product.part());
        let survey = match with_features {
            true => self.survey_features(tree, cancel)?,
            false => FeatureSurvey::default(),
        };
        Ok(Inspection {
            format: source.format.name().into(),
            schema: match source.format {
                ModelKind::Step => source.schema.name().into(),
                _ => String::new(),
            },
            unit: source.unit.name().into(),
            bytes: source.bytes,
            faces: tree.assembly.placed_total(|part| part.faces),
            parts: tree.parts(0).count() as u64,
            distinct_parts: distinct.filter(|part| part.faces > 0).count() as u64,
            size: tree.model_bounds().size().to_array(),
            tree: describe(tree, &survey, 0),
            features: survey.parts,
            warnings: (0..tree.nodes.len())
                .filter_map(|node| select::faceless_warning(tree, node))
                .chain(survey.warnings)
                .chain(source.warnings.iter().cloned())
                .collect(),
        })
    }
}

fn describe(tree: &Tree, survey: &FeatureSurvey, node: usize) -> TreeNode {
    let children: Vec<TreeNode> = tree.nodes[node]
        .children
        .iter()
        .map(|&child| describe(tree, survey, child))
        .collect();
    let (faces, solids) = tree
        .part(node)
        .map_or((0, 0), |part| (part.faces, part.solids));
    let (features, lod_limits) = survey.of(tree, node);
    TreeNode {
        name: tree.nodes[node].name.clone(),
        path: tree.nodes[node].path.clone(),
        faces: faces + children.iter().map(|child| child.faces).sum::<u64>(),
        solids: solids + children.iter().map(|child| child.solids).sum::<u64>(),
        features,
        lod_limits,
        submodel: tree.is_submodel(node),
        children,
    }
}
