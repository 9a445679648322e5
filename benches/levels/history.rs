//! A history of 200 features, as JSON and as lines for the yardstick.

use serde_json::{Value, json};

pub struct Feature {
    pub name: String,
    adds: bool,
    /// A box's two corners, or an upright cylinder's foot, height and radius.
    numbers: Vec<f64>,
}

/// A plate, and on it pockets, each with a boss that overlaps its wall, a bore in that, and a rib.
pub fn features() -> Vec<Feature> {
    let mut all = vec![(true, vec![0.0, 0.0, 0.0, 500.0, 250.0, 20.0])];
    for place in 0..50u32 {
        let (x, y) = (50.0 * f64::from(place % 10), 50.0 * f64::from(place / 10));
        // No two are alike, so that every level has as many features as it is due.
        let size = 1.0 + 0.02 * f64::from(place);
        all.extend([
            (
                false,
                vec![
                    x + 5.0,
                    y + 5.0,
                    20.0 - 5.0 * size,
                    x + 35.0,
                    y + 35.0,
                    20.0,
                ],
            ),
            (true, vec![x + 33.0, y + 20.0, 5.0, 15.0 + 8.0 * size, 8.0]),
            (false, vec![x + 33.0, y + 20.0, 0.0, 40.0, 2.0 * size]),
            (
                true,
                vec![
                    x + 2.0,
                    y + 19.0,
                    5.0,
                    x + 27.0,
                    y + 21.0,
                    20.0 + 3.0 * size,
                ],
            ),
        ]);
    }
    let feature = |(index, (adds, numbers))| Feature {
        name: format!("F{index}"),
        adds,
        numbers,
    };
    all.into_iter().enumerate().take(200).map(feature).collect()
}

impl Feature {
    pub fn json(&self) -> Value {
        let op = if self.adds { "add" } else { "subtract" };
        match self.numbers[..] {
            [x, y, z, height, radius] => {
                json!({"name": self.name, "op": op, "cylinder": {"from": [x, y, z], "to": [x, y, z + height], "radius": radius}})
            }
            _ => {
                json!({"name": self.name, "op": op, "box": {"min": self.numbers[..3], "max": self.numbers[3..]}})
            }
        }
    }

    pub fn line(&self) -> String {
        let numbers: Vec<String> = self.numbers.iter().map(f64::to_string).collect();
        let kind = if numbers.len() == 5 {
            "cylinder"
        } else {
            "box"
        };
        format!(
            "{} {kind} {}\n",
            if self.adds { '+' } else { '-' },
            numbers.join(" ")
        )
    }
}
