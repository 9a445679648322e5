//! Only a body, a face or an instance can be coloured in STEP. So an assembly's colour is handed down.

use geometry::model::{Assembly, Colour};

/// For each product: its own colour, or else the one that it inherits wherever it is used.
pub fn with_inherited(assembly: &Assembly) -> Vec<Option<Colour>> {
    let products = &assembly.products;
    let mut colours = vec![None; products.len()];
    let mut offered: Vec<Vec<Option<Colour>>> = vec![Vec::new(); products.len()];
    for (index, product) in products.iter().enumerate().rev() {
        let agreed = match offered[index][..] {
            [only] => only,
            _ => None,
        };
        colours[index] = product.colour.or(agreed);
        for instance in product.instances() {
            let colour = colours[index].filter(|_| instance.colour.is_none());
            let so_far = &mut offered[instance.product];
            if so_far.len() < 2 && !so_far.contains(&colour) {
                so_far.push(colour);
            }
        }
    }
    colours
}
