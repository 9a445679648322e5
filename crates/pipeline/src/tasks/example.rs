//! Builds one of the built-in examples.

use examples::Example;
use geometry::model::Assembly;
use serde::{Deserialize, Serialize};

use crate::exec::Task;

#[derive(Deserialize, Serialize)]
pub struct Build(pub Example);

impl Task for Build {
    type Reply = Assembly;
    const DOING: &'static str = "building the example";

    fn run(self) -> kernel::Result<Assembly> {
        self.0.build()
    }
}
