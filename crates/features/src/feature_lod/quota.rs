//! How many features each part has to lose: equations 2 to 6 of assembly-lod.

/// A part, with all its instances that are treated alike.
#[derive(Clone, Copy, Debug, Default)]
pub struct Share {
    pub instances: usize,
    pub features: usize,
    /// Those that go whatever the target: all of a removed part, the small ones, and those that a
    /// locked component has lost to a target of its own.
    pub lost: usize,
    /// Those that the target may take: none of a part that is preserved or locked.
    pub optional: usize,
}

/// The parts of one component.
pub struct Census(pub Vec<Share>);

impl Census {
    fn placed(&self, count: impl Fn(&Share) -> usize) -> usize {
        self.0
            .iter()
            .map(|share| share.instances * count(share))
            .sum()
    }

    /// Equation 2, given how many features are gone. A component with none is whole.
    pub fn lod(&self, gone: usize) -> f64 {
        1.0 - gone as f64 / self.placed(|share| share.features).max(1) as f64
    }

    /// Equation 5.
    pub fn highest(&self) -> f64 {
        self.lod(self.placed(|share| share.lost))
    }

    /// Equation 6. Single features that have to stay count like those of a preserved part.
    pub fn lowest(&self) -> f64 {
        self.lod(self.placed(|share| share.lost + share.optional))
    }

    /// Equations 3 and 4: how many of its optional features each part loses. What rounding or a
    /// part's own limit leaves over goes to the parts that are furthest from their due.
    pub fn quotas(&self, target: f64) -> Vec<usize> {
        let present = self.placed(|share| share.features - share.lost) as f64;
        let wanted = (present - self.placed(|share| share.features) as f64 * target)
            .round()
            .max(0.0);
        let open = self
            .placed(|share| {
                if share.optional > 0 {
                    share.features
                } else {
                    0
                }
            })
            .max(1);
        let dues: Vec<f64> = self
            .0
            .iter()
            .map(|share| share.features as f64 / open as f64 * wanted)
            .collect();
        let mut quotas: Vec<usize> = dues
            .iter()
            .zip(&self.0)
            .map(|(due, share)| (due.round() as usize).min(share.optional))
            .collect();
        let mut missing = wanted as isize
            - quotas
                .iter()
                .zip(&self.0)
                .map(|(quota, share)| (quota * share.instances) as isize)
                .sum::<isize>();
        loop {
            let step = missing.signum();
            let helps = |&part: &usize| {
                let share = &self.0[part];
                (share.instances as isize) < 2 * missing.abs()
                    && quotas[part]
                        .checked_add_signed(step)
                        .is_some_and(|quota| quota <= share.optional)
            };
            let shortfall = |&part: &usize| {
                step as f64 * (dues[part] - quotas[part] as f64) / self.0[part].features as f64
            };
            let Some(part) = (0..quotas.len())
                .filter(helps)
                .max_by(|a, b| shortfall(a).total_cmp(&shortfall(b)))
            else {
                return quotas;
            };
            quotas[part] = quotas[part].saturating_add_signed(step);
            missing -= step * self.0[part].instances as isize;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn free(features: usize) -> Share {
        Share {
            instances: 1,
            features,
            lost: 0,
            optional: features,
        }
    }

    #[test]
    fn parts_lose_features_in_proportion() {
        assert_eq!(
            Census(vec![free(10), free(30), free(60)]).quotas(0.3),
            [7, 21, 42]
        );
    }

    #[test]
    fn preserved_removed_and_locked_parts_set_the_limits() {
        let preserved = Share {
            lost: 2,
            optional: 0,
            ..free(20)
        };
        let removed = Share {
            lost: 10,
            optional: 0,
            ..free(10)
        };
        let locked = Share {
            lost: 8,
            optional: 0,
            ..free(20)
        };
        let census = Census(vec![preserved, removed, locked, free(10), free(40)]);
        // (100 − 2 − 8 − 10) / 100, and (20 − 2 + 20 − 8) / 100
        assert!((census.highest() - 0.8).abs() < 1e-12 && (census.lowest() - 0.3).abs() < 1e-12);
        // 80 − 55 more go, shared 10 to 40.
        assert_eq!(census.quotas(0.55), [0, 0, 0, 5, 20]);
        assert_eq!(census.quotas(0.0), [0, 0, 0, 10, 40]);
        assert_eq!(census.quotas(1.0), [0; 5]);
    }

    #[test]
    fn rounding_does_not_add_up() {
        assert_eq!(
            Census(vec![free(1); 10]).quotas(0.3).iter().sum::<usize>(),
            7
        );
    }

    #[test]
    fn a_part_counts_once_for_each_instance() {
        let screws = Share {
            instances: 10,
            optional: 1,
            ..free(2)
        };
        // 30 of 40 go, of which the screws can give only 10.
        assert_eq!(Census(vec![screws, free(20)]).quotas(0.25), [1, 20]);
    }
}
