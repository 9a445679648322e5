//! What a file holds, without changing it.

use std::path::Path;

use super::lod::FeatureSurvey;
use super::tree::Tree;
use super::{Cancel, Engine, Error, Inspection, TreeNode, select};

impl Engine {
    pub fn inspect(&self, input: &Path, name: &str, cancel: &Cancel) -> Result<Inspection, Error> {
        let source = self.read(input, name, cancel)?;
        let tree = &source.tree;
        let distinct = tree
            .assembly
            .products
            .iter()
            .filter_map(|product| product.part());
        let survey = self.survey_features(tree, cancel)?;
        Ok(Inspection {
            format: "step".into(),
            schema: source.schema.name().into(),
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
