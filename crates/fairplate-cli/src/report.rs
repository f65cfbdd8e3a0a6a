//! What a command has to say, apart from its files.

use std::{
    fmt::Display,
    io::{self, BufWriter, ErrorKind, Write},
};

use fairplate::{Lattice, Monitor, internal::rounded};
use serde::Serialize;
use serde_json::{Map, Value};

use crate::{Error, Result};

type Listener = Box<dyn Fn(&str) + Send + Sync>;

/// Collects a command's warnings, summary and JSON, and lends it a [`Monitor`].
/// Left to itself it prints nothing.
#[derive(Default)]
pub struct Report {
    monitor: Monitor,
    warnings: Vec<String>,
    summary: Vec<String>,
    json: Map<String, Value>,
    /// Hears of each warning at once, so that users need not wait for the solve to see it.
    pub(crate) on_warning: Option<Listener>,
    /// Whether standard output is free for results.
    pub(crate) prints: bool,
}

impl Report {
    /// An empty report, whose solves tell `monitor` of their progress.
    pub fn new(monitor: Monitor) -> Self {
        Self { monitor, ..Self::default() }
    }

    /// What a solve should tell of its progress.
    pub fn monitor(&self) -> Monitor {
        self.monitor.clone()
    }

    /// Adds a warning, unless it has been given already.
    pub fn warn(&mut self, warning: impl Display) {
        let warning = warning.to_string();
        if !self.warnings.contains(&warning) {
            self.on_warning.iter().for_each(|listener| listener(&warning));
            self.warnings.push(warning);
        }
    }

    /// Adds a line to the summary.
    pub fn say(&mut self, line: impl Display) {
        self.summary.push(line.to_string());
    }

    /// Sets a key of the JSON object. A number that is not finite becomes `null`.
    pub fn set(&mut self, key: &str, value: impl Serialize) {
        self.json.insert(key.to_owned(), serde_json::to_value(value).unwrap_or(Value::Null));
    }

    /// Sets the keys that tell where the nodes are.
    pub(crate) fn set_lattice(&mut self, lattice: &Lattice) {
        let region = lattice.region();
        // The spacing comes from a difference of the region's sides, whose rounding would show in a round one.
        let spacing = [0, 1].map(|axis| {
            let (step, magnitude) =
                (lattice.spacing()[axis], 1.0 + region.centre()[axis].abs() / region.extent()[axis]);
            Some(rounded(step, 6))
                .filter(|round| (round / step - 1.0).abs() < 4.0 * f64::EPSILON * magnitude)
                .unwrap_or(step)
        });
        self.set("region", [region.west, region.east, region.south, region.north]);
        self.set("size", lattice.size());
        self.set("spacing", spacing);
    }

    /// Writes a result to standard output, unless JSON has taken its place. A reader that has
    /// stopped listening, such as `head`, is no fault.
    pub fn print(&self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
        if self.prints { to_standard_output(write) } else { Ok(()) }
    }

    /// The warnings so far.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The lines of the summary so far.
    pub fn summary(&self) -> &[String] {
        &self.summary
    }

    /// The object that `--json` prints: every key that was set, and `warnings`.
    pub fn json(&self) -> Value {
        let mut object = self.json.clone();
        object.insert("warnings".to_owned(), self.warnings.clone().into());
        object.into()
    }
}

pub(crate) fn to_standard_output(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result {
    let mut out = BufWriter::new(io::stdout());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != ErrorKind::BrokenPipe => {
            Err(Error::failed(format!("can't write to standard output: {cause}")))
        }
        _ => Ok(()),
    }
}
