//! Finds where connectors are plugged, and how much is free in front of them.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use connectors::{Around, Given, Port, Sides};
use geometry::model::Mesh;
use glam::{DAffine3, DVec3};
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::data::{Freedom, MeshedPart, Room, Scene, Site};
use crate::exec::Task;

#[derive(Deserialize, Serialize)]
pub struct FindPorts {
    /// The whole model.
    pub scene: Scene,
    /// For each place. What is removed still tells which way a connector faces, but is not in its way.
    pub is_removed: Vec<bool>,
    pub connectors: Vec<Placed>,
    pub diagonal: f64,
    /// Of the room for a plug.
    pub length: f64,
    /// None if the room is only measured.
    pub margin: Option<f64>,
}

#[derive(Deserialize, Serialize)]
pub struct Placed {
    /// In the scene.
    pub places: Range<usize>,
    pub product: usize,
    pub world: DAffine3,
    /// In the model's axes.
    pub direction: Option<DVec3>,
    pub given: Given,
}

impl Task for FindPorts {
    /// None for a connector without a mesh.
    type Reply = Vec<Option<Site>>;
    const DOING: &'static str = "finding where the connectors are plugged";

    fn run(self) -> kernel::Result<Self::Reply> {
        let surroundings = self.scene.surroundings();
        // Instances look the same, unless a rule turns one.
        let mut alike = BTreeMap::<_, Vec<usize>>::new();
        for (index, each) in self.connectors.iter().enumerate() {
            alike
                .entry((each.product, each.direction.map(|_| index)))
                .or_default()
                .push(index);
        }
        let of_kind = |(_, members): (_, Vec<usize>)| {
            let sides = self.sides(&self.connectors[members[0]]);
            let site = |own: &Placed| {
                let around = surroundings.without(own.places.clone());
                let port = Port::find(sides.as_ref()?, own.world, &around, own.given);
                let around = around.less(&self.is_removed);
                Some(Site {
                    port,
                    room: self.margin.map(|margin| Room {
                        shafts: port.room(&around, self.length, margin),
                        way_out: port.way_out(&around, self.diagonal, margin),
                    }),
                    free: freedom(&port, &around, self.length),
                })
            };
            Vec::from_iter(
                members
                    .into_iter()
                    .map(|index| (index, site(&self.connectors[index]))),
            )
        };
        let sites: BTreeMap<_, _> = alike.into_par_iter().flat_map_iter(of_kind).collect();
        Ok(sites.into_values().collect())
    }
}

impl FindPorts {
    fn sides(&self, connector: &Placed) -> Option<Sides> {
        let ((meshes, places), to_own) = (self.scene.instanced(), connector.world.inverse());
        let mut mesh = Mesh::default();
        for &(index, placement) in &places[connector.places.clone()] {
            mesh.append(meshes[index], to_own * placement);
        }
        Sides::of(
            &mesh,
            connector
                .direction
                .map(|direction| to_own.transform_vector3(direction)),
        )
    }
}

/// Whether each of some parts is shaped like a socket.
#[derive(Deserialize, Serialize)]
pub struct FindSockets(pub Vec<Arc<MeshedPart>>);

impl Task for FindSockets {
    type Reply = Vec<bool>;
    const DOING: &'static str = "looking for parts that are shaped like connectors";

    fn run(self) -> kernel::Result<Vec<bool>> {
        let is_one = |part: &Arc<MeshedPart>| {
            Sides::of(&part.mesh, None).is_some_and(|sides| sides.has_a_socket())
        };
        Ok(self.0.par_iter().map(is_one).collect())
    }
}

/// What a result leaves free of each port, up to a length of `most`.
#[derive(Deserialize, Serialize)]
pub struct MeasureFreedom {
    pub scene: Scene,
    /// Each with the places of its own parts.
    pub ports: Vec<(Port, Range<usize>)>,
    pub most: f64,
}

impl Task for MeasureFreedom {
    type Reply = Vec<Freedom>;
    const DOING: &'static str = "measuring the room in front of the connectors";

    fn run(self) -> kernel::Result<Vec<Freedom>> {
        let surroundings = self.scene.surroundings();
        let of = |(port, own): &(Port, Range<usize>)| {
            freedom(port, &surroundings.without(own.clone()), self.most)
        };
        Ok(self.ports.par_iter().map(of).collect())
    }
}

fn freedom(port: &Port, around: &Around, most: f64) -> Freedom {
    Freedom {
        length: port.free_length(around, most),
        depth: port.free_depth(around),
    }
}
