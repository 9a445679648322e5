//! A part on its way to losing its hidden features.

use features::feature_lod::{Order, PartFeatures, Ranking, Standing, importance};
use geometry::model::Part;

use super::variants::Variant;
use crate::data::Concealment;
use crate::tasks::strip::Stripped;

/// A variant without its hidden solids and cavities, and with its features known.
pub struct Opened<'a> {
    pub variant: &'a Variant,
    pub original: &'a Part,
    pub stripped: Option<Stripped>,
    pub found: PartFeatures,
    pub concealment: Concealment,
    /// Why something hidden may still be there.
    pub trouble: Option<String>,
}

impl Opened<'_> {
    /// The paper's section 3.3.2: leaves of the dependency graph first, and nothing that a visible
    /// feature lies on.
    pub fn order(&self) -> Order {
        if self.variant.is_ranked {
            return Order::default();
        }
        let standing = |feature| {
            let is_unwanted = self.concealment.hides(feature);
            Standing {
                reasons_to_keep: u32::from(!is_unwanted),
                is_unwanted,
            }
        };
        let standings: Vec<Standing> = self.found.features.iter().map(standing).collect();
        let importance = importance(&self.found, &Ranking::default(), &standings);
        let mut order = Order::new(&self.found, &importance);
        order.features.truncate(order.unwanted);
        order
    }
}
