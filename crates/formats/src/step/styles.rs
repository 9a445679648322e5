//! The colours of surfaces, read and written. Files hold sRGB; a [`Colour`] is linear.

use rustc_hash::FxHashMap;

use super::Entity;
use super::lines::{Id, Lines, Real};
use geometry::model::Colour;

const NAMED: [(&str, [f64; 3]); 8] = [
    ("red", [1.0, 0.0, 0.0]),
    ("green", [0.0, 1.0, 0.0]),
    ("blue", [0.0, 0.0, 1.0]),
    ("yellow", [1.0, 1.0, 0.0]),
    ("magenta", [1.0, 0.0, 1.0]),
    ("cyan", [0.0, 1.0, 1.0]),
    ("black", [0.0, 0.0, 0.0]),
    ("white", [1.0, 1.0, 1.0]),
];

/// By the number of the entity that is coloured.
#[derive(Default)]
pub struct Styles {
    pub of_item: FxHashMap<u64, Colour>,
    /// For one instance alone, by the relationship or the representation that stands for it.
    pub in_context: FxHashMap<u64, Colour>,
    /// Many faces share one assignment.
    known: FxHashMap<u64, Option<Colour>>,
}

impl Styles {
    /// Takes note of a `STYLED_ITEM` or of one of its subtypes.
    pub fn note(&mut self, styled: Entity) -> Option<()> {
        let (assignment, colour) = styled.field(1).entities().find_map(|assignment| {
            let known = self.known.entry(assignment.number);
            Some((
                assignment,
                (*known.or_insert_with(|| surface_colour(assignment)))?,
            ))
        })?;
        let item = styled.follow(2)?.number;
        if assignment.kind() == "PRESENTATION_STYLE_BY_CONTEXT" {
            self.in_context.insert(assignment.follow(1)?.number, colour);
        } else if styled.kind() == "CONTEXT_DEPENDENT_OVER_RIDING_STYLED_ITEM" {
            // A longer path, or a single face, would colour more than was meant.
            let mut path = styled.field(4).entities();
            let is_whole = styled.follow(2)?.kind() != "ADVANCED_FACE";
            let instance = path.next().filter(|_| is_whole && path.next().is_none())?;
            self.in_context.insert(instance.number, colour);
        } else if styled.kind() == "OVER_RIDING_STYLED_ITEM" {
            self.of_item.insert(item, colour);
        } else {
            self.of_item.entry(item).or_insert(colour);
        }
        Some(())
    }
}

fn surface_colour(assignment: Entity) -> Option<Colour> {
    let usages = assignment.field(0).entities();
    let sides = usages.filter(|usage| usage.kind() == "SURFACE_STYLE_USAGE");
    let (mut fill, mut rendered, mut transparency) = (None, None, None);
    for style in sides
        .filter_map(|usage| usage.follow(1))
        .flat_map(|side| side.field(1).entities())
    {
        if style.kind() == "SURFACE_STYLE_FILL_AREA" {
            let first = || style.follow(0)?.field(1).entities().next();
            fill = fill.or_else(|| channels(first()?.follow(1)?));
        } else if style.kind().starts_with("SURFACE_STYLE_RENDERING") {
            rendered = rendered.or_else(|| channels(style.follow(1)?));
            let mut properties = style.field(2).entities();
            transparency = transparency.or_else(|| {
                properties.find_map(|each| each.part("SURFACE_STYLE_TRANSPARENT")?.item(0).number())
            });
        }
    }
    let opacity = 1.0 - transparency.unwrap_or(0.0).clamp(0.0, 1.0);
    Some(colour_of_srgb(fill.or(rendered)?, opacity))
}

pub fn colour_of_srgb(channels: [f64; 3], opacity: f64) -> Colour {
    let [red, green, blue] = channels.map(|channel| linear(channel.clamp(0.0, 1.0)));
    Colour([red, green, blue, opacity].map(|channel| channel as f32))
}

fn channels(colour: Entity) -> Option<[f64; 3]> {
    if colour.kind() == "COLOUR_RGB" {
        let [red, green, blue] = [1, 2, 3].map(|position| colour.field(position).number());
        return Some([red?, green?, blue?]);
    }
    colour_named(&colour.field(0).text())
}

/// In sRGB, for the eight names that STEP has.
pub fn colour_named(name: &str) -> Option<[f64; 3]> {
    let named = NAMED
        .iter()
        .find(|(known, _)| known.eq_ignore_ascii_case(name));
    named.map(|(_, channels)| *channels)
}

/// The transfer function of IEC 61966-2-1, and below its inverse.
fn linear(channel: f64) -> f64 {
    if channel <= 0.04045 {
        channel / 12.92
    } else {
        ((channel + 0.055) / 1.055).powf(2.4)
    }
}

fn encoded(channel: f64) -> f64 {
    if channel <= 0.003_130_8 {
        channel * 12.92
    } else {
        1.055 * channel.powf(1.0 / 2.4) - 0.055
    }
}

impl Lines {
    /// Returns the `SURFACE_STYLE_USAGE`.
    pub fn add_colour(&mut self, Colour([red, green, blue, opacity]): Colour) -> Id {
        // Six digits are what single precision is sure of, so a colour that is read and written again stays.
        let tidy = |share: f64| Real((share * 1e6).round() / 1e6);
        let [red, green, blue] = [red, green, blue].map(|channel| tidy(encoded(channel.into())));
        let colour = self.add(format_args!("COLOUR_RGB('',{red},{green},{blue})"));
        let paint = self.add(format_args!("FILL_AREA_STYLE_COLOUR('',{colour})"));
        let fill = self.add(format_args!("FILL_AREA_STYLE('',({paint}))"));
        let mut styles = self
            .add(format_args!("SURFACE_STYLE_FILL_AREA({fill})"))
            .to_string();
        if opacity < 1.0 {
            let transparency = tidy((1.0 - opacity).into());
            let property = self.add(format_args!("SURFACE_STYLE_TRANSPARENT({transparency})"));
            let rendering = self.add(format_args!(
                "SURFACE_STYLE_RENDERING_WITH_PROPERTIES(.NORMAL_SHADING.,{colour},({property}))"
            ));
            styles += &format!(",{rendering}");
        }
        let side = self.add(format_args!("SURFACE_SIDE_STYLE('',({styles}))"));
        self.add(format_args!("SURFACE_STYLE_USAGE(.BOTH.,{side})"))
    }
}
