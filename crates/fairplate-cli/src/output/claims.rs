//! The files that a run reads and writes, kept apart.

use std::path::{Path, PathBuf};

use fairplate_io::raster;

use super::staging;
use crate::{Error, Result};

/// The true names of a run's inputs and outputs.
#[derive(Clone, Debug)]
pub(crate) struct Claims {
    inputs: Vec<PathBuf>,
    outputs: Vec<PathBuf>,
}

impl Claims {
    pub fn new(inputs: &[impl AsRef<Path>]) -> Self {
        let true_name = |input: &Path| raster::file_and_variable(input).0.canonicalize().ok();
        Self { inputs: inputs.iter().filter_map(|input| true_name(input.as_ref())).collect(), outputs: vec![] }
    }

    /// Makes sure that an output can be written, and replaces neither an input nor another output.
    pub fn claim(&mut self, path: &Path) -> Result {
        let (target, name) = (staging::probe(path)?, path.display());
        if self.inputs.contains(&target) {
            return Err(Error::failed(format!("the output {name} would replace an input; give it another name")));
        }
        if self.outputs.contains(&target) {
            return Err(Error::usage(format!("{name} is named as an output twice; give each its own name")));
        }
        self.outputs.push(target);
        Ok(())
    }
}
