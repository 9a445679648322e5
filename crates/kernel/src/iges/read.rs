//! An IGES file as products and instances.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use cxx::SharedPtr;
use glam::{DAffine3, DMat3, DMat4, DVec3};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::colour::colour_of;
use super::pieces::Pieces;
use crate::exchange_ffi::{self as ffi, IgesEntity, IgesInput, IgesRole};
use crate::shape::as_members;
use crate::{Shape, step};
use geometry::model::{Assembly, Colour, Content, Instance, Product};

/// A solid holds shells, they hold faces, and a face lies on a surface.
const LEVELS_IN_A_SOLID: usize = 3;
const SOLID: i32 = 186;
const FACE: i32 = 510;
/// A matrix that stretches one way by this share more than another is no placement.
const STRETCHED: f64 = 1e-3;
/// A matrix whose scale is this near to one is a rigid motion with rounded numbers.
const RIGID: f64 = 1e-5;
/// Scaled instances each make a product of their own, and may multiply from level to level.
const MOST_PRODUCTS: usize = 200_000;

#[derive(Deserialize, Serialize)]
pub struct Contents {
    pub assembly: Assembly,
    pub unit_millimetres: f64,
    pub tally: Tally,
}

/// What became of the entities, by their numbers from one.
#[derive(Default, Deserialize, Serialize)]
pub struct Tally {
    /// Those that went into a product, or were left out on purpose.
    pub reached: FxHashSet<u32>,
    /// Those that gave no shape, or not all of theirs.
    pub unread: Vec<u32>,
    /// The invisible ones that were left out.
    pub left_out: Vec<u32>,
    /// The members of subfigures that have no faces.
    pub faceless: Vec<u32>,
}

#[derive(Deserialize, Serialize)]
pub struct Options {
    /// From the size at which the model is drawn to life size.
    pub scale: f64,
    /// The entities to leave out.
    pub invisible: FxHashSet<u32>,
}

#[derive(Debug, Deserialize, Serialize)]
pub enum Fault {
    Unparsed,
    ContainsItself(String),
    TooDeep,
    TooManyProducts(usize),
    Kernel(String),
}

impl<E: Into<crate::Error>> From<E> for Fault {
    fn from(error: E) -> Self {
        Self::Kernel(error.into().0)
    }
}

type Result<T> = std::result::Result<T, Fault>;

/// `decode` makes text of a name's bytes. Points, curves and annotation are left out.
pub fn read(
    path: &Path,
    options: &Options,
    most_levels: usize,
    decode: &dyn Fn(&[u8]) -> String,
) -> Result<Contents> {
    let _turn = step::take_turn()?;
    let file = ffi::iges_open(path.as_os_str().as_bytes())?;
    if file.is_null() {
        return Err(Fault::Unparsed);
    }
    let header = ffi::iges_header(&file)?;
    let mut walk = Walk {
        file,
        decode,
        most_levels,
        assembly: Assembly::default(),
        known: FxHashMap::default(),
        ancestors: Vec::new(),
        invisible: &options.invisible,
        tally: Tally::default(),
    };
    let mut top = Gathered::default();
    walk.gather(&header.roots, options.scale, None, &mut top)?;
    let is_wrapper = top.pieces.is_empty()
        && matches!(&top.instances[..], [only] if only.placement == DAffine3::IDENTITY && only.colour.is_none());
    if !is_wrapper {
        walk.add(top, String::new(), options.scale)?;
    }
    Ok(Contents {
        assembly: walk.assembly,
        unit_millimetres: header.unit_millimetres,
        tally: walk.tally,
    })
}

#[derive(Default)]
struct Gathered {
    pieces: Pieces,
    instances: Vec<Instance>,
    seen: FxHashSet<u32>,
}

struct Walk<'a> {
    file: SharedPtr<IgesInput>,
    decode: &'a dyn Fn(&[u8]) -> String,
    most_levels: usize,
    assembly: Assembly,
    /// By entity and scale; none where there is nothing in it.
    known: FxHashMap<(u32, u64), Option<usize>>,
    ancestors: Vec<u32>,
    invisible: &'a FxHashSet<u32>,
    tally: Tally,
}

impl Walk<'_> {
    fn gather(
        &mut self,
        members: &[u32],
        scale: f64,
        colour: Option<Colour>,
        into: &mut Gathered,
    ) -> Result<()> {
        for &number in members {
            if !into.seen.insert(number) {
                continue;
            }
            let entity = ffi::iges_entity(&self.file, number)?;
            let (own_colour, matrix) = (colour_of(&entity), matrix_of(&entity));
            if entity.role != IgesRole::Other && self.invisible.contains(&number) {
                self.tally.left_out.push(number);
                self.reach(number)?;
                continue;
            }
            let placed = match entity.role {
                IgesRole::Faces => {
                    self.reach(number)?;
                    self.add_faces(
                        number,
                        &entity,
                        own_colour.or(colour),
                        LEVELS_IN_A_SOLID,
                        &mut into.pieces,
                    )?;
                    continue;
                }
                IgesRole::Group
                    if matrix == DAffine3::IDENTITY
                        && !self.known.contains_key(&(number, scale.to_bits())) =>
                {
                    self.add_group(number, &entity, scale, own_colour.or(colour), into)?;
                    continue;
                }
                IgesRole::Group | IgesRole::Definition => number,
                IgesRole::Instance if !entity.members.is_empty() => entity.members[0],
                _ => continue,
            };
            self.tally.reached.insert(number);
            let (mut placement, own_scale) = rigid_and_scale(matrix);
            if !(matrix.matrix3 / own_scale).abs_diff_eq(placement.matrix3, STRETCHED) {
                self.tally.unread.push(number);
            }
            placement.translation *= scale;
            if let Some(product) = self.product(placed, scale * own_scale)? {
                into.instances.push(Instance {
                    colour: own_colour.or(colour),
                    ..Instance::new(self.name_of(&entity), product, placement)
                });
            }
        }
        Ok(())
    }

    /// With all that it is made of.
    fn reach(&mut self, number: u32) -> Result<()> {
        let mut pending = vec![number];
        while let Some(number) = pending.pop() {
            if self.tally.reached.insert(number) {
                pending.extend(ffi::iges_entity(&self.file, number)?.members);
            }
        }
        Ok(())
    }

    /// Of a B-rep, as its shells list them.
    fn listed_faces(
        &self,
        entity: &IgesEntity,
        levels: usize,
        faces: &mut FxHashSet<u32>,
    ) -> Result<()> {
        for &member in entity.members.iter().filter(|_| levels > 0) {
            match ffi::iges_entity(&self.file, member)? {
                inner if inner.kind == FACE => _ = faces.insert(member),
                inner => self.listed_faces(&inner, levels - 1, faces)?,
            }
        }
        Ok(())
    }

    /// What cannot be made whole is made of its members: a solid of its faces, a face of its untrimmed surface.
    fn add_faces(
        &mut self,
        number: u32,
        entity: &IgesEntity,
        colour: Option<Colour>,
        levels: usize,
        into: &mut Pieces,
    ) -> Result<()> {
        let shape = ffi::iges_shape(&self.file, number).map(Shape).ok();
        let is_bounded = |shape: &Shape| shape.edge_bounds().is_ok_and(|bounds| !bounds.is_empty());
        if let Some(mut shape) = shape.filter(is_bounded) {
            let mut listed = FxHashSet::default();
            self.listed_faces(entity, LEVELS_IN_A_SOLID - 1, &mut listed)?;
            let count = shape.faces()?.len();
            self.tally
                .unread
                .extend((count < listed.len().max(1)).then_some(number));
            // The kernel makes a skin of a solid whose faces do not close up.
            if entity.kind == SOLID && shape.solids()?.is_empty() {
                let solid = ffi::solid_of(&as_members(&shape.shells()?)).map(Shape).ok();
                shape = solid
                    .filter(|solid| solid.faces().is_ok_and(|all| all.len() == count))
                    .unwrap_or(shape);
            }
            into.add(&shape, colour)?;
            if !shape.solids()?.is_empty() {
                into.names.push(self.name_of(entity));
                self.tint_members(entity, LEVELS_IN_A_SOLID - 1, into)?;
            }
            return Ok(());
        }
        self.tally.unread.push(number);
        for &member in entity.members.iter().filter(|_| levels > 0) {
            let inner = ffi::iges_entity(&self.file, member)?;
            if inner.role == IgesRole::Faces {
                self.add_faces(member, &inner, colour, levels - 1, into)?;
            }
        }
        Ok(())
    }

    fn tint_members(&self, entity: &IgesEntity, levels: usize, into: &mut Pieces) -> Result<()> {
        for &member in entity.members.iter().filter(|_| levels > 0) {
            let inner = ffi::iges_entity(&self.file, member)?;
            if let Ok(shape) = ffi::iges_subshape(&self.file, member) {
                into.tint(&Shape(shape), colour_of(&inner))?;
            }
            self.tint_members(&inner, levels - 1, into)?;
        }
        Ok(())
    }

    /// A group is a component if it is one of whole bodies. Others gather faces by layer or colour.
    fn add_group(
        &mut self,
        number: u32,
        group: &IgesEntity,
        scale: f64,
        colour: Option<Colour>,
        into: &mut Gathered,
    ) -> Result<()> {
        let mut inner = self.contents(number, group, scale, colour)?;
        inner.pieces.sew()?;
        if inner.instances.is_empty() && (inner.pieces.is_empty() || !inner.pieces.loose.is_empty())
        {
            into.pieces.absorb(inner.pieces);
            return Ok(());
        }
        let product = self.add(inner, self.name_of(group), scale)?;
        self.known.insert((number, scale.to_bits()), Some(product));
        (into.instances).push(Instance::new("", product, DAffine3::IDENTITY));
        Ok(())
    }

    fn product(&mut self, number: u32, scale: f64) -> Result<Option<usize>> {
        if let Some(&known) = self.known.get(&(number, scale.to_bits())) {
            return Ok(known);
        }
        let entity = ffi::iges_entity(&self.file, number)?;
        let inner = self.contents(number, &entity, scale, colour_of(&entity))?;
        let product = (!inner.pieces.is_empty() || !inner.instances.is_empty())
            .then(|| self.add(inner, self.name_of(&entity), scale))
            .transpose()?;
        self.tally
            .faceless
            .extend(entity.members.iter().filter(|_| product.is_none()));
        self.known.insert((number, scale.to_bits()), product);
        Ok(product)
    }

    fn contents(
        &mut self,
        number: u32,
        entity: &IgesEntity,
        scale: f64,
        colour: Option<Colour>,
    ) -> Result<Gathered> {
        if self.ancestors.contains(&number) {
            return Err(Fault::ContainsItself(self.name_of(entity)));
        }
        if self.ancestors.len() >= self.most_levels {
            return Err(Fault::TooDeep);
        }
        if self.known.len() > MOST_PRODUCTS {
            return Err(Fault::TooManyProducts(MOST_PRODUCTS));
        }
        self.ancestors.push(number);
        let mut inner = Gathered::default();
        self.gather(&entity.members, scale, colour, &mut inner)?;
        self.ancestors.pop();
        Ok(inner)
    }

    fn add(&mut self, gathered: Gathered, name: String, scale: f64) -> Result<usize> {
        let Gathered {
            mut pieces,
            mut instances,
            ..
        } = gathered;
        if !pieces.is_empty() {
            pieces.sew()?;
            let part = self.assembly.add(pieces.into_product(name.clone(), scale)?);
            if instances.is_empty() {
                return Ok(part);
            }
            instances.push(Instance::new("", part, DAffine3::IDENTITY));
        }
        Ok(self.assembly.add(Product {
            identity: Default::default(),
            name,
            colour: None,
            content: Content::Instances(instances),
        }))
    }

    fn name_of(&self, entity: &IgesEntity) -> String {
        (self.decode)(entity.name.trim_ascii())
    }
}

/// With an instance's own scale and shift.
fn matrix_of(entity: &IgesEntity) -> DAffine3 {
    let mut rows = DMat4::IDENTITY.to_cols_array();
    rows[..entity.matrix.len()].copy_from_slice(&entity.matrix);
    DAffine3::from_mat4(DMat4::from_cols_array(&rows).transpose())
        * DAffine3::from_translation(entity.shift.into())
        * DAffine3::from_scale(DVec3::splat(entity.scale))
}

/// The scale goes first, and is negative for a mirror image.
fn rigid_and_scale(matrix: DAffine3) -> (DAffine3, f64) {
    let scale = Some(matrix.matrix3.determinant().cbrt()).filter(|scale| scale.is_normal());
    let scale = scale.unwrap_or(1.0);
    let z = (matrix.matrix3.z_axis / scale).normalize_or(DVec3::Z);
    let x = (matrix.matrix3.x_axis / scale).reject_from_normalized(z);
    let x = x.normalize_or(z.any_orthonormal_vector());
    let rigid =
        DAffine3::from_mat3_translation(DMat3::from_cols(x, z.cross(x), z), matrix.translation);
    let is_whole = (scale.abs() - 1.0).abs() < RIGID;
    (rigid, if is_whole { scale.signum() } else { scale })
}
