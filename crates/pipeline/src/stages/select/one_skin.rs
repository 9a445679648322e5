//! Exporters often make a part of each loose face, but only together do those bound anything.

use geometry::Sets;
use geometry::model::Part;

use crate::data::Tree;

const MOST_FACES: u64 = 60;
/// Boxes touch within this share of their diagonals.
const TOUCH: f64 = 1e-4;

/// Whether the node's parts are a few loose faces that hang together.
pub fn is_one_skin(tree: &Tree, node: usize) -> bool {
    let parts =
        || (tree.nodes[node].subtree.clone()).filter_map(|node| Some((node, tree.part(node)?)));
    if parts().any(|(_, part)| part.solids > 0)
        || parts().map(|(_, part)| part.faces).sum::<u64>() > MOST_FACES
    {
        return false;
    }
    let around = |(node, part): (usize, &Part)| {
        part.bounds
            .moved(tree.nodes[node].world)
            .grown(TOUCH * part.bounds.diagonal())
    };
    let boxes = Vec::from_iter(parts().filter(|(_, part)| part.faces > 0).map(around));
    let mut touching = Sets::new(boxes.len());
    for (a, b) in (0..boxes.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
        if boxes[a].overlaps(&boxes[b]) {
            touching.join(a, b);
        }
    }
    touching.groups(0..boxes.len()).len() == 1
}
