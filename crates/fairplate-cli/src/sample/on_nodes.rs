//! A saved surface as any output, on any nodes.

use std::borrow::Cow;

use fairplate::{Lattice, Surface, geographic};
use fairplate_io::{Metadata, saved};

use super::Args;
use crate::{
    Error, Report, Result,
    input::InputArgs,
    nodes::NodeArgs,
    output::{Outputs, Scene},
};

pub(super) fn run(args: &Args, report: &mut Report) -> Result {
    let outputs = args.output.check(&[&args.surface])?;
    if outputs.is_empty() {
        return Err(Error::usage("there is nothing to do; give a file of points, or an output with -o"));
    }
    warn_of_idle_flags(&outputs, &args.nodes, report);
    if args.input != InputArgs::default() {
        report.warn("--columns and the other flags for reading points have no effect without a file of points");
    }

    let (surface, notes) = saved::read(&args.surface)?;
    let (surface, lattice) = place(&surface, &notes.metadata, &args.nodes, report)?;
    outputs.check_lattice(&lattice)?;

    let title = args.surface.file_name().unwrap_or_default().to_string_lossy();
    let (region, [columns, rows]) = (lattice.region(), lattice.size());
    report.say(format!("sampled {columns} x {rows} nodes over {region}"));
    let scene = Scene { lattice, title: &title, summary: report.summary(), ..Scene::saved(&surface, &notes) };
    outputs.write(&scene)?.iter().for_each(|warning| report.warn(warning));
    report.set_lattice(&lattice);
    Ok(())
}

/// Warns of the flags that mean nothing to these outputs.
pub fn warn_of_idle_flags(outputs: &Outputs, nodes: &NodeArgs, report: &mut Report) {
    outputs.warnings().iter().for_each(|warning| report.warn(warning));
    if nodes.is_given() && !outputs.use_nodes() {
        report.warn("--region, --spacing, --size and --pixel have no effect on outputs that hold the whole surface");
    }
}

/// The nodes that the flags ask for, and the surface with any longitudes counted as theirs are.
pub fn place<'a>(
    surface: &'a Surface,
    metadata: &Metadata,
    nodes: &NodeArgs,
    report: &mut Report,
) -> Result<(Cow<'a, Surface>, Lattice)> {
    let (own, mut surface) = (*surface.lattice(), Cow::Borrowed(surface));
    let lattice = if nodes.is_given() { nodes.resample(&own, metadata, report)? } else { own };
    let [middle, _] = own.region().centre();
    let turns = geographic::wrap(middle, lattice.region().centre()[0]) - middle;
    if metadata.is_geographic() && turns != 0.0 {
        surface = Cow::Owned(surface.moved_east((turns / 360.0).round() * 360.0)?);
    }
    check_overlap(&surface, &lattice, report)?;
    Ok((surface, lattice))
}

fn check_overlap(surface: &Surface, lattice: &Lattice, report: &mut Report) -> Result {
    let (domain, nodes, own) = (surface.domain(), lattice.node_region(), surface.region());
    if (0..2).any(|axis| nodes.high()[axis] < domain.low()[axis] || nodes.low()[axis] > domain.high()[axis]) {
        let region = lattice.region();
        return Err(Error::failed(format!(
            "the region {region} misses the surface, which covers {own}; change --region"
        )));
    }
    if domain.union(nodes) != domain {
        report.warn(format!("the surface covers only {own}, so the nodes beyond that are empty"));
    }
    Ok(())
}
