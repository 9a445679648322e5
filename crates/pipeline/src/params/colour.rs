//! Colours as users write them: `"#2e8b57"` or `"red"`.

use formats::step::{colour_named, colour_of_srgb};
use geometry::model::Colour;
use serde::{Serialize, Serializer};

use super::field::{Field, FromField, ParamsError};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Srgb([u8; 3]);

impl From<Srgb> for Colour {
    fn from(Srgb(channels): Srgb) -> Self {
        colour_of_srgb(channels.map(|channel| f64::from(channel) / 255.0), 1.0)
    }
}

impl FromField for Srgb {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let text = field.value.as_str().unwrap_or_default().trim();
        let named = colour_named(text).map(|shares| shares.map(|share| (share * 255.0) as u8));
        let digits = || {
            hex::decode(text.strip_prefix('#').unwrap_or(text))
                .ok()?
                .try_into()
                .ok()
        };
        named.or_else(digits).map(Self).ok_or_else(|| {
            field.expected(r##"a colour such as "#2e8b57", or red, green, blue, yellow, magenta, cyan, black or white"##)
        })
    }
}

impl Serialize for Srgb {
    fn serialize<S: Serializer>(&self, output: S) -> Result<S::Ok, S::Error> {
        output.collect_str(&format_args!("#{}", hex::encode(self.0)))
    }
}
