//! The items that a file marks invisible.
//!
//! A mark that holds for one view or one instance does not count: that is hardware which somebody
//! had out of the way when they saved the file.

use rustc_hash::FxHashSet;

use super::Entity;

/// The numbers of the items and representations that `marks`, which are `INVISIBILITY`, hide.
pub fn invisible_items(marks: &[Entity]) -> FxHashSet<u64> {
    let Some(index) = marks.first().map(|mark| mark.index) else {
        return FxHashSet::default();
    };
    let mut hidden = FxHashSet::default();
    for marked in marks.iter().flat_map(|mark| mark.field(0).entities()) {
        hidden.insert(marked.number);
        if marked.kind() == "PRESENTATION_LAYER_ASSIGNMENT" {
            hidden.extend(marked.field(2).entities().map(|item| item.number));
        }
    }
    let (mut by_style, mut shown) = (Vec::new(), FxHashSet::default());
    for styled in
        index.select(|entity| matches!(entity.kind(), "STYLED_ITEM" | "OVER_RIDING_STYLED_ITEM"))
    {
        let item = styled.follow(2).map(|item| item.number);
        if hidden.contains(&styled.number) {
            by_style.extend(item);
        } else {
            shown.extend(item);
        }
    }
    hidden.extend(by_style.into_iter().filter(|item| !shown.contains(item)));
    hidden
}
