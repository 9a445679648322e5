//! The kernel writes a point or a direction anew for each use, which takes a quarter of its files.

use rustc_hash::FxHashMap;

use crate::step::Entity;

/// Finds, for a point, direction, vector or placement, the first one that was equal to it.
#[derive(Default)]
pub struct Twins<'a> {
    by_value: FxHashMap<(&'a str, Vec<u64>), Entity<'a>>,
}

impl<'a> Twins<'a> {
    /// Any other entity is its own first: readers tell edges and faces apart by their numbers.
    pub fn first(&mut self, entity: Entity<'a>) -> Entity<'a> {
        match self.value(entity) {
            Some(value) => *self
                .by_value
                .entry((entity.kind(), value))
                .or_insert(entity),
            None => entity,
        }
    }

    fn value(&mut self, entity: Entity<'a>) -> Option<Vec<u64>> {
        // Adding zero turns -0 into 0.
        let bits = |number: f64| (number + 0.0).to_bits();
        let mut member = |position: usize| Some(self.first(entity.follow(position)?).number);
        match entity.kind() {
            "CARTESIAN_POINT" | "DIRECTION" => {
                Some(entity.field(1).numbers()?.into_iter().map(bits).collect())
            }
            "VECTOR" => Some(vec![member(1)?, bits(entity.field(2).number()?)]),
            "AXIS2_PLACEMENT_3D" => (1..=3).map(member).collect(),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::step::Index;

    #[test]
    fn equal_values_are_one_entity_but_equal_vertices_are_not() {
        let text = "ISO-10303-21;HEADER;FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));ENDSEC;DATA;\
            #1=DIRECTION('',(1.,0.,0.));#2=DIRECTION('',(1.,-0.,0.));#3=DIRECTION('',(1.,0.));\
            #4=CARTESIAN_POINT('',(1.,0.,0.));\
            #5=VECTOR('',#1,1.);#6=VECTOR('',#2,1.);#7=VECTOR('',#2,2.);\
            #8=VERTEX_POINT('',#4);#9=VERTEX_POINT('',#4);ENDSEC;END-ISO-10303-21;";
        let (index, mut twins) = (Index::new(text.as_bytes()).unwrap(), Twins::default());
        let firsts = (1..=9).map(|number| twins.first(index.get(number).unwrap()).number);
        assert_eq!(Vec::from_iter(firsts), [1, 1, 3, 4, 5, 5, 7, 8, 9]);
    }
}
