//! How important each feature is: equation 1 of assembly-lod, and 1 to 10 of the shape-complexity paper.

use serde::{Deserialize, Serialize};

use super::PartFeatures;

/// The weights of the criteria, which add up to 1, and those of the two kinds of volume.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Serialize)]
pub struct Ranking {
    pub volume: f64,
    pub additive_first: f64,
    pub shape_complexity: f64,
    pub additive_weight: f64,
    pub subtractive_weight: f64,
}

impl Default for Ranking {
    fn default() -> Self {
        Self {
            volume: 0.0,
            additive_first: 0.0,
            shape_complexity: 1.0,
            additive_weight: 1.2,
            subtractive_weight: 0.8,
        }
    }
}

/// The exclusive terms of a feature's importance.
#[derive(Clone, Copy, Debug, Default, Eq, PartialEq)]
pub struct Standing {
    /// P: how many reasons there are to keep it.
    pub reasons_to_keep: u32,
    /// N is -1 if this holds, and otherwise 1.
    pub is_unwanted: bool,
}

/// FI = N (P + C)^N for each feature: above 1 it stays, below 0 it goes first. A reason to keep a
/// feature outweighs any to remove it.
pub fn importance(part: &PartFeatures, ranking: &Ranking, standings: &[Standing]) -> Vec<f64> {
    let features = part
        .features
        .iter()
        .map(|feature| (feature.volume, feature.data_units));
    // The base is ranked too, as in the papers, since the others are measured against it.
    let all: Vec<(f64, f64)> = features
        .chain([(part.base_volume, part.base_data_units)])
        .collect();
    let terms = conditional_terms(&all, part.volume, ranking);
    let combine = |(term, standing): (f64, &Standing)| match standing {
        Standing {
            reasons_to_keep: 0,
            is_unwanted: true,
        } => -1.0 / term,
        _ => f64::from(standing.reasons_to_keep) + term,
    };
    terms.into_iter().zip(standings).map(combine).collect()
}

/// C, from each feature's signed volume and data units.
fn conditional_terms(features: &[(f64, f64)], final_volume: f64, ranking: &Ranking) -> Vec<f64> {
    /// C must stay above 0, and visible beside P.
    const LEAST: f64 = 1e-15;
    let volumes: Vec<f64> = features.iter().map(|feature| feature.0).collect();
    let weight = |volume: f64| {
        if volume > 0.0 {
            ranking.additive_weight
        } else {
            ranking.subtractive_weight
        }
    };
    let weighted = normalised(volumes.iter().map(|&volume| weight(volume) * volume.abs()));
    let relative = normalised(volumes.iter().map(|volume| volume.abs()));
    let elements = normalised(features.iter().map(|feature| feature.1.max(1.0)));
    let complexity = volume_complexities(&volumes, final_volume)
        .into_iter()
        .zip(elements);
    let complexity =
        normalised(complexity.map(|(volume, element)| shape_complexity(volume, element)));
    let term = |index: usize| {
        let additive_first = (f64::from(volumes[index] > 0.0) + relative[index]) / 2.0;
        let mix = ranking.volume * weighted[index]
            + ranking.additive_first * additive_first
            + ranking.shape_complexity * complexity[index];
        mix.clamp(LEAST, 1.0)
    };
    (0..features.len()).map(term).collect()
}

/// CV, equations 7 to 9.
fn volume_complexities(volumes: &[f64], final_volume: f64) -> Vec<f64> {
    let relative = normalised(volumes.iter().map(|volume| volume.abs()));
    let boundary = volumes
        .iter()
        .map(|volume| volume.max(0.0) / final_volume.max(f64::EPSILON));
    normalised(
        boundary
            .zip(relative)
            .map(|(boundary, relative)| boundary + relative),
    )
}

/// FSC before it is normalised, equations 5 and 6.
fn shape_complexity(volume: f64, element: f64) -> f64 {
    volume / element * (volume + element)
}

fn normalised(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let values: Vec<f64> = values.collect();
    let most = values.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    values.into_iter().map(|value| value / most).collect()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;

    /// The sterilizer of table 4: signed volume, CV, CE and FSC.
    const TABLE_4: [[f64; 4]; 12] = [
        [8_157_485.0, 1.0, 0.2708, 1.0],
        [-6_933_033.0, 0.1063, 1.0, 0.02507],
        [143_413.0, 0.01758, 0.2222, 0.004043],
        [-138_544.0, 0.002125, 0.2708, 0.0004563],
        [-130_232.0, 0.001997, 0.2708, 0.0004287],
        [-130_232.0, 0.001997, 0.2708, 0.0004287],
        [38_104.0, 0.004671, 0.2917, 0.001011],
        [38_104.0, 0.004671, 0.2917, 0.001011],
        [33_263.0, 0.004078, 0.2917, 0.0008811],
        [-11_451.0, 0.0001756, 0.2708, 0.00003745],
        [8511.0, 0.001043, 0.3403, 0.000223],
        [-2795.0, 0.00004286, 0.3542, 0.000009136],
    ];

    fn ranks(ranking: Ranking) -> Vec<usize> {
        let features = TABLE_4.map(|row| (row[0], 1000.0 * row[2]));
        let terms = conditional_terms(
            &features,
            features.iter().map(|feature| feature.0).sum(),
            &ranking,
        );
        terms
            .iter()
            .map(|term| 1 + terms.iter().filter(|other| *other > term).count())
            .collect()
    }

    fn only(volume: f64, additive_first: f64) -> Ranking {
        Ranking {
            volume,
            additive_first,
            shape_complexity: 0.0,
            ..Ranking::default()
        }
    }

    #[test]
    fn figure_2_a_boss_counts_twice_as_much_as_an_equal_hole() {
        assert_eq!(
            volume_complexities(&[8.0 * PI, 0.25 * PI, -0.25 * PI], 8.0 * PI),
            [1.0, 0.03125, 0.015625]
        );
    }

    /// The paper has 2.203, because it takes 4 × 6 + 2 × 7 for 42.
    #[test]
    fn figure_4_the_plainer_of_two_equal_features_matters_more() {
        let elements = normalised(
            [
                6.0 * 6.0 + 12.0 * 6.0,
                4.0 * 6.0 + 2.0 * 7.0 + 8.0 * 6.0 + 4.0 * 10.0,
            ]
            .into_iter(),
        );
        assert!((shape_complexity(1.0, elements[0]) - 2.167).abs() < 5e-4);
        assert_eq!(shape_complexity(1.0, elements[1]), 2.0);
    }

    #[test]
    fn table_4_shape_complexities() {
        let found = normalised(TABLE_4.iter().map(|row| shape_complexity(row[1], row[2])));
        for (found, row) in found.iter().zip(TABLE_4) {
            assert!((found / row[3] - 1.0).abs() < 2e-3, "{found} for {row:?}");
        }
    }

    #[test]
    fn table_4_ranks() {
        assert_eq!(
            ranks(Ranking::default()),
            [1, 2, 3, 7, 8, 8, 4, 4, 6, 11, 10, 12]
        );
        let unweighted = Ranking {
            additive_weight: 1.0,
            subtractive_weight: 1.0,
            ..only(1.0, 0.0)
        };
        assert_eq!(ranks(unweighted), [1, 2, 3, 4, 5, 5, 7, 7, 9, 10, 11, 12]);
    }

    #[test]
    fn the_weights_lift_a_pad_over_a_slightly_larger_pocket() {
        // 1.2 × 8511 > 0.8 × 11451
        assert_eq!(ranks(only(1.0, 0.0))[9..11], [11, 10]);
    }

    #[test]
    fn additive_first_puts_every_pad_before_any_pocket() {
        assert_eq!(
            ranks(only(0.0, 1.0)),
            [1, 7, 2, 8, 9, 9, 3, 3, 5, 11, 6, 12]
        );
    }
}
