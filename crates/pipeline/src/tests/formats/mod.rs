//! Every format that is read, and the ways in which its files are really saved.

mod archives;
mod files;
mod iges;
mod iges_entities;
mod mesh_files;
mod mesh_shapes;
mod recognition;
mod split_assemblies;
mod step_saved;
mod tessellated;
