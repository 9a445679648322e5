//! The room that a connector's plug needs.

use serde::Serialize;
use utoipa::ToSchema;

use super::field::{Field, FromField, ParamsError};
use super::length::Length;

/// The room in front of each kept connector that no envelope may take.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct PlugRoom {
    /// From the mating point. With 0, envelopes stay as they are.
    pub length: Length,
    /// Around the connector's outline.
    pub margin: Length,
}

impl Default for PlugRoom {
    fn default() -> Self {
        Self {
            length: Length::Millimetres(30.0),
            margin: Length::Millimetres(0.0),
        }
    }
}

impl FromField for PlugRoom {
    fn from_field(field: &Field) -> Result<Self, ParamsError> {
        let (mut keys, usual) = (field.object()?, Self::default());
        let room = Self {
            length: keys.optional("length")?.unwrap_or(usual.length),
            margin: keys.optional("margin")?.unwrap_or(usual.margin),
        };
        keys.finish().map(|()| room)
    }
}
