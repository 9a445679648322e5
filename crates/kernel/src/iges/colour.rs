//! Between IGES's percentages of sRGB and linear colours (IEC 61966-2-1).

use crate::exchange_ffi::{IgesColour, IgesEntity};
use geometry::model::Colour;

/// Black, red, green, blue, yellow, magenta, cyan and white (IGES 5.3, section 2.2.4.4.13).
const NUMBERED: [[u8; 3]; 8] = [
    [0, 0, 0],
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
    [1, 1, 0],
    [1, 0, 1],
    [0, 1, 1],
    [1, 1, 1],
];

pub fn colour_of(entity: &IgesEntity) -> Option<Colour> {
    let linear = |percent: f64| match (percent / 100.0).clamp(0.0, 1.0) {
        dark @ ..=0.04045 => dark / 12.92,
        level => ((level + 0.055) / 1.055).powf(2.4),
    };
    let IgesColour { red, green, blue } = entity.colour;
    let [red, green, blue] = if red >= 0.0 {
        [red, green, blue].map(|percent| linear(percent) as f32)
    } else {
        let number = usize::try_from(entity.colour_number).ok()?;
        NUMBERED.get(number.checked_sub(1)?)?.map(f32::from)
    };
    Some(Colour([red, green, blue, 1.0]))
}

/// IGES has no opacity.
pub fn percentages(colour: Option<Colour>) -> IgesColour {
    let percent = |linear: f32| match f64::from(linear) {
        dark @ ..=0.0031308 => 1292.0 * dark,
        level => 105.5 * level.powf(1.0 / 2.4) - 5.5,
    };
    let [red, green, blue, _] = colour.map_or([-1.0; 4], |colour| colour.0.map(percent));
    IgesColour { red, green, blue }
}
