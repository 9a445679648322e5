//! Picks one offer for each claimant, so that the total is within a limit and loses little.
//!
//! All start with their cheapest. Then whichever change wins the most for its cost, and still
//! fits, is made, until none is left.

use std::collections::BinaryHeap;

use glam::DVec2;

/// Faces and bytes.
pub type Cost = DVec2;

#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub cost: Cost,
    /// A volume: the free space that it takes, or the material that it changes.
    pub loss: f64,
}

/// What can be spent, and what makes faces and bytes comparable.
#[derive(Clone, Copy)]
pub struct Purse {
    /// Infinite for what is not limited.
    pub room: Cost,
    pub worth: DVec2,
}

impl Purse {
    fn price(&self, cost: Cost) -> f64 {
        cost.dot(self.worth)
    }

    /// The position of the cheapest, and among those of the best.
    pub fn cheapest(&self, offers: &[Offer]) -> usize {
        let order = |a: &Offer, b: &Offer| {
            self.price(a.cost)
                .total_cmp(&self.price(b.cost))
                .then(a.loss.total_cmp(&b.loss))
        };
        (0..offers.len())
            .min_by(|&a, &b| order(&offers[a], &offers[b]))
            .unwrap_or(0)
    }

    /// The change that wins the most for its cost, among those that cost no more than `left`, with that rate.
    pub fn best_change(&self, offers: &[Offer], now: usize, left: Cost) -> Option<(f64, usize)> {
        let changes = offers.iter().enumerate().filter_map(|(position, offer)| {
            let (gain, cost) = (offers[now].loss - offer.loss, offer.cost - offers[now].cost);
            (gain > 0.0 && cost.cmple(left).all())
                .then(|| (gain / self.price(cost).max(f64::MIN_POSITIVE), position))
        });
        changes.max_by(|a, b| a.0.total_cmp(&b.0))
    }

    /// With what is left, which is negative if even the cheapest do not fit.
    pub fn share(&self, claimants: &[Vec<Offer>]) -> (Vec<usize>, Cost) {
        let mut chosen = Vec::from_iter(claimants.iter().map(|offers| self.cheapest(offers)));
        let mut left = self.room
            - claimants
                .iter()
                .zip(&chosen)
                .map(|(offers, &at)| offers[at].cost)
                .sum::<Cost>();
        if left.min_element() < 0.0 {
            return (chosen, left);
        }
        // A rate is not negative, so its bits sort as it does. It only falls as the money runs out.
        let mut queue =
            BinaryHeap::from_iter((0..claimants.len()).map(|claimant| (u64::MAX, claimant)));
        while let Some((queued, claimant)) = queue.pop() {
            let offers = &claimants[claimant];
            match self.best_change(offers, chosen[claimant], left) {
                Some((rate, _)) if rate.to_bits() < queued => {
                    queue.push((rate.to_bits(), claimant))
                }
                Some((_, position)) => {
                    left -= offers[position].cost - offers[chosen[claimant]].cost;
                    chosen[claimant] = position;
                    queue.push((u64::MAX, claimant));
                }
                None => {}
            }
        }
        (chosen, left)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn offers(faces_and_losses: &[(u32, u32)]) -> Vec<Offer> {
        let offer = |&(faces, loss): &(u32, u32)| Offer {
            cost: DVec2::X * f64::from(faces),
            loss: loss.into(),
        };
        faces_and_losses.iter().map(offer).collect()
    }

    fn purse(faces: u32) -> Purse {
        Purse {
            room: DVec2::new(faces.into(), f64::INFINITY),
            worth: DVec2::X,
        }
    }

    #[test]
    fn faces_go_where_they_free_the_most() {
        let claimants = [
            offers(&[(6, 100), (16, 90)]),
            offers(&[(6, 900), (10, 890), (16, 100)]),
        ];
        assert_eq!(purse(22).share(&claimants).0, [0, 2]);
        assert_eq!(purse(21).share(&claimants).0, [0, 1]);
        assert_eq!(purse(32).share(&claimants).0, [1, 2]);
        assert_eq!(purse(11).share(&claimants).1.x, -1.0);
    }

    proptest! {
        #![proptest_config(testing::seeded(200))]

        #[test]
        fn what_can_fit_does_and_no_single_change_is_left(
            all in prop::collection::vec(prop::collection::vec((1..50u32, 0..1000u32), 1..5), 1..6),
            faces in 0..200u32,
        ) {
            let (chosen, _) = purse(faces).share(&Vec::from_iter(all.iter().map(|own| offers(own))));
            let spent: u32 = all.iter().zip(&chosen).map(|(own, &at)| own[at].0).sum();
            let least: u32 = all.iter().filter_map(|own| own.iter().map(|offer| offer.0).min()).sum();
            prop_assert!(spent <= faces.max(least));
            for (own, &at) in all.iter().zip(&chosen).filter(|_| least <= faces) {
                prop_assert!(own.iter().all(|other| other.1 >= own[at].1 || spent - own[at].0 + other.0 > faces));
            }
        }
    }
}
