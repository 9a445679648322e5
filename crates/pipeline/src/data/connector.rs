//! A kept connector, and where it is plugged.

use connectors::{Port, Shaft};
use serde::{Deserialize, Serialize};

use crate::report::{ConnectorReport, Warning};

#[derive(Clone)]
pub struct Connector {
    pub node: usize,
    /// Of its axis placement in the result. No two are the same.
    pub name: String,
    pub site: Site,
}

/// In the model's axes.
#[derive(Clone, Deserialize, Serialize)]
pub struct Site {
    pub port: Port,
    /// None unless the job asks for it.
    pub room: Option<Room>,
    /// What the original leaves free, as far as a plug needs it.
    pub free: Freedom,
}

/// What no envelope may take.
#[derive(Clone, Deserialize, Serialize)]
pub struct Room {
    pub shafts: Vec<Shaft>,
    /// From the rim on. The envelope that the connector is in leaves as much of it as leads out of that envelope.
    pub way_out: Shaft,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
pub struct Freedom {
    /// In front of the rim.
    pub length: f64,
    /// Behind it, in the mouth.
    pub depth: f64,
}

/// What one result means for its connectors.
#[derive(Default)]
pub struct Reach {
    pub connectors: Vec<ConnectorReport>,
    pub warnings: Vec<Warning>,
}
